/* AOMDV's model, and the way of data along its routes. */
#include "routing/aomdv.h"

void ns_aomdv_forward(struct ns_aomdv *self, struct ns_aomdv_route *route, struct ns_packet *packet)
{
    struct ns_adhoc *routing = &self->aodv.routing;
    struct ns_aomdv_path *path = &route->paths.items[0];

    if (packet->ttl == 0) {
        ns_adhoc_drop(routing, packet, "ttl");
        return;
    }
    if (ns_adhoc_has_choose(routing) && packet->totals)
        path += ns_aomdv_ask_module(self, route, packet);
    path->expiry = routing->object.sim->now + NS_AODV_LIFE;
    if (!route->announces_loss && !ns_adhoc_is_origin(routing, packet) && ns_is_ns2_data(packet))
        route->announces_loss = true;
    ns_adhoc_schedule(routing, packet, path->next_hop, 0);
    ns_air_of(routing->radio, packet)->wants_failure_report = true; /* a reply too */
}

void ns_aomdv_end_search(struct ns_aomdv *self, struct ns_aomdv_route *route)
{
    struct ns_aodv *aodv = &self->aodv;

    route->search = (struct ns_aodv_search){.last_hops = route->search.last_hops};
    for (struct ns_packet *packet;
         aodv->buffer.count > 0 &&
         (packet = ns_route_buffer_take(&aodv->buffer, &aodv->routing, route->node));)
        ns_aomdv_forward(self, route, packet);
}

static void search(struct ns_aodv *aodv, struct ns_aomdv_route *route)
{
    ns_aodv_try_search(aodv, &route->search,
                       (struct ns_aodv_destination){route->node, route->number},
                       NS_AODV_GUESSED_HOP_TIME);
}

static void route_data(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_aomdv *self = (struct ns_aomdv *)routing;
    bool is_own = ns_adhoc_is_origin(routing, packet);

    if (!ns_adhoc_admit(routing, packet, NS_AODV_DIAMETER, NS_AODV_IP_BYTES))
        return;

    struct ns_aomdv_route *route = ns_aomdv_obtain(self, ns_adhoc_target(routing, packet));

    if (ns_aomdv_is_up(route)) {
        ns_aomdv_forward(self, route, packet);
    } else if (is_own) {
        ns_route_buffer_put(&self->aodv.buffer, routing, packet);
        search(&self->aodv, route);
    } else {
        NS_PUSH(self->aodv.unreachable, (struct ns_aodv_destination){route->node, route->number});
        ns_aodv_send_error(&self->aodv, false);
        ns_adhoc_drop(routing, packet, "no_route");
    }
}

static void broadcast(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (ns_adhoc_admit_broadcast(routing, packet, packet->ttl, NS_AODV_IP_BYTES))
        ns_adhoc_schedule(routing, packet, NS_BROADCAST,
                          ns_aodv_jitter(&((struct ns_aomdv *)routing)->aodv));
}

static void hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    struct ns_aomdv *self = (struct ns_aomdv *)routing;
    const struct ns_aodv_header *header = ns_packet_transport(packet, self->aodv.header);
    int32_t sender = ns_air_sender(ns_air_of(routing->radio, packet));

    if (!header)
        return;
    if (header->message == NS_AODV_HELLO)
        ns_aomdv_hear_hello(self, packet, sender);
    else if (header->message == NS_AODV_REQUEST)
        ns_aomdv_hear_request(self, packet, sender);
    else if (header->message == NS_AODV_REPLY)
        ns_aomdv_hear_reply(self, packet, sender);
    else
        ns_aomdv_hear_error(self, packet, sender);
}

/* The path stays in use until its neighbour is lost. */
static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    ns_adhoc_drop(routing, packet, "link_failed");
}

/* Paths expire only here, and no error tells of it. */
static void on_housekeeping(struct ns_timer *timer)
{
    struct ns_aodv *aodv = NS_OWNER(timer, struct ns_aodv, housekeeping);
    struct ns_sim *sim = aodv->routing.object.sim;

    for (size_t i = aodv->routes.count; i-- > 0;) {
        struct ns_aomdv_route *route = aodv->routes.items[i];

        if (!ns_aomdv_is_up(route)) {
            if (aodv->buffer.count > 0 &&
                ns_route_buffer_has(&aodv->buffer, &aodv->routing, route->node))
                search(aodv, route);
        } else if (ns_aomdv_remove_expired_paths(route, sim->now) && !ns_aomdv_is_up(route)) {
            ns_route_buffer_expire(&aodv->buffer, &aodv->routing);
            ns_aomdv_take_down(route, route->number + 1);
            route->number |= 1;
        }
    }
    ns_timer_arm(sim, timer, NS_AODV_HOUSEKEEPING_INTERVAL);
}

static void start(struct ns_adhoc *routing)
{
    struct ns_aomdv *self = (struct ns_aomdv *)routing;

    ns_aomdv_on_hello_timer(&self->hello);
    ns_aomdv_on_neighbour_check(&self->neighbour_check);
    on_housekeeping(&self->aodv.housekeeping);
}

static void aomdv_init(struct ns_object *object)
{
    static const struct ns_aodv_variant variant = {
        &ns_aomdv_type,
        {[NS_AODV_REQUEST] = 52, [NS_AODV_REPLY] = 52, [NS_AODV_ERROR] = 24, [NS_AODV_HELLO] = 44},
        .first_hop_count = 0,
        .longest_search = 1};
    struct ns_aomdv *self = (struct ns_aomdv *)object;

    ns_aodv_init(&self->aodv, &variant, on_housekeeping);
    ns_timer_init(&self->hello, ns_aomdv_on_hello_timer);
    ns_timer_init(&self->neighbour_check, ns_aomdv_on_neighbour_check);
}

static void aomdv_release(struct ns_object *object)
{
    struct ns_aomdv *self = (struct ns_aomdv *)object;

    for (size_t i = 0; i < self->aodv.routes.count; i++)
        free(((struct ns_aomdv_route *)self->aodv.routes.items[i])->paths.items);
    free(self->neighbours.items);
    ns_aodv_release(&self->aodv);
}

static const struct ns_attr aomdv_attrs[] = {
    {NS_FIELD(struct ns_aomdv, max_paths), NS_PLAIN, "3", "1", "1e6", "aomdv_max_paths_",
     "Most paths that a node keeps to one destination"},
    {NS_FIELD(struct ns_aomdv, max_extra_hops), NS_PLAIN, "1", "0", "1e6",
     "aomdv_prim_alt_path_len_diff_",
     "Most hops by which a further path may be longer than the shortest"},
    {0},
};

const struct ns_model ns_aomdv_model = {
    .kind = NS_KIND_ADHOC,
    .name = "aomdv",
    .ns2 = "Agent/AOMDV",
    .doc = "Searches for routes as AODV does, and keeps spare paths for when one breaks",
    .parent = &ns_aodv_common_model,
    .size = sizeof(struct ns_aomdv),
    .attrs = aomdv_attrs,
    .ops = &(const struct ns_adhoc_ops){route_data, hear, on_link_failure, .start = start,
                                        .broadcast = broadcast, .access = &ns_aomdv_access},
    .init = aomdv_init,
    .release = aomdv_release,
};

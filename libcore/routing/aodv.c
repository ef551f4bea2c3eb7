/* AODV's routes, and the way of data along them. */
#include "routing/aodv.h"

struct aodv {
    struct ns_aodv common;
    bool heed_all_failures;
};

struct ns_aodv_route *ns_aodv_obtain(struct ns_aodv *self, int32_t node)
{
    struct ns_aodv_route *route = ns_aodv_find(self, node);

    if (route)
        return route;
    route = ns_aodv_add_route(self, node, sizeof *route);
    route->node = node;
    route->hops = route->search.last_hops = NS_AODV_UNREACHABLE;
    return route;
}

void ns_aodv_invalidate(struct ns_aodv_route *route)
{
    if (route->status == NS_AODV_DOWN)
        return;
    route->status = NS_AODV_DOWN;
    route->search.last_hops = route->hops;
    route->hops = NS_AODV_UNREACHABLE;
    route->next_hop = 0;
    route->expiry = 0;
}

void ns_aodv_forward(struct ns_aodv *self, struct ns_aodv_route *route, struct ns_packet *packet,
                     double delay)
{
    route->expiry = self->routing.object.sim->now + NS_AODV_LIFE;
    ns_adhoc_schedule(&self->routing, packet, route->next_hop, delay);
}

void ns_aodv_release_buffered(struct ns_aodv *self, struct ns_aodv_route *route, double spacing)
{
    double delay = 0;

    for (struct ns_packet *packet;
         (packet = ns_route_buffer_take(&self->buffer, &self->routing, route->node));) {
        ns_aodv_forward(self, route, packet, delay);
        delay += spacing;
    }
}

static void route_data(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;
    bool is_own = ns_adhoc_is_origin(routing, packet);

    if (!ns_adhoc_admit(routing, packet, NS_AODV_DIAMETER,
                        is_own && !ns_is_ns2_tcp(packet) ? NS_AODV_IP_BYTES : 0))
        return;

    struct ns_aodv_route *route = ns_aodv_obtain(self, ns_adhoc_target(routing, packet));

    if (route->status == NS_AODV_UP) {
        ns_aodv_forward(self, route, packet, 0);
    } else if (is_own || route->status == NS_AODV_REPAIRING) {
        ns_route_buffer_put(&self->buffer, routing, packet);
        if (is_own)
            ns_aodv_search(self, route);
    } else {
        NS_PUSH(self->unreachable, (struct ns_aodv_destination){route->node, route->number});
        ns_aodv_send_error(self, false);
        ns_adhoc_drop(routing, packet, "no_route");
    }
}

static void broadcast(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (ns_adhoc_admit_broadcast(routing, packet, packet->ttl, NS_AODV_IP_BYTES))
        ns_adhoc_schedule(routing, packet, NS_BROADCAST, 0);
}

/* `subject` is the route, or NULL for that to node 0. */
static void abandon_repair(struct ns_radio *radio, void *subject)
{
    struct ns_aodv_route *route =
        subject ? subject : ns_aodv_find((struct ns_aodv *)radio->routing, 0);

    if (route && route->status != NS_AODV_UP)
        ns_aodv_invalidate(route);
}

/* ns-2 takes the deadline for a delay, so a repair lasts longer the later it begins. If the search
 * has dropped the packet, it also forgets which route that was for. */
static void repair(struct ns_aodv *self, struct ns_aodv_route *route, struct ns_packet *packet)
{
    ns_route_buffer_put(&self->buffer, &self->routing, packet);
    route->status = NS_AODV_REPAIRING;

    bool has_given_up = ns_aodv_search(self, route);

    ns_air_later(self->routing.radio, route->search.deadline, abandon_repair,
                 has_given_up ? NULL : route);
}

static void forget_precursor(struct ns_aodv_route *route, int32_t neighbour)
{
    for (size_t i = 0; i < route->precursors.count; i++)
        if (route->precursors.items[i] == neighbour)
            route->precursors.items[i] = route->precursors.items[--route->precursors.count];
}

void ns_aodv_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;

    ns_ifq_purge(routing->radio, neighbour);
    self->number += 2;
    for (size_t i = self->routes.count; i-- > 0;) {
        struct ns_aodv_route *route = self->routes.items[i];

        if (route->status != NS_AODV_DOWN && route->next_hop == neighbour) {
            NS_PUSH(self->unreachable, (struct ns_aodv_destination){route->node, ++route->number});
            ns_aodv_invalidate(route);
        }
        forget_precursor(route, neighbour);
    }
    ns_aodv_send_error(self, false);
}

static void on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;
    struct ns_aodv_route *route = ns_aodv_obtain(self, ns_adhoc_target(&self->routing, packet));
    const struct ns_air air = *ns_air_of(routing->radio, packet);

    if (!((struct aodv *)self)->heed_all_failures && !ns_is_ns2_data(packet)) {
        ns_adhoc_drop(routing, packet, "link_failed");
    } else if (air.hops > route->hops) {
        repair(self, route, packet);
    } else {
        ns_adhoc_drop(routing, packet, "link_failed");
        ns_aodv_lose_neighbour(routing, air.next_hop);
    }
}

static void on_housekeeping(struct ns_timer *timer)
{
    struct ns_aodv *self = NS_OWNER(timer, struct ns_aodv, housekeeping);
    struct ns_sim *sim = self->routing.object.sim;

    for (size_t i = self->routes.count; i-- > 0;) {
        struct ns_aodv_route *route = self->routes.items[i];

        if (route->status != NS_AODV_UP) {
            if (ns_route_buffer_has(&self->buffer, &self->routing, route->node))
                ns_aodv_search(self, route);
            continue;
        }
        ns_route_buffer_expire(&self->buffer, &self->routing);
        if (route->expiry < sim->now) {
            route->number++;
            ns_aodv_invalidate(route);
        }
    }
    ns_timer_arm(sim, timer, NS_AODV_HOUSEKEEPING_INTERVAL);
}

static void aodv_init(struct ns_object *object)
{
    static const struct ns_aodv_variant variant = {
        &ns_aodv_type,
        {[NS_AODV_REQUEST] = 48, [NS_AODV_REPLY] = 44, [NS_AODV_ERROR] = 24},
        .first_hop_count = 1,
        .longest_search = 10};

    ns_aodv_init((struct ns_aodv *)object, &variant, on_housekeeping);
}

static void start(struct ns_adhoc *routing)
{
    ns_timer_arm(routing->object.sim, &((struct ns_aodv *)routing)->housekeeping,
                 NS_AODV_HOUSEKEEPING_INTERVAL);
}

static void aodv_release(struct ns_object *object)
{
    struct ns_aodv *self = (struct ns_aodv *)object;

    for (size_t i = 0; i < self->routes.count; i++)
        free(((struct ns_aodv_route *)self->routes.items[i])->precursors.items);
    ns_aodv_release(self);
}

static const struct ns_attr aodv_attrs[] = {
    {NS_FIELD(struct aodv, heed_all_failures), NS_FLAG(false), NULL,
     "Take a route for broken when the MAC fails to send any packet; ns-2 does so only for cbr, "
     "telnet and TCP"},
    {0},
};

const struct ns_model ns_aodv_model = {
    .kind = NS_KIND_ADHOC,
    .name = "aodv",
    .ns2 = "Agent/AODV",
    .doc = "Searches for a route when there is data for it",
    .parent = &ns_aodv_common_model,
    .size = sizeof(struct aodv),
    .attrs = aodv_attrs,
    .ops = &(const struct ns_adhoc_ops){route_data, ns_aodv_hear, on_link_failure, .start = start,
                                        .broadcast = broadcast, .access = &ns_aodv_access},
    .init = aodv_init,
    .release = aodv_release,
};

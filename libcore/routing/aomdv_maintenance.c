/* How AOMDV finds broken paths: by HELLO messages that stay away, and by the errors of others. */
#include "routing/aomdv.h"

enum { MOST_SALVAGES = 10 };

#define SHORTEST_HELLO_GAP 0.75
#define HELLO_GAP_SPREAD 0.5
#define HELLO_LIFE 4.0 /* of the path that it gives */
#define NEW_NEIGHBOUR_LIFE 3.0
#define NEIGHBOUR_LIFE 4.5
#define CHECK_INTERVAL 1.0

static bool has_route_up(const struct ns_aodv *aodv)
{
    for (size_t i = aodv->routes.count; i-- > 0;)
        if (ns_aomdv_is_up(aodv->routes.items[i]))
            return true;
    return false;
}

void ns_aomdv_on_hello_timer(struct ns_timer *timer)
{
    struct ns_aodv *aodv = &NS_OWNER(timer, struct ns_aomdv, hello)->aodv;
    struct ns_sim *sim = aodv->routing.object.sim;
    const struct ns_aodv_header hello = {NS_AODV_HELLO, .target = aodv->routing.radio->address,
                                         .target_number = aodv->number, .lifetime = HELLO_LIFE};

    if (has_route_up(aodv))
        ns_adhoc_schedule(&aodv->routing, ns_aodv_new_message(aodv, NS_BROADCAST, 1, hello),
                          NS_BROADCAST, 0);
    ns_timer_arm(sim, timer, SHORTEST_HELLO_GAP + HELLO_GAP_SPREAD * ns_rng_uniform(&sim->rng));
}

void ns_aomdv_hear_hello(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender)
{
    const struct ns_aodv_header *hello = ns_packet_transport(packet, self->aodv.header);
    struct ns_aomdv_route *route = ns_aomdv_obtain(self, sender);
    double now = self->aodv.routing.object.sim->now;
    const struct ns_aomdv_path path = {sender, self->aodv.routing.radio->address, 1,
                                       now + hello->lifetime};

    route->neighbour_expiry = now + (route->is_neighbour ? NEIGHBOUR_LIFE : NEW_NEIGHBOUR_LIFE);
    if (!route->is_neighbour)
        NS_PUSH(self->neighbours, route);
    route->is_neighbour = true;
    if (sender != path.last_hop && /* an access point may have sent its own back */
        ns_aomdv_offer(self, route, (uint32_t)hello->target_number, path) == NS_AOMDV_TAKEN)
        ns_aomdv_end_search(self, route);
}

/* For a route whose last path has broken. The next error lists it, if others may rely on it. */
static void lose_route(struct ns_aomdv *self, struct ns_aomdv_route *route, uint32_t number)
{
    ns_aomdv_take_down(route, number);
    if (route->announces_loss)
        NS_PUSH(self->aodv.unreachable, (struct ns_aodv_destination){route->node, route->number});
    route->announces_loss = false;
}

/* Takes a packet that waited in the queue for a lost neighbour. */
static void salvage(struct ns_radio *radio, void *subject)
{
    struct ns_packet *packet = subject;
    struct ns_aomdv *self = (struct ns_aomdv *)radio->routing;
    struct ns_air *air = ns_air_of(radio, packet);
    struct ns_aomdv_route *route = ns_aodv_find(&self->aodv, air->target);

    if (ns_is_ns2_data(packet) && ns_aomdv_is_up(route) && air->salvages < MOST_SALVAGES) {
        air->salvages++;
        ns_aomdv_forward(self, route, packet);
    } else {
        ns_adhoc_drop(radio->routing, packet, "neighbour_lost");
    }
}

void ns_aomdv_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour)
{
    struct ns_aomdv *self = (struct ns_aomdv *)routing;
    struct ns_aodv *aodv = &self->aodv;

    aodv->number += 2;
    for (size_t i = aodv->routes.count; i-- > 0;) {
        struct ns_aomdv_route *route = aodv->routes.items[i];

        if (ns_aomdv_remove_path(route, neighbour) && !ns_aomdv_is_up(route))
            lose_route(self, route, route->number + 1);
    }
    ns_aodv_send_error(aodv, false);
    ns_ifq_withdraw(aodv->routing.radio, neighbour, salvage);
}

void ns_aomdv_on_neighbour_check(struct ns_timer *timer)
{
    struct ns_aomdv *self = NS_OWNER(timer, struct ns_aomdv, neighbour_check);
    struct ns_sim *sim = self->aodv.routing.object.sim;

    for (size_t i = self->neighbours.count; i-- > 0;) {
        struct ns_aomdv_route *route = self->neighbours.items[i];

        if (route->neighbour_expiry > sim->now)
            continue;
        route->is_neighbour = false;
        self->neighbours.count--;
        for (size_t later = i; later < self->neighbours.count; later++)
            self->neighbours.items[later] = self->neighbours.items[later + 1];
        ns_aomdv_lose_neighbour(&self->aodv.routing, route->node);
    }
    ns_timer_arm(sim, timer, CHECK_INTERVAL);
}

void ns_aomdv_hear_error(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender)
{
    const struct ns_aodv_header *error = ns_packet_transport(packet, self->aodv.header);

    for (int64_t i = 0; i < error->hops; i++) {
        const struct ns_aodv_destination lost = ns_aodv_listed(packet, i);
        struct ns_aomdv_route *route = ns_aodv_find(&self->aodv, lost.node);

        if (!route || route->number > lost.number || !ns_aomdv_remove_path(route, sender))
            continue;
        if (lost.number > route->highest_in_errors)
            route->highest_in_errors = lost.number;
        if (!ns_aomdv_is_up(route))
            lose_route(self, route, lost.number);
    }
    ns_aodv_send_error(&self->aodv, true);
}

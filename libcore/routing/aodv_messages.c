/* AODV's requests, replies and errors. */
#include "routing/aodv.h"

static double hop_time(const struct ns_aodv_route *route)
{
    double sum = 0;
    int count = 0;

    for (size_t i = 0; i < NS_COUNT_OF(route->latencies); i++) {
        if (route->latencies[i] > 0) {
            sum += route->latencies[i];
            count++;
        }
    }
    return count > 0 ? sum / count : NS_AODV_GUESSED_HOP_TIME;
}

bool ns_aodv_search(struct ns_aodv *self, struct ns_aodv_route *route)
{
    if (route->status == NS_AODV_UP)
        return false;

    enum ns_aodv_search_step step = ns_aodv_try_search(
        self, &route->search, (struct ns_aodv_destination){route->node, route->number},
        hop_time(route));

    if (step == NS_AODV_ASKS)
        route->expiry = 0;
    return step == NS_AODV_GIVES_UP;
}

/* A route that a request or a reply offers. */
struct offer {
    const struct ns_packet *message;
    uint32_t number;
    int32_t hops, via;
    double lifetime;
};

static bool is_better(const struct offer *offer, const struct ns_aodv_route *route)
{
    return offer->number > route->number ||
           (offer->number == route->number && offer->hops < route->hops);
}

static NS_NOINLINE bool ask_module(struct ns_aodv *self, const struct ns_aodv_route *route,
                                   const struct offer *offer, bool verdict)
{
    struct ns_route_row offered = ns_route_row(route->node, offer->via, offer->hops);
    const struct ns_route_row current = ns_aodv_row(route);

    offered.number = offer->number;
    offered.expiry = self->routing.object.sim->now + offer->lifetime;
    return ns_adhoc_prefer(&self->routing, &offered, route->status == NS_AODV_UP ? &current : NULL,
                           offer->message, verdict);
}

static void take_offer(struct ns_aodv_route *route, const struct offer *offer)
{
    route->status = NS_AODV_UP;
    route->number = offer->number;
    route->hops = offer->hops;
    route->next_hop = offer->via;
}

void ns_aodv_end_search(struct ns_aodv_route *route)
{
    route->search.floods = 0;
    route->search.deadline = 0;
    route->search.last_ttl = route->hops;
}

static void add_precursor(struct ns_aodv_route *route, int32_t neighbour)
{
    for (size_t i = 0; i < route->precursors.count; i++)
        if (route->precursors.items[i] == neighbour)
            return;
    NS_PUSH(route->precursors, neighbour);
}

static void reply(struct ns_aodv *self, const struct ns_aodv_header *request, int32_t via,
                  struct ns_aodv_header offer)
{
    offer.message = NS_AODV_REPLY;
    offer.target = request->target;
    offer.asked_at = request->asked_at;
    ns_adhoc_forward(&self->routing,
                     ns_aodv_new_message(self, (int32_t)request->origin, NS_AODV_DIAMETER, offer),
                     via, 0);
}

static void answer_request(struct ns_aodv *self, const struct ns_packet *packet, int32_t way_back)
{
    const struct ns_aodv_header *request = ns_packet_transport(packet, self->header);
    struct ns_aodv_route *route = ns_aodv_find(self, (int32_t)request->target);

    if (request->target == self->routing.radio->address) {
        self->number = ((self->number > request->target_number ? self->number
                                                               : (uint32_t)request->target_number) |
                        1) +
                       1;
        reply(self, request, way_back,
              (struct ns_aodv_header){
                  .hops = 1, .target_number = self->number, .lifetime = NS_AODV_LIFE});
    } else if (route && route->status != NS_AODV_DOWN && route->number >= request->target_number) {
        /* As in ns-2, the lifetime of a route under repair wraps round to a huge one. */
        uint32_t lifetime = (uint32_t)(int64_t)(route->expiry - self->routing.object.sim->now);

        add_precursor(route, way_back);
        add_precursor(ns_aodv_find(self, (int32_t)request->origin), route->next_hop);
        reply(self, request, way_back,
              (struct ns_aodv_header){
                  .hops = route->hops + 1, .target_number = route->number, .lifetime = lifetime});
    } else {
        struct ns_packet *copy = ns_aodv_copy_to_pass_on(self, packet);

        ns_aodv_header_of(self, copy)->hops++;
        ns_aodv_pass_request_on(self, copy, route ? route->number : 0);
    }
}

/* As in ns-2, a reply goes to node 0 if the request has not brought the way back up. A further copy
 * of a request counts only if a module prefers its route. */
static void hear_request(struct ns_aodv *self, const struct ns_packet *packet, int32_t sender)
{
    const struct ns_aodv_header *request = ns_packet_transport(packet, self->header);
    double now = self->routing.object.sim->now;

    if (request->origin == self->routing.radio->address)
        return;

    bool is_new = ns_see_request(&self->seen, (int32_t)request->origin, (uint32_t)request->id, now);

    if (!is_new && !ns_adhoc_has_prefer(&self->routing))
        return;

    const struct offer offer = {packet, (uint32_t)request->origin_number, (int32_t)request->hops,
                                sender, NS_AODV_REVERSE_LIFE};
    struct ns_aodv_route *back = ns_aodv_obtain(self, (int32_t)request->origin);
    const bool verdict = is_new && is_better(&offer, back);
    const bool is_taken =
        ns_adhoc_has_prefer(&self->routing) ? ask_module(self, back, &offer, verdict) : verdict;

    if (!is_taken && (!is_new || (verdict && back->status != NS_AODV_UP)))
        return;
    back->expiry = fmax(back->expiry, now + NS_AODV_REVERSE_LIFE);
    if (is_taken) {
        take_offer(back, &offer);
        if (back->search.deadline > 0) {
            ns_aodv_end_search(back);
            back->expiry = now + NS_AODV_LIFE;
        }
        ns_aodv_release_buffered(self, back, 0);
    }
    answer_request(self, packet, back->next_hop);
}

static void pass_reply_on(struct ns_aodv *self, const struct ns_packet *packet,
                          struct ns_aodv_route *route)
{
    struct ns_aodv_route *back = ns_aodv_find(self, packet->dst.node);
    struct ns_packet *copy = ns_aodv_copy_to_pass_on(self, packet);

    if (!back || back->status == NS_AODV_DOWN) {
        ns_adhoc_drop(&self->routing, copy, "no_route");
        return;
    }
    ns_aodv_header_of(self, copy)->hops++;
    add_precursor(route, back->next_hop);
    if (copy->ttl > 0)
        ns_aodv_forward(self, back, copy, 0);
    else
        ns_adhoc_drop(&self->routing, copy, "ttl");
}

/* One that offers nothing better goes no further, even at a relay. */
static void hear_reply(struct ns_aodv *self, const struct ns_packet *packet, int32_t sender)
{
    const struct ns_aodv_header *offer = ns_packet_transport(packet, self->header);
    struct ns_aodv_route *route = ns_aodv_obtain(self, (int32_t)offer->target);
    double now = self->routing.object.sim->now;
    bool is_ours = packet->dst.node == self->routing.radio->address;
    const struct offer offered = {packet, (uint32_t)offer->target_number, (int32_t)offer->hops,
                                  sender, offer->lifetime};
    bool verdict = is_better(&offered, route);

    if (ns_adhoc_has_prefer(&self->routing) ? !ask_module(self, route, &offered, verdict)
                                            : !verdict)
        return;
    take_offer(route, &offered);
    route->expiry = now + offer->lifetime;
    ns_aodv_end_search(route);
    if (is_ours)
        route->latencies[route->samples++ % 3] = (now - offer->asked_at) / (double)offer->hops;
    ns_aodv_release_buffered(self, route, NS_AODV_RELEASE_SPACING);
    if (!is_ours)
        pass_reply_on(self, packet, route);
}

static void hear_error(struct ns_aodv *self, const struct ns_packet *packet, int32_t sender)
{
    const struct ns_aodv_header *error = ns_packet_transport(packet, self->header);

    for (int64_t i = 0; i < error->hops; i++) {
        const struct ns_aodv_destination lost = ns_aodv_listed(packet, i);
        struct ns_aodv_route *route = ns_aodv_find(self, lost.node);

        if (!route || route->status == NS_AODV_DOWN || route->next_hop != sender ||
            route->number > lost.number)
            continue;
        route->number = lost.number;
        ns_aodv_invalidate(route);
        ns_ifq_purge(self->routing.radio, sender);
        if (route->precursors.count > 0)
            NS_PUSH(self->unreachable, lost);
        route->precursors.count = 0;
    }
    ns_aodv_send_error(self, true);
}

void ns_aodv_hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;
    const struct ns_aodv_header *header = ns_packet_transport(packet, self->header);
    int32_t sender = ns_air_sender(ns_air_of(routing->radio, packet));

    if (!header)
        return;
    if (header->message == NS_AODV_REQUEST)
        hear_request(self, packet, sender);
    else if (header->message == NS_AODV_REPLY)
        hear_reply(self, packet, sender);
    else
        hear_error(self, packet, sender);
}

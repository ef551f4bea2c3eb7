/* DSR's flow state. The first packets of a flow carry its route and set it up at the relays. Later
 * ones carry only its number, or nothing if it is the default flow between their ends. */
#include "routing/dsr_notes.h"

enum { FIRST_SET_UPS = 3 };

#define FLOW_LIFE 60.0
#define SET_UP_INTERVAL 5.0

struct ns_dsr_flow *ns_dsr_flow_of(const struct ns_dsr *self, const struct ns_packet *packet)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    int32_t source = ns_dsr_source(self, packet), target = ns_dsr_target(self, packet);

    return header->has_flow_tag
               ? ns_dsr_find_flow(&self->flows, source, target, header->flow_number)
               : ns_dsr_default_flow(&self->flows, source, target);
}

/* The default flow is kept while it is as short as the cache's path. Returns NULL if a new flow is
 * needed. */
static struct ns_dsr_flow *choose_flow(struct ns_dsr_flow *by_default,
                                       const struct ns_dsr_path *path, bool is_chosen, double now)
{
    struct ns_dsr_flow *flow = by_default;

    if (flow && !is_chosen && flow->expiry >= now && flow->path.length <= path->length)
        return flow;
    while (flow && !ns_dsr_same_path(&flow->path, path))
        flow = flow->lower;
    return flow && flow->expiry >= now ? flow : NULL;
}

static struct ns_dsr_flow *begin_flow(struct ns_dsr *self, const struct ns_dsr_path *path,
                                      int32_t ttl)
{
    const struct ns_dsr_flow flow = {
        .number = 2 * self->flows_begun++ + 1, .ttl = ttl, .path = *path};

    return ns_dsr_add_flow(&self->flows, &flow, &ns_dsr_sim(self)->arena);
}

void ns_dsr_send_in_flow(struct ns_dsr *self, struct ns_packet *packet,
                         const struct ns_dsr_path *path, double delay)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    double now = ns_dsr_sim(self)->now;
    struct ns_dsr_flow *by_default =
        ns_dsr_default_flow(&self->flows, ns_dsr_here(self), ns_dsr_target(self, packet));
    struct ns_dsr_flow *flow = choose_flow(by_default, path, header->has_chosen_path, now);

    if (!flow)
        flow = begin_flow(self, path, packet->ttl);
    flow->expiry = now + FLOW_LIFE;
    header->route.length = 0;
    header->flow_number = flow->number;
    header->sets_up_flow = flow->set_ups < FIRST_SET_UPS || flow->set_up_at < now - SET_UP_INTERVAL;
    header->has_flow_tag = header->sets_up_flow || flow != by_default || flow->is_irregular ||
                           packet->ttl != flow->ttl;
    if (header->sets_up_flow) {
        flow->set_ups++;
        flow->set_up_at = now;
        flow->is_irregular |= packet->ttl != flow->ttl;
        ns_dsr_set_route(header, &flow->path, 1);
    }
    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_SENT_IN_FLOW, .packet = packet, flow->number,
                                            flow->path.nodes[1]});
    ns_dsr_grow(self, packet, ns_dsr_header_size(header));
    ns_dsr_hand_down(self, packet, flow->path.nodes[1], delay);
}

/* A flow that is known already is not refreshed. */
void ns_dsr_record_flow(struct ns_dsr *self, const struct ns_packet *packet)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    struct ns_sim *sim = ns_dsr_sim(self);

    if (!ns_dsr_flow_of(self, packet))
        ns_dsr_add_flow(&self->flows,
                        &(struct ns_dsr_flow){.number = header->flow_number,
                                              .position = header->pointer,
                                              .ttl = packet->ttl,
                                              .expiry = sim->now + FLOW_LIFE,
                                              .path = header->route},
                        &sim->arena);
}

static struct ns_dsr_flow_errors *errors_of(struct ns_dsr_header *header, bool are_tagged)
{
    return are_tagged ? &header->unknown_flows : &header->unknown_defaults;
}

static void tell_source(struct ns_dsr *self, const struct ns_packet *packet)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    const bool is_tagged = header->has_flow_tag;
    const struct ns_dsr_flow_error unknown = {ns_dsr_source(self, packet),
                                              ns_dsr_target(self, packet),
                                              is_tagged ? header->flow_number : 0};
    int32_t count = errors_of(header, is_tagged)->count;

    if (count == NS_DSR_MOST_ERRORS ||
        (count > 0 && header->unknown_defaults.count == NS_DSR_MOST_ERRORS)) {
        ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_TOO_MANY_FLOW_ERRORS, .packet = packet});
        return;
    }
    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_FLOW_UNKNOWN, .packet = packet, unknown.number});

    struct ns_packet *error = ns_dsr_convert(self, packet, NS_DSR_FLOW_ERROR, unknown.source);
    struct ns_dsr_flow_errors *errors = errors_of(ns_dsr_header_of(self, error), is_tagged);

    errors->items[errors->count++] = unknown;
    ns_dsr_route(self, error);
}

static void refuse_unknown_flow(struct ns_dsr *self, struct ns_packet *packet)
{
    if (ns_adhoc_is_origin(&self->routing, packet)) {
        ns_adhoc_drop(&self->routing, packet, "no_flow");
        return;
    }

    struct ns_pool *pool = &ns_dsr_sim(self)->packets;
    struct ns_packet *as_it_came = ns_packet_copy(pool, packet);

    ns_dsr_rescue(&self->routing, packet);
    tell_source(self, as_it_came);
    ns_packet_free(pool, as_it_came);
}

/* A packet without a tag must have the TTL of the default flow, which shows that it is of that. */
void ns_dsr_relay_in_flow(struct ns_dsr *self, struct ns_packet *packet)
{
    struct ns_dsr_flow *flow = ns_dsr_flow_of(self, packet);

    if (!flow || (!ns_dsr_header_of(self, packet)->has_flow_tag && flow->ttl != packet->ttl)) {
        refuse_unknown_flow(self, packet);
        return;
    }

    int32_t next_hop = flow->path.nodes[flow->position + 1];

    ns_air_of(self->routing.radio, packet)->next_hop = next_hop; /* a drop's line shows it too */
    if (!ns_dsr_count_down_ttl(self, packet))
        return;
    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_RELAYED_IN_FLOW, .packet = packet, flow->number,
                                            next_hop});
    flow->expiry = ns_dsr_sim(self)->now + FLOW_LIFE;
    ns_dsr_hand_down(self, packet, next_hop, 0);
}

/* As in ns-2, an error about a default flow has no effect on that flow. */
static void accept_errors(struct ns_dsr *self, const struct ns_packet *packet, bool are_tagged)
{
    const struct ns_dsr_flow_errors *errors = errors_of(ns_dsr_header_of(self, packet), are_tagged);
    const struct ns_dsr_flow_error *last = &errors->items[errors->count - 1];

    if (last->source != ns_dsr_here(self) &&
        (!are_tagged || ns_dsr_default_flow(&self->flows, last->source, last->destination)))
        return;

    struct ns_dsr_flow *flow =
        are_tagged ? ns_dsr_find_flow(&self->flows, last->source, last->destination, last->number)
                   : NULL;

    ns_dsr_note(self, (struct ns_dsr_facts){NS_DSR_FLOW_ERROR_CAME, .packet = packet,
                                            are_tagged ? last->number : -1, last->destination,
                                            flow != NULL});
    if (flow)
        flow->set_ups = 0;
    if (errors->count == 1)
        return;

    struct ns_packet *rest = ns_dsr_readdress(self, packet, last[-1].source);

    errors_of(ns_dsr_header_of(self, rest), are_tagged)->count--;
    ns_dsr_route(self, rest);
}

void ns_dsr_accept_flow_errors(struct ns_dsr *self, const struct ns_packet *packet)
{
    const struct ns_dsr_header *header = ns_dsr_header_of(self, packet);

    if (header->unknown_flows.count > 0)
        accept_errors(self, packet, true);
    if (header->unknown_defaults.count > 0)
        accept_errors(self, packet, false);
}

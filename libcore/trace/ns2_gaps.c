/* Works out, once an ns-2 trace has ended, what it has not shown of each flow. */
#include "trace/gap.h"
#include "trace/ns2_reader.h"

const char *const ns_gap_names[] = {
    "multicast",      "agent_lines", "both_ends",    "source",      "destination", "path",
    "vanished",       "may_vanish",  "router_lines", "dead_source", "satellite",   "aloha",
    "satellite_loss", "aloha_relay", "radio_sends",  "radio_ends",  NULL};

/* How much longer than the slowest of its flow a packet may take, and still be on its way. Ad hoc
 * routing holds one for 30 s while it seeks a route. */
#define WIRED_TIMEOUT 1.0
#define WIRELESS_TIMEOUT 35.0

/* An ALOHA sender takes the next packet only when it has done with the last. */
static bool is_given_up(const struct ns_ns2_reader *reader, int64_t uid,
                        const struct ns_ns2_packet *packet)
{
    const struct ns_id_entry *last = ns_id_find(&reader->last_departures, packet->from);

    return last && last->number != (int32_t)uid;
}

static void note_if_missing(const struct ns_ns2_reader *reader, int64_t uid,
                            const struct ns_ns2_packet *packet)
{
    struct ns_ns2_flow *flow = packet->flow;
    bool may_wait = reader->wireless && !reader->hides_drops && !reader->has_failed_links;
    double timeout = may_wait ? WIRELESS_TIMEOUT : WIRED_TIMEOUT;

    if (packet->dropped_for || packet->is_delivered ||
        ns_id_find(&reader->waiting, ns_id_on_link(uid, packet->from, packet->to)))
        return;
    flow->leaves_trace |= !reader->wireless && packet->from == packet->to;
    flow->loses_unseen |=
        reader->now - packet->last_seen >
        timeout + (flow->longest_hop > 0 ? flow->longest_hop : flow->longest_delay);
    flow->loses_unseen |= reader->has_aloha && is_given_up(reader, uid, packet);
    flow->may_lose_unseen |= packet->may_vanish && reader->has_dsr_failures;

    /* A wireless line does not say which node has the packet next. */
    flow->may_lose_unseen |= flow->is_wireless && reader->emptied.count > 0;

    /* No line says that nobody has heard a broadcast, or that a source has no base station. */
    flow->loses_unseen |= flow->key.dst < 0 ||
                          (reader->hides_drops && flow->is_wireless && packet->to == flow->key.src);
}

void ns_ns2_find_gaps(const struct ns_ns2_reader *reader)
{
    const struct ns_ns2_flows *known = &reader->known;

    for (size_t i = 0; known->uids.entries && i <= known->uids.mask; i++) {
        const struct ns_id_entry *entry = &known->uids.entries[i];

        if (entry->used)
            note_if_missing(reader, entry->id, &known->packets.items[entry->number]);
    }
}

/* Below the agents, packets of a type that no agent sends are the routing's own. */
static bool is_data(const struct ns_ns2_flows *known, const struct ns_ns2_flow *flow)
{
    return known->sent_types.values.count == 0 ||
           ns_ns2_is_data_type(known, ns_span_of(flow->type));
}

/* An error model that comes after the tracing hides every arrival at its interface. */
static enum ns_gap gap_by_satellite(const struct ns_ns2_reader *reader,
                                    const struct ns_ns2_flow *flow)
{
    if (reader->has_aloha && flow->is_relayed && (flow->has_deliveries || !flow->loses_unseen))
        return NS_GAP_ALOHA_RELAY;
    if (flow->loses_unseen)
        return flow->has_deliveries ? NS_GAP_SATELLITE_LOSS : NS_GAP_DESTINATION;
    return reader->has_aloha ? NS_GAP_ALOHA : NS_GAP_SATELLITE;
}

static enum ns_gap gap_of(const struct ns_ns2_reader *reader, const struct ns_ns2_flow *flow)
{
    if (flow->is_multicast)
        return NS_GAP_MULTICAST;
    if (flow->may_lack_deliveries)
        return NS_GAP_RADIO_ENDS;
    if (flow->is_wireless && !flow->has_sends)
        return flow->has_deliveries || is_data(&reader->known, flow) ? NS_GAP_AGENT_LINES : NS_GAPS;
    if (!flow->has_sends)
        return flow->has_deliveries ? NS_GAP_SOURCE : NS_GAP_BOTH_ENDS;
    if (!flow->has_deliveries &&
        (flow->leaves_trace || (reader->wireless && !reader->has_agent_lines)))
        return reader->wireless ? NS_GAP_AGENT_LINES : NS_GAP_DESTINATION;
    if (flow->may_lack_sends)
        return NS_GAP_RADIO_SENDS;
    if (flow->is_by_satellite && !flow->skips_a_link)
        return gap_by_satellite(reader, flow);
    if (!(reader->wanted & NS_BIT(NS_EV_DROP))) /* then lines in transit were passed over */
        return NS_GAPS;
    if (flow->skips_a_link)
        return NS_GAP_PATH;
    if (flow->loses_unseen && reader->hides_drops && flow->key.dst >= 0)
        return NS_GAP_ROUTER_LINES;
    if (flow->is_wireless && ns_id_find(&reader->emptied, flow->key.src))
        return NS_GAP_DEAD_SOURCE;
    return flow->loses_unseen      ? NS_GAP_VANISHED
           : flow->may_lose_unseen ? NS_GAP_MAY_VANISH
                                   : NS_GAPS;
}

bool ns_ns2_gap(const struct ns_ns2_reader *reader, size_t index, struct ns_record *record)
{
    const struct ns_ns2_flow *flow = reader->known.flows.values.items[index];
    enum ns_gap gap = gap_of(reader, flow);

    if (gap == NS_GAPS)
        return false;
    *record = (struct ns_record){
        .has = NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_TYPE) |
               NS_ADDRESS_KEYS | NS_BIT(NS_KEY_WHY) | (flow->key.id < 0 ? 0 : NS_BIT(NS_KEY_FLOW)),
        .t = reader->now,
        .type = ns_span_of(flow->type),
        .flow = flow->key.id,
        .src = flow->key.src,
        .sport = flow->key.sport,
        .dst = flow->key.dst,
        .dport = flow->key.dport,
        .why = ns_span_of(ns_gap_names[gap]),
    };
    ns_record_set_ev(record, NS_EV_GAP);
    return true;
}

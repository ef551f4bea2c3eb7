#include "stats/flows.h"

#include "packet/address.h"
#include "stats/row.h"
#include "stats/statistic.h"

#define NO_ADDRESS INT64_MIN

/* On a wire a routing agent has an ordinary port, so only the type tells. */
static bool is_wired_control(struct ns_span type)
{
    const struct ns_span prefix = NS_SPAN("rtProto");

    return (type.length > prefix.length && memcmp(type.text, prefix.text, prefix.length) == 0) ||
           ns_span_is(type, "routing") || ns_span_is(type, "prune") || ns_span_is(type, "graft") ||
           ns_span_is(type, "encap");
}

bool ns_is_control(const struct ns_run *run, const struct ns_record *record)
{
    if (ns_is_signalling(record))
        return true;
    if (!ns_has(record, NS_KEY_LAYER))
        return is_wired_control(record->type);
    return ns_is_on_routing_port(record) && (run->from_ns2 || !ns_has(record, NS_KEY_FLOW));
}

static uint64_t records(const struct ns_analysis *analysis)
{
    const struct ns_run *run = analysis->run;
    uint64_t wanted = NS_BIT(NS_EV_FLOW) | NS_BIT(NS_EV_TRANSFER) | NS_BIT(NS_EV_GAP) |
                      (analysis->query->acks ? NS_WANTS_ACKS : 0);

    /* Without totals, only its sends tell of a flow that delivers nothing; but a filter by place
     * may have kept the sends of a flow whose deliveries it took out. */
    if (!ns_run_has_totals(run) && !(run->narrowed & (NS_BIT(NS_BY_PLACE) | NS_BIT(NS_BY_OTHER))))
        wanted |= NS_BIT(NS_EV_SEND);
    return wanted;
}

/* Its deliveries, to all its receivers together, can still be counted. */
static unsigned lacks_of_group(const struct ns_subjects *flows)
{
    const unsigned lacks = NS_LACKS_SENDS | NS_LACKS_DROPS;

    if (flows->spoilt_by_gaps & lacks)
        ns_analysis_warn(flows->analysis,
                         "the delay and loss of multicast flows are null: they differ from "
                         "receiver to receiver",
                         "--multicast measures each receiver");
    return lacks;
}

static struct ns_flow_subject *add_flow(struct ns_subjects *flows, const struct ns_flow_id *id,
                                        const struct ns_record *record)
{
    /* A filter by place keeps the gaps of all flows, for they are of none. */
    if (record->ev == NS_EV_GAP && flows->analysis->run->narrowed & NS_BIT(NS_BY_PLACE))
        return NULL;

    struct ns_flow_subject *flow = ns_subjects_add(flows, id, sizeof *id);

    flow->id = *id;
    flow->type = ns_analysis_word(flows->analysis, record->type);
    flow->life = (struct ns_period){NAN, NAN};
    if (id->dst >= NS_FIRST_GROUP && !flows->analysis->run->from_ns2)
        flow->subject.lacks = lacks_of_group(flows);
    return flow;
}

/* Returns NULL for a flow that is left out. */
static struct ns_flow_subject *flow_of(struct ns_subjects *flows, const struct ns_record *record)
{
    const struct ns_query *query = flows->analysis->query;
    const struct ns_flow_id id = {
        ns_has(record, NS_KEY_FLOW) ? record->flow : -1,
        record->src,
        record->sport,
        record->dst,
        record->dport,
        ns_span_is(record->type, "ack"),
        query->by == NS_PER_TYPE ? ns_analysis_word(flows->analysis, record->type) : NULL};

    if (id.is_ack ? !query->acks : !query->routing && ns_is_control(flows->analysis->run, record))
        return NULL;

    void **recent = ns_recent_subject(flows, (uint64_t)id.src * 8 + (uint64_t)id.sport,
                                      (uint64_t)id.dst * 8 + (uint64_t)id.dport);
    struct ns_flow_subject *flow = *recent;

    if (flow && flow->id.flow == id.flow && flow->id.src == id.src && flow->id.sport == id.sport &&
        flow->id.dst == id.dst && flow->id.dport == id.dport && flow->id.is_ack == id.is_ack &&
        flow->id.type == id.type)
        return flow;
    flow = ns_map_find(&flows->map, &id, sizeof id);
    return *recent = flow ? flow : add_flow(flows, &id, record);
}

static uint64_t keys_needed(const struct ns_subjects *flows, const struct ns_record *record)
{
    uint64_t keys = NS_ADDRESS_KEYS | NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_T);

    if (record->ev == NS_EV_DELIVER)
        keys |= NS_BIT(NS_KEY_SIZE) | (flows->analysis->run->from_ns2 ? 0 : NS_BIT(NS_KEY_DELAY));
    return keys | flows->keys[record->ev];
}

/* In a nam file, all the packets of a type that have no addresses make one flow, with no figures.
 */
static NS_NOINLINE int take_incomplete(struct ns_subjects *flows, const struct ns_record *record,
                                       struct ns_error *err)
{
    struct ns_analysis *analysis = flows->analysis;

    if (!analysis->run->from_nam || record->has & NS_ADDRESS_KEYS)
        return ns_record_refuse(record, keys_needed(flows, record), err);

    struct ns_record typed = *record;

    typed.type = ns_has(record, NS_KEY_TYPE) ? record->type : NS_SPAN("unknown");

    const struct ns_flow_id id = {.flow = -1,
                                  .src = NO_ADDRESS,
                                  .dst = NO_ADDRESS,
                                  .is_ack = ns_span_is(typed.type, "ack"),
                                  .type = ns_analysis_word(analysis, typed.type)};

    if ((id.is_ack && !analysis->query->acks) || ns_map_find(&flows->map, &id, sizeof id))
        return 0;
    typed.ev = NS_EV_SEND;
    add_flow(flows, &id, &typed)->subject.lacks = NS_LACKS_EVERYTHING;
    ns_analysis_warn(analysis,
                     "the figures of some flows are null: a nam file does not say to which flow "
                     "a radio's packet belongs",
                     "use the file of trace-all");
    return 0;
}

static int take(struct ns_subjects *flows, const struct ns_record *record, struct ns_error *err)
{
    if (NS_RARELY(keys_needed(flows, record) & ~record->has))
        return take_incomplete(flows, record, err);

    struct ns_flow_subject *flow = flow_of(flows, record);

    if (!flow)
        return 0;
    if (record->ev == NS_EV_DELIVER) {
        ns_extend_period(&flow->life, record, isnan(flow->life.from));
    } else if (record->ev == NS_EV_SEND) {
        flow->has_sends = true;
        if (flows->analysis->query->interval > 0) /* to refuse too long a series early */
            ns_subject_cells(flows, &flow->subject, ns_window_at(flows->analysis, record->t));
    } else if (record->ev == NS_EV_GAP) {
        flow->subject.lacks |= ns_take_gap(flows->analysis, record, flows->spoilt_by_gaps);
    } else if (record->ev == NS_EV_FLOW) {
        flows->totals_have_traffic |= ns_value_number(record->table, "delivered", NAN) != 0;
    }
    return ns_subject_take(flows, &flow->subject, record, err);
}

static unsigned expected_steps(const struct ns_subjects *flows)
{
    const unsigned send = NS_BIT(NS_SEND), deliver = NS_BIT(NS_DELIVER);
    bool has_sends = flows->map.values.count > 0 && !(flows->analysis->seen & NS_BIT(NS_EV_GAP));

    if (flows->analysis->run->origin == NS_RUN_LOOSE)
        return send | deliver;
    return (has_sends ? send : 0) | (flows->totals_have_traffic ? deliver : 0);
}

/* A filter by place may have kept one end of a flow, and taken out the other. */
static void find_missing_ends(struct ns_subjects *flows, struct ns_subject *subject)
{
    const struct ns_flow_subject *flow = (const struct ns_flow_subject *)subject;
    uint64_t counted = 0;
    unsigned lacks = 0;

    if (flows->analysis->run->narrowed & NS_BIT(NS_BY_PLACE))
        NS_EACH_TALLY (tally, flows)
            counted |= tally->basis == NS_FROM_RECORDS ? tally->measure->records : 0;
    if (counted & NS_BIT(NS_EV_SEND) && !flow->has_sends)
        lacks |= NS_LACKS_SEND_RECORDS;
    if (counted & NS_BIT(NS_EV_DELIVER) && isnan(flow->life.from))
        lacks |= NS_LACKS_DELIVERIES;
    if (lacks)
        ns_analysis_warn(flows->analysis,
                         "some figures are null: a filter has taken out one end of a flow",
                         "choose flows with nsfilter --flow, or among nsstat's rows");
    subject->lacks |= lacks;
    flows->lacks |= subject->lacks;
}

static int compare(const void *first, const void *second)
{
    const struct ns_flow_id *a = &((const struct ns_flow_subject *)first)->id,
                            *b = &((const struct ns_flow_subject *)second)->id;
    const int64_t left[] = {a->flow, a->is_ack, a->src, a->sport, a->dst, a->dport};
    const int64_t right[] = {b->flow, b->is_ack, b->src, b->sport, b->dst, b->dport};

    for (size_t i = 0; i < NS_COUNT_OF(left); i++)
        if (left[i] != right[i])
            return ns_compare_integers(left[i], right[i]);
    return 0;
}

static int compare_groups(const void *first, const void *second, enum ns_grouping by)
{
    const struct ns_flow_subject *a = first, *b = second;

    if (by == NS_PER_NODE)
        return ns_compare_integers(a->id.dst, b->id.dst);
    if (by == NS_PER_TYPE)
        return strcmp(a->type, b->type);
    return by == NS_PER_FLOW ? compare(a, b) : 0;
}

static void write_end(struct ns_analysis *analysis, const struct ns_flow_id *id, const char *key,
                      int64_t number)
{
    ns_row_add(analysis,
               id->src == NO_ADDRESS ? (struct ns_value){.key = key} : NS_INT_AT(key, number));
}

static void write_subject(const struct ns_subjects *flows, const void *first)
{
    struct ns_analysis *analysis = flows->analysis;
    const struct ns_flow_subject *flow = first;
    const struct ns_flow_id *id = &flow->id;

    if (flows->by == NS_PER_NODE)
        write_end(analysis, id, "node", id->dst);
    if (flows->by == NS_PER_FLOW)
        ns_row_add(analysis,
                   id->flow < 0 ? (struct ns_value){.key = "flow"} : NS_INT_AT("flow", id->flow));
    if (flows->by == NS_PER_FLOW || flows->by == NS_PER_TYPE)
        ns_row_add(analysis, NS_TEXT_AT("type", flow->type));
    if (flows->by == NS_PER_FLOW) {
        write_end(analysis, id, "src", id->src);
        write_end(analysis, id, "sport", id->sport);
        write_end(analysis, id, "dst", id->dst);
        write_end(analysis, id, "dport", id->dport);
    }
}

const struct ns_subject_ops ns_flow_subjects = {
    .size = sizeof(struct ns_flow_subject),
    .totals = NS_EV_FLOW,
    .records = records,
    .take = take,
    .expected_steps = expected_steps,
    .check = find_missing_ends,
    .compare_groups = compare_groups,
    .compare = compare,
    .write = write_subject,
};

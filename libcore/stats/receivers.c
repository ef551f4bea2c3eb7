#include "stats/receivers.h"

#include "packet/address.h"
#include "stats/row.h"

static struct ns_group_streams *group_of(struct ns_multicast_run *run, int64_t group)
{
    return ns_map_obtain(&run->groups, &group, sizeof group, sizeof(struct ns_group_streams));
}

static struct ns_node_lines *lines_of(struct ns_multicast_run *run, int64_t node)
{
    return ns_map_obtain(&run->nodes, &node, sizeof node, sizeof(struct ns_node_lines));
}

static struct ns_group_stream *stream_of(struct ns_multicast_run *run,
                                         const struct ns_record *record)
{
    const int64_t key[] = {record->dst, record->src, record->sport};
    struct ns_group_stream *stream = ns_map_find(&run->streams, key, sizeof key);

    if (stream)
        return stream;

    struct ns_group_streams *group = group_of(run, record->dst);

    stream = ns_map_add(&run->streams, key, sizeof key, sizeof *stream);
    stream->source = record->src;
    stream->index = group->streams.count;
    NS_PUSH(group->streams, stream);
    return stream;
}

static int compare_seqs(const void *seq, const void *packet)
{
    return ns_compare_integers(*(const int64_t *)seq, ((const struct ns_sent_packet *)packet)->seq);
}

static size_t index_of(const struct ns_group_stream *stream, int64_t seq)
{
    const struct ns_sent_packet *found =
        stream->packets.count == 0 ? NULL
                                   : bsearch(&seq, stream->packets.items, stream->packets.count,
                                             sizeof *found, compare_seqs);

    return found ? (size_t)(found - stream->packets.items) : SIZE_MAX;
}

static void add_packet(struct ns_group_stream *stream, struct ns_sent_packet packet)
{
    size_t count = stream->packets.count;

    if (count > 0 && packet.seq <= stream->packets.items[count - 1].seq)
        stream->is_unclear = true;
    else
        NS_PUSH(stream->packets, packet);
}

/* Returns NULL unless it is a member now. */
static struct ns_receiver *member_at(const struct ns_tally *tally, int64_t group, int64_t node)
{
    const int64_t key[] = {group, node};
    struct ns_receiver *receiver = ns_map_find(&tally->subjects->map, key, sizeof key);

    return receiver && receiver->ports.count > 0 ? receiver : NULL;
}

static size_t place_of_port(const struct ns_receiver *receiver, int64_t port)
{
    size_t place = 0;

    while (place < receiver->ports.count && receiver->ports.items[place] != port)
        place++;
    return place;
}

static void join(struct ns_tally *tally, const int64_t key[2], int64_t port, double t)
{
    struct ns_multicast_run *run = tally->run_state;
    struct ns_receiver *receiver = ns_map_find(&tally->subjects->map, key, 2 * sizeof *key);

    if (!receiver) {
        receiver = ns_subjects_add(tally->subjects, key, 2 * sizeof *key);
        receiver->group = key[0];
        receiver->node = key[1];
        receiver->sent = group_of(run, key[0]);
    }
    if (receiver->ports.count == 0) {
        receiver->joined_at = t;
        receiver->join_order = ++run->order;
        receiver->has_got_any = false;
    }
    if (port < 0 || place_of_port(receiver, port) == receiver->ports.count)
        NS_PUSH(receiver->ports, port);
}

static int64_t integer_in(const struct ns_value *facts, const char *key)
{
    return (int64_t)fmin(fmax(ns_value_number(facts, key, -1), -1), 1e18);
}

static void take_membership(struct ns_tally *tally, const struct ns_record *record,
                            const struct ns_receiver_listener *listener)
{
    const int64_t key[] = {integer_in(record->table, "group"), integer_in(record->table, "node")};
    int64_t port = integer_in(record->table, "port");

    if (key[0] < NS_FIRST_GROUP || key[1] < 0)
        return;
    if (ns_span_is(record->ev_name, "join"))
        join(tally, key, port, record->t);

    struct ns_receiver *receiver = member_at(tally, key[0], key[1]);
    size_t place = receiver ? place_of_port(receiver, port) : 0;

    if (!receiver || !ns_span_is(record->ev_name, "leave") || place == receiver->ports.count)
        return;
    receiver->ports.items[place] = receiver->ports.items[--receiver->ports.count];
    tally->subject = &receiver->subject;
    if (receiver->ports.count == 0)
        listener->leaves(tally, record->t);
}

void ns_receivers_flush(struct ns_tally *tally, const struct ns_receiver_listener *listener)
{
    struct ns_arrival *arrival = &((struct ns_multicast_run *)tally->run_state)->arrival;

    if (!arrival->receiver)
        return;
    tally->subject = &arrival->receiver->subject;
    listener->arrives(tally, arrival, index_of(arrival->stream, arrival->seq));
    arrival->receiver = NULL;
}

static void take_own_packet(struct ns_tally *tally, const struct ns_record *record,
                            const struct ns_receiver_listener *listener)
{
    struct ns_multicast_run *run = tally->run_state;

    if (record->ev == NS_EV_SEND)
        add_packet(stream_of(run, record),
                   (struct ns_sent_packet){record->seq, ++run->order, record->t});
    if (record->ev != NS_EV_DELIVER)
        return;
    run->arrival = (struct ns_arrival){member_at(tally, record->dst, record->node),
                                       stream_of(run, record),
                                       record->seq,
                                       record->size,
                                       record->t,
                                       ns_has(record, NS_KEY_DELAY) ? record->delay : NAN};
    ns_receivers_flush(tally, listener);
}

/* A packet that its source wraps first shows at the root. Its wrapping has the next uid. */
static void take_ns2_wrapping(struct ns_multicast_run *run, const struct ns_record *record)
{
    run->has_wrapping = lines_of(run, record->dst)->unwraps = true;
    if (record->ev == NS_EV_SEND) {
        struct ns_id_entry *inner = ns_id_add(&run->wrapped, record->uid - 1);

        inner->first = record->t;
        inner->second = (double)++run->order;
    }
}

static void take_ns2_packet(struct ns_tally *tally, const struct ns_record *record)
{
    struct ns_multicast_run *run = tally->run_state;
    struct ns_group_stream *stream = stream_of(run, record);
    size_t index = index_of(stream, record->seq);
    const struct ns_id_entry *inner =
        index == SIZE_MAX ? ns_id_find(&run->wrapped, record->uid) : NULL;

    if (inner)
        add_packet(stream,
                   (struct ns_sent_packet){record->seq, (int64_t)inner->second, inner->first});
    else if (index == SIZE_MAX && record->ev == NS_EV_SEND)
        add_packet(stream, (struct ns_sent_packet){record->seq, ++run->order, record->t});
    if (record->ev != NS_EV_RECV)
        return;
    run->arrival = (struct ns_arrival){
        member_at(tally, record->dst, record->to),
        stream,
        record->seq,
        record->size,
        record->t,
        index == SIZE_MAX ? NAN : round((record->t - stream->packets.items[index].t) * 1e9) / 1e9};
    if (run->arrival.receiver && index != SIZE_MAX &&
        stream->packets.items[index].t < run->last_rebuild)
        run->arrival.receiver->has_crossed_rebuild = true;
}

static void take_change(struct ns_multicast_run *run, const struct ns_record *record)
{
    bool is_failure = ns_span_is(record->ev_name, "down");

    if (is_failure) {
        run->has_failure = true;
        run->last_failure = record->t;
    }
    if (is_failure || ns_span_is(record->ev_name, "up") ||
        ns_span_is(record->ev_name, "source_trees"))
        run->last_rebuild = record->t;
}

/* ns-2 has no line for a delivery. An arrival at a member's node is one, unless the node answers it
 * with a prune, as it does if the packet has come by the wrong link. */
static bool refuses_arrival(const struct ns_arrival *arrival, const struct ns_record *record)
{
    return arrival->receiver && record->ev == NS_EV_SEND && record->t == arrival->t &&
           record->src == arrival->receiver->node && ns_span_is(record->type, "prune");
}

void ns_receivers_take(struct ns_tally *tally, const struct ns_record *record,
                       const struct ns_receiver_listener *listener)
{
    struct ns_multicast_run *run = tally->run_state;

    if (refuses_arrival(&run->arrival, record))
        run->arrival.receiver = NULL;
    ns_receivers_flush(tally, listener);
    if (record->ev == NS_EV_OTHER) {
        take_change(run, record);
        if (record->table)
            take_membership(tally, record, listener);
    } else if (!tally->analysis->run->from_ns2) {
        if (record->dst >= NS_FIRST_GROUP)
            take_own_packet(tally, record, listener);
    } else {
        if (record->ev == NS_EV_RECV)
            lines_of(run, record->to)->has_arrivals = true;
        if (record->dst >= NS_FIRST_GROUP)
            take_ns2_packet(tally, record);
        else if (ns_span_is(record->type, "encap"))
            take_ns2_wrapping(run, record);
        else if (ns_span_is(record->type, "prune") || ns_span_is(record->type, "graft"))
            run->has_messages = true;
    }
}

bool ns_receiver_is_traced(const struct ns_multicast_run *run, const struct ns_receiver *receiver)
{
    const struct ns_node_lines *lines =
        ns_map_find(&run->nodes, &receiver->node, sizeof receiver->node);

    for (size_t i = 0; i < receiver->sent->streams.count; i++)
        if (receiver->sent->streams.items[i]->source == receiver->node)
            return false;
    return lines && lines->has_arrivals && !lines->unwraps &&
           (run->has_messages || !receiver->has_crossed_rebuild);
}

void ns_multicast_run_release(void *state)
{
    struct ns_multicast_run *run = state;

    for (size_t i = 0; i < run->streams.values.count; i++)
        free(((struct ns_group_stream *)run->streams.values.items[i])->packets.items);
    for (size_t i = 0; i < run->groups.values.count; i++)
        free(((struct ns_group_streams *)run->groups.values.items[i])->streams.items);
    ns_map_release(&run->groups);
    ns_map_release(&run->streams);
    ns_map_release(&run->nodes);
    ns_id_map_release(&run->wrapped);
}

static uint64_t records(const struct ns_analysis *analysis)
{
    return analysis->run->from_ns2 ? NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_RECV) : 0;
}

static uint64_t keys_needed(const struct ns_record *record)
{
    if (record->ev == NS_EV_OTHER)
        return 0;
    if (ns_has(record, NS_KEY_DST) && record->dst < NS_FIRST_GROUP)
        return NS_ADDRESS_KEYS | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_UID);
    return NS_ADDRESS_KEYS | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_UID) |
           NS_BIT(NS_KEY_SEQ) | NS_BIT(NS_KEY_SIZE) |
           (record->ev == NS_EV_DELIVER ? NS_BIT(NS_KEY_NODE) : 0);
}

/* Only the statistic can tell which receiver a record is about. */
static int take(struct ns_subjects *receivers, const struct ns_record *record, struct ns_error *err)
{
    uint64_t ends = record->ev == NS_EV_RECV ? NS_BIT(NS_KEY_TO) : 0;

    if (record->ev == NS_EV_OTHER && !ns_has(record, NS_KEY_T))
        return 0;
    if (receivers->analysis->run->from_nam && record->ev < NS_EV_VAR && !ns_has(record, NS_KEY_DST))
        return 0; /* at a radio, where there are no groups */
    if (ns_record_need(record, keys_needed(record) | ends, err) < 0)
        return -1;
    NS_EACH_TALLY (tally, receivers)
        if (tally->measure->take(tally, record, err) < 0)
            return -1;
    return 0;
}

static int compare(const void *first, const void *second)
{
    const struct ns_receiver *a = first, *b = second;

    return a->group != b->group ? ns_compare_integers(a->group, b->group)
                                : ns_compare_integers(a->node, b->node);
}

static int compare_groups(const void *first, const void *second, enum ns_grouping by)
{
    const struct ns_receiver *a = first, *b = second;

    if (by == NS_PER_GROUP)
        return ns_compare_integers(a->group, b->group);
    return by == NS_PER_ALL ? 0 : compare(a, b);
}

static void write_subject(const struct ns_subjects *receivers, const void *first)
{
    const struct ns_receiver *receiver = first;

    if (receivers->by != NS_PER_ALL)
        ns_row_add(receivers->analysis, NS_INT_AT("group", receiver->group));
    if (receivers->by == NS_PER_NODE)
        ns_row_add(receivers->analysis, NS_INT_AT("node", receiver->node));
}

static void release(struct ns_subject *subject)
{
    struct ns_receiver *receiver = (struct ns_receiver *)subject;

    for (size_t i = 0; i < receiver->receptions.count; i++)
        free(receiver->receptions.items[i].got.items);
    free(receiver->receptions.items);
    free(receiver->ports.items);
}

const struct ns_subject_ops ns_receiver_subjects = {
    .size = sizeof(struct ns_receiver),
    .totals = NS_EV_OTHER,
    .records = records,
    .take = take,
    .compare_groups = compare_groups,
    .compare = compare,
    .write = write_subject,
    .release = release,
};

/* ns-2's wired lines: `+ 0.1 0 1 tcp 40 ------- 1 0.0 3.0 0 0`.
 *
 * A LAN is a node in them. A station writes `h` when its node hands it a packet, and `d` or `c` for
 * any frame that it throws away, its own or not. A satellite's lines end with four coordinates, and
 * have `e` for an error and `c` for a collision. */
#include "packet/address.h"
#include "trace/columns.h"
#include "trace/ns2_reader.h"

#define PACKET_KEYS                                                                          \
    (NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_TYPE) |       \
     NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_FLOW) | NS_BIT(NS_KEY_SRC) | NS_BIT(NS_KEY_SPORT) | \
     NS_BIT(NS_KEY_DST) | NS_BIT(NS_KEY_DPORT) | NS_BIT(NS_KEY_SEQ) | NS_BIT(NS_KEY_UID))
#define LINK_KEYS (NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO))

#define LINK_EVS (NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_DEQ) | NS_BIT(NS_EV_RECV))

/* Only a script that chooses the widths has parts that do not fit. Its lines are all wired, so any
 * distinct numbers will do. */
static NS_NOINLINE int64_t read_hierarchical(struct ns_columns *in)
{
    enum { WIDE = 20 };
    int64_t parts[NS_LEVELS] = {ns_columns_int(in)};

    for (int level = NS_CLUSTER; level < NS_LEVELS; level++)
        in->at = in->at && *in->at == '.' ? ns_scan_padded_int(in->at + 1, &parts[level]) : NULL;
    if ((parts[NS_DOMAIN] | parts[NS_CLUSTER] | parts[NS_MEMBER]) >> WIDE) {
        in->at = NULL;
        return 0;
    }
    if (parts[NS_CLUSTER] >> NS_CLUSTER_BITS || parts[NS_MEMBER] >> NS_MEMBER_BITS)
        return ((parts[NS_DOMAIN] + (1 << WIDE)) << WIDE | parts[NS_CLUSTER]) << WIDE |
               parts[NS_MEMBER];
    return (parts[NS_DOMAIN] << NS_CLUSTER_BITS | parts[NS_CLUSTER]) << NS_MEMBER_BITS |
           parts[NS_MEMBER];
}

static inline void read_address(struct ns_columns *in, bool is_hierarchical, int64_t *node,
                                int64_t *port)
{
    if (is_hierarchical) {
        struct ns_columns copy = *in; /* so that `in` can stay in a register */

        *node = read_hierarchical(&copy);
        *in = copy;
    } else {
        *node = ns_columns_int(in);
    }
    in->at = in->at && *in->at == '.' ? ns_scan_padded_int(in->at + 1, port) : NULL;
}

static inline void read_flags(struct ns_ns2_reader *reader, struct ns_record *record,
                              struct ns_span flags)
{
    size_t count = 0;

    if ((flags.length == 7 && memcmp(flags.text, "-------", 7) == 0) || !reader)
        return;
    for (size_t i = 0; i < flags.length && count < sizeof reader->flags; i++)
        if (flags.text[i] != '-')
            reader->flags[count++] = flags.text[i];
    record->flags = (struct ns_span){reader->flags, count};
    record->has |= count > 0 ? NS_BIT(NS_KEY_FLAGS) : 0;
}

void ns_ns2_read_flags(struct ns_ns2_reader *reader, struct ns_record *record, struct ns_span flags)
{
    read_flags(reader, record, flags);
}

/* After the uid come the four columns of `show_tcphdr_`, a satellite's four, or both. Anything else
 * means two lines run together. */
static NS_NOINLINE bool read_tail(struct ns_columns in, bool *is_satellite)
{
    if (strstr(in.at, "0x")) {
        ns_columns_int(&in);
        ns_columns_expect(&in, "0x");
        ns_columns_word(&in);
        ns_columns_int(&in);
        ns_columns_int(&in);
    }
    *is_satellite = in.at && strchr(in.at, '.');
    for (int i = 0; *is_satellite && i < 4; i++)
        ns_columns_real(&in);
    return ns_columns_ended(&in);
}

/* Without a reader, the flags are left out. */
static NS_ALWAYS_INLINE bool read_columns(struct ns_ns2_reader *reader, const struct ns_line *line,
                                          struct ns_record *record, bool is_hierarchical,
                                          bool *is_satellite)
{
    struct ns_columns in = {line->text + 1};

    record->t = ns_columns_time(&in);
    record->from = ns_columns_int(&in);
    record->to = ns_columns_int(&in);
    record->has = PACKET_KEYS | LINK_KEYS;
    record->json = (struct ns_span){0};
    record->table = NULL;
    record->type = ns_columns_word(&in);
    record->size = ns_columns_int(&in);
    read_flags(reader, record, ns_columns_word(&in));
    record->flow = ns_columns_int(&in);
    read_address(&in, is_hierarchical, &record->src, &record->sport);
    read_address(&in, is_hierarchical, &record->dst, &record->dport);
    record->seq = ns_columns_int(&in);
    record->uid = ns_columns_int(&in);
    return in.at && (!*in.at || read_tail(in, is_satellite)) && record->size >= 0 &&
           record->size <= INT32_MAX;
}

static NS_NOINLINE bool read_hierarchical_line(struct ns_ns2_reader *reader,
                                               const struct ns_line *line, struct ns_record *record)
{
    bool is_satellite = false;

    return read_columns(reader, line, record, true, &is_satellite) && !is_satellite;
}

bool ns_ns2_parse_hierarchical(const struct ns_line *line, struct ns_record *record)
{
    return read_hierarchical_line(NULL, line, record);
}

static void change_queue(struct ns_ns2_reader *reader, struct ns_record *record, int change)
{
    const int64_t key[] = {record->from, record->to};

    if (!(reader->wanted & LINK_EVS))
        return;

    int64_t *waiting = ns_map_obtain(&reader->queues, key, sizeof key, sizeof *waiting);

    *waiting += *waiting + change >= 0 ? change : 0;
    record->qlen = *waiting;
    record->has |= NS_BIT(NS_KEY_QLEN);
}

/* Makes the line's record one of two, if the other is needed, and returns the one at `place`. */
static struct ns_record *add_record(struct ns_ns2_reader *reader, enum ns_ev ev, size_t place)
{
    struct ns_record *record = &reader->records[0];

    if (reader->wanted & NS_BIT(record->ev) || record->ev == NS_EV_DROP) {
        reader->records[reader->count++] = *record;
        record = &reader->records[place];
    }
    ns_record_set_ev(record, ev);
    record->node = ev == NS_EV_SEND ? record->from : record->to;
    record->has &= PACKET_KEYS | NS_BIT(NS_KEY_FLAGS);
    record->has |= NS_BIT(NS_KEY_NODE);
    return record;
}

/* Returns NULL unless the line's packet is in flight. A tunnel may use one uid for two. */
static struct ns_ns2_packet *packet_of(const struct ns_ns2_reader *reader,
                                       const struct ns_record *record)
{
    struct ns_ns2_packet *packet = ns_ns2_packet(&reader->known, record->uid);

    return packet && packet->flow->key.dst == record->dst ? packet : NULL;
}

/* The first line about a packet is its sending, if the line is at the packet's source. Only the
 * uid tells a first line from one about a copy, or about a packet that has arrived. */
static struct ns_ns2_packet *find_or_add_packet(struct ns_ns2_reader *reader,
                                                const struct ns_record *record, bool must_be_newest)
{
    struct ns_ns2_flow *flow = ns_ns2_flow_of(&reader->known, record);

    if (record->uid > reader->highest_uid)
        reader->highest_uid = record->uid;
    if (record->from != record->src ||
        ((must_be_newest || flow->is_multicast) && record->uid <= flow->highest_uid))
        return NULL;

    struct ns_ns2_packet *packet = ns_ns2_send(&reader->known, flow, record);

    add_record(reader, NS_EV_SEND, 0);
    return packet;
}

static void move_on(struct ns_ns2_packet *packet, double now, int64_t from, int64_t to)
{
    packet->from = from;
    packet->to = to;
    packet->last_seen = now;
}

static int64_t id_on_link(const struct ns_record *record)
{
    return ns_id_on_link(record->uid, record->from, record->to);
}

static NS_ALWAYS_INLINE void join_queue(struct ns_ns2_reader *reader, struct ns_record *record)
{
    struct ns_id_entry *entry = ns_id_find(&reader->waiting, id_on_link(record));

    entry = entry ? entry : ns_id_add(&reader->waiting, id_on_link(record));
    entry->first = record->t;
    entry->number++;
    reader->last_queued = id_on_link(record);
    change_queue(reader, record, 1);
}

/* Returns since when the packet has waited, or -1 if it was not in the queue. */
static double leave_queue(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    struct ns_id_entry *entry = ns_id_find(&reader->waiting, id_on_link(record));
    double since = entry ? entry->first : -1;

    if (entry && --entry->number == 0)
        ns_id_remove(&reader->waiting, entry);
    return since;
}

/* Returns whether the packet that is dropped was in the queue. */
static bool drop_from_queue(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    double since = leave_queue(reader, record);

    reader->drops_arrival = since == record->t && reader->last_queued == id_on_link(record);
    return since >= 0;
}

/* A line of a node that offers the packet to a link. */
static void on_offer(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    struct ns_ns2_packet *packet = packet_of(reader, record);
    int64_t from = record->from, to = record->to;

    if (!packet)
        packet = find_or_add_packet(reader, record, false);
    else if (packet->from != packet->to)
        packet->has_copies |= packet->from != from || packet->to != to;
    else if (NS_RARELY(packet->from != from) && !packet->has_copies && !reader->wireless)
        packet->flow->skips_a_link = true;
    if (packet)
        move_on(packet, reader->now, from, to);
}

static NS_ALWAYS_INLINE void on_enq(struct ns_ns2_reader *reader, struct ns_record *record)
{
    ns_record_set_ev(record, NS_EV_ENQ);
    if (reader->wanted & NS_NS2_OF_QUEUES)
        join_queue(reader, record);
    on_offer(reader, record);
}

static void on_hand_over(struct ns_ns2_reader *reader, struct ns_record *record)
{
    reader->has_shared_links = true;
    ns_map_obtain(&reader->lans, &record->to, sizeof record->to, 1);
    ns_record_set_ev(record, NS_EV_FORWARD);
    on_offer(reader, record);
}

static NS_ALWAYS_INLINE void on_deq(struct ns_ns2_reader *reader, struct ns_record *record)
{
    double since = leave_queue(reader, record);
    struct ns_ns2_packet *packet =
        since >= 0 && since < record->t ? packet_of(reader, record) : NULL;

    ns_record_set_ev(record, NS_EV_DEQ);
    change_queue(reader, record, -1);
    if (packet)
        packet->last_seen = record->t;
    if (since >= 0) {
        record->wait = ns_ns2_elapsed(since, record->t);
        record->has |= NS_BIT(NS_KEY_WAIT);
    }
}

/* On a shared link, a line may be about a frame that was for another, or a spare copy. */
static bool is_final(const struct ns_ns2_packet *packet, const struct ns_record *record)
{
    return packet && !packet->dropped_for && packet->from == record->from &&
           (packet->to == record->to || packet->to == packet->from);
}

static struct ns_span reason_of(char letter, bool from_queue)
{
    if (letter != 'd')
        return letter == 'e' ? NS_SPAN("error") : NS_SPAN("collision");
    return from_queue ? NS_SPAN("queue") : NS_SPAN("link");
}

static void on_loss(struct ns_ns2_reader *reader, struct ns_record *record, char letter,
                    bool is_satellite)
{
    bool is_shared = is_satellite || ns_map_find(&reader->lans, &record->to, sizeof record->to);
    bool from_queue = letter == 'd' && drop_from_queue(reader, record);
    struct ns_ns2_packet *packet = packet_of(reader, record);

    ns_record_set_ev(record, NS_EV_DROP);
    change_queue(reader, record, from_queue ? -1 : 0);
    record->why = reason_of(letter, from_queue);
    record->has |= NS_BIT(NS_KEY_WHY);
    if (is_satellite && (record->to < 0 || record->to == record->from)) {
        record->node = record->from;
        record->why = NS_SPAN("no_route");
        record->has = (record->has & ~(LINK_KEYS | NS_BIT(NS_KEY_QLEN))) | NS_BIT(NS_KEY_NODE);
    }
    if (is_shared && !is_satellite && !from_queue && packet && packet->size == record->size &&
        packet->from != record->from) /* a collision shows the size of the frame */
        record->why = NS_SPAN("not_addressed");
    if (!packet)
        packet = find_or_add_packet(reader, record, true);
    record = &reader->records[reader->count - 1];
    if (is_shared && !from_queue && (!is_final(packet, record) || (is_satellite && letter == 'c')))
        ns_record_set_ev(record, NS_EV_DISCARD); /* ALOHA sends again after a collision */
    else if (packet && !packet->dropped_for)
        ns_ns2_drop(&reader->known, packet, record, is_satellite);
}

/* A satellite, a LAN or a radio may have made a second copy of a packet that has been delivered. */
static bool is_repeat(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    const struct ns_ns2_flow *flow = ns_ns2_flow_of(&reader->known, record);

    return (reader->has_shared_links || reader->wireless) && flow->has_sends && !flow->is_multicast;
}

static NS_ALWAYS_INLINE void on_recv(struct ns_ns2_reader *reader, struct ns_record *record)
{
    struct ns_ns2_packet *packet = packet_of(reader, record);

    ns_record_set_ev(record, NS_EV_RECV);
    if (record->to == record->dst) {
        reader->wired_delivery = record->uid;
        reader->wired_delivery_at = record->to;
        reader->has_wired_delivery = true;
        if (packet || !is_repeat(reader, record))
            ns_ns2_deliver(&reader->known, packet, add_record(reader, NS_EV_DELIVER, 1),
                           packet && reader->wireless ? packet->size : record->size);
    } else if (packet) {
        move_on(packet, record->t, record->to, record->to);
    } else {
        ns_ns2_flow_of(&reader->known, record);
    }
}

/* Only under ALOHA does a frame collide, or a packet have a line on a link that it has left. */
static NS_NOINLINE void see_satellite(struct ns_ns2_reader *reader, const struct ns_record *record,
                                      char letter)
{
    struct ns_ns2_packet *packet = packet_of(reader, record);
    struct ns_ns2_flow *flow = ns_ns2_flow_of(&reader->known, record);
    bool is_on_link = record->to >= 0 && record->to != record->from;

    reader->has_shared_links = true;
    reader->time_slack = NS_NS2_SATELLITE_TICK;
    flow->is_by_satellite = true;
    flow->is_relayed |= record->from != record->src;
    if (letter == '-') {
        struct ns_id_entry *last = ns_id_find(&reader->last_departures, record->from);

        last = last ? last : ns_id_add(&reader->last_departures, record->from);
        last->number = (int32_t)record->uid;
    }
    if (letter == '+' || letter == '-' || !is_on_link)
        return;
    reader->has_aloha |= letter == 'c' || !packet || packet->dropped_for ||
                         packet->from != record->from || packet->to != record->to;
    if (packet && letter == 'r' && record->t - packet->last_seen > flow->longest_hop)
        flow->longest_hop = record->t - packet->last_seen;
    if (packet && letter == 'c')
        packet->last_seen = record->t;
}

/* Only an error model marks a packet that is not ECN-capable, and by satellite it is then lost. */
static bool is_marked_in_vain(const struct ns_record *record)
{
    return ns_has(record, NS_KEY_FLAGS) && memchr(record->flags.text, 'E', record->flags.length) &&
           !memchr(record->flags.text, 'N', record->flags.length);
}

static NS_ALWAYS_INLINE void follow(struct ns_ns2_reader *reader, char letter, bool is_satellite)
{
    struct ns_record *record = &reader->records[0];

    reader->count = 1;
    if (letter == '+')
        on_enq(reader, record);
    else if (letter == 'r')
        on_recv(reader, record);
    else if (letter == '-')
        on_deq(reader, record);
    else if (letter == 'h')
        on_hand_over(reader, record);
    else
        on_loss(reader, record, letter, is_satellite);
}

void ns_ns2_follow_wired(struct ns_ns2_reader *reader, char letter, bool is_satellite)
{
    follow(reader, letter, is_satellite);
}

void ns_ns2_follow_queue(struct ns_ns2_reader *reader, char letter)
{
    struct ns_record *record = &reader->records[0];

    record->dst = INT64_MIN; /* no packet in flight has it */
    if (letter == '-') {
        ns_ns2_follow_wired(reader, letter, false);
        return;
    }
    reader->count = 1;
    ns_record_set_ev(record, letter == '+' ? NS_EV_ENQ : letter == 'r' ? NS_EV_RECV : NS_EV_DROP);
    if (record->ev == NS_EV_ENQ) {
        join_queue(reader, record);
    } else if (record->ev == NS_EV_DROP) {
        bool from_queue = drop_from_queue(reader, record);

        change_queue(reader, record, from_queue ? -1 : 0);
        record->why = reason_of(letter, from_queue);
        record->has |= NS_BIT(NS_KEY_WHY);
    }
}

static NS_NOINLINE void follow_with_places(struct ns_ns2_reader *reader, const struct ns_line *line,
                                           char letter)
{
    int64_t from = reader->records[0].from, to = reader->records[0].to;

    ns_ns2_follow_wired(reader, letter, true);
    ns_ns2_give_places(reader, line, from, to);
}

static enum ns_ns2_line refuse(const struct ns_line *line, struct ns_error *err)
{
    ns_fail(err, "cannot read this line of an ns-2 trace: '%.100s'", line->text);
    if (strstr(line->text, " -t "))
        ns_hint(err, "it looks like a line of a nam file; give trace-all a file of its own");
    else
        ns_hint(err, "a wired line has 12 columns: + 0.1 0 1 tcp 40 ------- 1 0.0 3.0 0 0");
    return NS_NS2_DAMAGED;
}

/* Only the uid can be cut short unseen, and then it is that of no packet in flight, nor new. */
static bool looks_whole(const struct ns_ns2_reader *reader, const struct ns_record *record)
{
    return record->uid > reader->highest_uid || reader->highest_uid < 10 ||
           ns_ns2_packet(&reader->known, record->uid);
}

enum ns_ns2_line ns_ns2_read_wired(struct ns_ns2_reader *reader, const struct ns_line *line,
                                   bool doubtful, struct ns_error *err)
{
    struct ns_record *record = &reader->records[0];
    char letter = line->text[0];
    bool is_satellite = false;

    if (NS_RARELY(reader->survey)) {
        if (!read_hierarchical_line(reader, line, record))
            return refuse(line, err);
        ns_ns2_name_ends(reader, record);
    } else if (!read_columns(reader, line, record, false, &is_satellite)) {
        return !reader->is_surveyed && ns_ns2_parse_hierarchical(line, record) ? NS_NS2_UNSURVEYED
                                                                               : refuse(line, err);
    }
    if ((doubtful && !looks_whole(reader, record)) || letter == 's' || letter == 'f' ||
        letter == 'D')
        return refuse(line, err);
    if (NS_RARELY(is_satellite))
        see_satellite(reader, record, letter);
    if (NS_RARELY(is_satellite) && letter == 'r' && is_marked_in_vain(record))
        letter = 'e';
    if (!ns_ns2_advance(reader, record))
        return NS_NS2_RECORDS;
    if (NS_RARELY(is_satellite) && reader->wants_styles)
        follow_with_places(reader, line, letter);
    else
        follow(reader, letter, is_satellite);
    return NS_NS2_RECORDS;
}

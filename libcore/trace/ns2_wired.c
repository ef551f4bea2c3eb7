/* ns-2's wired lines: `+ 0.1 0 1 tcp 40 ------- 1 0.0 3.0 0 0`. */
#include "base/bytes.h"
#include "trace/columns.h"
#include "trace/ns2_reader.h"

/* Of a packet's entry, `first` is when it was sent, and `second` when it joined its last queue. */
enum { SEEN_SENT = 1, WAITING = 2 };

#define PACKET_KEYS                                                                          \
    (NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_TYPE) |       \
     NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_FLOW) | NS_BIT(NS_KEY_SRC) | NS_BIT(NS_KEY_SPORT) | \
     NS_BIT(NS_KEY_DST) | NS_BIT(NS_KEY_DPORT) | NS_BIT(NS_KEY_SEQ) | NS_BIT(NS_KEY_UID))
#define LINK_KEYS (NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO))

#define LINK_EVS (NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_DEQ) | NS_BIT(NS_EV_RECV))

static inline void read_address(struct ns_columns *in, int64_t *node, int64_t *port)
{
    *node = ns_columns_int(in);
    in->at = in->at && *in->at == '.' ? ns_scan_padded_int(in->at + 1, port) : NULL;
}

static void read_flags(struct ns_ns2_reader *reader, struct ns_record *record, struct ns_span flags)
{
    size_t count = 0;

    if (flags.length == 7 && memcmp(flags.text, "-------", 7) == 0)
        return;
    for (size_t i = 0; i < flags.length && count < sizeof reader->flags; i++)
        if (flags.text[i] != '-')
            reader->flags[count++] = flags.text[i];
    record->flags = (struct ns_span){reader->flags, count};
    record->has |= count > 0 ? NS_BIT(NS_KEY_FLAGS) : 0;
}

/* Anything after the uid but the four columns of `show_tcphdr_` means two lines run together. */
static NS_NOINLINE bool skip_tcp_header(struct ns_columns in)
{
    ns_columns_int(&in);
    ns_columns_expect(&in, "0x");
    ns_columns_word(&in);
    ns_columns_int(&in);
    ns_columns_int(&in);
    return ns_columns_ended(&in);
}

/* Reads what follows the link's ends. */
static bool read_packet(struct ns_ns2_reader *reader, struct ns_columns in,
                        struct ns_record *record)
{
    record->has = PACKET_KEYS | LINK_KEYS;
    record->json = (struct ns_span){0};
    record->table = NULL;
    record->type = ns_columns_word(&in);
    record->size = ns_columns_int(&in);
    read_flags(reader, record, ns_columns_word(&in));
    record->flow = ns_columns_int(&in);
    read_address(&in, &record->src, &record->sport);
    read_address(&in, &record->dst, &record->dport);
    record->seq = ns_columns_int(&in);
    record->uid = ns_columns_int(&in);
    return in.at && (!*in.at || skip_tcp_header(in)) && record->size >= 0 &&
           record->size <= INT32_MAX;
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

/* Makes the line's record one of two, if the other is wanted, and returns the one at `place`. */
static struct ns_record *add_record(struct ns_ns2_reader *reader, enum ns_ev ev, size_t place)
{
    struct ns_record *record = &reader->records[0];

    if (reader->wanted & NS_BIT(record->ev)) {
        reader->records[reader->count++] = *record;
        record = &reader->records[place];
    }
    ns_record_set_ev(record, ev);
    record->node = ev == NS_EV_SEND ? record->from : record->to;
    record->has &= PACKET_KEYS | NS_BIT(NS_KEY_FLAGS);
    record->has |= NS_BIT(NS_KEY_NODE);
    return record;
}

/* The first line about a packet is its sending, if the line is at the packet's source. */
static struct ns_id_entry *meet(struct ns_ns2_reader *reader, const struct ns_record *record)
{
    struct ns_id_entry *packet = ns_id_add(&reader->packets, record->uid);

    if (record->uid > reader->highest_uid)
        reader->highest_uid = record->uid;
    if (record->from != record->src)
        return packet;
    packet->marks = SEEN_SENT;
    packet->first = record->t;
    if (ns_span_is(record->type, "tcp"))
        ns_ns2_note_segment(reader, record);
    add_record(reader, NS_EV_SEND, 0);
    return packet;
}

static void on_enq(struct ns_ns2_reader *reader, struct ns_record *record,
                   struct ns_id_entry *packet)
{
    ns_record_set_ev(record, NS_EV_ENQ);
    change_queue(reader, record, 1);
    if (!packet)
        packet = meet(reader, record);
    packet->marks |= WAITING;
    packet->second = reader->now;
}

static void on_deq(struct ns_ns2_reader *reader, struct ns_record *record,
                   struct ns_id_entry *packet)
{
    ns_record_set_ev(record, NS_EV_DEQ);
    change_queue(reader, record, -1);
    if (packet && packet->marks & WAITING) {
        packet->marks &= SEEN_SENT;
        record->wait = ns_ns2_elapsed(packet->second, record->t);
        record->has |= NS_BIT(NS_KEY_WAIT);
    }
}

static void on_drop(struct ns_ns2_reader *reader, struct ns_record *record,
                    struct ns_id_entry *packet)
{
    bool from_queue = packet && packet->marks & WAITING;

    ns_record_set_ev(record, NS_EV_DROP);
    change_queue(reader, record, from_queue ? -1 : 0);
    record->why = from_queue ? NS_SPAN("queue") : NS_SPAN("link");
    record->has |= NS_BIT(NS_KEY_WHY);
    ns_id_remove(&reader->packets, packet ? packet : meet(reader, record));
}

static void on_recv(struct ns_ns2_reader *reader, struct ns_record *record,
                    struct ns_id_entry *packet)
{
    ns_record_set_ev(record, NS_EV_RECV);
    if (record->to != record->dst)
        return;
    record = add_record(reader, NS_EV_DELIVER, 1);
    record->payload = ns_ns2_payload(reader, record, record->size);
    record->has |= NS_BIT(NS_KEY_PAYLOAD);
    if (packet && packet->marks & SEEN_SENT) {
        record->delay = ns_ns2_elapsed(packet->first, record->t);
        record->has |= NS_BIT(NS_KEY_DELAY);
    }
    if (packet)
        ns_id_remove(&reader->packets, packet);
}

static enum ns_ns2_line refuse(const struct ns_line *line, struct ns_error *err)
{
    ns_fail(err, "cannot read this line of an ns-2 trace: '%.100s'", line->text);
    if (strstr(line->text, " -t "))
        ns_hint(err, "it looks like a nam file; use the file of trace-all");
    else
        ns_hint(err, "a wired line has 12 columns, and flat addresses: + 0.1 0 1 tcp 40 ------- 1 "
                     "0.0 3.0 0 0");
    return NS_NS2_DAMAGED;
}

/* Only the uid can be cut short unseen, and then it is that of no packet in flight, nor new. */
static bool looks_whole(const struct ns_ns2_reader *reader, const struct ns_record *record)
{
    return record->uid > reader->highest_uid || reader->highest_uid < 10 ||
           ns_id_find(&reader->packets, record->uid);
}

/* What comes next in a trace cannot be foreseen, so these three decide without a branch. */

/* Whether the address at `address` is on the node whose id is the `length` bytes at `node`. */
static unsigned is_on_node(const char *address, const char *node, unsigned length)
{
    uint64_t a, b;

    memcpy(&a, address, sizeof a);
    memcpy(&b, node, sizeof b);
    return (unsigned)(length >= sizeof a) |
           ((unsigned)(((a ^ b) & ~(~(uint64_t)0 << 8 * (length % 8))) == 0) &
            (unsigned)(address[length % 8] == '.'));
}

enum { FROM = 2, TO, TYPE, SRC = 8, DST, SEQ };

/* Finds where the columns begin, as far as SEQ. 0 if the line is not laid out as ns-2 does it. */
static unsigned find_columns(const struct ns_line *line, unsigned starts[SEQ + 1])
{
    const uint64_t last = (uint64_t)1 << 63;
    uint64_t within = line->length < 64 ? ~(~(uint64_t)0 << line->length) : ~(uint64_t)0;
    uint64_t spaces = ns_find_bytes(line->text, ' ') & within;
    unsigned is_tidy = (unsigned)((spaces & (spaces >> 1)) == 0) & (unsigned)(spaces >> 1);

#pragma GCC unroll 10
    for (int column = 1; column <= SEQ; column++) {
        starts[column] = ns_trailing_zeros(spaces | last) + 1;
        spaces &= spaces - 1;
    }
    return is_tidy & (unsigned)(spaces != 0) &
           (unsigned)((spaces & (spaces - 1)) == 0); /* just the uid follows */
}

static bool can_skip(unsigned wanted, const struct ns_line *line)
{
    const char *text = line->text;
    unsigned starts[SEQ + 1];

    unsigned is_tidy = find_columns(line, starts), is_recv = text[0] == 'r', node = FROM + is_recv;
    unsigned is_unwanted_ack = (unsigned)!(wanted & NS_WANTS_ACKS) &
                               (unsigned)(memcmp(text + starts[TYPE], "ack ", 4) == 0);
    unsigned at_end = is_on_node(text + starts[SRC + is_recv], text + starts[node],
                                 starts[node + 1] - starts[node] - 1);

    return is_tidy & ((unsigned)(text[0] == '+') | is_recv) & (is_unwanted_ack | !at_end);
}

void ns_ns2_skip_unwanted(const struct ns_ns2_reader *reader, struct ns_input *in)
{
    unsigned wanted = reader->wanted;
    struct ns_line line;

    if (wanted & (LINK_EVS | NS_BIT(NS_EV_DROP)) || reader->wireless)
        return;
    while (ns_input_peek(in, &line) && (memcmp(line.text, "- ", 2) == 0 || can_skip(wanted, &line)))
        ns_input_skip(in, &line);
}

enum ns_ns2_line ns_ns2_read_wired(struct ns_ns2_reader *reader, const struct ns_line *line,
                                   bool doubtful, struct ns_error *err)
{
    struct ns_record *record = &reader->records[0];
    struct ns_columns in = {line->text + 1};
    char letter = line->text[0];

    record->t = ns_columns_time(&in);
    record->from = ns_columns_int(&in);
    record->to = ns_columns_int(&in);
    if (!read_packet(reader, in, record) || (doubtful && !looks_whole(reader, record)) ||
        (letter != '+' && letter != '-' && letter != 'r' && letter != 'd'))
        return refuse(line, err);
    if (!ns_ns2_advance(reader, record->t))
        return NS_NS2_RECORDS;

    bool in_transit = letter == 'r' && record->to != record->dst;
    struct ns_id_entry *packet = in_transit ? NULL : ns_id_find(&reader->packets, record->uid);

    reader->count = 1;
    if (letter == '+')
        on_enq(reader, record, packet);
    else if (letter == 'r')
        on_recv(reader, record, packet);
    else if (letter == '-')
        on_deq(reader, record, packet);
    else
        on_drop(reader, record, packet);
    return NS_NS2_RECORDS;
}

/* ns-2's two layouts of wireless lines:
 *
 *   s 1.0 _0_ AGT  --- 0 cbr 512 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 2
 *   s -t 1.0 -Hs 0 -Hd -2 -Ni 0 ... -Nl AGT -Nw --- ... -Is 0.0 -Id 2.0 -It cbr -Il 512 ...
 *
 * One packet has lines at three layers, and a lost frame is usually sent again. So only the agent
 * layer gives `send` and `deliver`, and only the first final loss gives `drop`. */
#include "trace/columns.h"
#include "trace/ns2_reader.h"

/* Of a packet's entry, `first` is when it was sent, `number` its size then, and `second` when it
 * was dropped. `marks` is 0 until then, and after that 1 + the index of the reason. */

/* A node may give up on a frame that did get through, and then the packet is delivered after all.
 * Its `deliver` then has the `why` of that drop. Routing agents hold a packet for 30 s at most. */
#define MEMORY_OF_DROPS 60.0

#define ADDRESS_KEYS \
    (NS_BIT(NS_KEY_SRC) | NS_BIT(NS_KEY_SPORT) | NS_BIT(NS_KEY_DST) | NS_BIT(NS_KEY_DPORT))
#define PACKET_KEYS (NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_UID))

static void read_addresses(struct ns_columns *in, const char *dot, const char *between,
                           struct ns_record *record)
{
    record->src = ns_columns_int(in);
    ns_columns_expect(in, dot);
    record->sport = ns_columns_int(in);
    ns_columns_expect(in, between);
    record->dst = ns_columns_int(in);
    ns_columns_expect(in, dot);
    record->dport = ns_columns_int(in);
    record->has |= ADDRESS_KEYS;
}

static bool has_seq(const struct ns_record *record)
{
    return ns_span_is(record->type, "cbr") || ns_span_is(record->type, "tcp") ||
           ns_span_is(record->type, "ack");
}

static bool read_old(struct ns_columns in, struct ns_record *record)
{
    record->t = ns_columns_time(&in);
    ns_columns_expect(&in, "_");
    record->node = ns_columns_int(&in);
    ns_columns_expect(&in, "_");
    record->layer = ns_columns_word(&in);
    record->why = ns_columns_word(&in);
    record->uid = ns_columns_int(&in);
    record->type = ns_columns_word(&in);
    record->size = ns_columns_int(&in);
    record->has |= PACKET_KEYS;
    ns_columns_seek(&in, "]");
    if (in.at && strncmp(in.at, " [energy", strlen(" [energy")) == 0) {
        ns_columns_expect(&in, "[energy");
        record->energy = ns_columns_real(&in);
        record->has |= NS_BIT(NS_KEY_ENERGY);
    }
    if (!in.at || !strstr(in.at, "-------") || ns_span_is(record->type, "ARP"))
        return in.at;
    ns_columns_seek(&in, "-------");
    ns_columns_expect(&in, "[");
    read_addresses(&in, ":", "", record);
    ns_columns_seek(&in, "]");
    if (has_seq(record)) {
        ns_columns_expect(&in, "[");
        record->seq = ns_columns_int(&in);
        ns_columns_seek(&in, "]");
        record->hops = ns_columns_int(&in);
        record->has |= NS_BIT(NS_KEY_SEQ) | NS_BIT(NS_KEY_HOPS);
    }
    return in.at;
}

static struct ns_columns *after(struct ns_columns *in, const char *tag)
{
    ns_columns_seek(in, tag);
    return in;
}

static bool read_new(struct ns_columns in, struct ns_record *record)
{
    record->t = ns_columns_time(after(&in, "-t"));
    record->node = ns_columns_int(after(&in, "-Ni"));
    record->x = ns_columns_real(after(&in, "-Nx"));
    record->y = ns_columns_real(after(&in, "-Ny"));
    record->energy = ns_columns_real(after(&in, "-Ne"));
    record->has |=
        NS_BIT(NS_KEY_X) | NS_BIT(NS_KEY_Y) | (record->energy >= 0 ? NS_BIT(NS_KEY_ENERGY) : 0);
    record->layer = ns_columns_word(after(&in, "-Nl"));
    record->why = ns_columns_word(after(&in, "-Nw"));
    if (!in.at || !strstr(in.at, "-Is")) /* RTS, CTS, ACK or ARP */
        return after(&in, "-Mt")->at;
    read_addresses(after(&in, "-Is"), ".", "-Id", record);
    record->type = ns_columns_word(after(&in, "-It"));
    record->size = ns_columns_int(after(&in, "-Il"));
    record->flow = ns_columns_int(after(&in, "-If"));
    record->uid = ns_columns_int(after(&in, "-Ii"));
    record->has |= PACKET_KEYS | NS_BIT(NS_KEY_FLOW);
    if (has_seq(record)) {
        record->seq = ns_columns_int(after(&in, ns_span_is(record->type, "cbr") ? "-Pi" : "-Ps"));
        record->hops = ns_columns_int(after(&in, "-Pf"));
        record->has |= NS_BIT(NS_KEY_SEQ) | NS_BIT(NS_KEY_HOPS);
    }
    return in.at;
}

static void forget_old_drops(struct ns_ns2_reader *reader)
{
    struct ns_id_map *packets = &reader->packets;

    reader->forgot_at = reader->now;
    for (size_t i = 0; packets->entries && i <= packets->mask; i++) {
        struct ns_id_entry *packet = &packets->entries[i];

        while (packet->used && packet->marks && packet->second < reader->now - MEMORY_OF_DROPS)
            ns_id_remove(packets, packet);
    }
}

static void on_send(struct ns_ns2_reader *reader, struct ns_record *record)
{
    struct ns_id_entry *packet = ns_id_add(&reader->packets, record->uid);

    packet->first = record->t;
    packet->number = (int32_t)record->size;
    if (ns_span_is(record->type, "tcp"))
        ns_ns2_note_segment(reader, record);
    ns_record_set_ev(record, NS_EV_SEND);
}

static void on_deliver(struct ns_ns2_reader *reader, struct ns_record *record,
                       struct ns_id_entry *packet)
{
    ns_record_set_ev(record, NS_EV_DELIVER);
    record->delay = ns_ns2_elapsed(packet->first, record->t);
    record->payload = ns_ns2_payload(reader, record, packet->number);
    record->has |= NS_BIT(NS_KEY_DELAY) | NS_BIT(NS_KEY_PAYLOAD);
    if (packet->marks) {
        record->why = ns_span_of(ns_map_key(reader->reasons.values.items[packet->marks - 1]));
        record->has |= NS_BIT(NS_KEY_WHY);
    }
    ns_id_remove(&reader->packets, packet);
}

static void on_drop(struct ns_ns2_reader *reader, struct ns_record *record,
                    struct ns_id_entry *packet)
{
    uint16_t *mark =
        ns_map_obtain(&reader->reasons, record->why.text, record->why.length, sizeof *mark);

    if (!*mark)
        *mark = (uint16_t)reader->reasons.values.count;
    packet->marks = *mark;
    packet->second = record->t;
    ns_record_set_ev(record, NS_EV_DROP);
}

/* Routing protocols use port 255, and give their own packets the uid 0. */
static struct ns_id_entry *data_packet(const struct ns_ns2_reader *reader,
                                       const struct ns_record *record)
{
    if (!ns_has(record, NS_KEY_SRC) || record->sport == 255)
        return NULL;
    return ns_id_find(&reader->packets, record->uid);
}

/* The MAC has given up, and has told no routing agent: only then does its line show its 58 bytes.
 */
static bool is_abandoned(const struct ns_record *record, const struct ns_id_entry *packet)
{
    return ns_span_is(record->why, "RET") && record->size - packet->number == 58;
}

static void classify(struct ns_ns2_reader *reader, struct ns_record *record, char letter)
{
    bool at_agent = ns_span_is(record->layer, "AGT") && ns_has(record, NS_KEY_SRC);
    bool lost = letter == 'D' || letter == 'd', at_mac = ns_span_is(record->layer, "MAC");
    struct ns_id_entry *packet = data_packet(reader, record);

    record->has |= lost ? NS_BIT(NS_KEY_WHY) : 0;
    if (lost && ns_span_is(record->why, "---"))
        record->why = NS_SPAN("overflow");
    if (letter == 's' && at_agent) {
        on_send(reader, record);
    } else if (letter == 'r' && at_agent && packet) {
        on_deliver(reader, record, packet);
    } else if (lost && packet && !packet->marks && (!at_mac || is_abandoned(record, packet))) {
        on_drop(reader, record, packet);
    } else if (lost || at_agent) {
        ns_record_set_ev(record, NS_EV_DISCARD);
    } else if (letter == 'r') {
        ns_record_set_ev(record, at_mac ? NS_EV_DECODE : NS_EV_HEAR);
    } else {
        ns_record_set_ev(record, at_mac ? NS_EV_TRANSMIT : NS_EV_FORWARD);
    }
}

enum ns_ns2_line ns_ns2_read_wireless(struct ns_ns2_reader *reader, const struct ns_line *line,
                                      struct ns_error *err)
{
    struct ns_record *record = &reader->records[0];
    struct ns_columns in = {line->text + 1};

    *record = (struct ns_record){.has = NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) |
                                        NS_BIT(NS_KEY_NODE) | NS_BIT(NS_KEY_LAYER)};
    ns_columns_skip_blanks(&in);
    if (!(*in.at == '-' ? read_new(in, record) : read_old(in, record)) || record->size < 0 ||
        record->size > INT32_MAX) {
        ns_fail(err, "cannot read this line of an ns-2 wireless trace: '%.100s'", line->text);
        ns_hint(err, "it lacks a column, or has hierarchical addresses");
        return NS_NS2_DAMAGED;
    }
    if (!ns_ns2_advance(reader, record->t))
        return NS_NS2_RECORDS;
    if (reader->now > reader->forgot_at + MEMORY_OF_DROPS)
        forget_old_drops(reader);
    classify(reader, record, line->text[0]);
    reader->count = 1;
    return NS_NS2_RECORDS;
}

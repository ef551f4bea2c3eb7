/* ns-2's two layouts of wireless lines:
 *
 *   s 1.0 _0_ AGT  --- 0 cbr 512 [0 0 0 0] ------- [0:0 2:0 32 0] [0] 0 2
 *   s -t 1.0 -Hs 0 -Hd -2 -Ni 0 ... -Nl AGT -Nw --- ... -Is 0.0 -Id 2.0 -It cbr -Il 512 ...
 *
 * One packet has lines at three layers, and a lost frame is usually sent again. So only the agent
 * layer gives `send` and `deliver`, and only the first final loss gives `drop`. */
#include "packet/address.h"
#include "trace/columns.h"
#include "trace/ns2_reader.h"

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
    record->has |= NS_ADDRESS_KEYS;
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

/* Returns NULL unless the line is about a packet in flight. Routing protocols give their own
 * packets the uid 0, or that of the data which they stand in for. */
static struct ns_ns2_packet *data_packet(struct ns_ns2_reader *reader,
                                         const struct ns_record *record)
{
    if (!ns_has(record, NS_KEY_SRC) || ns_is_on_routing_port(record))
        return NULL;

    struct ns_ns2_packet *packet = ns_ns2_packet(&reader->known, record->uid);

    if (packet && ns_ns2_is_data_type(&reader->known, record->type))
        return packet;
    ns_ns2_flow_of(&reader->known, record);
    return NULL;
}

/* The MAC has given up, and has told no routing agent: only then does its line show its 58 bytes.
 */
static bool is_abandoned(const struct ns_record *record, const struct ns_ns2_packet *packet)
{
    return ns_span_is(record->why, "RET") && record->size - packet->size == 58;
}

/* Of the queues, only DSR's gives a reason. A routing agent that gives none is a patch, or a
 * module. */
static struct ns_span reason_of(const struct ns_record *record)
{
    if (ns_span_is(record->why, "---"))
        return ns_span_is(record->layer, "RTR") ? NS_SPAN("unknown") : NS_SPAN("overflow");
    return ns_span_is(record->why, "IFQ") && ns_span_is(record->layer, "IFQ") ? NS_SPAN("overflow")
                                                                              : record->why;
}

static enum ns_ev classify_passage(struct ns_ns2_packet *packet, const struct ns_record *record,
                                   char letter)
{
    bool at_mac = ns_span_is(record->layer, "MAC");

    if (packet && !packet->dropped_for)
        packet->last_seen = record->t;
    if (letter != 'r')
        return at_mac ? NS_EV_TRANSMIT : NS_EV_FORWARD;
    return at_mac ? NS_EV_DECODE : NS_EV_HEAR;
}

static enum ns_ev classify(struct ns_ns2_reader *reader, struct ns_record *record, char letter)
{
    struct ns_ns2_flows *known = &reader->known;
    bool at_agent = ns_span_is(record->layer, "AGT") && ns_has(record, NS_KEY_SRC);
    bool lost = letter == 'D' || letter == 'd', at_mac = ns_span_is(record->layer, "MAC");

    reader->has_agent_lines |= at_agent;
    if (letter == 's' && at_agent) {
        ns_ns2_send(known, ns_ns2_flow_of(known, record), record);
        return NS_EV_SEND;
    }

    struct ns_ns2_packet *packet = data_packet(reader, record);

    record->has |= lost ? NS_BIT(NS_KEY_WHY) : 0;
    if (lost)
        record->why = reason_of(record);
    if (letter == 'r' && at_agent && packet) {
        ns_ns2_deliver(known, packet, record, packet->size);
        return NS_EV_DELIVER;
    }
    if (lost && packet && !packet->dropped_for && !packet->is_delivered &&
        (record->dst != NS_BROADCAST || record->node == record->src) &&
        (!at_mac || is_abandoned(record, packet) || ns_span_is(record->why, "LEN"))) {
        ns_ns2_drop(known, packet, record, true);
        return NS_EV_DROP;
    }
    if (letter == 'r' && at_agent && !ns_is_on_routing_port(record))
        ns_ns2_flow_of(known, record)->has_deliveries = true;
    if (letter == 'r' && packet && record->node == record->dst) /* no AGT line may follow */
        packet->flow->leaves_trace = true;
    return lost || at_agent ? NS_EV_DISCARD : classify_passage(packet, record, letter);
}

static bool repeats_wired_delivery(const struct ns_ns2_reader *reader,
                                   const struct ns_record *record, char letter)
{
    return letter == 'r' && ns_has(record, NS_KEY_SRC) && reader->has_wired_delivery &&
           record->uid == reader->wired_delivery && record->node == record->dst &&
           record->node == reader->wired_delivery_at && ns_span_is(record->layer, "AGT");
}

bool ns_ns2_parse_wireless(const struct ns_line *line, struct ns_record *record)
{
    struct ns_columns in = {line->text + 1};

    *record = (struct ns_record){.has = NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) |
                                        NS_BIT(NS_KEY_NODE) | NS_BIT(NS_KEY_LAYER)};
    ns_columns_skip_blanks(&in);
    return (*in.at == '-' ? read_new(in, record) : read_old(in, record)) && record->size >= 0 &&
           record->size <= INT32_MAX;
}

/* Adds the drop for which the line's packet has no line of its own. */
static void add_silent_drop(struct ns_ns2_reader *reader)
{
    struct ns_record *drop = &reader->records[1];
    struct ns_ns2_packet *packet = data_packet(reader, &reader->records[0]);
    bool is_lost = packet && !packet->dropped_for;

    *drop = reader->records[0];
    drop->why = NS_SPAN("no_station");
    drop->has |= NS_BIT(NS_KEY_WHY);
    ns_record_set_ev(drop, is_lost ? NS_EV_DROP : NS_EV_DISCARD);
    if (is_lost)
        ns_ns2_drop(&reader->known, packet, drop, true);
    reader->count = 2;
}

enum ns_ns2_line ns_ns2_read_wireless(struct ns_ns2_reader *reader, const struct ns_line *line,
                                      struct ns_error *err)
{
    struct ns_record *record = &reader->records[0];
    bool vanishes = false;

    if (!ns_ns2_parse_wireless(line, record)) {
        ns_fail(err, "cannot read this line of an ns-2 wireless trace: '%.100s'", line->text);
        ns_hint(err, "it lacks a column");
        return NS_NS2_DAMAGED;
    }
    if (!reader->is_surveyed && ns_ns2_is_hierarchical(record, line->text[0]))
        return NS_NS2_UNSURVEYED;
    if (reader->survey && ns_has(record, NS_KEY_SRC)) {
        vanishes = ns_ns2_vanishes(reader->survey, record, reader->line);
        ns_ns2_name_ends(reader, record);
    }
    if (!ns_ns2_advance(reader, record) || repeats_wired_delivery(reader, record, line->text[0]))
        return NS_NS2_RECORDS;
    ns_record_set_ev(record, classify(reader, record, line->text[0]));
    reader->count = 1;
    reader->hides_drops = reader->survey && !reader->survey->has_router_lines;
    if (vanishes)
        add_silent_drop(reader);
    return NS_NS2_RECORDS;
}

/* A nam file's lines about packets at radios:
 *
 *   h -t 1.000000000 -s 0 -d -1 -p cbr -e 500 -c 2 -a 0 -i 0 -k AGT
 *
 * They have no addresses, flow or reason for a loss, and so the records have none, unless the
 * survey has seen the packet on a wire. `-d` is the next hop, and -1 both for a broadcast and for a
 * frame of ARP or the MAC. */
#include "packet/address.h"
#include "trace/nam_reader.h"

#define RADIO_KEYS                                                                     \
    (NS_BIT(NS_KEY_EV) | NS_BIT(NS_KEY_RUN) | NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_NODE) | \
     NS_BIT(NS_KEY_LAYER) | NS_BIT(NS_KEY_TYPE) | NS_BIT(NS_KEY_SIZE) | NS_BIT(NS_KEY_UID))

/* Routing agents hold a packet for 30 s at most. */
#define MEMORY_OF_PACKETS 120.0

enum { MAC_HEADER = 58 };

/* The `marks` of a packet: these, and above them the number of its type. */
enum { DROPPED = 1, DELIVERED = 2, TYPE_SHIFT = 2, MOST_TYPES = 1 << 14 };

static void forget_old_packets(struct ns_nam_reader *reader, double now)
{
    struct ns_id_map *packets = &reader->by_radio;

    reader->forgot_at = now;
    for (size_t i = 0; packets->entries && i <= packets->mask; i++)
        while (packets->entries[i].used && packets->entries[i].first < now - MEMORY_OF_PACKETS &&
               packets->entries[i].marks & (DROPPED | DELIVERED))
            ns_id_remove(packets, &packets->entries[i]);
}

static void note_sending(struct ns_nam_reader *reader, const struct ns_record *record)
{
    struct ns_map *types = &reader->data_types;
    uint16_t *type = ns_map_obtain(types, record->type.text, record->type.length, sizeof *type);

    if (*type == 0)
        *type = (uint16_t)(types->values.count % MOST_TYPES);
    if (record->t > reader->forgot_at + MEMORY_OF_PACKETS)
        forget_old_packets(reader, record->t);

    struct ns_id_entry *packet = ns_id_add(&reader->by_radio, record->uid);

    packet->first = record->t;
    packet->second = (double)record->node;
    packet->number = (int32_t)record->size;
    packet->marks = (uint16_t)(*type << TYPE_SHIFT);
}

/* Returns NULL unless an agent has sent the line's packet. Routing protocols and the MAC give their
 * own the uid 0, or that of the data which they stand in for. */
static struct ns_id_entry *data_packet(const struct ns_nam_reader *reader,
                                       const struct ns_record *record)
{
    const uint16_t *type = ns_map_find(&reader->data_types, record->type.text, record->type.length);
    struct ns_id_entry *packet = type ? ns_id_find(&reader->by_radio, record->uid) : NULL;

    return packet && packet->marks >> TYPE_SHIFT == *type ? packet : NULL;
}

static bool was_last_at(const struct ns_id_entry *packet, const struct ns_record *record)
{
    return packet->second == (double)record->node;
}

/* Only a broadcast reaches the agents of several nodes. */
static enum ns_ev classify_arrival(struct ns_id_entry *packet, struct ns_record *record)
{
    if (!packet)
        return NS_EV_DELIVER;
    if (packet->marks & DELIVERED && was_last_at(packet, record))
        return NS_EV_DISCARD;
    packet->marks |= DELIVERED;
    packet->second = (double)record->node;
    record->delay = ns_ns2_elapsed(packet->first, record->t);
    record->has |= NS_BIT(NS_KEY_DELAY);
    return NS_EV_DELIVER;
}

/* A frame that is lost is sent again. When its sender's MAC gives up and has no routing to tell,
 * its line is the only one, and shows the MAC's header. */
static enum ns_ev classify_loss(struct ns_id_entry *packet, const struct ns_record *record)
{
    if (!packet || packet->marks & (DROPPED | DELIVERED) ||
        (ns_span_is(record->layer, "MAC") &&
         !(was_last_at(packet, record) && record->size - packet->number == MAC_HEADER)))
        return NS_EV_DISCARD;
    packet->marks |= DROPPED;
    return NS_EV_DROP;
}

static enum ns_ev classify(struct ns_nam_reader *reader, struct ns_record *record, char letter)
{
    bool at_agent = ns_span_is(record->layer, "AGT"), at_mac = ns_span_is(record->layer, "MAC");

    if (letter == 'r' && !at_agent)
        return at_mac ? NS_EV_DECODE : NS_EV_HEAR;
    if (letter == 'h' && at_agent) {
        note_sending(reader, record);
        return NS_EV_SEND;
    }

    struct ns_id_entry *packet = data_packet(reader, record);

    if (letter != 'h')
        return letter == 'r' ? classify_arrival(packet, record) : classify_loss(packet, record);
    if (packet && !(packet->marks & DELIVERED))
        packet->second = (double)record->node;
    record->has |= record->to >= 0 ? NS_BIT(NS_KEY_TO) : 0;
    return at_mac ? NS_EV_TRANSMIT : NS_EV_FORWARD;
}

static enum ns_ev classify_loss_of_flow(struct ns_ns2_flows *known, struct ns_ns2_packet *packet,
                                        struct ns_record *record)
{
    if (!packet || packet->dropped_for ||
        (ns_span_is(record->layer, "MAC") &&
         !(packet->from == record->node && record->size - packet->size == MAC_HEADER)))
        return NS_EV_DISCARD;
    record->why = NS_SPAN("radio");
    record->has |= NS_BIT(NS_KEY_WHY);
    ns_ns2_drop(known, packet, record, true);
    return NS_EV_DROP;
}

/* Whether the packet goes on from what seemed its destination, which was the end of a tunnel. */
static bool shows_tunnel(const struct ns_record *record, char letter)
{
    return ns_span_is(record->layer, "AGT") ? letter == 'r' && record->node != record->dst
                                            : letter == 'h' && record->node == record->dst;
}

/* As classify(), for a packet with addresses, which is followed together with its wired lines. */
static enum ns_ev classify_in_flow(struct ns_ns2_reader *ns2, struct ns_record *record, char letter)
{
    bool at_agent = ns_span_is(record->layer, "AGT"), at_mac = ns_span_is(record->layer, "MAC");
    struct ns_ns2_flow *flow = ns_ns2_flow_of(&ns2->known, record);
    struct ns_ns2_packet *packet = ns_ns2_packet(&ns2->known, record->uid);

    ns2->has_agent_lines |= at_agent;
    flow->may_lack_deliveries |= shows_tunnel(record, letter);
    if (letter == 'h' && at_agent) {
        ns_ns2_send(&ns2->known, flow, record);
        return NS_EV_SEND;
    }
    if (letter == 'r' && at_agent) {
        flow->has_deliveries = true;
        if (packet)
            ns_ns2_deliver(&ns2->known, packet, record, packet->size);
        return packet ? NS_EV_DELIVER : NS_EV_DISCARD;
    }
    if (letter == 'r')
        return at_mac ? NS_EV_DECODE : NS_EV_HEAR;
    if (letter != 'h')
        return classify_loss_of_flow(&ns2->known, packet, record);
    if (packet && !packet->dropped_for) {
        packet->from = packet->to = record->node;
        packet->last_seen = record->t;
    }
    record->has |= record->to >= 0 ? NS_BIT(NS_KEY_TO) : 0;
    return at_mac ? NS_EV_TRANSMIT : NS_EV_FORWARD;
}

struct unaddressed {
    int64_t sender, receiver;
    char type[32];
};

static struct unaddressed unaddressed_key(int64_t sender, int64_t receiver, struct ns_span type)
{
    struct unaddressed key = {sender, receiver, {0}};

    memcpy(key.type, type.text, type.length < sizeof key.type ? type.length : sizeof key.type);
    return key;
}

static void note_unaddressed(struct ns_nam_reader *reader, const struct ns_record *record)
{
    const struct unaddressed key =
        unaddressed_key(ns_nam_survey_sender(reader->survey, record),
                        record->ev == NS_EV_SEND ? NS_NO_NODE : record->node, record->type);

    ns_map_obtain(&reader->unaddressed, &key, sizeof key, 1);
}

static bool has_unaddressed(const struct ns_nam_reader *reader, const struct ns_ns2_flow *flow,
                            int64_t receiver)
{
    const struct unaddressed key = unaddressed_key(flow->key.src, receiver, ns_span_of(flow->type));

    return ns_map_find(&reader->unaddressed, &key, sizeof key);
}

/* No line says that a packet has reached a radio whose agents are not traced. */
void ns_nam_find_gaps(const struct ns_nam_reader *reader)
{
    const struct ns_map *flows = &reader->ns2->known.flows;

    for (size_t i = 0; reader->is_surveyed && reader->ns2->wireless && i < flows->values.count;
         i++) {
        struct ns_ns2_flow *flow = flows->values.items[i];

        flow->leaves_trace = true;
        flow->may_lack_sends = has_unaddressed(reader, flow, NS_NO_NODE);
        flow->may_lack_deliveries |= has_unaddressed(reader, flow, flow->key.dst);
    }
}

/* Returns whether the record has got addresses. A radio's packet whose first wired line is in a
 * tunnel has the tunnel's there. */
static bool add_ends(const struct ns_nam_reader *reader, struct ns_record *record)
{
    struct ns_record whole = *record;

    if (!reader->survey || !ns_nam_survey_complete(reader->survey, &whole))
        return false;

    int64_t sender = ns_nam_survey_sender(reader->survey, record);

    whole.src = ns_nam_owner_of(reader, whole.src);
    whole.dst = ns_nam_owner_of(reader, whole.dst);
    if (sender != NS_NO_NODE && sender != whole.src) {
        ns_ns2_flow_of(&reader->ns2->known, &whole)->may_lack_deliveries = true;
        return false;
    }
    *record = whole;
    return true;
}

/* At a gateway, the agent's line follows that of the link. */
static bool repeats_wired_delivery(const struct ns_ns2_reader *ns2, const struct ns_record *record)
{
    return ns2->has_wired_delivery && record->uid == ns2->wired_delivery &&
           record->node == ns2->wired_delivery_at && ns_span_is(record->layer, "AGT");
}

bool ns_nam_parse_radio(struct ns_nam_options *options, struct ns_record *record)
{
    record->has = RADIO_KEYS;
    record->t = ns_nam_time(options);
    record->node = ns_nam_int(options, 's');
    record->to = ns_nam_int(options, 'd');
    record->layer = ns_nam_text(options, 'k');
    record->type = ns_nam_text(options, 'p');
    record->size = ns_nam_int(options, 'e');
    record->uid = ns_nam_int(options, 'i');
    return !options->is_damaged && record->layer.length > 0 && record->size >= 0 &&
           record->size <= INT32_MAX;
}

bool ns_nam_read_radio(struct ns_nam_reader *reader, char letter, struct ns_nam_options *options)
{
    struct ns_ns2_reader *ns2 = reader->ns2;
    struct ns_record record = {0};

    if (!ns_nam_parse_radio(options, &record))
        return false;
    if (letter == '+' || letter == '-' || /* an `h` follows, which says the same */
        !ns_ns2_advance(ns2, &record) || (letter == 'r' && repeats_wired_delivery(ns2, &record)))
        return true;
    ns_record_set_ev(&record, add_ends(reader, &record) ? classify_in_flow(ns2, &record, letter)
                                                        : classify(reader, &record, letter));
    if (reader->survey && !ns_has(&record, NS_KEY_SRC) &&
        (record.ev == NS_EV_SEND || record.ev == NS_EV_DELIVER))
        note_unaddressed(reader, &record);
    ns_nam_introduce_radio(reader, record.node, record.t);
    ns2->records[ns2->count++] = record;
    return true;
}

/* Writes our own trace. A full trace has millions of packet records, which differ little: so each
 * is copied together from pieces of text that are formatted only when they change. */
#include "base/bytes.h"
#include "base/digits.h"
#include "base/json.h"
#include "base/version.h"
#include "lan/lan.h"
#include "net/fragment.h"
#include "net/tunnel.h"
#include "satellite/node.h"
#include "sim/packet_fields.h"
#include "trace/air_event.h"
#include "trace/topology.h"

enum {
    LONGEST_RECORD = 768,
    LONGEST_WORD = 32, /* a packet type, or a reason for a drop */
    SHORT_PIECE = 32,
    USUAL_PIECE = 96,
    LONG_PIECE = 256,
    FEWEST_FLOW_BITS = 6,
    MOST_FLOW_BITS = 15,
    TIME_BITS = 6,
};

struct short_piece {
    size_t length;
    char text[SHORT_PIECE + NS_NUMBER_ROOM];
};

struct time_piece {
    double seconds;
    size_t length;
    char text[SHORT_PIECE];
};

/* From "type" to the colon after "seq". */
struct flow_piece {
    const struct ns_packet_type *type;
    struct ns_address src, dst; /* the same totals can serve one flow after another */
    int32_t size, id;
    uint32_t length;
    char text[LONG_PIECE];
};

struct jsonl_writer {
    struct ns_writer writer;
    struct short_piece heads[NS_PACKET_STEPS]; /* up to the colon after "t" */
    struct time_piece now, transmissions[1 << TIME_BITS];
    struct flow_piece *flows;
    int flow_bits;
    struct ns_arena header_memory;
};

/* A copy of a fixed size is a few instructions; what is copied too much gets overwritten. */
static inline char *put_piece(char *at, const char *text, size_t length, size_t usual)
{
    memcpy(at, text, usual);
    if (NS_RARELY(length > usual))
        memcpy(at, text, length);
    return at + length;
}

static inline char *put_short(char *at, const struct short_piece *piece)
{
    return put_piece(at, piece->text, piece->length, SHORT_PIECE);
}

static char *put_word(char *at, const char *word)
{
    size_t length = strnlen(word, LONGEST_WORD);

    *at = '"';
    memcpy(at + 1, word, length);
    at[length + 1] = '"';
    return at + length + 2;
}

static inline char *put_time(char *at, double seconds, struct time_piece *last)
{
    if (seconds == last->seconds)
        return (char *)memcpy(at, last->text, SHORT_PIECE) + last->length;

    char *end = ns_put_seconds(at, seconds);

    last->seconds = seconds;
    last->length = (size_t)(end - at);
    memcpy(last->text, at, SHORT_PIECE);
    return end;
}

static inline char *put_transmission(char *at, struct jsonl_writer *self, double seconds)
{
    uint64_t bits;

    memcpy(&bits, &seconds, sizeof bits);
    return put_time(at, seconds, &self->transmissions[ns_slot_of(bits, TIME_BITS)]);
}

static NS_NOINLINE void format_flow(const struct ns_sim *sim, struct flow_piece *piece,
                                    const struct ns_packet *packet)
{
    const struct ns_inner_header ends = ns_own_ends(sim, packet);
    char *after_type = put_word(NS_PUT(piece->text, ",\"type\":"), packet->type->name);
    char *at = packet->type->wire ? after_type : ns_put_message(after_type, packet); /* not TCP */

    /* Flows share a tunnel, and the messages of one flow differ. */
    piece->type = packet->flags & NS_TUNNELLED || at != after_type ? NULL : packet->type;
    at = ns_put_int(NS_PUT(at, ",\"size\":"), packet->size);
    at = ns_put_int(NS_PUT(at, ",\"flow\":"), packet->flow);
    at = ns_put_int(NS_PUT(at, ",\"src\":"), ns_id_at(sim, ends.src.node));
    at = ns_put_int(NS_PUT(at, ",\"sport\":"), ends.src.port);
    at = ns_put_int(NS_PUT(at, ",\"dst\":"), ns_id_at(sim, ends.dst.node));
    at = ns_put_int(NS_PUT(at, ",\"dport\":"), ends.dst.port);
    piece->length = (uint32_t)(NS_PUT(at, ",\"seq\":") - piece->text);
    piece->src = packet->src;
    piece->dst = packet->dst;
    piece->size = packet->size;
    piece->id = packet->flow;
}

static inline bool fits(const struct flow_piece *piece, const struct ns_packet *packet)
{
    return piece->type == packet->type && piece->size == packet->size &&
           piece->id == packet->flow && memcmp(&piece->src, &packet->src, sizeof piece->src) == 0 &&
           memcmp(&piece->dst, &packet->dst, sizeof piece->dst) == 0;
}

static NS_NOINLINE char *put_rare_keys(char *at, const struct ns_sim *sim,
                                       const struct ns_packet *packet)
{
    unsigned flags = packet->flags & ~(unsigned)(NS_FRAGMENT | NS_TUNNELLED);

    if (packet->flags & NS_FRAGMENT)
        at = ns_put_int(NS_PUT(at, ",\"offset\":"), ns_fragment_of(packet).offset);
    if (packet->dscp)
        at = ns_put_small_int(NS_PUT(at, ",\"dscp\":"), packet->dscp);
    if (packet->flags & NS_TUNNELLED)
        at = ns_put_int(NS_PUT(at, ",\"tunnel\":"), ns_id_at(sim, packet->dst.node));
    if (!flags)
        return at;
    at = NS_PUT(at, ",\"flags\":\"");
    for (const char *letter = NS_FLAG_LETTERS; *letter; letter++, flags >>= 1)
        if (flags & 1)
            *at++ = *letter;
    return NS_PUT(at, "\"");
}

static inline char *put_packet(char *at, struct jsonl_writer *self, const struct ns_packet *packet)
{
    struct flow_piece *flow = &self->flows[ns_slot_of((uintptr_t)packet->totals, self->flow_bits)];

    if (NS_RARELY(!fits(flow, packet)))
        format_flow(self->writer.sim, flow, packet);
    at = ns_put_int(put_piece(at, flow->text, flow->length, USUAL_PIECE), packet->seq);
    at = ns_put_int(NS_PUT(at, ",\"uid\":"), packet->uid);
    return NS_RARELY(packet->flags | packet->dscp) ? put_rare_keys(at, self->writer.sim, packet)
                                                   : at;
}

static inline char *put_details(char *at, struct jsonl_writer *self,
                                const struct ns_packet_event *event)
{
    switch (event->step) {
    case NS_ENQ:
        return ns_put_small_int(NS_PUT(at, ",\"qlen\":"), event->qlen);
    case NS_DEQ:
        at = NS_PUT(ns_put_small_int(NS_PUT(at, ",\"qlen\":"), event->qlen), ",\"wait\":");
        at = event->elapsed == 0 ? NS_PUT(at, "0") : ns_put_seconds(at, event->elapsed);
        return put_transmission(NS_PUT(at, ",\"tx\":"), self, event->transmission);
    case NS_DROP:
        if (event->to != NS_NO_NODE)
            at = ns_put_small_int(NS_PUT(at, ",\"qlen\":"), event->qlen);
        return put_word(NS_PUT(at, ",\"why\":"), event->why);
    case NS_DISCARD:
        return put_word(NS_PUT(at, ",\"why\":"), event->why);
    case NS_DELIVER:
        at = ns_put_seconds(NS_PUT(at, ",\"delay\":"), event->elapsed);
        return ns_put_small_int(NS_PUT(at, ",\"payload\":"), event->payload);
    default:
        return at;
    }
}

static void write_packet(struct ns_observer *observer, double now,
                         const struct ns_packet_event *event)
{
    struct jsonl_writer *self = (struct jsonl_writer *)observer;
    struct ns_output *out = self->writer.out;
    char *at = put_short(ns_output_room(out, LONGEST_RECORD), &self->heads[event->step]);

    at = put_time(at, now, &self->now);
    if (event->to == NS_NO_NODE) {
        at = ns_put_small_int(NS_PUT(at, ",\"node\":"), event->from);
    } else {
        at = ns_put_small_int(NS_PUT(at, ",\"from\":"), event->from);
        at = ns_put_small_int(NS_PUT(at, ",\"to\":"), event->to);
    }
    at = put_details(put_packet(at, self, event->packet), self, event);
    out->at = NS_PUT(at, "}\n");
}

static void write_any_packet(struct ns_observer *observer, double now,
                             const struct ns_packet_event *event)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;

    if (!ns_write_air_record(writer->out, writer->sim, writer->run, event))
        write_packet(observer, now, event);
}

/* ALOHA and Ethernet send copies of a packet. A second delivery is a discard, and a first one says
 * why the packet had counted as lost, if it had. */
static void write_packet_or_copy(struct ns_observer *observer, double now,
                                 const struct ns_packet_event *event)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;
    struct ns_packet_event shown = *event;

    if (event->step == NS_DELIVER && event->packet->copy_state == NS_DELIVERED_COPY) {
        const struct ns_copy *copy = ns_copy_of(writer->sim, event->packet);

        shown.step = copy->is_repeat ? NS_DISCARD : NS_DELIVER;
        shown.why = copy->is_repeat ? "duplicate" : copy->revived;
    }
    write_packet(observer, now, &shown);
    if (shown.why && shown.step == NS_DELIVER) {
        char *at = writer->out->at - strlen("}\n"); /* the record's room has not been used up */

        writer->out->at = NS_PUT(put_word(NS_PUT(at, ",\"why\":"), shown.why), "}\n");
    }
}

/* The record of a LAN's frame also says how long that lasts. */
static void write_beside_lans(struct ns_observer *observer, double now,
                              const struct ns_packet_event *event)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;
    struct ns_output *out = writer->out;

    if (ns_has_radios(writer->sim) && ns_write_air_record(out, writer->sim, writer->run, event))
        return;
    write_packet_or_copy(observer, now, event);
    if (event->step == NS_TRANSMIT || event->step == NS_DECODE) {
        char *at = NS_PUT(out->at - strlen("}\n"), ",\"tx\":");

        out->at = NS_PUT(ns_put_seconds(at, event->transmission), "}\n");
    }
}

static void write_with_header(struct ns_observer *observer, double now,
                              const struct ns_packet_event *event)
{
    struct jsonl_writer *self = (struct jsonl_writer *)observer;
    struct ns_output *out = self->writer.out;
    struct ns_value header = ns_packet_fields(event->packet, &self->header_memory);

    if (ns_has_lans(self->writer.sim))
        write_beside_lans(observer, now, event);
    else if (ns_has_radios(self->writer.sim))
        write_any_packet(observer, now, event);
    else if (ns_has_satellites(self->writer.sim))
        write_packet_or_copy(observer, now, event);
    else
        write_packet(observer, now, event);
    if (header.count > 0) {
        out->at -= strlen("}\n"); /* nothing has been drained since the record got its room */
        ns_json_write_members(out, NS_TABLE_OF(header));
        ns_write_text(out, "}\n");
    }
    ns_arena_clear(&self->header_memory);
}

static void write_facts(struct ns_observer *observer, double now, const char *name,
                        const struct ns_value *facts)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;

    ns_write_record(writer->out, name, writer->run, now, facts);
}

/* With few enough that a short run does not pay for clearing them. */
static void make_flow_pieces(struct jsonl_writer *self, struct ns_sim *sim)
{
    size_t flows = sim->objects[NS_KIND_AGENT].count + ns_node_count(sim);

    self->flow_bits = FEWEST_FLOW_BITS;
    while (self->flow_bits < MOST_FLOW_BITS && (size_t)1 << self->flow_bits < 2 * flows)
        self->flow_bits++;
    self->flows = ns_arena_alloc(&sim->arena, (size_t)1 << self->flow_bits, sizeof *self->flows);
}

static void jsonl_begin(struct ns_writer *writer, struct ns_sim *sim, const struct ns_value *header)
{
    struct jsonl_writer *self = (struct jsonl_writer *)writer;
    struct ns_value *facts = ns_arena_alloc(&sim->scratch, header->count + 4, sizeof *facts);
    struct ns_value steps[NS_PACKET_STEPS];

    writer->observer.packet = writer->shows_headers    ? write_with_header
                              : ns_has_lans(sim)       ? write_beside_lans
                              : ns_has_radios(sim)     ? write_any_packet
                              : ns_has_satellites(sim) ? write_packet_or_copy
                                                       : write_packet;
    writer->observer.record = write_facts;
    if (writer->observer.steps)
        make_flow_pieces(self, sim);
    self->now.seconds = NAN;
    for (size_t i = 0; i < NS_COUNT_OF(self->transmissions); i++)
        self->transmissions[i].seconds = NAN;
    for (int step = 0; step < NS_PACKET_STEPS; step++) {
        struct short_piece *head = &self->heads[step];
        char *at = put_word(NS_PUT(head->text, "{\"ev\":"), ns_step_names[step]);

        at = ns_put_int(NS_PUT(at, ",\"run\":"), writer->run);
        head->length = (size_t)(NS_PUT(at, ",\"t\":") - head->text);
    }
    facts[0] = NS_INT_AT("format", NS_FORMAT);
    facts[1] = NS_TEXT_AT("version", NS_VERSION);
    memcpy(facts + 2, header->items, header->count * sizeof *facts);
    facts[header->count + 2] = ns_steps_list(writer->observer.steps, steps);
    facts[header->count + 3] = ns_varying_links(sim);

    struct ns_value table =
        ns_table_of(facts, header->count + 3 + (facts[header->count + 3].count > 0));

    ns_write_record(writer->out, "begin", writer->run, 0, &table);
    ns_write_topology(writer);
}

static void jsonl_release(struct ns_writer *writer)
{
    ns_arena_release(&((struct jsonl_writer *)writer)->header_memory);
}

static void jsonl_error(struct ns_output *out, int64_t run, double now, const char *message)
{
    ns_write_record(out, "error", run, now, NS_TABLE_OF(NS_TEXT_AT("message", message)));
}

const struct ns_trace_format ns_jsonl_format = {.name = "jsonl",
                                                .size = sizeof(struct jsonl_writer),
                                                .begin = jsonl_begin,
                                                .release = jsonl_release,
                                                .error = jsonl_error};

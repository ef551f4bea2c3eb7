/* Writes the trace that ns-2's `trace-all` does. */
#include <inttypes.h>
#include <stdio.h>

#include "base/digits.h"
#include "link/link.h"
#include "net/hierarchy.h"
#include "trace/air_event.h"
#include "trace/ns2_sat_line.h"
#include "trace/style.h"
#include "trace/writer.h"
#include "transport/tcp_header.h"

enum { LONGEST_LINE = 384, LONGEST_TYPE = 32 };

/* Of a frame that collides, ns-2 shows nothing but a `c` at each sender. */
static NS_NOINLINE char letter_of_loss_on_lan(const struct ns_packet_event *event)
{
    const char *why = event->why;
    bool hides = event->link->hides_collisions;

    if (strcmp(why, "collision") == 0)
        return event->step == NS_DROP || hides ? 0 : 'c';
    if (strcmp(why, "excessive_collisions") == 0 || strcmp(why, "not_addressed") == 0)
        return hides ? 'd' : 'c';
    return strcmp(why, "link_down") == 0 || strcmp(why, "duplicate") == 0 ? 0 : 'd';
}

char ns_ns2_letter(const struct ns_packet_event *event)
{
    static const char letters[NS_PACKET_STEPS] = {
        [NS_ENQ] = '+', [NS_DEQ] = '-', [NS_RECV] = 'r', [NS_FORWARD] = 'h'};

    if (letters[event->step] || (event->step != NS_DROP && event->step != NS_DISCARD))
        return letters[event->step];
    if (event->link && event->link->intercept)
        return letter_of_loss_on_lan(event);

    /* ns-2 loses these without a word: at a node, and at a link that is down. */
    if (event->step == NS_DISCARD || event->to == NS_NO_NODE ||
        strcmp(event->why, "link_down") == 0)
        return 0;
    return 'd';
}

char *ns_put_ns2_flags(char *at, unsigned flags)
{
    static const int columns[] = {0, 3, 4, 6, 1, 5};

    memset(at, '-', NS_NS2_FLAGS);
    for (size_t bit = 0; flags >> bit && bit < NS_COUNT_OF(columns); bit++)
        if (flags >> bit & 1)
            at[columns[bit]] = NS_FLAG_LETTERS[bit];
    return at + NS_NS2_FLAGS;
}

/* Rounded to microseconds, and then as %.15g would print it. */
static char *put_time(char *at, double now)
{
    double micros = now * 1e6 + 0.5;

    if (NS_RARELY(micros < 100 || micros >= 1e15))
        return at + snprintf(at, NS_NUMBER_ROOM, "%.15g", floor(micros) / 1e6);

    int64_t whole = (int64_t)micros;

    return ns_put_decimal(at, whole / 1000000, whole % 1000000 * 1000000);
}

static inline char *put_after(char *at, char separator, int64_t number)
{
    *at = separator;
    return ns_put_small_int(at + 1, number);
}

static inline char *put_end(char *at, const struct ns_hierarchy *hierarchy,
                            const struct ns_address *end)
{
    at = hierarchy ? ns_put_address(NS_PUT(at, " "), hierarchy, end->node)
                   : put_after(at, ' ', end->node);
    return put_after(at, '.', end->port);
}

static NS_ALWAYS_INLINE char *put_packet(char *at, const struct ns_packet *packet,
                                         const struct ns_hierarchy *hierarchy)
{
    const char *type = ns_ns2_type(packet);

    *at++ = ' ';
    for (int i = 0; type[i] && i < LONGEST_TYPE; i++)
        *at++ = type[i];
    at = ns_put_ns2_flags(NS_PUT(put_after(at, ' ', packet->size), " "), packet->flags);
    at = put_after(at, ' ', packet->flow);
    at = put_end(put_end(at, hierarchy, &packet->src), hierarchy, &packet->dst);
    at = ns_put_int(NS_PUT(at, " "), packet->type->ns2_hides_seq ? 0 : packet->seq);
    return ns_put_int(NS_PUT(at, " "), packet->uid);
}

char *ns_put_ns2_packet(char *at, const struct ns_packet *packet)
{
    return put_packet(at, packet, NULL);
}

static NS_ALWAYS_INLINE void write_line(struct ns_output *out, double now,
                                        const struct ns_packet_event *event,
                                        const struct ns_hierarchy *hierarchy)
{
    char *at = ns_output_room(out, LONGEST_LINE);

    *at = ns_ns2_letter(event);
    if (!*at)
        return;
    at = put_time(NS_PUT(at + 1, " "), now);
    at = put_after(put_after(at, ' ', event->from), ' ', event->to);
    out->at = NS_PUT(put_packet(at, event->packet, hierarchy), "\n");
}

NS_FLATTEN void ns_write_ns2_flat_line(struct ns_output *out, double now,
                                       const struct ns_packet_event *event)
{
    write_line(out, now, event, NULL);
}

void ns_write_ns2_line(struct ns_output *out, const struct ns_sim *sim,
                       const struct ns_packet_event *event)
{
    write_line(out, sim->now, event, sim->network->hierarchy);
}

void ns_write_ns2_tcp_fields(struct ns_output *out, struct ns_sim *sim,
                             const struct ns_packet *packet)
{
    const struct ns_tcp_header *ack = ns_packet_transport(packet, ns_tcp_header_offset(sim));
    const struct ns_segment_header *segment =
        ns_packet_transport(packet, ns_segment_header_offset(sim));

    if (segment)
        ns_write_format(out, " %" PRId64 " 0x%x %d %d", segment->ack, segment->control,
                        packet->size - packet->payload, segment->block_count);
    else
        ns_write_format(out, " 0 0x0 0 %d",
                        ack && packet->type == &ns_ack_type ? ack->block_count : 0);
}

void ns_write_ns2_tcp_line(struct ns_output *out, struct ns_sim *sim,
                           const struct ns_packet_event *event)
{
    if (!ns_ns2_letter(event))
        return;
    ns_write_ns2_line(out, sim, event);
    out->at--;
    ns_write_ns2_tcp_fields(out, sim, event->packet);
    ns_write_text(out, "\n");
}

static void write_with_satellites(struct ns_observer *observer, double now,
                                  const struct ns_packet_event *event)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;
    char letter = ns_ns2_sat_letter(writer->sim, event);

    if (letter)
        ns_write_ns2_sat_line(writer->out, writer->sim, event, letter, false);
    else if (event->link)
        ns_write_ns2_flat_line(writer->out, now, event);
}

static void write_packet(struct ns_observer *observer, double now,
                         const struct ns_packet_event *event)
{
    ns_write_ns2_flat_line(((struct ns_writer *)observer)->out, now, event);
}

static void write_any_packet(struct ns_writer *writer, const struct ns_packet_event *event,
                             bool is_new)
{
    struct ns_air_event at_radio;
    char letter;

    if (!ns_air_event_of(writer->sim, event, &at_radio)) {
        if (writer->steps >> event->step & 1)
            ns_write_ns2_line(writer->out, writer->sim, event);
    } else if ((letter = ns_ns2_air_letter(&at_radio, writer->steps))) {
        ns_write_ns2_air_line(writer->out, &at_radio, letter, is_new);
    }
}

static void write_old(struct ns_observer *observer, double now, const struct ns_packet_event *event)
{
    (void)now;
    write_any_packet((struct ns_writer *)observer, event, false);
}

static void write_new(struct ns_observer *observer, double now, const struct ns_packet_event *event)
{
    (void)now;
    write_any_packet((struct ns_writer *)observer, event, true);
}

void ns_write_ns2_energy(struct ns_output *out, double now, int32_t address, double joules_left)
{
    char *at = ns_put_fixed(NS_PUT(ns_output_room(out, LONGEST_LINE), "N -t "), now, 6);

    at = NS_PUT(ns_put_int(NS_PUT(at, " -n "), address), " -e ");
    out->at = NS_PUT(joules_left > 0 ? ns_put_fixed(at, joules_left, 6) : NS_PUT(at, "0 "), "\n");
}

static void write_energy(struct ns_observer *observer, double now, int32_t node, double joules_left)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;

    ns_write_ns2_energy(writer->out, now, ns_node_at(writer->sim, (size_t)node)->address,
                        joules_left);
}

static void write_note(struct ns_observer *observer, const struct ns_note *note)
{
    ns_write_ns2_note(((struct ns_writer *)observer)->out, note);
}

void ns_write_ns2_membership(struct ns_output *out, double now, const char *change,
                             const struct ns_value *facts)
{
    bool is_switch = strcmp(change, "source_trees") == 0;

    if ((!is_switch && strcmp(change, "join") != 0 && strcmp(change, "leave") != 0) ||
        !ns_value_find(facts, "group"))
        return;
    out->at = put_time(NS_PUT(ns_output_room(out, LONGEST_LINE), "v "), now);
    if (is_switch)
        ns_write_format(out, " eval {set sim_annotation {%.0f switch tree type}}\n",
                        ns_value_number(facts, "group", 0));
    else
        ns_write_format(out, " eval {set sim_annotation {%.17g %.0f %s-group %.0f}}\n", now,
                        ns_value_number(facts, "node", 0), change,
                        ns_value_number(facts, "group", 0));
}

/* ns-2 announces a change of a link once for each failure model that acts on it. */
static void write_change(struct ns_observer *observer, double now, const char *name,
                         const struct ns_value *facts)
{
    struct ns_output *out = ((struct ns_writer *)observer)->out;

#define FACT(key) ns_value_number(facts, key, 0)
    if (strcmp(name, "move") == 0)
        ns_write_ns2_leg(out, ns_radio_named_in(((struct ns_writer *)observer)->sim, facts));
    ns_write_ns2_membership(out, now, name, facts);
    ns_write_ns2_annotation(out, now, name, facts);
    if (strcmp(name, "down") != 0 && strcmp(name, "up") != 0)
        return;
    for (int64_t left = (int64_t)ns_value_number(facts, "models", 1); left > 0; left--)
        ns_write_format(out, "v %.17g link-%s %.0f %.0f\n", now, name, FACT("from"), FACT("to"));
}

/* Whether a loss at a radio is shown goes by its layer, not by whether a flow feels it. */
static void ns2_begin(struct ns_writer *writer, struct ns_sim *sim, const struct ns_value *header)
{
    const unsigned losses = 1U << NS_DROP | 1U << NS_DISCARD;

    (void)header;
    if (!ns_has_radios(sim))
        writer->observer.steps &= ~(1U << NS_SEND | 1U << NS_DELIVER);
    else if (writer->steps & losses)
        writer->observer.steps |= losses;
    writer->observer.packet = ns_has_radios(sim) || ns_hierarchy_of(sim) ? write_old : write_packet;
    if (ns_has_satellites(sim)) {
        writer->observer.packet = write_with_satellites;
        writer->observer.steps |= writer->steps & losses ? losses : 0;
    }
    writer->observer.record = write_change;
    writer->observer.energy = write_energy;
    writer->observer.note = write_note;
}

static void ns2_new_begin(struct ns_writer *writer, struct ns_sim *sim,
                          const struct ns_value *header)
{
    ns2_begin(writer, sim, header);
    if (ns_has_radios(sim))
        writer->observer.packet = write_new;
}

/* The line is Tcl, which some tools evaluate: the message must not be able to leave its braces. */
static void ns2_error(struct ns_output *out, int64_t run, double now, const char *message)
{
    (void)run;
    ns_write_format(out, "v %.17g " NS_NS2_ERROR_NOTE, now);
    for (; *message; message++)
        ns_write(out, strchr("{}\\", *message) ? "?" : message, 1);
    ns_write_text(out, "}}\n");
}

const struct ns_trace_format ns_ns2_format = {
    .name = "ns2", .size = sizeof(struct ns_writer), .begin = ns2_begin, .error = ns2_error};

const struct ns_trace_format ns_ns2_new_format = {.name = "ns2-new",
                                                  .size = sizeof(struct ns_writer),
                                                  .begin = ns2_new_begin,
                                                  .error = ns2_error};

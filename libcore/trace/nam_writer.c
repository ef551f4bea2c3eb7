/* Writes the input of nam, ns-2's animator. */
#include <ctype.h>
#include <inttypes.h>

#include "lan/lan.h"
#include "net/agent.h"
#include "net/hierarchy.h"
#include "trace/nam_air_line.h"
#include "trace/nam_line.h"
#include "trace/nam_styles.h"
#include "trace/ns2_sat_line.h"
#include "trace/style.h"
#include "trace/writer.h"
#include "wireless/channel.h"

struct nam_writer {
    struct ns_writer writer;
    struct ns_id_map colours;
    struct ns_nam_styles styles;
};

/* nam hands the words of its input to Tcl, so only harmless bytes may stay. */
static void write_word(struct ns_output *out, const char *text)
{
    ns_write_char(out, '"');
    for (size_t i = 0; text[i] && i < 200; i++)
        ns_write(out, isalnum((unsigned char)text[i]) || strchr(" .,:-_", text[i]) ? &text[i] : "_",
                 1);
    ns_write_char(out, '"');
}

/* nam colours a packet by its flow id, modulo 256. */
static void write_colours(struct ns_output *out, const struct ns_sim *sim,
                          const struct ns_nam_styles *styles)
{
    static const char *const colours[] = {"black",   "#0072B2", "#D55E00", "#009E73",
                                          "#CC79A7", "#E69F00", "#56B4E9"};
    bool used[256] = {false};

    for (size_t i = 0; i < sim->objects[NS_KIND_AGENT].count; i++)
        used[((const struct ns_agent *)sim->objects[NS_KIND_AGENT].items[i])->flow % 256] = true;
    for (size_t flow = 0; flow < NS_COUNT_OF(used); flow++)
        if (styles->flow_colours[flow][0])
            ns_write_format(out, "c -t * -i %zu -n %s\n", flow, styles->flow_colours[flow]);
        else if (used[flow] && flow > 0)
            ns_write_format(out, "c -t * -i %zu -n %s\n", flow,
                            colours[1 + (flow - 1) % (NS_COUNT_OF(colours) - 1)]);
}

static void write_lans(struct ns_output *out, const struct ns_sim *sim)
{
    for (size_t id = 0; id < ns_node_count(sim); id++) {
        const struct ns_lan *lan = ns_lan_of(ns_node_at(sim, id));

        if (lan)
            ns_write_format(out, "X -t * -n %zu -r %.17g -D %.17g -o left\n", id, lan->rate,
                            lan->delay);
        for (size_t i = 0; lan && i < lan->station_count; i++)
            ns_write_format(out, "L -t * -s %zu -d %" PRId64 " -o %s\n", id,
                            lan->stations[i].uplink->from->id, i % 2 ? "down" : "up");
    }
}

static void write_link(struct ns_output *out, const struct ns_link *link,
                       const struct ns_nam_look *look)
{
    const char *direction = ns_direction_of_degrees(look->orient);

    ns_write_format(out, "l -t * -s %" PRId64 " -d %" PRId64 " -S UP -r %.17g -D %.17g -c %s",
                    link->from->id, link->to->id, link->rate, link->delay, look->color);
    if (direction)
        ns_write_format(out, " -o %s", direction);
    else if (!isnan(look->orient))
        ns_write_format(out, " -o %.6gdeg", fmod(look->orient + 360, 360));
    ns_write_char(out, '\n');
}

/* One line stands for both directions, and each direction has its queue shown. */
static void write_links(struct ns_output *out, const struct ns_sim *sim,
                        const struct ns_nam_styles *styles)
{
    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++) {
        const struct ns_link *link = (struct ns_link *)sim->objects[NS_KIND_LINK].items[i];

        if (!link->intercept &&
            (link->from->id < link->to->id || !ns_link_to(link->to, link->from)))
            write_link(out, link, ns_nam_look_of(styles, link->from->id, link->to->id));
    }
    write_lans(out, sim);
    for (size_t i = 0; i < sim->objects[NS_KIND_LINK].count; i++) {
        const struct ns_link *link = (struct ns_link *)sim->objects[NS_KIND_LINK].items[i];
        double degrees = ns_nam_look_of(styles, link->from->id, link->to->id)->queue_at;

        if (!link->intercept)
            ns_write_format(out, "q -t * -s %" PRId64 " -d %" PRId64 " -a %.6g\n", link->from->id,
                            link->to->id, isnan(degrees) ? 0.5 : fmod(degrees + 360, 360) / 180);
    }
}

/* Returns the width of the field: that of the channels, or more if a node begins beyond it. */
static double write_field(struct ns_output *out, const struct ns_sim *sim,
                          const struct ns_nam_styles *styles)
{
    double width = 100, height = 100;
    bool has_places = false;

    for (size_t id = 0; id < ns_node_count(sim); id++) {
        const struct ns_nam_look *look = ns_nam_look_of(styles, (int64_t)id, NS_NO_NODE);

        has_places |= !isnan(look->x);
        width = fmax(width, look->x);
        height = fmax(height, look->y);
    }
    for (size_t i = 0; i < sim->objects[NS_KIND_RADIO].count; i++) {
        const struct ns_radio *radio = (struct ns_radio *)sim->objects[NS_KIND_RADIO].items[i];

        width = fmax(width, fmax(radio->channel->width, radio->mobility.stored.x));
        height = fmax(height, fmax(radio->channel->height, radio->mobility.stored.y));
    }
    if (ns_has_radios(sim) || has_places)
        ns_write_format(out, "W -t * -x %.0f -y %.0f\n", width, height);
    return fmax(width, height);
}

static void write_wired_node(struct ns_output *out, const struct ns_node *node,
                             const struct ns_nam_look *look)
{
    if (node->address_text)
        ns_write_format(out, "n -t * -a %s", node->address_text);
    else
        ns_write_format(out, "n -t * -a %" PRId64, node->id);
    ns_write_format(out, " -s %" PRId64 " -S UP -v %s -c %s -i %s", node->id, look->shape,
                    look->color, look->color);
    if (!isnan(look->x))
        ns_write_format(out, " -x %.15g -y %.15g", look->x, look->y);
    ns_write_char(out, '\n');
}

static void write_nodes(struct ns_output *out, const struct ns_sim *sim,
                        const struct ns_nam_styles *styles)
{
    double size = write_field(out, sim, styles) / 30;

    for (size_t id = 0; id < ns_node_count(sim); id++) {
        const struct ns_node *node = ns_node_at(sim, id);
        const struct ns_radio *radio = ns_radio_of(node);
        const struct ns_nam_look *look = ns_nam_look_of(styles, node->id, NS_NO_NODE);

        if (ns_lan_of(node))
            continue;
        if (radio)
            ns_write_format(out, "n -t * -s %zu -x %.15g -y %.15g -Z 0 -z %.3g -v %s -c %s\n", id,
                            radio->mobility.stored.x, radio->mobility.stored.y, size, look->shape,
                            look->color);
        else
            write_wired_node(out, node, look);
    }
}

static void write_address_format(struct ns_output *out, const struct ns_hierarchy *hierarchy)
{
    ns_write_format(out, "A -t * -n %d -p 0 -o 0x7fffffff -c 30 -a 1\n", hierarchy ? NS_LEVELS : 1);
    if (!hierarchy)
        ns_write_text(out, "A -t * -h 1 -m 1073741823 -s 0\n");
    for (int level = 0; hierarchy && level < NS_LEVELS; level++)
        ns_write_format(out, "A -t * -h %d -m %d -s %d\n", level + 1, hierarchy->masks[level],
                        hierarchy->shifts[level]);
}

static void write_layout(struct ns_output *out, const struct ns_sim *sim,
                         const struct ns_nam_styles *styles)
{
    ns_write_text(out, "V -t * -v 1.0a5 -a 0\n");
    write_address_format(out, ns_hierarchy_of(sim));
    write_colours(out, sim, styles);
    write_nodes(out, sim, styles);
    write_links(out, sim, styles);
    for (size_t id = 0; id < ns_node_count(sim); id++) {
        if (!ns_node_at(sim, id)->object.name || ns_lan_of(ns_node_at(sim, id)))
            continue;
        ns_write_format(out, "n -t 0 -s %zu -S DLABEL -l ", id);
        write_word(out, ns_node_at(sim, id)->object.name);
        ns_write_text(out, " -L \"\"\n");
    }
}

static void write_packet(struct ns_observer *observer, double now,
                         const struct ns_packet_event *event)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;
    struct ns_air_event at_radio;

    (void)now;
    if (ns_air_event_of(writer->sim, event, &at_radio))
        ns_write_nam_air_lines(writer->out, &((struct nam_writer *)observer)->colours, &at_radio,
                               ns_ns2_air_letter(&at_radio, writer->steps));
    else if (!ns_sat_interface_in(event)) /* nam has no links that move */
        ns_write_nam_lines(writer->out, writer->sim, event);
}

static void write_change(struct ns_observer *observer, double now, const char *name,
                         const struct ns_value *facts)
{
    const struct ns_writer *writer = (struct ns_writer *)observer;

    ns_write_nam_style(writer->out, &((struct nam_writer *)observer)->styles, writer->sim, name,
                       facts);
    if (strcmp(name, "move") == 0 || (strcmp(name, "place") == 0 && writer->sim->started))
        ns_write_nam_leg(writer->out, ns_radio_named_in(writer->sim, facts));
    if (strcmp(name, "down") == 0 || strcmp(name, "up") == 0)
        ns_write_format(writer->out, "l -t %.15g -s %.0f -d %.0f -S %s\n", now,
                        ns_value_number(facts, "from", 0), ns_value_number(facts, "to", 0),
                        name[0] == 'u' ? "UP" : "DOWN");
}

static void nam_begin(struct ns_writer *writer, struct ns_sim *sim, const struct ns_value *header)
{
    struct ns_nam_styles *styles = &((struct nam_writer *)writer)->styles;

    (void)header;
    if (writer->first_styles)
        ns_nam_styles_begin(styles, writer->first_styles);
    writer->observer.packet = write_packet;
    writer->observer.record = write_change;
    write_layout(writer->out, sim, styles);
}

static void nam_release(struct ns_writer *writer)
{
    ns_id_map_release(&((struct nam_writer *)writer)->colours);
    ns_nam_styles_release(&((struct nam_writer *)writer)->styles);
}

static void nam_error(struct ns_output *out, int64_t run, double now, const char *message)
{
    (void)run;
    ns_write_format(out, "v -t %.15g -e sim_annotation %.15g 1 ", now, now);
    write_word(out, message);
    ns_write_char(out, '\n');
}

const struct ns_trace_format ns_nam_format = {.name = "nam",
                                              .holds_one_run = true,
                                              .size = sizeof(struct nam_writer),
                                              .begin = nam_begin,
                                              .release = nam_release,
                                              .error = nam_error};

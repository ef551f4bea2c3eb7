/* The verbs that put traces and monitors on single links. */
#include "base/suggest.h"
#include "link/link.h"
#include "net/agent.h"
#include "net/network.h"
#include "net/route_report.h"
#include "tcl/channels.h"
#include "tcl/monitor.h"
#include "tcl/radios.h"
#include "trace/nam_line.h"
#include "trace/ns2_line.h"

enum form { LINES, TCP_LINES, DROPS, NAM, MONITOR, FLAT_LINES };

static const char *const forms[] = {"lines", "tcp-lines", "drops", "nam", "monitor", NULL};

struct ns_tap {
    struct ns_tap *next;
    enum form form;
    struct ns_output *out;
    struct ns_object *monitor;
    bool sees_entry_losses; /* it was put on the link after an error model */
};

static bool is_of_queue(const struct ns_packet_event *event)
{
    return event->step != NS_RECV && event->step <= NS_DROP && ns_ns2_letter(event);
}

/* A station's `c` lines go only to its first trace. */
static bool is_for_nam(const struct ns_tap *tap, const struct ns_packet_event *event)
{
    return tap == event->link->taps || ns_ns2_letter(event) != 'c';
}

static void serve(struct ns_bridge *bridge, const struct ns_tap *tap,
                  const struct ns_packet_event *event)
{
    if (tap->form == FLAT_LINES)
        ns_write_ns2_flat_line(tap->out, bridge->sim->now, event);
    else if (tap->form == MONITOR && is_of_queue(event))
        ns_tcl_monitor_count(bridge, tap->monitor, event);
    else if (tap->form == NAM && is_for_nam(tap, event))
        ns_write_nam_lines(tap->out, bridge->sim, event);
    else if (tap->form == TCP_LINES)
        ns_write_ns2_tcp_line(tap->out, bridge->sim, event);
    else if (tap->form == LINES || (tap->form == DROPS && event->step == NS_DROP))
        ns_write_ns2_line(tap->out, bridge->sim, event);
}

/* A loss before the queue shows as an arrival too, to what stands before the error model. */
static void on_error(struct ns_bridge *bridge, const struct ns_packet_event *event)
{
    struct ns_packet_event arrival = *event;

    arrival.step = NS_ENQ;
    for (const struct ns_tap *tap = event->link->taps; tap && !event->was_sent; tap = tap->next)
        if (tap->sees_entry_losses)
            serve(bridge, tap, &arrival);
    for (const struct ns_tap *tap = event->link->taps; tap && !event->link->hides_errors;
         tap = tap->next)
        serve(bridge, tap, event);
}

static void refuse_dead_end(struct ns_sim *sim, const struct ns_packet_event *event)
{
    struct ns_error err;

    ns_fail(&err, "at %.15g s node %d has no route to node %d", sim->now, event->from,
            ns_id_at(sim, event->packet->dst.node));
    ns_hint(&err, !ns_node_with_address(sim, event->packet->dst.node)->protocol
                      ? "join them with links, in both directions"
                  : sim->network->hierarchy
                      ? "put it in the cluster of a base station that has a link"
                      : "with flat addresses, add-route must lead to a node that has only a radio");
    ns_locate(&err, event->packet->totals->sender->object.where);
    ns_sim_fail(sim, &err);
}

static void on_packet(struct ns_observer *observer, double now, const struct ns_packet_event *event)
{
    struct ns_bridge *bridge = NS_OWNER(observer, struct ns_bridge, taps);
    struct ns_air_event at_radio;

    (void)now;
    if (NS_RARELY(event->step == NS_DROP) && event->link && strcmp(event->why, "error") == 0) {
        on_error(bridge, event);
    } else if (event->link) {
        for (const struct ns_tap *tap = event->link->taps; tap; tap = tap->next)
            serve(bridge, tap, event);
    } else if (ns_node_at(bridge->sim, (size_t)event->from)->sat) {
        ns_tcl_trace_satellite(bridge, event);
    } else if (ns_air_event_of(bridge->sim, event, &at_radio)) {
        ns_tcl_trace_air(bridge, &at_radio);
    } else if (event->step == NS_DROP && strcmp(event->why, "no_route") == 0 &&
               !bridge->sim->network->router->ops->links_changed) {
        refuse_dead_end(bridge->sim, event);
    }
}

/* observe must come first. Drops are always reported, so to hear of them slows nothing. */
static int observe(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    if (!bridge->taps.packet) {
        bridge->taps = (struct ns_observer){.packet = on_packet,
                                            .record = ns_tcl_trace_leg,
                                            .energy = ns_tcl_trace_energy,
                                            .note = ns_tcl_trace_note};
        ns_sim_observe(bridge->sim, &bridge->taps);
        bridge->taps.steps = 1U << NS_DROP;
    }
    return 0;
}

/* tap link form channel-or-monitor */
static int add_tap(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_link *link = ns_tcl_object(bridge, args[0], NS_KIND_LINK, err);
    int form = link ? ns_choose(forms, Tcl_GetString(args[1]), "form", err) : -1;

    if (form < 0)
        return -1;

    struct ns_tap *tap = ns_arena_alloc(&bridge->sim->arena, 1, sizeof *tap), **end = &link->taps;

    *tap =
        (struct ns_tap){.form = (enum form)form, .sees_entry_losses = link->entry_losses != NULL};
    if (form == LINES && !bridge->sim->network->hierarchy)
        tap->form = FLAT_LINES;
    if (form == MONITOR)
        tap->monitor = ns_tcl_object(bridge, args[2], NS_KIND_MONITOR, err);
    else
        tap->out = ns_channel_output(bridge, args[2], err);
    if (!tap->monitor && !tap->out)
        return -1;
    if (tap->monitor && ns_model_of(tap->monitor) != &ns_tcl_monitor_model)
        return ns_fail(err, "'%s' is no queue monitor", ns_label(tap->monitor));
    while (*end)
        end = &(*end)->next;
    *end = tap;
    ns_bridge_watch(bridge, 1U << NS_ENQ | 1U << NS_DEQ | 1U << NS_RECV);
    return 0;
}

/* hide-errors link keeps its taps from the losses of its error models. */
static int hide_errors(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_link *link = ns_tcl_object(bridge, args[0], NS_KIND_LINK, err);

    if (link)
        link->hides_errors = true;
    return link ? 0 : -1;
}

/* trace-station uplink shows-collisions adds the lines of a LAN's station to its taps. */
static int trace_station(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_link *link = ns_tcl_object(bridge, args[0], NS_KIND_LINK, err);
    int64_t shows_collisions;

    if (!link || ns_tcl_integer(args[1], 0, 1, &shows_collisions, err) < 0)
        return -1;
    link->hides_collisions = !shows_collisions;
    ns_bridge_watch(bridge, 1U << NS_FORWARD | 1U << NS_DISCARD);
    return 0;
}

/* trace-routes node channel */
static int trace_routes(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_node *node = ns_tcl_object(bridge, args[0], NS_KIND_NODE, err);
    struct ns_output *lines = node ? ns_channel_output(bridge, args[1], err) : NULL;

    return lines ? ns_report_routes(node, lines, err) : -1;
}

const struct ns_verb ns_tap_verbs[] = {
    {"trace-routes", 2, trace_routes}, {"trace-station", 2, trace_station},
    {"observe", 0, observe},           {"tap", 3, add_tap},
    {"hide-errors", 1, hide_errors},   {0}};

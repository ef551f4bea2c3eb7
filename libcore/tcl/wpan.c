/* The verbs of Mac/802_15_4, and what ns-2 prints of its PANs. */
#include "wpan/wpan.h"

#include <inttypes.h>

#include "tcl/bridge.h"
#include "trace/ns2_line.h"

struct ns_wpan_printer {
    struct ns_wpan_listener listener;
    struct ns_bridge *bridge;
    bool is_verbose;
};

enum detail {
    VERBOSE = 1 << 0,
    FAILURE = 1 << 1,
    CHANNEL = 1 << 2,
    MODE = 1 << 3,
    WHERE = 1 << 4,
    COORDINATOR = 1 << 5,
    FAILED_ASSOCIATION = FAILURE | MODE | WHERE | COORDINATOR,
};

static const struct line {
    const char *text;
    unsigned details;
    const char *end;
} lines[NS_WPAN_EVENTS] = {
    [NS_WPAN_STARTS_PAN] = {.text = "performing active channel scan"},
    [NS_WPAN_STARTS_DEVICE] = {.text = "performing active channel scan ..."},
    [NS_WPAN_GIVES_UP_COORDINATOR] =
        {.text = "coordinator relocation failed --> try to reassociate ..."},
    [NS_WPAN_SCANS_CHANNEL] = {.text = "scanning channel", VERBOSE | CHANNEL},
    [NS_WPAN_SCANS_CHANNEL_AS_ORPHAN] = {.text = "orphan-scanning channel", VERBOSE | CHANNEL},
    [NS_WPAN_BEGINS_BEACONS] = {.text = "begin to transmit beacons"},
    [NS_WPAN_HAS_STARTED_PAN] = {.text = "successfully started a new PAN", MODE | WHERE},
    [NS_WPAN_HAS_SENT_FIRST_BEACON] = {.text = "beacon transmission successful", WHERE},
    [NS_WPAN_HAS_SENT_LAST_BEACON] = {.text = "beacon transmission stopped", WHERE},
    [NS_WPAN_FINDS_NO_COORDINATOR] = {.text = "no coordinator found for association.", FAILURE},
    [NS_WPAN_CHOOSES_COORDINATOR] = {.text = "sending association request to",
                                     WHERE | COORDINATOR,
                                     " ... "},
    [NS_WPAN_SENDS_REQUEST] = {.text = "sending association request command ...", VERBOSE},
    [NS_WPAN_REQUEST_IS_ACKNOWLEDGED] = {.text = "ack for association request command received",
                                         VERBOSE},
    [NS_WPAN_SENDS_POLL] = {.text = "sending data request command ...", VERBOSE},
    [NS_WPAN_POLL_IS_ACKNOWLEDGED] = {.text = "ack for data request command received", VERBOSE},
    [NS_WPAN_GETS_RESPONSE] = {.text = "association response command received", VERBOSE},
    [NS_WPAN_HAS_ASSOCIATED] = {.text = "association successful", MODE | WHERE | COORDINATOR},
    [NS_WPAN_FAILS_FOR_BUSY_CHANNEL] = {.text = "association failed -> CHANNEL_ACCESS_FAILURE",
                                        FAILED_ASSOCIATION},
    [NS_WPAN_FAILS_FOR_NO_ACK] = {.text = "association failed -> NO_ACK", FAILED_ASSOCIATION},
    [NS_WPAN_FAILS_FOR_NO_RESPONSE] = {.text = "association failed -> NO_DATA", FAILED_ASSOCIATION},
    [NS_WPAN_BEGINS_TRACKING] = {.text = "begin to synchronize with the coordinator"},
    [NS_WPAN_LOSES_COORDINATOR] = {.text = "synchronization loss"},
    [NS_WPAN_FINDS_COORDINATOR_AGAIN] = {.text = "coordinator relocation successful, begin to "
                                                 "re-synchronize with the coordinator"},
    [NS_WPAN_STAYS_ORPHAN] = {.text = "coordinator relocation failed."},
};

static void print_line(struct ns_output *out, const struct ns_wpan *wpan, const struct line *line)
{
    int channel = NS_WPAN_FIRST_CHANNEL + wpan->transceiver.channel;

    ns_write_format(out, "%s[%f](node %" PRId32 ") %s", line->details & FAILURE ? "<!>" : "",
                    ns_wpan_now(wpan), wpan->mac.radio->index, line->text);
    if (line->details & CHANNEL)
        ns_write_format(out, " %d", channel);
    if (line->details & MODE)
        ns_write_text(out, wpan->pan.has_beacons ? " (beacon enabled)" : " (non-beacon enabled)");
    if (line->details & WHERE)
        ns_write_format(out, " [channel:%d] [PAN_ID:%" PRId32 "]", channel, wpan->pan.id);
    if (line->details & COORDINATOR)
        ns_write_format(out, " [CoordAddr:%" PRId32 "]", wpan->pan.coordinator);
    ns_write_format(out, "%s\n", line->end ? line->end : "");
}

static void print_long_frame(struct ns_output *out, const struct ns_wpan *wpan)
{
    const struct ns_wpan_draft *draft = &wpan->sender.held[NS_WPAN_PACKET].draft;
    const struct ns_packet *packet = wpan->mac.packet;
    int32_t node = wpan->mac.radio->index;

    ns_write_format(out,
                    "[wpan/p802_15_4phy.cc::PD_DATA_request][%f](node %" PRId32 ") Invalid "
                    "PSDU/MPDU length: type = %s, src = %" PRId32 ", dst = %" PRId32
                    ", uid = %" PRId64 ", mac_uid = %" PRId64 ", size = %" PRId32 "\n",
                    ns_wpan_now(wpan), node, ns_ns2_type(packet), node, draft->receiver,
                    packet->uid < 0 ? 0 : packet->uid, draft->serial, draft->size);
}

static void print_event(struct ns_wpan_listener *listener, const struct ns_wpan *wpan,
                        enum ns_wpan_event event)
{
    const struct ns_wpan_printer *printer = (struct ns_wpan_printer *)listener;
    struct ns_c_stdout *c_stdout = &printer->bridge->c_stdout;
    struct ns_output *out = &c_stdout->waiting;

    if (event == NS_WPAN_STARTS_PAN || event == NS_WPAN_STARTS_DEVICE)
        ns_write_format(out, "--- %s [%" PRId32 "] ---\n",
                        event == NS_WPAN_STARTS_PAN ? "startPANCoord" : "startDevice",
                        wpan->mac.radio->index);
    if (event == NS_WPAN_FRAME_IS_TOO_LONG)
        print_long_frame(out, wpan);
    else if (printer->is_verbose || !(lines[event].details & VERBOSE))
        print_line(out, wpan, &lines[event]);
    ns_c_stdout_pass_blocks(c_stdout);
}

static struct ns_wpan_printer *printer_of(struct ns_bridge *bridge)
{
    if (!bridge->wpan_printer) {
        bridge->wpan_printer = ns_arena_alloc(&bridge->sim->arena, 1, sizeof *bridge->wpan_printer);
        *bridge->wpan_printer =
            (struct ns_wpan_printer){.listener.on_event = print_event, .bridge = bridge};
    }
    return bridge->wpan_printer;
}

static struct ns_wpan *wpan_at(struct ns_bridge *bridge, Tcl_Obj *word, struct ns_error *err)
{
    const struct ns_radio *radio = ns_tcl_object(bridge, word, NS_KIND_RADIO, err);

    if (!radio)
        return NULL;
    if (ns_is_a(&radio->mac->object, &ns_wpan_model))
        return (struct ns_wpan *)radio->mac;
    ns_fail(err, "node %" PRId32 " has no Mac/802_15_4", radio->id);
    ns_hint(err, "give node-config that -macType before the node is made");
    return NULL;
}

static int read_numbers(Tcl_Obj *const *args, size_t count, int64_t *numbers, struct ns_error *err)
{
    for (size_t i = 0; i < count; i++)
        if (ns_tcl_integer(args[i], 0, NS_WPAN_NO_BEACONS, &numbers[i], err) < 0)
            return -1;
    return 0;
}

/* wpan-set-up radio acknowledge report_failures verbose */
static int set_up(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_wpan *wpan = wpan_at(bridge, args[0], err);
    int64_t flags[3];

    if (!wpan || read_numbers(args + 1, NS_COUNT_OF(flags), flags, err) < 0)
        return -1;
    wpan->settings.acknowledge = flags[0];
    wpan->settings.report_failures = flags[1];
    wpan->listener = &printer_of(bridge)->listener;
    bridge->wpan_printer->is_verbose = flags[2];
    return 0;
}

/* wpan-start radio leads permits scan_order beacon_order superframe_order */
static int start(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_wpan *wpan = wpan_at(bridge, args[0], err);
    int64_t numbers[5];

    if (!wpan || read_numbers(args + 1, NS_COUNT_OF(numbers), numbers, err) < 0)
        return -1;

    const struct ns_wpan_plan plan = {.permits_association = numbers[1],
                                      .scan_order = (int32_t)numbers[2],
                                      .beacon_order = (uint8_t)numbers[3],
                                      .superframe_order = (uint8_t)numbers[4]};

    return numbers[0] ? ns_wpan_start_pan(wpan, plan, err) : ns_wpan_join(wpan, plan, err);
}

/* wpan-beacons radio beacon_order superframe_order. A node without a PAN starts none. */
static int set_beacons(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_wpan *wpan = wpan_at(bridge, args[0], err);
    int64_t orders[2];

    if (!wpan || read_numbers(args + 1, NS_COUNT_OF(orders), orders, err) < 0)
        return -1;
    if (orders[0] == NS_WPAN_NO_BEACONS || wpan->pan.id == NS_WPAN_NO_PAN)
        ns_wpan_set_beacons(wpan, NS_WPAN_NO_BEACONS, NS_WPAN_NO_BEACONS,
                            NS_WPAN_HAS_SENT_LAST_BEACON);
    else
        ns_wpan_set_beacons(wpan, (uint8_t)orders[0], (uint8_t)orders[1],
                            NS_WPAN_HAS_SENT_FIRST_BEACON);
    return 0;
}

/* wpan-switch radio is_on */
static int switch_node(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_wpan *wpan = wpan_at(bridge, args[0], err);
    int64_t is_on;

    if (!wpan || read_numbers(args + 1, 1, &is_on, err) < 0)
        return -1;
    ns_wpan_switch(wpan, is_on);
    return 0;
}

/* wpan-link sender receiver is_up */
static int set_link(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    const struct ns_wpan *sender = wpan_at(bridge, args[0], err);
    struct ns_wpan *receiver = sender ? wpan_at(bridge, args[1], err) : NULL;
    int64_t is_up;

    if (!receiver || read_numbers(args + 2, 1, &is_up, err) < 0)
        return -1;
    ns_wpan_set_link(receiver, sender->mac.radio->address, is_up);
    return 0;
}

const struct ns_verb ns_wpan_verbs[] = {
    {"wpan-set-up", 4, set_up},      {"wpan-start", 6, start},   {"wpan-beacons", 3, set_beacons},
    {"wpan-switch", 2, switch_node}, {"wpan-link", 3, set_link}, {0},
};

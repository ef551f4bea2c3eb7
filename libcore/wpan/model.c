/* The MAC of 802.15.4 as an object: its attributes, its role and its commands. */
#include <inttypes.h>

#include "wireless/channel.h"
#include "wpan/wpan.h"

enum { SCAN_ORDER_WITHOUT_BEACONS = 3 };

static const char *const roles[] = {"peer", "pan_coordinator", "coordinator", "device", "auto",
                                    NULL};

/* A device listens for two beacon intervals on each channel. */
static struct ns_wpan_plan plan_for(const struct ns_wpan_settings *settings, enum ns_wpan_role role)
{
    int64_t order = settings->beacon_order;
    bool leads = role == NS_WPAN_PAN_COORDINATOR;
    bool sends = leads || (role == NS_WPAN_COORDINATOR && settings->sends_beacons);

    return (struct ns_wpan_plan){
        .scan_order = (int32_t)(order == NS_WPAN_NO_BEACONS ? SCAN_ORDER_WITHOUT_BEACONS : order) +
                      (leads ? 0 : 1),
        .beacon_order = (uint8_t)(sends ? order : NS_WPAN_NO_BEACONS),
        .superframe_order =
            (uint8_t)(settings->superframe_order < order ? settings->superframe_order : order),
        .permits_association = role != NS_WPAN_DEVICE};
}

static int take_role(struct ns_wpan *self, enum ns_wpan_role role, struct ns_error *err)
{
    const struct ns_wpan_plan plan = plan_for(&self->settings, role);

    return role == NS_WPAN_PAN_COORDINATOR ? ns_wpan_start_pan(self, plan, err)
                                           : ns_wpan_join(self, plan, err);
}

/* Among the radios of its channel. */
static size_t position_of(const struct ns_radio *radio)
{
    size_t position = 0;

    while (radio->channel->radios.items[position] != radio)
        position++;
    return position;
}

static void on_role_due(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, role_timer);
    enum ns_wpan_role role = (enum ns_wpan_role)self->settings.role;
    struct ns_error err = {0};

    if (role == NS_WPAN_AUTOMATIC)
        role = position_of(self->mac.radio) == 0 ? NS_WPAN_PAN_COORDINATOR : NS_WPAN_COORDINATOR;
    if (take_role(self, role, &err) < 0)
        ns_sim_fail(self->mac.object.sim, &err);
}

static void wpan_start(struct ns_object *object)
{
    struct ns_wpan *self = (struct ns_wpan *)object;
    const struct ns_wpan_settings *settings = &self->settings;

    if (self->mac.radio)
        ns_wpan_energy_start(self);
    if (settings->role == NS_WPAN_PEER || !self->mac.radio)
        return;

    double turn = settings->role == NS_WPAN_AUTOMATIC ? (double)position_of(self->mac.radio) : 0;

    ns_timer_arm(object->sim, &self->role_timer,
                 fmax(settings->start + turn * settings->join_interval - object->sim->now, 0));
}

static void wpan_init(struct ns_object *object)
{
    struct ns_wpan *self = (struct ns_wpan *)object;

    self->mac.rate = 250000;
    self->mac.framing = NS_WPAN_FRAMING;
    ns_wpan_transceiver_init(self);
    ns_wpan_access_init(self);
    ns_wpan_sender_init(self);
    ns_wpan_receiver_init(self);
    ns_wpan_beacons_init(self);
    ns_wpan_pan_init(self);
    ns_wpan_coordinator_init(self);
    ns_wpan_energy_init(self);
    ns_timer_init(&self->role_timer, on_role_due);
    self->sender.beacon_number = (uint8_t)(ns_rng_integer(&object->sim->rng) % 256);
    self->sender.frame_number = (uint8_t)(ns_rng_integer(&object->sim->rng) % 256);
}

static int check_orders(int64_t beacon_order, int64_t superframe_order, struct ns_error *err)
{
    if (superframe_order <= beacon_order)
        return 0;
    ns_fail(err, "802.15.4 superframe_order %" PRId64 " is above beacon_order %" PRId64,
            superframe_order, beacon_order);
    return ns_hint(err, "the active part cannot outlast the time between beacons");
}

static int wpan_configure(struct ns_object *object, const struct ns_value *given,
                          struct ns_error *err)
{
    const struct ns_wpan_settings *settings = &((struct ns_wpan *)object)->settings;
    bool has_active_part = settings->superframe_order != NS_WPAN_NO_BEACONS;

    (void)given;
    if (settings->min_exponent > settings->max_exponent) {
        ns_fail(err, "802.15.4 min_exponent is above max_exponent");
        return ns_hint(err, "give both");
    }
    if (settings->beacon_order == NS_WPAN_NO_BEACONS &&
        (has_active_part || settings->sends_beacons || settings->sleeps)) {
        ns_fail(err, "802.15.4 %s needs beacons",
                has_active_part    ? "superframe_order"
                : settings->sleeps ? "sleeps"
                                   : "sends_beacons");
        return ns_hint(err, "give a beacon_order below 15");
    }
    return has_active_part ? check_orders(settings->beacon_order, settings->superframe_order, err)
                           : 0;
}

static int refuse_other_mac(const struct ns_radio *one, const struct ns_radio *other,
                            struct ns_error *err)
{
    if (one->mac->ops == other->mac->ops)
        return 0;
    ns_fail(err, "nodes %" PRId32 " and %" PRId32 " share a channel, and only one has 802.15.4",
            one->id, other->id);
    return ns_hint(err, "give each kind of MAC a channel of its own");
}

/* The first radio of a channel checks all the others. */
static int wpan_check(struct ns_object *object, struct ns_error *err)
{
    const struct ns_radio *radio = ((struct ns_wpan *)object)->mac.radio;

    if (!radio)
        return 0;

    const struct ns_channel *channel = radio->channel;
    size_t count = channel->radios.items[0] == radio ? channel->radios.count : 1;

    for (size_t i = 0; i < count; i++)
        if (refuse_other_mac(radio, channel->radios.items[i], err) < 0)
            return -1;
    return 0;
}

static void wpan_release(struct ns_object *object)
{
    struct ns_wpan *self = (struct ns_wpan *)object;

    free(self->transceiver.unweakened.items);
    ns_id_map_release(&self->receiver.last_numbers);
    ns_id_map_release(&self->receiver.cut_off);
    ns_id_map_release(&self->pan.children);
}

/* Returns NULL, with the error set, if no radio has the MAC. */
static struct ns_wpan *called(const struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = (struct ns_wpan *)call->object;

    if (self->mac.radio)
        return self;
    ns_fail(err, "this MAC belongs to no radio");
    ns_hint(err, "name it as the mac of one");
    return NULL;
}

static int run_start_pan(struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = called(call, err);

    return self ? take_role(self, NS_WPAN_PAN_COORDINATOR, err) : -1;
}

static int run_join(struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = called(call, err);

    if (!self)
        return -1;
    return take_role(
        self, self->settings.role == NS_WPAN_DEVICE ? NS_WPAN_DEVICE : NS_WPAN_COORDINATOR, err);
}

static int run_start_beacons(struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = called(call, err);

    if (!self || check_orders(call->args[0].integer, call->args[1].integer, err) < 0)
        return -1;
    if (self->pan.id == NS_WPAN_NO_PAN) {
        ns_fail(err, "node %" PRId32 " has no PAN to send beacons for", self->mac.radio->id);
        return ns_hint(err, "let it start or join one first");
    }
    ns_wpan_set_beacons(self, (uint8_t)call->args[0].integer, (uint8_t)call->args[1].integer,
                        NS_WPAN_HAS_SENT_FIRST_BEACON);
    return 0;
}

static int run_stop_beacons(struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = called(call, err);

    if (!self)
        return -1;
    ns_wpan_set_beacons(self, NS_WPAN_NO_BEACONS, NS_WPAN_NO_BEACONS, NS_WPAN_HAS_SENT_LAST_BEACON);
    return 0;
}

static int run_switch(struct ns_call *call, struct ns_error *err)
{
    struct ns_wpan *self = called(call, err);

    if (!self)
        return -1;
    ns_wpan_switch(self, strcmp(call->command->name, "switch_on") == 0);
    return 0;
}

static int run_link(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    ns_wpan_set_link((struct ns_wpan *)call->object,
                     ((struct ns_node *)call->args[0].object)->address,
                     strcmp(call->command->name, "notice") == 0);
    return 0;
}

#define SETTING(name) NS_FIELD_AS(#name, struct ns_wpan, settings.name)

static const struct ns_attr wpan_attrs[] = {
    {SETTING(role), NS_CHOICE(roles, "peer"), NULL,
     "A peer joins no PAN; a pan_coordinator starts one; a device joins one; a coordinator also "
     "lets others join. With auto, the channel's first radio starts a PAN, and the rest join in "
     "turn as coordinators",
     NS_FIXED},
    {SETTING(start), NS_SECONDS, "0", "0", NS_MAX_TIME, NULL,
     "Time at which it begins to start or to join a PAN", NS_FIXED},
    {SETTING(join_interval), NS_SECONDS, "1", "0", NS_MAX_TIME, NULL,
     "With the role auto, the time from one radio's start to that of the next", NS_FIXED},
    {SETTING(beacon_order), NS_PLAIN, "15", "0", "15", NULL,
     "The PAN has a beacon every 15.36 ms times 2 to this power, or with 15 none; a device needs "
     "it to scan for long enough",
     NS_FIXED},
    {SETTING(superframe_order), NS_PLAIN, "15", "0", "15", NULL,
     "The PAN is active for 15.36 ms times 2 to this power after each beacon, or with 15 always",
     NS_FIXED},
    {SETTING(sends_beacons), NS_FLAG(false), NULL,
     "A coordinator sends beacons of its own once it has joined, as a PAN coordinator does",
     NS_FIXED},
    {SETTING(sleeps), NS_FLAG(false), NULL,
     "A device sleeps from the end of each active part until the next beacon, and every role sends "
     "only in the active part",
     NS_FIXED},
    {SETTING(acknowledge), NS_FLAG(true), NULL,
     "A packet for one neighbour asks for an acknowledgement, and is sent again without one"},
    {SETTING(report_failures), NS_FLAG(true), NULL,
     "The routing is told of a packet that the MAC gives up"},
    {SETTING(min_exponent), NS_PLAIN, "3", "0", "8", NULL,
     "A frame's first backoff has fewer slots than 2 to this power (macMinBE)"},
    {SETTING(max_exponent), NS_PLAIN, "5", "0", "8", NULL,
     "No backoff has as many slots as 2 to this power (macMaxBE)"},
    {SETTING(max_backoffs), NS_PLAIN, "4", "0", "100", NULL,
     "Most further backoffs after a busy channel, before a frame is given up (macMaxCSMABackoffs)"},
    {SETTING(max_retries), NS_PLAIN, "3", "0", "100", NULL,
     "Most repeats of a frame that gets no acknowledgement (macMaxFrameRetries)"},
    {SETTING(stalls), NS_FLAG(true), NULL,
     "As in ns-2, a broadcast or a beacon that comes just as the MAC is about to send stops it "
     "until a neighbour sends it a frame"},
    {SETTING(ns2_sizes), NS_FLAG(false), NULL,
     "As in ns-2, a packet's size is taken modulo 256, and one above 120 bytes then silences its "
     "node; otherwise such packets are dropped"},
    {SETTING(ns2_sleep_time), NS_SECONDS, "1e9", "0", NS_MAX_TIME, NULL,
     "After this time, a node with a battery and no children sleeps as in ns-2: after each packet "
     "and beacon, until its next packet or beacon",
     NS_FIXED},
    {0},
};

static const struct ns_attr order_args[] = {
    {NS_ARGUMENT("beacon_order", int64_t), NS_PLAIN, NULL, "0", "14"},
    {NS_ARGUMENT("superframe_order", int64_t), NS_PLAIN, NULL, "0", "14"},
    {0},
};

static const struct ns_attr node_args[] = {
    {NS_ARGUMENT("node", struct ns_node *), NS_REFERS(NS_KIND_NODE)},
    {0},
};

static const struct ns_command wpan_commands[] = {
    {"start_pan", run_start_pan, .doc = "Scan, and then start a PAN as its coordinator"},
    {"join", run_join, .doc = "Scan, and then join the first PAN that is heard"},
    {"start_beacons", run_start_beacons,
     .doc = "Send periodic beacons with these orders; the node must be in a PAN",
     .args = order_args},
    {"stop_beacons", run_stop_beacons, .doc = "Make the next periodic beacon the last"},
    {"switch_off", run_switch,
     .doc = "Drop the frames that the MAC holds, and neither send nor hear any more"},
    {"switch_on", run_switch, .doc = "Send and hear again, after switch_off"},
    {"ignore", run_link, .doc = "Notice no more frames of a node", .args = node_args},
    {"notice", run_link, .doc = "Notice the frames of a node again", .args = node_args},
    {0},
};

static const struct ns_mac_ops wpan_ops = {.frame_starts = ns_wpan_frame_starts,
                                           .frame_ends = ns_wpan_frame_ends,
                                           .poll = ns_wpan_poll,
                                           .pay = ns_wpan_pay_for_frame,
                                           .applies_losses = true};

const struct ns_model ns_wpan_model = {
    .kind = NS_KIND_MAC,
    .name = "802.15.4",
    .doc = "IEEE 802.15.4 at 250 kb/s for sensor networks, with or without a PAN and beacons",
    .parent = &ns_mac_model,
    .size = sizeof(struct ns_wpan),
    .attrs = wpan_attrs,
    .commands = wpan_commands,
    .ops = &wpan_ops,
    .init = wpan_init,
    .configure = wpan_configure,
    .check = wpan_check,
    .start = wpan_start,
    .release = wpan_release,
};

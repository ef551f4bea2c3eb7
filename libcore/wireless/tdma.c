/* ns-2's Mac/Tdma. A round has a preamble slot, and then one slot for each such MAC of the
 * simulation. In the preamble each announces its receiver, without a frame, and in any other slot
 * only the sender and its receivers have their radios on. */
#include "wireless/mac.h"

enum { HEADER_BYTES = 52, UNICAST_DURATION = 5, PREAMBLE = -1 };

#define FIRST_LOG 1     /* seconds */
#define LOG_INTERVAL 10 /* at which ns-2 charges a sleeping radio */

struct tdma {
    struct ns_mac mac;
    struct tdma *first;              /* of the simulation, which has the schedule */
    NS_ARRAY(struct tdma *) members; /* in the order of their slots */
    int64_t slot_size;
    int64_t slot;      /* that comes next: a place among the members, or PREAMBLE */
    int32_t announced; /* its receiver in this round, or NS_NO_HOP */
    bool is_on, is_sending;
    bool is_receiving, is_readable;
    struct ns_timer slot_timer, end_timer, log_timer;
};

extern const struct ns_model ns_tdma_model;

/* As in ns-2, a radio stays as it is while the battery has paid for this instant. */
static void turn(struct tdma *self, bool is_on)
{
    struct ns_radio *radio = self->mac.radio;

    self->is_on = is_on && !(radio->ifq.is_paused && !self->mac.packet);
    if (radio->battery.is_present && radio->object.sim->now > radio->battery.paid_until)
        ns_phy_set_asleep(radio, !self->is_on, false);
}

static void report_overlap(const struct tdma *self, const char *what)
{
    ns_sim_report(self->mac.object.sim, "slot_overrun",
                  NS_TABLE_OF(NS_INT_AT("node", self->mac.radio->id), NS_TEXT_AT("why", what)));
}

static void poll(struct ns_mac *mac)
{
    if (!ns_mac_take(mac))
        return;

    struct ns_air *air = ns_air_of(mac->radio, mac->packet);

    air->duration = air->receiver == NS_BROADCAST ? 0 : UNICAST_DURATION;
}

static void use_own_slot(struct tdma *self)
{
    if (self->announced == NS_NO_HOP) {
        turn(self, false);
        return;
    }
    if (self->is_sending || self->is_receiving) {
        report_overlap(self, "cannot_send");
        return;
    }

    struct ns_frame *frame = ns_mac_data_frame(&self->mac);

    frame->airtime = 8.0 * frame->size / self->mac.rate;
    turn(self, true);
    ns_phy_set_asleep(self->mac.radio, false, true);
    self->is_sending = true;
    ns_timer_arm(frame->sim, &self->end_timer, frame->airtime);
    ns_mac_send(frame);
}

static void on_end(struct ns_timer *timer)
{
    struct tdma *self = NS_OWNER(timer, struct tdma, end_timer);

    self->is_sending = false;
    self->announced = NS_NO_HOP;
    ns_mac_succeed(&self->mac);
    turn(self, false);
    poll(&self->mac);
}

static void on_slot(struct ns_timer *timer)
{
    struct tdma *self = NS_OWNER(timer, struct tdma, slot_timer);
    const struct ns_mac *mac = &self->mac;

    if (!mac->radio)
        return;
    ns_timer_arm(mac->object.sim, timer, 8.0 * (double)self->slot_size / mac->rate);
    if (self->slot == PREAMBLE || (size_t)self->slot == self->first->members.count) {
        self->slot = 0;
        turn(self, true);
        self->announced = mac->packet ? ns_air_of(mac->radio, mac->packet)->receiver : NS_NO_HOP;
        return;
    }

    const struct tdma *owner = self->first->members.items[self->slot++];

    if (owner == self)
        use_own_slot(self);
    else
        turn(self, owner->announced == mac->radio->address || owner->announced == NS_BROADCAST);
}

static void on_log(struct ns_timer *timer)
{
    struct ns_radio *radio = NS_OWNER(timer, struct tdma, log_timer)->mac.radio;

    if (!radio || !radio->battery.is_present)
        return;
    if (radio->phy.is_asleep && radio->object.sim->now > radio->battery.paid_until)
        ns_battery_log(radio);
    ns_timer_arm(radio->object.sim, timer, LOG_INTERVAL);
}

static bool frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power, bool is_readable)
{
    struct tdma *self = (struct tdma *)mac;

    (void)power;
    if (!self->is_on || !ns_mac_understands(mac, frame))
        return false;
    if (self->is_sending && is_readable)
        report_overlap(self, "receives_while_sending");
    if (self->is_receiving) {
        report_overlap(self, "cannot_receive");
        return false;
    }
    self->is_receiving = true;
    self->is_readable = is_readable && !self->is_sending;
    return true;
}

/* ns-2's MAC accepts the frame, and its link layer then discards all but ARP's. */
static void report_unreadable(const struct ns_mac *mac, const struct ns_frame *frame)
{
    struct ns_air *air = ns_air_of(mac->radio, frame->packet);

    air->hops++;
    ns_mac_report(mac->radio, NS_DECODE, frame, false, NULL);
    air->hops--;
    ns_mac_report(mac->radio, NS_DISCARD, frame, false, "spoilt");
}

static void frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power)
{
    struct tdma *self = (struct tdma *)mac;

    (void)power;
    self->is_receiving = false;
    turn(self, false);
    if (mac->radio->phy.is_down)
        return;
    if (!ns_mac_is_addressed(mac, frame))
        ns_mac_report(mac->radio, NS_DISCARD, frame, true, "not_addressed");
    else if (self->is_readable || frame->type == &ns_arp_type)
        ns_mac_pass_up(mac, frame);
    else
        report_unreadable(mac, frame);
}

static void ns2_fields(int32_t fields[4])
{
    fields[3] = 0;
}

static void join_schedule(struct tdma *self)
{
    const struct ns_sim *sim = self->mac.object.sim;

    self->first = self;
    for (size_t i = 0; i < sim->objects[NS_KIND_MAC].count && self->first == self; i++)
        if (ns_is_a(sim->objects[NS_KIND_MAC].items[i], &ns_tdma_model))
            self->first = (struct tdma *)sim->objects[NS_KIND_MAC].items[i];
    NS_PUSH(self->first->members, self);
}

static void tdma_init(struct ns_object *object)
{
    struct tdma *self = (struct tdma *)object;

    self->mac.framing = HEADER_BYTES;
    self->slot = PREAMBLE;
    self->announced = NS_NO_HOP;
    ns_timer_init(&self->slot_timer, on_slot);
    ns_timer_init(&self->end_timer, on_end);
    ns_timer_init(&self->log_timer, on_log);
}

static int tdma_configure(struct ns_object *object, const struct ns_value *settings,
                          struct ns_error *err)
{
    struct tdma *self = (struct tdma *)object;

    (void)settings;
    (void)err;
    if (self->first)
        return 0;
    join_schedule(self);
    ns_timer_arm(object->sim, &self->log_timer, FIRST_LOG);
    ns_timer_arm(object->sim, &self->slot_timer, 0);
    return 0;
}

static int tdma_check(struct ns_object *object, struct ns_error *err)
{
    const struct tdma *self = (struct tdma *)object;

    if (object->sim->is_lenient ||
        (self->slot_size == self->first->slot_size && self->mac.rate == self->first->mac.rate))
        return 0;
    ns_fail(err, "the tdma MACs differ in their slot_size or rate");
    return ns_hint(err, "give all the same, for they share one schedule");
}

static void tdma_release(struct ns_object *object)
{
    free(((struct tdma *)object)->members.items);
}

static const struct ns_attr attrs[] = {
    {NS_FIELD(struct ns_mac, rate), NS_RATE, "2Mb", "1b", "1Gb", "bandwidth_",
     "Rate at which it sends frames", NS_FIXED},
    {NS_FIELD(struct tdma, slot_size), NS_BYTES, "1500", "1", NS_MAX_SIZE, "slot_packet_len_",
     "Size of the frame that fills a slot; a frame has 52 bytes more than its packet", NS_FIXED},
    {0},
};

const struct ns_model ns_tdma_model = {
    .kind = NS_KIND_MAC,
    .name = "tdma",
    .ns2 = "Mac/Tdma",
    .doc = "Gives each radio one slot in a round, and lets it sleep through the slots that are not "
           "for it",
    .parent = &ns_mac_model,
    .size = sizeof(struct tdma),
    .attrs = attrs,
    .ops = &(const struct ns_mac_ops){.frame_starts = frame_starts,
                                      .frame_ends = frame_ends,
                                      .poll = poll,
                                      .ns2_fields = ns2_fields},
    .init = tdma_init,
    .configure = tdma_configure,
    .check = tdma_check,
    .release = tdma_release,
};

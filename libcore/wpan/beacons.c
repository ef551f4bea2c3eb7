/* Periodic beacons: those that a coordinator sends, and those that a device tracks. */
#include "wpan/wpan.h"

enum {
    BEACON_BYTES = 12,
    PENDING_ADDRESS_BYTES = 8,
    SHORT_REQUEST_BYTES = 8,
    MOST_MISSED_BEACONS = 4
};

/* A beacon takes the place of an ACK. In ns-2 the frame that it was for then stays in the MAC. */
static void give_up_ack(struct ns_wpan *self)
{
    struct ns_wpan_sender *sender = &self->sender;

    if (!self->settings.stalls &&
        (sender->next == NS_WPAN_OWED_ACK || sender->going_out == NS_WPAN_OWED_ACK))
        ns_wpan_ack_is_sent(self);
    else if (sender->going_out == NS_WPAN_OWED_ACK)
        sender->going_out = NS_WPAN_NOTHING;
}

static void prepare_beacon(struct ns_wpan *self)
{
    give_up_ack(self);
    ns_wpan_force_mode(self, NS_WPAN_SENDING);
    self->sender.next = NS_WPAN_OWN_BEACON;
    self->beacons.is_prepared = true;
    ns_wpan_arm(self, &self->beacons.own, NS_WPAN_TURNAROUND);
}

/* The last beacon has the order NS_WPAN_NO_BEACONS, and so ends the superframes. */
static void send_beacon(struct ns_wpan *self)
{
    struct ns_wpan_beacons *beacons = &self->beacons;
    struct ns_wpan_draft draft = ns_wpan_draft(self, NS_WPAN_BEACON, NS_BROADCAST);
    bool has_pending = self->pan.response_kept.pending;

    draft.size = BEACON_BYTES + (has_pending ? PENDING_ADDRESS_BYTES : 0);
    draft.header.pending = has_pending ? self->pan.response.receiver : NS_WPAN_NOBODY;
    draft.header.beacon_order = beacons->beacon_order;
    draft.header.superframe_order = beacons->superframe_order;
    draft.header.permits_association = self->pan.permits_association;

    const struct ns_superframe own = ns_superframe_of(&draft.header, draft.size, ns_wpan_now(self));

    *(ns_wpan_is_scanning(self) ? &self->pan.scan.set_aside.own : &self->superframes.own) = own;
    beacons->is_prepared = false;
    beacons->is_periodic = own.is_known;
    ns_wpan_force_mode(self, NS_WPAN_SENDING);
    ns_wpan_transmit(self, NS_WPAN_OWN_BEACON, &draft);
    if (own.is_known)
        ns_wpan_arm(self, &beacons->own, own.interval - NS_WPAN_TURNAROUND);
}

static void on_own_timer(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, beacons.own);

    if (self->beacons.is_prepared)
        send_beacon(self);
    else
        prepare_beacon(self);
}

void ns_wpan_set_beacons(struct ns_wpan *self, uint8_t beacon_order, uint8_t superframe_order,
                         enum ns_wpan_event announcement)
{
    struct ns_wpan_beacons *beacons = &self->beacons;

    beacons->beacon_order = beacon_order;
    beacons->superframe_order = superframe_order;
    beacons->announcement = announcement;
    if (beacons->is_periodic)
        return;
    if (beacon_order == NS_WPAN_NO_BEACONS) {
        beacons->announcement = NS_WPAN_NO_EVENT;
        ns_wpan_tell(self, announcement);
        return;
    }
    beacons->is_periodic = true;
    ns_wpan_stay_awake(self);
    prepare_beacon(self);
}

void ns_wpan_beacon_is_sent(struct ns_wpan *self)
{
    enum ns_wpan_event announcement = self->beacons.announcement;

    self->beacons.announcement = NS_WPAN_NO_EVENT;
    if (announcement != NS_WPAN_NO_EVENT)
        ns_wpan_tell(self, announcement);
    ns_wpan_force_mode(self, NS_WPAN_LISTENING);
    ns_wpan_mode_is_set(self);
    ns_wpan_resume_access(self);
    ns_wpan_look_for_work(self);
}

/* The timer expires a turnaround before each beacon that is expected. */
static void expect_beacon(struct ns_wpan *self)
{
    ns_timer_arm(self->mac.object.sim, &self->beacons.tracking,
                 ns_superframe_until_next(&self->superframes.coordinators, ns_wpan_now(self)));
}

static void on_active_part_over(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, beacons.active_part);

    ns_phy_set_asleep(self->mac.radio, true, false);
}

/* Only a device sleeps, for others may want to join a coordinator at any time. */
static void plan_sleep(struct ns_wpan *self)
{
    const struct ns_superframe *superframe = &self->superframes.coordinators;

    if (self->settings.sleeps && !self->pan.permits_association && !self->beacons.is_periodic &&
        superframe->is_known && superframe->active < superframe->interval)
        ns_timer_arm(self->mac.object.sim, &self->beacons.active_part,
                     ns_superframe_active_end(superframe) - ns_wpan_now(self));
}

void ns_wpan_stay_awake(struct ns_wpan *self)
{
    ns_timer_cancel(&self->beacons.active_part);
    if (self->settings.sleeps)
        ns_phy_set_asleep(self->mac.radio, false, false);
}

static void on_beacon_due(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, beacons.tracking);

    ns_wpan_stay_awake(self);
    if (!self->superframes.coordinators.is_known)
        return;
    give_up_ack(self);
    if (self->sender.next != NS_WPAN_OWN_BEACON)
        ns_wpan_listen(self);
    if (!self->settings.stalls)
        ns_wpan_look_for_work(self);
    if (self->beacons.missed++ <= MOST_MISSED_BEACONS)
        expect_beacon(self);
    else
        ns_wpan_lose_coordinator(self);
}

static void track(struct ns_wpan *self)
{
    self->beacons.missed = 0;
    plan_sleep(self);
    if (!self->superframes.coordinators.is_known) {
        ns_timer_cancel(&self->beacons.tracking);
    } else if (!self->beacons.tracking.pending) {
        expect_beacon(self);
        ns_wpan_look_for_work(self);
    }
}

/* A device that has joined uses its short address. */
static void ask_for_pending(struct ns_wpan *self)
{
    struct ns_wpan_draft request = ns_wpan_draft(self, NS_WPAN_DATA_REQUEST, self->pan.coordinator);

    request.size = SHORT_REQUEST_BYTES;
    ns_wpan_send(self, NS_WPAN_COMMAND, request);
}

void ns_wpan_take_beacon(struct ns_wpan *self, const struct ns_frame *beacon)
{
    const struct ns_wpan_header header = ns_wpan_header_of(beacon);
    struct ns_superframes *known = &self->superframes;

    self->pan.has_heard_coordinator = true;
    known->coordinators =
        ns_superframe_of(&header, beacon->size, ns_wpan_now(self) - beacon->airtime);
    self->doze.last_beacon = known->coordinators.start;
    ns_wpan_resume_access(self);
    /* In ns-2, a device that joined before the beacons began would wait for a lost one for good. */
    if (self->beacons.is_tracking || !self->settings.stalls || self->settings.sleeps)
        track(self);
    if (header.pending != self->mac.radio->address && self->access.step == NS_WPAN_NO_ACCESS)
        ns_wpan_doze(self);
    if (header.pending == self->mac.radio->address &&
        !self->sender.held[NS_WPAN_COMMAND].is_present)
        ask_for_pending(self);
}

void ns_wpan_beacons_init(struct ns_wpan *self)
{
    ns_timer_init(&self->beacons.own, on_own_timer);
    ns_timer_init(&self->beacons.tracking, on_beacon_due);
    ns_timer_init(&self->beacons.active_part, on_active_part_over);
}

/* Starting a PAN, joining one by association, and finding a lost coordinator again. */
#include <inttypes.h>

#include "wpan/wpan.h"

#define RETRY_AFTER 1.0 /* seconds */

static void leave(struct ns_wpan *self)
{
    self->pan.id = NS_WPAN_NO_PAN;
    self->pan.coordinator = NS_WPAN_NOBODY;
    self->pan.task = NS_WPAN_NO_TASK;
}

static void stop_tracking(struct ns_wpan *self)
{
    self->beacons.is_tracking = false;
    ns_timer_cancel(&self->beacons.tracking);
    ns_wpan_stay_awake(self);
}

static void scan_to_join(struct ns_wpan *self)
{
    ns_wpan_tell(self, NS_WPAN_STARTS_DEVICE);
    stop_tracking(self);
    ns_wpan_begin_scan(self, NS_WPAN_SCANS_TO_JOIN);
}

static int adopt(struct ns_wpan *self, struct ns_wpan_plan plan, struct ns_error *err)
{
    if (self->pan.task != NS_WPAN_NO_TASK) {
        ns_fail(err, "node %" PRId32 " is still starting or joining a PAN", self->mac.radio->id);
        return ns_hint(err, "give the command once, or later");
    }
    ns_timer_cancel(&self->pan.retry);
    self->pan.plan = plan;
    return 0;
}

int ns_wpan_start_pan(struct ns_wpan *self, struct ns_wpan_plan plan, struct ns_error *err)
{
    if (adopt(self, plan, err) < 0)
        return -1;
    ns_wpan_tell(self, NS_WPAN_STARTS_PAN);
    stop_tracking(self);
    ns_wpan_begin_scan(self, NS_WPAN_SCANS_TO_START);
    return 0;
}

int ns_wpan_join(struct ns_wpan *self, struct ns_wpan_plan plan, struct ns_error *err)
{
    if (adopt(self, plan, err) < 0)
        return -1;
    scan_to_join(self);
    return 0;
}

static void on_retry(struct ns_timer *timer)
{
    scan_to_join(NS_OWNER(timer, struct ns_wpan, pan.retry));
}

static void fail_to_join(struct ns_wpan *self, enum ns_wpan_event event)
{
    ns_wpan_tell(self, event);
    leave(self);
    ns_timer_cancel(&self->pan.timer);
    ns_timer_arm(self->mac.object.sim, &self->pan.retry, RETRY_AFTER);
    ns_wpan_look_for_work(self);
}

/* Returns whether the plan has any. */
static bool begin_beacons(struct ns_wpan *self, enum ns_wpan_event announcement)
{
    const struct ns_wpan_plan *plan = &self->pan.plan;

    if (plan->beacon_order == NS_WPAN_NO_BEACONS)
        return false;
    ns_wpan_tell(self, NS_WPAN_BEGINS_BEACONS);
    ns_wpan_set_beacons(self, plan->beacon_order, plan->superframe_order, announcement);
    return true;
}

static void found_pan(struct ns_wpan *self)
{
    ns_wpan_set_channel(self, 0);
    self->pan.id = self->mac.radio->id;
    self->pan.coordinator = self->mac.radio->address;
    self->pan.permits_association = true;
    self->pan.has_beacons = self->pan.plan.beacon_order != NS_WPAN_NO_BEACONS;
    if (!begin_beacons(self, NS_WPAN_HAS_STARTED_PAN))
        ns_wpan_tell(self, NS_WPAN_HAS_STARTED_PAN);
}

static void request_association(struct ns_wpan *self)
{
    struct ns_wpan_pan *pan = &self->pan;

    if (!pan->scan.has_found) {
        fail_to_join(self, NS_WPAN_FINDS_NO_COORDINATOR);
        return;
    }
    ns_wpan_set_channel(self, pan->scan.found.channel);
    pan->id = pan->scan.found.pan;
    pan->coordinator = pan->scan.found_at;
    pan->has_beacons = pan->scan.found.beacon_order != NS_WPAN_NO_BEACONS;
    pan->task = NS_WPAN_REQUESTS;
    ns_wpan_tell(self, NS_WPAN_CHOOSES_COORDINATOR);
    ns_wpan_send(self, NS_WPAN_COMMAND,
                 ns_wpan_draft(self, NS_WPAN_ASSOCIATION_REQUEST, pan->coordinator));
}

/* A node with children keeps its place. */
static void give_up_coordinator(struct ns_wpan *self)
{
    self->superframes.coordinators.is_known = false;
    if (self->pan.children.count > 0) {
        ns_wpan_tell(self, NS_WPAN_STAYS_ORPHAN);
        return;
    }
    leave(self);
    ns_wpan_tell(self, NS_WPAN_GIVES_UP_COORDINATOR);
    scan_to_join(self);
}

void ns_wpan_scan_is_over(struct ns_wpan *self)
{
    enum ns_wpan_task task = self->pan.task;

    ns_wpan_end_scan(self);
    if (task == NS_WPAN_SCANS_TO_START)
        found_pan(self);
    else if (task == NS_WPAN_SCANS_TO_JOIN)
        request_association(self);
    else
        give_up_coordinator(self);
    ns_wpan_look_for_work(self);
}

static void request_is_done(struct ns_wpan *self, enum ns_wpan_outcome outcome)
{
    if (outcome != NS_WPAN_SUCCESS) {
        fail_to_join(self, outcome == NS_WPAN_NO_ACK ? NS_WPAN_FAILS_FOR_NO_ACK
                                                     : NS_WPAN_FAILS_FOR_BUSY_CHANNEL);
        return;
    }
    ns_wpan_tell(self, NS_WPAN_REQUEST_IS_ACKNOWLEDGED);
    self->pan.task = NS_WPAN_RESTS;
    ns_wpan_request_mode(self, NS_WPAN_OFF);
    ns_wpan_arm(self, &self->pan.timer, NS_WPAN_RESPONSE_WAIT);
}

static void poll_is_done(struct ns_wpan *self, enum ns_wpan_outcome outcome)
{
    if (outcome != NS_WPAN_SUCCESS) {
        fail_to_join(self, NS_WPAN_FAILS_FOR_NO_RESPONSE);
        return;
    }
    ns_wpan_tell(self, NS_WPAN_POLL_IS_ACKNOWLEDGED);
    self->pan.task = NS_WPAN_AWAITS_RESPONSE;
    ns_wpan_arm(self, &self->pan.timer, NS_WPAN_RESPONSE_WAIT);
}

void ns_wpan_command_is_done(struct ns_wpan *self, enum ns_wpan_message message,
                             enum ns_wpan_outcome outcome)
{
    if (message == NS_WPAN_ASSOCIATION_RESPONSE && outcome == NS_WPAN_SUCCESS)
        ns_timer_cancel(&self->pan.response_kept);
    else if (message == NS_WPAN_BEACON_REQUEST || message == NS_WPAN_ORPHAN_NOTICE)
        ns_wpan_scan_has_sent(self, outcome);
    else if (message == NS_WPAN_ASSOCIATION_REQUEST)
        request_is_done(self, outcome);
    else if (message == NS_WPAN_DATA_REQUEST && self->pan.task == NS_WPAN_POLLS)
        poll_is_done(self, outcome);
    else if (message == NS_WPAN_DATA_REQUEST)
        ns_wpan_look_for_work(self);
}

static void on_timer(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, pan.timer);

    if (ns_wpan_is_scanning(self)) {
        ns_wpan_scan_next_channel(self);
    } else if (self->pan.task == NS_WPAN_RESTS) {
        self->pan.task = NS_WPAN_POLLS;
        ns_wpan_tell(self, NS_WPAN_SENDS_POLL);
        ns_wpan_send_at_once(self, NS_WPAN_COMMAND,
                             ns_wpan_draft(self, NS_WPAN_DATA_REQUEST, self->pan.coordinator));
    } else {
        fail_to_join(self, NS_WPAN_FAILS_FOR_NO_RESPONSE);
    }
}

static void associate(struct ns_wpan *self)
{
    ns_timer_cancel(&self->pan.timer);
    self->pan.task = NS_WPAN_NO_TASK;
    self->pan.permits_association = self->pan.plan.permits_association;
    ns_wpan_tell(self, NS_WPAN_GETS_RESPONSE);
    ns_wpan_tell(self, NS_WPAN_HAS_ASSOCIATED);
    self->beacons.is_tracking = self->pan.has_beacons;
    if (self->beacons.is_tracking)
        ns_wpan_tell(self, NS_WPAN_BEGINS_TRACKING);
    begin_beacons(self, NS_WPAN_HAS_SENT_FIRST_BEACON);
    ns_wpan_look_for_work(self);
}

void ns_wpan_take_response(struct ns_wpan *self, const struct ns_frame *response)
{
    bool is_realignment = ns_wpan_header_of(response).message == NS_WPAN_REALIGNMENT;

    if (is_realignment && self->pan.task == NS_WPAN_SCANS_AS_ORPHAN) {
        ns_wpan_end_scan(self);
        ns_wpan_tell(self, NS_WPAN_FINDS_COORDINATOR_AGAIN);
        ns_wpan_look_for_work(self);
    } else if (!is_realignment && self->pan.task == NS_WPAN_AWAITS_RESPONSE) {
        associate(self);
    }
}

void ns_wpan_lose_coordinator(struct ns_wpan *self)
{
    ns_wpan_tell(self, NS_WPAN_LOSES_COORDINATOR);
    ns_wpan_begin_scan(self, NS_WPAN_SCANS_AS_ORPHAN);
}

void ns_wpan_pan_init(struct ns_wpan *self)
{
    leave(self);
    ns_timer_init(&self->pan.timer, on_timer);
    ns_timer_init(&self->pan.retry, on_retry);
}

/* CSMA-CA, unslotted and slotted, and its suspension until the next superframe. */
#include <math.h>

#include "wpan/wpan.h"

enum { MOST_MISSED_BEACONS = 4 };

static const struct ns_wpan_draft *draft_of(const struct ns_wpan *self)
{
    return &self->sender.held[self->access.rank].draft;
}

/* Where devices sleep, every frame must keep to the active part. */
static bool is_upward(const struct ns_wpan *self, int32_t receiver)
{
    if (self->settings.sleeps &&
        self->superframes.own.is_known != self->superframes.coordinators.is_known)
        return self->superframes.coordinators.is_known;
    return receiver == (self->pan.has_heard_coordinator ? self->pan.coordinator : NS_BROADCAST);
}

/* The superframe that a frame belongs to, which the node may not know. */
static const struct ns_superframe *home_of(const struct ns_wpan *self, int32_t receiver)
{
    return is_upward(self, receiver) ? &self->superframes.coordinators : &self->superframes.own;
}

static double align(const struct ns_wpan *self, int32_t receiver, double wait)
{
    const struct ns_superframes *known = &self->superframes;
    const struct ns_superframe *home = home_of(self, receiver);

    if (!ns_wpan_is_slotted(self))
        return wait;
    if (!home->is_known)
        home = known->own.is_known ? &known->own : &known->coordinators;
    return ns_superframe_align(home, ns_wpan_now(self), wait);
}

double ns_wpan_until_boundary(const struct ns_wpan *self, int32_t receiver)
{
    return align(self, receiver, 0);
}

static double start_of(const struct ns_wpan *self, const struct ns_superframe *home)
{
    return home == &self->superframes.own ? home->start : self->access.coordinators_start;
}

static double past_lead(const struct ns_wpan *self, double wait)
{
    const struct ns_superframe *home = home_of(self, draft_of(self)->receiver);

    if (!home->is_known)
        return wait;

    double elapsed = ns_wpan_now(self) - start_of(self, home);
    double lead = home->lead * ns_wpan_seconds(NS_WPAN_SLOT);

    return elapsed + wait < lead ? lead - elapsed : wait;
}

/* ns-2 rounds the end down to whole seconds, and so often takes the coordinator for lost. */
static bool seems_stale(const struct ns_wpan *self, const struct ns_superframe *home)
{
    double patience = MOST_MISSED_BEACONS * ns_wpan_seconds(home->interval);

    return home != &self->superframes.own && !self->settings.sleeps &&
           floor(ns_superframe_active_end(home)) + patience < ns_wpan_now(self);
}

/* The slots by which a wait passes the end of the active part; negative if it does not. */
static int32_t overrun(const struct ns_wpan *self, double wait)
{
    const struct ns_superframe *home = home_of(self, draft_of(self)->receiver);
    double now = ns_wpan_now(self), slot = ns_wpan_seconds(NS_WPAN_SLOT);

    if (!home->is_known || seems_stale(self, home))
        return -1;

    double elapsed = now + wait - start_of(self, home);

    return (int32_t)fmin(elapsed / slot - home->lead, 1e9) + (fmod(elapsed, slot) > 0) -
           (home->active / NS_WPAN_SLOT - home->lead);
}

static bool fits(const struct ns_wpan *self, const struct ns_wpan_draft *draft, double wait,
                 int32_t assessments)
{
    double now = ns_wpan_now(self);

    double length = assessments == 0 ? align(self, draft->receiver, 0) : 0;

    for (int32_t i = 0; i < assessments; i++)
        length = align(self, draft->receiver, length + ns_wpan_seconds(NS_WPAN_ASSESSMENT));
    return ns_superframes_fit(&self->superframes, now,
                              now + wait + length + ns_wpan_airtime(draft->size), draft->size,
                              draft->header.wants_ack);
}

bool ns_wpan_fits_now(const struct ns_wpan *self, const struct ns_wpan_draft *draft)
{
    return fits(self, draft, align(self, draft->receiver, 0), 0);
}

static int32_t assessments_to_come(const struct ns_wpan *self)
{
    return (ns_wpan_is_slotted(self) ? 2 : 1) - self->access.idle_count;
}

/* Without a superframe of its own or of its coordinator, no beacon would resume the access. */
static void suspend(struct ns_wpan *self, int32_t remainder)
{
    const struct ns_superframe *overheard = &self->superframes.overheard;
    double now = ns_wpan_now(self);

    self->access.step = NS_WPAN_SUSPENDED;
    self->access.remainder = remainder;
    if (!ns_wpan_is_slotted(self))
        ns_timer_arm(self->mac.object.sim, &self->access.timer,
                     ns_superframe_latest_start(overheard, now) +
                         ns_wpan_seconds(overheard->interval) - now);
}

/* Suspends the access unless it can go on after the wait. */
static bool may_proceed(struct ns_wpan *self, double wait)
{
    if (!ns_wpan_is_slotted(self) && !self->superframes.overheard.is_known)
        return true;

    const struct ns_wpan_draft *draft = draft_of(self);
    double aligned = align(self, draft->receiver, wait);
    int32_t remainder = overrun(self, aligned);

    if (remainder < 0 && fits(self, draft, aligned, self->access.idle_count > 0 ? 0 : 2))
        return true;
    if (self->settings.sleeps) /* the inactive part does not count as backoff */
        remainder = (int32_t)fmin(remainder, wait / ns_wpan_seconds(NS_WPAN_SLOT));
    suspend(self, remainder < 0 || self->access.idle_count > 0 ? 0 : remainder);
    return false;
}

static void wait_for(struct ns_wpan *self, enum ns_wpan_step step, double seconds)
{
    self->access.step = step;
    ns_timer_arm(self->mac.object.sim, &self->access.timer, seconds);
}

static void back_off(struct ns_wpan *self, bool is_first)
{
    int64_t slots = ns_rng_integer(&self->mac.object.sim->rng) % (1 << self->access.exponent);
    double wait = past_lead(self, (double)slots * ns_wpan_seconds(NS_WPAN_SLOT));

    if (is_first)
        wait = align(self, draft_of(self)->receiver, wait);
    if (may_proceed(self, wait))
        wait_for(self, NS_WPAN_BACKOFF, wait);
}

static void reset_counts(struct ns_wpan *self)
{
    const struct ns_superframe *coordinators = &self->superframes.coordinators;

    self->access.exponent = (int32_t)self->settings.min_exponent;
    self->access.busy_count = self->access.idle_count = 0;
    if (coordinators->is_known)
        self->access.coordinators_start =
            ns_superframe_latest_start(coordinators, ns_wpan_now(self));
}

void ns_wpan_begin_access(struct ns_wpan *self, enum ns_wpan_rank rank)
{
    self->access.rank = rank;
    self->access.is_void = false;
    ns_timer_cancel(&self->access.timer);
    reset_counts(self);
    back_off(self, true);
}

/* A sample that is under way is still taken, and paid for. */
void ns_wpan_abandon_access(struct ns_wpan *self)
{
    if (self->access.step != NS_WPAN_AWAITS_SAMPLE && self->access.step != NS_WPAN_NO_ACCESS)
        ns_timer_cancel(&self->access.timer);
    self->access.step = NS_WPAN_NO_ACCESS;
}

static void end_access(struct ns_wpan *self, bool is_idle)
{
    self->access.step = NS_WPAN_NO_ACCESS;
    if (!self->access.is_void)
        ns_wpan_access_is_over(self, self->access.rank, is_idle);
}

/* A transceiver is not asked to listen in the moment before its beacon. */
static void prepare_assessment(struct ns_wpan *self)
{
    self->access.step = NS_WPAN_AWAITS_LISTENING;
    if (self->sender.next != NS_WPAN_OWN_BEACON)
        ns_wpan_listen(self);
}

static void on_busy(struct ns_wpan *self)
{
    struct ns_wpan_access *access = &self->access;

    access->idle_count = 0;
    if (access->exponent < self->settings.max_exponent)
        access->exponent++;
    if (++access->busy_count > self->settings.max_backoffs)
        end_access(self, false);
    else
        back_off(self, false);
}

static void on_idle(struct ns_wpan *self)
{
    self->access.idle_count++;
    if (assessments_to_come(self) > 0)
        prepare_assessment(self);
    else if (may_proceed(self, 0))
        end_access(self, true);
}

static void assess(struct ns_wpan *self)
{
    if (self->transceiver.mode == NS_WPAN_LISTENING)
        wait_for(self, NS_WPAN_AWAITS_SAMPLE, ns_wpan_seconds(NS_WPAN_ASSESSMENT / 2));
    else
        on_busy(self);
}

void ns_wpan_access_listens(struct ns_wpan *self)
{
    if (self->access.step != NS_WPAN_AWAITS_LISTENING)
        return;

    double wait = align(self, draft_of(self)->receiver, 0);

    if (wait > 0)
        wait_for(self, NS_WPAN_AWAITS_BOUNDARY, wait);
    else
        assess(self);
}

void ns_wpan_resume_access(struct ns_wpan *self)
{
    struct ns_wpan_access *access = &self->access;
    bool is_suspended = access->step == NS_WPAN_SUSPENDED;

    if (access->step == NS_WPAN_NO_ACCESS)
        return;
    reset_counts(self);
    if (is_suspended && access->remainder == 0) {
        ns_timer_cancel(&access->timer);
        access->step = NS_WPAN_AWAITS_LISTENING;
    }
    ns_wpan_listen(self);
    if (!is_suspended || access->remainder == 0)
        return;

    wait_for(self, NS_WPAN_BACKOFF,
             past_lead(self, 0) + access->remainder * ns_wpan_seconds(NS_WPAN_SLOT));
}

static void on_timer(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, access.timer);
    struct ns_wpan_access *access = &self->access;

    if (access->step == NS_WPAN_NO_ACCESS) {
        ns_wpan_sample_channel(self);
    } else if (access->step == NS_WPAN_BACKOFF) {
        prepare_assessment(self);
    } else if (access->step == NS_WPAN_SUSPENDED) {
        ns_wpan_resume_access(self);
    } else if (access->step == NS_WPAN_AWAITS_BOUNDARY) {
        assess(self);
    } else if (access->step == NS_WPAN_AWAITS_SAMPLE) {
        access->is_busy = ns_wpan_sample_channel(self);
        wait_for(self, NS_WPAN_AWAITS_RESULT, ns_wpan_seconds(NS_WPAN_ASSESSMENT / 2));
    } else if (access->is_busy) {
        on_busy(self);
    } else {
        on_idle(self);
    }
}

void ns_wpan_access_init(struct ns_wpan *self)
{
    ns_timer_init(&self->access.timer, on_timer);
}

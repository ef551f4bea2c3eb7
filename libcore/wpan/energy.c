/* What an assessment costs, and ns-2's kind of sleep, whose accounts go their own way. The
 * battery's `paid_until` is ns-2's time of the last accounting. */
#include <math.h>

#include "wpan/wpan.h"

#define FIRST_TICK 1.0 /* seconds */
#define TICK_PERIOD 10.0

static struct ns_battery *battery_of(const struct ns_wpan *self)
{
    return &self->mac.radio->battery;
}

static double busy_until(const struct ns_wpan *self)
{
    return self->doze.has_begun ? self->doze.busy_until : battery_of(self)->paid_until;
}

static void account_until(struct ns_wpan *self, double time)
{
    battery_of(self)->paid_until = self->doze.busy_until = time;
}

static void pay_for_rest(struct ns_wpan *self, double watts, double until,
                         struct ns_energy_account *account)
{
    struct ns_battery *battery = battery_of(self);

    ns_battery_withdraw(self->mac.radio, watts * (until - battery->paid_until), account);
    battery->paid_until = until;
}

/* It pays for a whole slot, which begins with a turnaround. */
void ns_wpan_pay_for_assessment(struct ns_wpan *self)
{
    struct ns_radio *radio = self->mac.radio;
    struct ns_battery *battery = &radio->battery;
    double slot = ns_wpan_seconds(NS_WPAN_SLOT), length = ns_wpan_seconds(NS_WPAN_ASSESSMENT);
    double began = ns_wpan_now(self) - ns_wpan_seconds(NS_WPAN_ASSESSMENT / 2);
    double from = began - ns_wpan_seconds(NS_WPAN_TURNAROUND), busy = busy_until(self);

    if (from - busy > 0)
        ns_battery_withdraw(radio, battery->idle_watts * (from - busy),
                            radio->phy.is_asleep ? &battery->sleep : &battery->idle);
    if (from + length - busy > 0)
        ns_battery_withdraw(radio, battery->rx_draw * slot, &battery->rx);
    else
        ns_battery_withdraw(radio, (2 * battery->rx_draw - battery->idle_draw) * slot,
                            &battery->rx);
    account_until(self, fmax(busy, began + length));
    ns_battery_report(radio, false);
}

void ns_wpan_pay_for_frame(struct ns_mac *mac, double airtime, bool is_sending)
{
    struct ns_wpan *self = (struct ns_wpan *)mac;
    struct ns_battery *battery = battery_of(self);

    if (self->doze.is_deaf && !is_sending)
        return;
    if (self->doze.is_deaf)
        pay_for_rest(self, battery->sleep_draw, ns_wpan_now(self), &battery->sleep);
    self->doze.is_deaf = false;
    if (self->doze.has_begun) {
        double begin = fmax(self->doze.busy_until, ns_wpan_now(self));

        if (begin > battery->paid_until)
            pay_for_rest(self, battery->idle_draw, begin, &battery->idle);
        battery->paid_until = begin;
    }
    ns_battery_pay(mac->radio, airtime, is_sending);
    self->doze.busy_until = battery->paid_until;
}

/* The alarm is for the coordinator's next beacon, or as if the beacon order were 15. */
static void set_alarm(struct ns_wpan *self)
{
    const struct ns_superframe *known = &self->superframes.coordinators;
    const struct ns_superframe superframe = {
        .interval =
            known->is_known ? known->interval : NS_WPAN_BASE_SUPERFRAME << NS_WPAN_NO_BEACONS,
        .start = self->doze.last_beacon};

    ns_timer_arm(self->mac.object.sim, &self->doze.alarm,
                 ns_superframe_until_next(&superframe, ns_wpan_now(self)));
}

void ns_wpan_doze(struct ns_wpan *self)
{
    struct ns_wpan_doze *doze = &self->doze;
    double now = ns_wpan_now(self);

    if (now <= self->settings.ns2_sleep_time || !battery_of(self)->is_present ||
        self->pan.children.count > 0)
        return;
    doze->busy_until = busy_until(self);
    doze->has_begun = doze->is_marked = doze->is_deaf = true;
    doze->since = battery_of(self)->paid_until = now;
    set_alarm(self);
}

static void wake(struct ns_wpan *self, bool pays_transition)
{
    struct ns_battery *battery = battery_of(self);
    double now = ns_wpan_now(self);

    if (!self->doze.is_marked)
        return;
    self->doze.is_marked = self->doze.is_deaf = false;
    ns_battery_withdraw(self->mac.radio,
                        battery->sleep_draw * (now - self->doze.since - battery->transition_time),
                        &battery->sleep);
    if (pays_transition)
        ns_battery_withdraw(self->mac.radio, battery->transition_draw * battery->transition_time,
                            &battery->idle);
    account_until(self, now);
    ns_battery_report(self->mac.radio, false);
}

void ns_wpan_end_doze(struct ns_wpan *self)
{
    wake(self, false);
}

static void on_alarm(struct ns_timer *timer)
{
    wake(NS_OWNER(timer, struct ns_wpan, doze.alarm), true);
}

/* ns-2 has one flag for the marks of all nodes. The first MAC of this model keeps it. */
static bool flips_shared_mark(const struct ns_wpan *self)
{
    struct ns_object *const *macs = self->mac.object.sim->objects[NS_KIND_MAC].items;

    while (!ns_is_a(*macs, &ns_wpan_model))
        macs++;

    struct ns_wpan_doze *shared = &((struct ns_wpan *)*macs)->doze;
    bool flips = shared->has_shared_mark && shared->shared_mark != self->doze.is_marked;

    shared->has_shared_mark = true;
    shared->shared_mark = self->doze.is_marked;
    return flips;
}

static void on_tick(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, doze.tick);
    struct ns_battery *battery = battery_of(self);
    double now = ns_wpan_now(self);

    if (self->doze.is_deaf && now > battery->paid_until) {
        pay_for_rest(self, battery->sleep_draw, now, &battery->sleep);
        ns_battery_report(self->mac.radio, true);
    }
    if (flips_shared_mark(self) && now > battery->paid_until && self->doze.is_marked &&
        !self->doze.is_deaf) {
        ns_battery_withdraw(self->mac.radio, battery->transition_draw * battery->transition_time,
                            &battery->transitions);
        pay_for_rest(self, battery->idle_draw, now, &battery->idle);
        self->doze.is_deaf = true;
        ns_battery_report(self->mac.radio, true);
    }
    ns_timer_arm(self->mac.object.sim, timer, TICK_PERIOD);
}

void ns_wpan_energy_init(struct ns_wpan *self)
{
    ns_timer_init(&self->doze.alarm, on_alarm);
    ns_timer_init(&self->doze.tick, on_tick);
}

void ns_wpan_energy_start(struct ns_wpan *self)
{
    if (battery_of(self)->is_present && self->settings.ns2_sleep_time < 1e9)
        ns_timer_arm(self->mac.object.sim, &self->doze.tick, FIRST_TICK);
}

/* A frame is paid for when it begins, and so is the idle time before it. No instant is paid twice.
 */
#include "wireless/battery.h"

#include "net/flow.h"
#include "wireless/radio.h"

/* `empty_at` is when the battery runs out, if it does. */
static void withdraw(struct ns_radio *radio, double cost, double empty_at,
                     struct ns_energy_account *account)
{
    struct ns_battery *battery = &radio->battery;

    account->charged += cost;
    account->spent += fmin(cost, battery->left);
    if (battery->left > cost) {
        battery->left -= cost;
    } else if (battery->left > 0) {
        battery->emptied_at = fmin(empty_at, radio->object.sim->now);
        battery->left = 0;
        ns_phy_review(radio);
    }
    NS_ASSIGN(radio, battery.level, battery->left);
}

static void spend(struct ns_radio *radio, double until, double watts,
                  struct ns_energy_account *account)
{
    struct ns_battery *battery = &radio->battery;
    double from = battery->paid_until;

    battery->paid_until = until;
    withdraw(radio, watts * (until - from), from + battery->left / watts, account);
}

void ns_battery_settle(struct ns_radio *radio)
{
    struct ns_battery *battery = &radio->battery;
    double now = radio->object.sim->now;

    if (now > battery->paid_until)
        spend(radio, now, battery->idle_watts,
              radio->phy.is_asleep ? &battery->sleep : &battery->idle);
}

double ns_battery_level(const struct ns_radio *radio)
{
    const struct ns_battery *battery = &radio->battery;
    double unpaid = fmax(radio->object.sim->now - battery->paid_until, 0);

    return fmax(battery->left - unpaid * battery->idle_watts, 0);
}

/* The energy of a window needs every payment, and most are for frames that leave no other record.
 */
static void report(const struct ns_radio *radio, struct ns_value detail)
{
    struct ns_sim *sim = radio->object.sim;

    if (radio->battery.is_present && sim->watched & 1U << NS_DECODE)
        ns_sim_report(sim, "battery",
                      NS_TABLE_OF(NS_INT_AT("node", radio->id), detail,
                                  NS_REAL_AT("energy", round(radio->battery.left * 1e9) / 1e9)));
}

static void tell_level(const struct ns_radio *radio)
{
    const struct ns_sim *sim = radio->object.sim;

    for (struct ns_observer *observer = sim->observers; observer; observer = observer->next)
        if (observer->energy)
            observer->energy(observer, sim->now, radio->id, radio->battery.left);
}

static double draw_between_frames(const struct ns_radio *radio)
{
    return radio->phy.is_asleep ? radio->battery.sleep_draw : radio->battery.idle_draw;
}

void ns_battery_review(struct ns_radio *radio)
{
    struct ns_battery *battery = &radio->battery;

    if (battery->idle_watts == draw_between_frames(radio))
        return;
    ns_battery_settle(radio);
    battery->idle_watts = draw_between_frames(radio);
    if (radio->object.sim->started)
        report(radio, NS_REAL_AT("idle_draw", battery->idle_watts));
}

void ns_battery_log(struct ns_radio *radio)
{
    ns_battery_settle(radio);
    report(radio, NS_REAL_AT("idle_draw", radio->battery.idle_watts));
    tell_level(radio);
}

/* ns-2 takes the transition before the time that has passed, which matters to the last bit. If the
 * battery runs out, the true order tells when. */
void ns_battery_pay_transition(struct ns_radio *radio)
{
    struct ns_battery *battery = &radio->battery;
    double cost = battery->transition_draw * battery->transition_time;

    if (ns_battery_level(radio) <= cost)
        ns_battery_settle(radio);
    withdraw(radio, cost, INFINITY, &battery->transitions);
    ns_battery_settle(radio);
}

void ns_battery_change_state(struct ns_radio *radio)
{
    radio->battery.idle_watts = draw_between_frames(radio);
    ns_battery_log(radio);
}

void ns_battery_charge(struct ns_radio *radio, double joules)
{
    if (!radio->battery.is_present)
        return;
    ns_battery_settle(radio);
    withdraw(radio, joules, INFINITY, &radio->battery.work);
    report(radio, NS_REAL_AT("charge", joules));
    tell_level(radio);
}

void ns_battery_withdraw(struct ns_radio *radio, double joules, struct ns_energy_account *account)
{
    if (radio->battery.left > 0 || joules > 0)
        withdraw(radio, joules, INFINITY, account);
}

void ns_battery_report(const struct ns_radio *radio, bool has_line)
{
    report(radio, ns_seconds_at("tx", fmax(radio->battery.paid_until - radio->object.sim->now, 0)));
    if (has_line)
        tell_level(radio);
}

void ns_battery_pay(struct ns_radio *radio, double airtime, bool is_sending)
{
    struct ns_battery *battery = &radio->battery;
    struct ns_sim *sim = radio->object.sim;

    ns_battery_settle(radio);
    if (sim->now + airtime > battery->paid_until) {
        spend(radio, sim->now + airtime, is_sending ? battery->tx_draw : battery->rx_draw,
              is_sending ? &battery->tx : &battery->rx);
        report(radio, ns_seconds_at("tx", airtime));
    }
    if (!is_sending || battery->left <= 0)
        tell_level(radio);
}

/* A frame is paid for when it begins, and so is the idle time before it. No instant is paid twice.
 */
#include "wireless/radio.h"

static void spend(struct ns_radio *radio, double from, double to, double watts, double *account)
{
    struct ns_battery *battery = &radio->battery;
    double cost = (to - from) * watts;

    battery->paid_until = to;
    if (cost <= 0 || battery->left <= 0)
        return;
    if (cost >= battery->left) {
        cost = battery->left;
        battery->emptied_at = fmin(from + cost / watts, radio->object.sim->now);
        radio->is_silent = true;
    }
    *account += cost;
    NS_ASSIGN(radio, battery.left, battery->left - cost);
}

void ns_battery_settle(struct ns_radio *radio)
{
    struct ns_battery *battery = &radio->battery;
    double now = radio->object.sim->now;

    if (now > battery->paid_until)
        spend(radio, battery->paid_until, now, battery->idle_draw, &battery->spent_idle);
}

void ns_battery_pay(struct ns_radio *radio, double airtime, bool is_sending)
{
    struct ns_battery *battery = &radio->battery;
    struct ns_sim *sim = radio->object.sim;

    ns_battery_settle(radio);
    if (sim->now + airtime > battery->paid_until)
        spend(radio, battery->paid_until, sim->now + airtime,
              is_sending ? battery->tx_draw : battery->rx_draw,
              is_sending ? &battery->spent_tx : &battery->spent_rx);
    if (is_sending && battery->left > 0)
        return;
    for (struct ns_observer *observer = sim->observers; observer; observer = observer->next)
        if (observer->energy)
            observer->energy(observer, sim->now, radio->id, battery->left);
}

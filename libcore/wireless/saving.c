#include "wireless/saving.h"

#include "wireless/mac.h"

/* A MAC with a packet may need to hear an answer. It asks the queue when it has finished. */
int ns_run_sleep(struct ns_call *call, struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)call->object;

    (void)err;
    radio->ifq.is_paused = true;
    if (!radio->ifq.is_busy)
        ns_phy_set_asleep(radio, true, false);
    return 0;
}

static void poll_mac(struct ns_radio *radio, void *nothing)
{
    (void)nothing;
    radio->ifq.is_poll_due = false;
    radio->mac->ops->poll(radio->mac);
}

int ns_run_wake(struct ns_call *call, struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)call->object;

    (void)err;
    if (radio->ifq.is_paused && radio->ifq.length > 0 && !radio->ifq.is_poll_due) {
        radio->ifq.is_poll_due = true;
        ns_air_later(radio, 0, poll_mac, NULL);
    }
    radio->ifq.is_paused = false;
    ns_phy_set_asleep(radio, false, false);
    return 0;
}

int ns_run_set_power(struct ns_call *call, struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)call->object;

    (void)err;
    radio->battery.tx_draw = call->args[1].real;
    ns_phy_set_power(radio, call->args[0].real);
    return 0;
}

int ns_run_power_for(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    call->result =
        NS_REAL_AT(NULL, ns_phy_power_for((struct ns_radio *)call->object, call->args[0].real));
    return 0;
}

int ns_run_charge(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    ns_battery_charge((struct ns_radio *)call->object, call->args[0].real);
    return 0;
}

const struct ns_attr ns_set_power_args[] = {
    {NS_ARGUMENT("watts", double), NS_PLAIN, NULL, "1e-300", "1e9"},
    {NS_ARGUMENT("draw", double), NS_PLAIN, NULL, "0", "1e9"},
    {0},
};

const struct ns_attr ns_power_for_args[] = {
    {NS_ARGUMENT("metres", double), NS_PLAIN, NULL, "0", "1e9"},
    {0},
};

const struct ns_attr ns_charge_args[] = {
    {NS_ARGUMENT("joules", double), NS_PLAIN, NULL, "0", "1e15"},
    {0},
};

/* A radio's energy. */
#ifndef NS_WIRELESS_BATTERY_H
#define NS_WIRELESS_BATTERY_H

#include <stdbool.h>

struct ns_radio;

/* The joules that went to one use. ns-2's traces show `charged`, which has the whole of the charge
 * that empties the battery. */
struct ns_energy_account {
    double spent, charged;
};

struct ns_battery {
    bool is_present;
    double initial; /* joules; 0 for a node whose energy is not counted */
    double left, tx_draw, rx_draw, idle_draw;
    double sleep_draw, transition_draw, transition_time;
    double idle_watts; /* `idle_draw` or `sleep_draw`, as it has been since `paid_until` */
    double level;      /* as it was last read */
    struct ns_energy_account idle, tx, rx, sleep, transitions, work;
    double paid_until, emptied_at;
};

/* Pays for a frame that begins now. */
void ns_battery_pay(struct ns_radio *radio, double airtime, bool is_sending);

/* Pays for the idle time so far. */
void ns_battery_settle(struct ns_radio *radio);

/* Pays for the time so far at the old `idle_draw` or `sleep_draw`, if that has been changed. */
void ns_battery_review(struct ns_radio *radio);

/* Pays for the time so far, and tells the observers what is left. */
void ns_battery_log(struct ns_radio *radio);

/* For the physical layer: the first comes just before the radio falls asleep or wakes, and the
 * second just after. */
void ns_battery_pay_transition(struct ns_radio *radio);
void ns_battery_change_state(struct ns_radio *radio);

/* Pays for work that is not the radio's, such as sensing or computing. */
void ns_battery_charge(struct ns_radio *radio, double joules);

/* For a MAC that works out its own charges and `paid_until`. The second must follow them; it
 * `has_line` if ns-2 writes one. */
void ns_battery_withdraw(struct ns_radio *radio, double joules, struct ns_energy_account *account);
void ns_battery_report(const struct ns_radio *radio, bool has_line);

/* What is left now, idle time included. It changes nothing. */
double ns_battery_level(const struct ns_radio *radio);

#endif

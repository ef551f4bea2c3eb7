/* The commands with which a scenario or a module saves a radio's energy, or spends it. */
#ifndef NS_WIRELESS_SAVING_H
#define NS_WIRELESS_SAVING_H

#include "wireless/radio.h"

int ns_run_sleep(struct ns_call *call, struct ns_error *err);
int ns_run_wake(struct ns_call *call, struct ns_error *err);
int ns_run_set_power(struct ns_call *call, struct ns_error *err);
int ns_run_power_for(struct ns_call *call, struct ns_error *err);
int ns_run_charge(struct ns_call *call, struct ns_error *err);

extern const struct ns_attr ns_set_power_args[], ns_power_for_args[], ns_charge_args[];

/* Their rows, for the radio's table. */
// clang-format off
#define NS_SAVING_COMMANDS \
    {"sleep", ns_run_sleep, .moves_no_packets = true, \
     .doc = "Put the radio to sleep, once its MAC has finished with the packet that it has; " \
            "other packets wait in the queue"}, \
    {"wake", ns_run_wake, .moves_no_packets = true, \
     .doc = "Wake the radio, and let the packets in its queue go"}, \
    {"set_power", ns_run_set_power, .args = ns_set_power_args, .moves_no_packets = true, \
     .doc = "Send with this power from now on, and take this draw from the battery meanwhile; " \
            "both are in watts"}, \
    {"power_for", ns_run_power_for, .args = ns_power_for_args, .moves_no_packets = true, \
     .doc = "Give the least power, in watts, with which a radio like this one decodes its frames " \
            "at a distance"}, \
    {"charge", ns_run_charge, .args = ns_charge_args, .moves_no_packets = true, \
     .doc = "Take so many joules from the battery, for work such as sensing or computing"}
// clang-format on

#endif

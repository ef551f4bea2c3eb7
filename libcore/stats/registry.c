#include "stats/registry.h"

/* A new statistic needs a line here, and nothing else outside its own file. */
#define STATISTICS(STATISTIC)               \
    STATISTIC(ns_throughput_statistic)      \
    STATISTIC(ns_delay_statistic)           \
    STATISTIC(ns_loss_statistic)            \
    STATISTIC(ns_retransmissions_statistic) \
    STATISTIC(ns_completion_statistic)      \
    STATISTIC(ns_fairness_statistic)        \
    STATISTIC(ns_queue_statistic)           \
    STATISTIC(ns_utilisation_statistic)     \
    STATISTIC(ns_var_statistic)             \
    STATISTIC(ns_http_statistic)            \
    STATISTIC(ns_hops_statistic)            \
    STATISTIC(ns_routing_load_statistic)    \
    STATISTIC(ns_energy_statistic)          \
    STATISTIC(ns_lifetime_statistic)        \
    STATISTIC(ns_slowdown_statistic)        \
    STATISTIC(ns_multicast_statistic)       \
    STATISTIC(ns_lan_statistic)             \
    STATISTIC(ns_capacity_statistic)        \
    /* add new statistics above this line */

#define DECLARE(statistic) extern const struct ns_statistic statistic;
#define LIST(statistic) &(statistic),

STATISTICS(DECLARE)

const struct ns_statistic *const ns_statistics[] = {STATISTICS(LIST) NULL};
const size_t ns_statistic_count = NS_COUNT_OF(ns_statistics) - 1;

_Static_assert(NS_COUNT_OF(ns_statistics) - 1 <= NS_MOST_STATISTICS, "a set of them is one word");

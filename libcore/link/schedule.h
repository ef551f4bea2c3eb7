/* The capacity that a link offers over time: rates that each hold from a time on, or Mahimahi's
 * delivery opportunities. A position in it is a number of bits offered since time 0. */
#ifndef NS_LINK_SCHEDULE_H
#define NS_LINK_SCHEDULE_H

#include "base/arena.h"
#include "sim/model.h"

struct ns_schedule {
    struct ns_numbers times, rates;
    double period; /* seconds after which the rates repeat, or 0 */

    struct ns_numbers opportunities; /* in milliseconds; they repeat after the last */
    int64_t opportunity_size;

    const double *offered; /* the position at each of `times` */
};

/* Checks the first five fields, and works out the rest. */
int ns_schedule_prepare(struct ns_schedule *schedule, struct ns_arena *arena, struct ns_error *err);

/* The bits offered before a time. An opportunity at that very time is not among them. */
double ns_schedule_offered(const struct ns_schedule *schedule, double time);

/* The first time by which so many bits have been offered; infinite if there is none. */
double ns_schedule_time_of(const struct ns_schedule *schedule, double bits);

/* Over one period, or else up to the last time. It is above 0. */
double ns_schedule_mean_rate(const struct ns_schedule *schedule);

enum { NS_SCHEDULE_FACTS = 3 };

/* The schedule as the keys of a record; returns how many. The second reads them, and prepares it.
 */
size_t ns_schedule_write(const struct ns_schedule *schedule,
                         struct ns_value facts[NS_SCHEDULE_FACTS], struct ns_arena *arena);
int ns_schedule_read(struct ns_schedule *schedule, const struct ns_value *record,
                     struct ns_arena *arena, struct ns_error *err);

#endif

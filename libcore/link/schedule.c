#include "link/schedule.h"

#include <math.h>

/* Rounding must not decide whether a packet catches an opportunity, or ends before an outage. */
#define SLACK_MS 1e-6
#define SLACK_BITS 1e-3
#define SLACK_SHARE 1e-14

static double last_of(struct ns_numbers list)
{
    return list.items[list.count - 1];
}

/* The list rises. */
static size_t count_below(struct ns_numbers list, double limit)
{
    size_t low = 0;

    for (size_t high = list.count; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (list.items[middle] < limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The last item below the limit, or else the first. */
static size_t row_before(struct ns_numbers list, double limit)
{
    size_t count = count_below(list, limit);

    return count > 0 ? count - 1 : 0;
}

static double offered_in_period(const struct ns_schedule *schedule, double time)
{
    size_t row = row_before(schedule->times, time);

    return schedule->offered[row] +
           (time - schedule->times.items[row]) * schedule->rates.items[row];
}

static double opportunities_before(struct ns_numbers list, double milliseconds)
{
    double periods = fmax(ceil(milliseconds / last_of(list)) - 1, 0);

    return periods * (double)list.count +
           (double)count_below(list, milliseconds - periods * last_of(list));
}

double ns_schedule_offered(const struct ns_schedule *schedule, double time)
{
    if (schedule->opportunities.count > 0)
        return 8 * (double)schedule->opportunity_size *
               opportunities_before(schedule->opportunities, 1000 * time - SLACK_MS);
    if (schedule->period == 0)
        return offered_in_period(schedule, time);

    double periods = floor(time / schedule->period);

    return periods * offered_in_period(schedule, schedule->period) +
           offered_in_period(schedule, time - periods * schedule->period);
}

static double time_of_opportunity(const struct ns_schedule *schedule, double bits)
{
    struct ns_numbers list = schedule->opportunities;
    double index = fmax(ceil(bits / (8 * (double)schedule->opportunity_size)) - 1, 0);
    double row = fmod(index, (double)list.count);

    return ((index - row) / (double)list.count * last_of(list) + list.items[(size_t)row]) / 1000;
}

double ns_schedule_time_of(const struct ns_schedule *schedule, double bits)
{
    if (schedule->opportunities.count > 0)
        return time_of_opportunity(schedule, bits);

    double slack = SLACK_BITS + SLACK_SHARE * bits, start = 0;

    if (schedule->period > 0) {
        double in_each = offered_in_period(schedule, schedule->period);
        double periods = fmax(floor((bits - slack) / in_each), 0);

        start = periods * schedule->period;
        bits -= periods * in_each;
    }

    size_t row =
        row_before((struct ns_numbers){schedule->offered, schedule->times.count}, bits - slack);
    double rate = schedule->rates.items[row];
    double end = row + 1 < schedule->times.count ? schedule->times.items[row + 1]
                 : schedule->period > 0          ? schedule->period
                                                 : INFINITY;
    double needed = rate > 0 ? (bits - schedule->offered[row]) / rate : INFINITY;

    return start + fmin(schedule->times.items[row] + needed, end);
}

double ns_schedule_mean_rate(const struct ns_schedule *schedule)
{
    struct ns_numbers list = schedule->opportunities;

    if (list.count > 0)
        return 8000 * (double)schedule->opportunity_size * (double)list.count / last_of(list);

    double span = schedule->period > 0 ? schedule->period : last_of(schedule->times);
    double bits = offered_in_period(schedule, span);

    return bits > 0 ? bits / span : last_of(schedule->rates);
}

static int check_opportunities(const struct ns_schedule *schedule, struct ns_error *err)
{
    struct ns_numbers list = schedule->opportunities;

    if (schedule->times.count + schedule->rates.count > 0 || schedule->period > 0) {
        ns_fail(err, "capacity has opportunities, and also times, rates or a period");
        return ns_hint(err, "opportunities need none of those, and repeat after the last");
    }
    for (size_t i = 1; i < list.count; i++) {
        if (list.items[i] < list.items[i - 1]) {
            ns_fail(err, "the opportunities go back from %.15g to %.15g ms", list.items[i - 1],
                    list.items[i]);
            return ns_hint(err, "give them in the order of time");
        }
    }
    if (last_of(list) >= 1e-3 && schedule->opportunity_size > 0)
        return 0;
    ns_fail(err, "the opportunities take no time, and so cannot repeat");
    return ns_hint(err, "the last one must be at 0.001 ms or later");
}

static int check_times(const struct ns_schedule *schedule, struct ns_error *err)
{
    struct ns_numbers times = schedule->times;

    if (times.count == 0 || times.count != schedule->rates.count) {
        ns_fail(err, "capacity has %zu times and %zu rates", times.count, schedule->rates.count);
        return ns_hint(err, "give one rate for each time, or opportunities, or a file");
    }
    if (times.items[0] != 0) {
        ns_fail(err, "the capacity is not known before %.15g s", times.items[0]);
        return ns_hint(err, "make the first time 0");
    }
    for (size_t i = 1; i < times.count; i++) {
        if (times.items[i] <= times.items[i - 1]) {
            ns_fail(err, "the time %.15g s follows %.15g s", times.items[i], times.items[i - 1]);
            return ns_hint(err, "each time must be later than the one before");
        }
    }
    if (schedule->period == 0 || schedule->period >= fmax(last_of(times), 1e-6))
        return 0;
    ns_fail(err, "the period of %.15g s is too short", schedule->period);
    return ns_hint(err, "make it at least %.15g s", fmax(last_of(times), 1e-6));
}

int ns_schedule_prepare(struct ns_schedule *schedule, struct ns_arena *arena, struct ns_error *err)
{
    if (schedule->opportunities.count > 0)
        return check_opportunities(schedule, err);
    if (check_times(schedule, err) < 0)
        return -1;

    const double *times = schedule->times.items;
    double *offered = ns_arena_alloc(arena, schedule->times.count, sizeof *offered);

    for (size_t i = 1; i < schedule->times.count; i++)
        offered[i] = offered[i - 1] + (times[i] - times[i - 1]) * schedule->rates.items[i - 1];
    schedule->offered = offered;
    if (ns_schedule_mean_rate(schedule) >= 1e-3 &&
        (schedule->period == 0 || offered_in_period(schedule, schedule->period) > 0))
        return 0;
    ns_fail(err, "the link would have no capacity at any time");
    return ns_hint(err, "give at least one rate above 0");
}

static struct ns_value write_list(const char *key, struct ns_numbers list, struct ns_arena *arena)
{
    struct ns_value *items = ns_arena_alloc(arena, list.count, sizeof *items);

    for (size_t i = 0; i < list.count; i++)
        items[i] = NS_REAL_AT(NULL, list.items[i]);
    return (struct ns_value){.type = NS_LIST, .key = key, .items = items, .count = list.count};
}

size_t ns_schedule_write(const struct ns_schedule *schedule,
                         struct ns_value facts[NS_SCHEDULE_FACTS], struct ns_arena *arena)
{
    if (schedule->opportunities.count > 0) {
        facts[0] = NS_INT_AT("opportunity_size", schedule->opportunity_size);
        facts[1] = write_list("opportunities", schedule->opportunities, arena);
        return 2;
    }
    facts[0] = NS_REAL_AT("period", schedule->period);
    facts[1] = write_list("times", schedule->times, arena);
    facts[2] = write_list("rates", schedule->rates, arena);
    return 3;
}

static bool is_amount(const struct ns_value *value, double most)
{
    return ns_is_number(value) && ns_as_real(value) >= 0 && ns_as_real(value) <= most;
}

static bool read_list(const struct ns_value *values, struct ns_numbers *list,
                      struct ns_arena *arena)
{
    double *items = ns_arena_alloc(arena, ns_value_count(values) + 1, sizeof *items);

    *list = (struct ns_numbers){items, 0};
    NS_EACH (value, values) {
        if (!is_amount(value, 1e15))
            return false;
        items[list->count++] = ns_as_real(value);
    }
    return true;
}

int ns_schedule_read(struct ns_schedule *schedule, const struct ns_value *record,
                     struct ns_arena *arena, struct ns_error *err)
{
    const struct ns_value *period = ns_value_find(record, "period");
    const struct ns_value *size = ns_value_find(record, "opportunity_size");

    if ((period && !is_amount(period, 1e9)) || (size && !is_amount(size, 1e9)) ||
        !read_list(ns_value_find(record, "times"), &schedule->times, arena) ||
        !read_list(ns_value_find(record, "rates"), &schedule->rates, arena) ||
        !read_list(ns_value_find(record, "opportunities"), &schedule->opportunities, arena)) {
        ns_fail(err, "a link's capacity holds something that is no time, rate or size");
        return ns_hint(err, "the trace is damaged; run the scenario again");
    }
    schedule->period = period ? ns_as_real(period) : 0;
    schedule->opportunity_size = size ? (int64_t)ns_as_real(size) : 0;
    return ns_schedule_prepare(schedule, arena, err);
}

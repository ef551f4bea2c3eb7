/* Jain's index. Unless the user fixes the window, it is the time in which all flows were being
 * delivered. That begins at the latest first delivery, and its end is known only afterwards; so
 * each flow keeps its bytes in a histogram by time, and the window ends at a bucket's edge. */
#include "stats/flows.h"

static bool has_fixed_windows(const struct ns_query *query)
{
    return query->interval > 0 || (!isnan(query->from) && !isnan(query->to));
}

void ns_fairness_note(struct ns_flows *flows, struct ns_flow_tally *tally,
                      const struct ns_record *delivery)
{
    if (has_fixed_windows(flows->study->query))
        return;
    if (ns_flow_cell_at(tally, 0)->deliveries == 0)
        flows->anchor = delivery->t;
    if (tally->anchor != flows->anchor)
        ns_histogram_release(&tally->arrivals);
    tally->anchor = flows->anchor;
    if (delivery->t > flows->anchor)
        ns_histogram_add(&tally->arrivals, delivery->t - flows->anchor, (double)delivery->size);
}

/* How long after the anchor the first flow to end had its last delivery. */
static double shared_time(const struct ns_flows *flows)
{
    double end = NAN;

    for (size_t i = 0; i < flows->tallies.values.count; i++) {
        const struct ns_flow_cell *cell = ns_flow_cell_at(flows->tallies.values.items[i], 0);

        if (cell && cell->deliveries > 0)
            end = fmin(end, cell->active.to);
    }
    return end > flows->anchor ? ns_histogram_edge(end - flows->anchor) : NAN;
}

struct ns_fairness ns_fairness_in(const struct ns_flows *flows, int32_t window)
{
    bool fixed = has_fixed_windows(flows->study->query);
    double shared = fixed ? 0 : shared_time(flows), sum = 0, squares = 0;
    struct ns_fairness fairness = {.period = {flows->anchor, flows->anchor + shared}};

    if (isnan(shared))
        return (struct ns_fairness){NAN, (double)flows->tallies.values.count, {NAN, NAN}};
    if (fixed)
        fairness.period = ns_window_period(flows->study, window);
    for (size_t i = 0; i < flows->tallies.values.count; i++) {
        const struct ns_flow_tally *tally = flows->tallies.values.items[i];
        const struct ns_flow_cell *cell = ns_flow_cell_at(tally, window);
        double bytes = cell ? cell->bytes : 0;

        /* A flow that never delivers has no life to compare, and so counts, as starved. */
        if (tally->life.from >= fairness.period.to || tally->life.to < fairness.period.from)
            continue;
        if (!fixed)
            bytes =
                tally->anchor == flows->anchor ? ns_histogram_below(&tally->arrivals, shared) : 0;
        fairness.flows++;
        sum += bytes;
        squares += bytes * bytes;
    }
    fairness.index = sum * sum / (fairness.flows * squares);
    return fairness;
}

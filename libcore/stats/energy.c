#include "stats/energy.h"

#include "base/digits.h"

struct tally {
    int64_t node;
    double left, emptied_at;
    double before; /* what it had when the first window began */
    struct ns_cells used;
};

static bool totals_suffice(const struct ns_study *study)
{
    const struct ns_run *run = study->run;

    return run->origin == NS_RUN_DECLARED && !run->from_ns2 &&
           !ns_value_find(run->begin, "filter") && !ns_query_has_window(study->query);
}

unsigned ns_energy_wanted(const struct ns_energy *energy)
{
    const unsigned ends = NS_BIT(NS_EV_PLACE) | NS_BIT(NS_EV_RADIO);

    return totals_suffice(energy->study) ? ends
                                         : ends | NS_ALL_STEPS | NS_BIT(NS_EV_VAR) | NS_WANTS_ACKS;
}

/* ns-2's energy lines are read as the variable `energy` of `node N`. */
static bool read_sample(const struct ns_record *record, int64_t *node, double *joules)
{
    const struct ns_span prefix = NS_SPAN("node ");

    *node = record->node;
    *joules = record->ev == NS_EV_VAR ? record->value : record->energy;
    if (record->ev != NS_EV_VAR)
        return ns_has(record, NS_KEY_NODE) && ns_has(record, NS_KEY_ENERGY);
    return ns_has(record, NS_KEY_OBJECT) && ns_has(record, NS_KEY_NAME) &&
           ns_has(record, NS_KEY_VALUE) && ns_span_is(record->name, "energy") &&
           record->object.length > prefix.length &&
           memcmp(record->object.text, prefix.text, prefix.length) == 0 &&
           ns_scan_int(record->object.text + prefix.length, node);
}

int ns_energy_take(struct ns_energy *energy, const struct ns_record *record, struct ns_error *err)
{
    struct ns_study *study = energy->study;
    int64_t node;
    double joules;

    if (!read_sample(record, &node, &joules))
        return 0;

    struct tally *tally = ns_map_find(&energy->tallies, &node, sizeof node);
    /* Totals come at the very end, which would be the edge of one more window. */
    double t = record->ev == NS_EV_RADIO ? fmax(record->t * (1 - 1e-8), 0) : record->t;
    int32_t window = ns_window_at(study, t);

    if (!tally) {
        tally = ns_map_add(&energy->tallies, &node, sizeof node, sizeof *tally);
        *tally = (struct tally){node, joules, NAN, .before = joules};
    }
    if (record->ev == NS_EV_RADIO)
        tally->emptied_at = ns_value_number(record->table, "emptied_at", NAN);
    else if (joules <= 0 && isnan(tally->emptied_at))
        tally->emptied_at = t;

    double *used =
        window == NS_NO_WINDOW ? NULL : ns_cell(study, &tally->used, window, sizeof *used, err);

    if (used)
        *used += tally->left - joules;
    if (t < study->from)
        tally->before = joules;
    tally->left = joules;
    return used || window == NS_NO_WINDOW ? 0 : -1;
}

/* Moves each tally's `before` on to the end of the window. */
static void report_group(struct ns_study *study, void *const *tallies, size_t count, int32_t window)
{
    struct ns_period period = ns_window_period(study, window);
    double used = 0, left = 0, emptied = 0, first_emptied = NAN;

    for (size_t i = 0; i < count; i++) {
        struct tally *tally = tallies[i];
        double own =
            (size_t)window < tally->used.count ? ((double *)(void *)tally->used.bytes)[window] : 0;

        used += own;
        left += tally->before -= own;
        if (tally->emptied_at <= period.to) {
            emptied++;
            first_emptied = fmin(first_emptied, tally->emptied_at);
        }
    }
    ns_row_start(study);
    if (study->query->by != NS_PER_ALL)
        ns_row_add(study, NS_INT_AT("node", ((const struct tally *)tallies[0])->node));
    ns_row_add_window(study, window);
    if (ns_query_has_window(study->query))
        ns_row_add_period(study, period);
    ns_row_add_figure(study, "energy_used", round(used * 1e9) / 1e9);
    ns_row_add_figure(study, "energy_left", round(left * 1e9) / 1e9);
    ns_row_add_figure(study, "emptied", emptied);
    ns_row_add_figure(study, "emptied_at", first_emptied);
    ns_row_send(study);
}

static int compare_nodes(const void *left, const void *right)
{
    const struct tally *a = *(void *const *)left, *b = *(void *const *)right;

    return (a->node > b->node) - (a->node < b->node);
}

int ns_energy_report(struct ns_energy *energy, struct ns_error *err)
{
    struct ns_study *study = energy->study;
    void **tallies = energy->tallies.values.items;
    size_t count = energy->tallies.values.count, group = study->query->by == NS_PER_ALL ? count : 1;
    const unsigned frames = NS_BIT(NS_TRANSMIT) | NS_BIT(NS_DECODE);
    int32_t windows;

    if (count == 0) {
        ns_fail(err, "--energy needs nodes with batteries, and this run has none");
        return ns_hint(err, "give the radios an initial_energy; in ns-2, an energy model");
    }
    if (study->run->state == NS_RUN_CUT && totals_suffice(study))
        return 0;
    if (ns_query_has_window(study->query) && (study->run->steps & frames) != frames) {
        ns_fail(err,
                "--energy over a window needs the transmit,decode records, which this trace lacks");
        return ns_hint(err, "trace them with nsrun --events transmit,decode, and keep them");
    }
    if (ns_window_count(study, count, &windows, err) < 0)
        return -1;
    qsort(tallies, count, sizeof *tallies, compare_nodes);
    for (size_t first = 0; first < count; first += group)
        for (int32_t window = 0; window < windows; window++)
            report_group(study, tallies + first, group, window);
    return 0;
}

void ns_energy_release(struct ns_energy *energy)
{
    for (size_t i = 0; i < energy->tallies.values.count; i++)
        free(((struct tally *)energy->tallies.values.items[i])->used.bytes);
    ns_map_release(&energy->tallies);
}

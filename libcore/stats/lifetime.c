/* --lifetime: when the first battery, half of them and the last were empty. Our traces have each
 * time in the `radio` totals; in ns-2's it is that of the node's first line without energy. */
#include "stats/nodes.h"
#include "stats/statistic.h"

struct life {
    double died_at; /* infinite while it lives */
    bool has_battery;
};

static uint64_t more_records(const struct ns_analysis *analysis)
{
    return analysis->run->from_ns2 ? NS_ALL_STEPS | NS_BIT(NS_EV_VAR) | NS_WANTS_ACKS : 0;
}

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    struct life *life = ns_state_of(tally, tally->subject);
    double joules;

    (void)err;
    if (!ns_read_energy(record, &joules))
        return 0;
    if (!life->has_battery)
        *life = (struct life){INFINITY, true};
    if (record->ev == NS_EV_RADIO)
        life->died_at = ns_value_number(record->table, "emptied_at", INFINITY);
    else if (joules <= 0)
        life->died_at = fmin(life->died_at, record->t);
    return 0;
}

static int compare_times(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;

    return (a > b) - (a < b);
}

static void warn_of_survivors(const struct ns_analysis *analysis, size_t dead, size_t count)
{
    ns_analysis_warn(analysis,
                     dead == 0 ? "no battery was empty by the end, so the lifetimes are null"
                     : 2 * dead < count
                         ? "most nodes lived to the end, so half_dead and last_dead are null"
                         : "some nodes lived to the end, so last_dead is null",
                     "run for longer, or give the nodes less energy");
}

static void write_figures(const struct ns_result *result, const void *cell)
{
    double *times = ns_alloc(result->member_count + 1, sizeof *times);
    size_t count = 0, dead = 0;

    (void)cell;
    for (size_t i = 0; i < result->member_count; i++) {
        const struct life *life = ns_state_of(result->tally, result->members[i]);
        bool is_dead = life->died_at <= result->period.to;

        if (!life->has_battery)
            continue;
        times[count++] = is_dead ? life->died_at : INFINITY;
        dead += is_dead;
    }
    qsort(times, count, sizeof *times, compare_times);
    ns_write_figure(result, "first_dead", count > 0 ? times[0] : NAN);
    ns_write_figure(result, "half_dead", count > 0 ? times[(count - 1) / 2] : NAN);
    ns_write_figure(result, "last_dead", count > 0 ? times[count - 1] : NAN);
    ns_write_figure(result, "alive", (double)(count - dead));
    if (dead < count && result->analysis->query->interval == 0)
        warn_of_survivors(result->analysis, dead, count);
    free(times);
}

static int check(struct ns_tally *tally, struct ns_error *err)
{
    const struct ns_analysis *analysis = tally->analysis;
    const struct ns_map *nodes = &tally->subjects->map;
    bool has_battery = false;

    if (!analysis->run->from_ns2 && analysis->run->state == NS_RUN_CUT)
        return NS_NO_ROWS;
    if (!analysis->run->from_ns2 && !(analysis->seen & NS_BIT(NS_EV_RADIO))) {
        ns_fail(err, "--lifetime needs the radio records that end a wireless run");
        return ns_hint(err, "give the nodes radios, and keep those records in any filter");
    }
    if (analysis->run->from_ns2 &&
        analysis->run->narrowed & (NS_BIT(NS_BY_FLOW) | NS_BIT(NS_BY_PACKET))) {
        ns_fail(err, "--lifetime needs every line of a node, and a filter has taken some out");
        return ns_hint(err, "filter less");
    }
    for (size_t i = 0; i < nodes->values.count; i++) {
        struct ns_subject *node = nodes->values.items[i];
        const struct life *life = ns_state_of(tally, node);

        node->is_hidden |= !life->has_battery;
        has_battery |= life->has_battery;
    }
    if (has_battery)
        return 0;
    ns_fail(err, "--lifetime needs nodes with batteries, and this run has none");
    return ns_hint(err, analysis->run->from_nam
                            ? "a nam file has only their colours; use the file of trace-all"
                            : "give the radios an initial_energy; in ns-2, an energy model");
}

static const struct ns_measure of_nodes = {
    .records = NS_BIT(NS_EV_RADIO),
    .subject_size = sizeof(struct life),
    .take = take,
    .add = ns_add_doubles,
    .write = write_figures,
    .more_records = more_records,
    .check = check,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("first_dead", "First node dead", "s"), .needs_every_run = true},
    {NS_FIGURE("half_dead", "Half the nodes dead", "s"), .needs_every_run = true, .leads = true},
    {NS_FIGURE("last_dead", "Last node dead", "s"), .needs_every_run = true},
    {NS_FIGURE("alive", "Nodes alive", "")},
    {0},
};

const struct ns_statistic ns_lifetime_statistic = {
    .name = "lifetime",
    .help = "When the first, half and all of the nodes with batteries were dead",
    .figures = figures,
    .of[NS_OF_NODES] = &of_nodes,
    .is_of_network = true,
};

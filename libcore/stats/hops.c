/* --hops: how many hops the packets that were delivered by radio have made. */
#include "stats/statistic.h"

struct cell {
    double deliveries, known, sum;
};

struct run {
    bool has_hops;
};

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    struct cell *cell = ns_cell_at(tally, record->t);

    (void)err;
    cell->deliveries++;
    if (ns_has(record, NS_KEY_HOPS)) {
        ((struct run *)tally->run_state)->has_hops = true;
        cell->known++;
        cell->sum += (double)record->hops;
    }
    return 0;
}

static void take_totals(struct ns_tally *tally, void *state, const struct ns_value *totals)
{
    struct cell *cell = state;
    double delivered = ns_value_number(totals, "delivered", NAN);
    bool is_known = ns_value_find(totals, "hops_sum");

    ((struct run *)tally->run_state)->has_hops |= is_known;
    cell->deliveries += delivered;
    if (is_known && delivered != 0) {
        cell->known += delivered;
        cell->sum += ns_value_number(totals, "hops_sum", 0);
    }
}

static int find_basis(struct ns_tally *tally, struct ns_needs needs, struct ns_error *err)
{
    if (((const struct run *)tally->run_state)->has_hops ||
        !(tally->analysis->seen & NS_BIT(NS_EV_DELIVER) || tally->subjects->totals_have_traffic))
        return ns_analysis_basis(tally->analysis, needs, err);
    if (tally->analysis->run->from_nam) {
        ns_fail(err, "--hops needs the counts of hops, and a nam file has none");
        return ns_hint(err, "use the file of trace-all");
    }
    ns_fail(err, "--hops is for packets delivered by radio, and this run has none");
    return ns_hint(err, "in ns-2's traces, only those of cbr and TCP have a count of hops");
}

/* Beside a flow that has crossed a radio, one that has not is left out. In ns-2's traces a delivery
 * without hops may have crossed one too. */
static void add(const struct ns_result *result, void *into, const void *from)
{
    const struct ns_run *run = result->analysis->run;
    struct cell *sum = into;
    const struct cell *cell = from;

    if (run->origin != NS_RUN_DECLARED || run->from_ns2 || (sum->sum == 0) == (cell->sum == 0))
        ns_add_doubles(result, sum, cell);
    else if (sum->sum == 0)
        *sum = *cell;
}

static void write_figures(const struct ns_result *result, const void *state)
{
    const struct cell *cell = state;
    bool is_partial = cell->known < cell->deliveries;

    if (is_partial)
        ns_analysis_warn(result->analysis,
                         "the hops of some flows are null: the trace does not count them",
                         "it does for packets delivered by radio; ns-2's only for cbr and TCP");
    ns_write_figure(result, "hops", is_partial ? NAN : cell->sum / cell->known);
}

static const struct ns_measure of_flows = {
    .records = NS_BIT(NS_EV_DELIVER),
    .spoilt_by_gaps = NS_LACKS_DELIVERIES,
    .cell_size = sizeof(struct cell),
    .run_size = sizeof(struct run),
    .take = take,
    .take_totals = take_totals,
    .add = add,
    .write = write_figures,
    .find_basis = find_basis,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("hops", "Hops", ""), .leads = true},
    {0},
};

const struct ns_statistic ns_hops_statistic = {
    .name = "hops",
    .help = "Hops of the packets delivered by radio",
    .figures = figures,
    .of[NS_OF_FLOWS] = &of_flows,
};

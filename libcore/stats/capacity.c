/* --capacity: the mean rate that a link whose capacity varies has offered. */
#include "stats/varying.h"

/* The figure follows from what the subject knows, so there is nothing to count. */
static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    (void)tally, (void)record, (void)err;
    return 0;
}

static void take_totals(struct ns_tally *tally, void *cell, const struct ns_value *totals)
{
    (void)tally, (void)cell, (void)totals;
}

static void write_figures(const struct ns_result *result, const void *cell)
{
    bool varies = ns_link_subject_of(result->members[0])->varies;

    (void)cell;
    if (!varies)
        ns_analysis_warn(result->analysis,
                         "capacity is null for the links whose capacity does not vary",
                         "choose a link that has sim:capacity, as with nsfilter 'from == 0'");
    ns_write_figure(result, "capacity",
                    varies ? ns_bits_offered(result) / (result->period.to - result->period.from)
                           : NAN);
}

static const struct ns_measure of_links = {
    .records = NS_BIT(NS_EV_DEQ),
    .cell_size = sizeof(double),
    .take = take,
    .take_totals = take_totals,
    .write = write_figures,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("capacity", "Capacity", "bit/s"), .leads = true},
    {0},
};

const struct ns_statistic ns_capacity_statistic = {
    .name = "capacity",
    .help = "The mean rate offered by each link whose capacity varies",
    .figures = figures,
    .of[NS_OF_LINKS] = &of_links,
};

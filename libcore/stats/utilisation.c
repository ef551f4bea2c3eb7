/* --utilisation: the part of the time in which a link is sending. A cell is the seconds of that. If
 * the link's capacity varies, it is the part of the bits offered, and a cell is the bits sent. */
#include "stats/varying.h"

struct link {
    struct ns_period last; /* transmission, which the end of the run may cut short */
    struct ns_backlog backlog;
    bool has_tx, lacks_rate, has_repeats;
};

static inline void count_busy(const struct ns_tally *tally, struct ns_period period)
{
    for (struct ns_piece piece = {0}; ns_next_piece(tally->analysis, period, &piece);)
        *(double *)ns_cell_in(tally, piece.window) += piece.length;
}

static int take(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    const struct ns_query *query = tally->analysis->query;
    struct link *link = ns_state_of(tally, tally->subject);

    (void)err;
    if (NS_RARELY(ns_link_subject_of(tally->subject)->schedule)) {
        if (record->ev == NS_EV_DEQ)
            ns_backlog_add(tally, &link->backlog, record);
        return 0;
    }
    if (NS_RARELY(record->ev == NS_EV_STALL_END)) {
        if (!ns_has(record, NS_KEY_TX))
            return 0;
        link->last = ns_period_until(link->last, record->t);
    }
    count_busy(tally, link->last);
    link->last = ns_transmission_of(record, query);
    if (ns_has(record, NS_KEY_TX))
        link->has_tx = true;
    else /* a nam file stops giving it when the rate in its header proves wrong */
        link->lacks_rate |=
            query->link_rate == 0 || (link->has_tx && tally->analysis->run->from_nam);
    return 0;
}

static void take_totals(struct ns_tally *tally, void *busy, const struct ns_value *totals)
{
    ((struct link *)ns_state_of(tally, tally->subject))->has_repeats =
        ns_value_number(totals, "repeats", 0) > 0;
    *(double *)busy =
        ns_value_number(totals, ns_link_subject_of(tally->subject)->varies ? "bits" : "busy", NAN);
}

/* The state of the run says whether it is ns-2's trace of satellites. */
static int take_gap(struct ns_tally *tally, const struct ns_record *record, struct ns_error *err)
{
    (void)err;
    *(bool *)tally->run_state |= ns_is_satellite_gap(record, NS_GAP_SATELLITE);
    return 0;
}

static bool lacks_frames(const struct ns_result *result, const struct link *link)
{
    if (!*(const bool *)result->tally->run_state &&
        !(link->has_repeats && result->tally->basis == NS_FROM_RECORDS))
        return false;
    ns_analysis_warn(result->analysis,
                     "the utilisation of some links is null: no record shows ALOHA's repeats, and "
                     "no line of ns-2 a satellite frame's size",
                     "the totals of nsrun --events none have both");
    return true;
}

static int check(struct ns_tally *tally, struct ns_error *err)
{
    if (!tally->analysis->run->from_ns2 || tally->analysis->run->from_nam ||
        tally->analysis->query->link_rate > 0)
        return 0;
    ns_fail(err, "utilisation needs the rate of the links, which ns-2's traces do not have");
    ns_hint(err, "give it with --link-rate, or use --throughput --by link");
    return ns_analysis_refuse(tally->analysis, err);
}

static void finish(struct ns_tally *tally)
{
    struct link *link = ns_state_of(tally, tally->subject);

    if (ns_link_subject_of(tally->subject)->schedule)
        ns_backlog_count(tally, &link->backlog, tally->analysis->run->t_to);
    count_busy(tally, ns_period_until(link->last, tally->analysis->run->t_to));
}

static void write_figures(const struct ns_result *result, const void *busy)
{
    const struct link *link = ns_state_of(result->tally, result->members[0]);
    double whole = ns_link_subject_of(result->members[0])->varies
                       ? ns_bits_offered(result)
                       : result->period.to - result->period.from;

    if (whole == 0 && ns_link_subject_of(result->members[0])->varies)
        ns_analysis_warn(result->analysis,
                         "utilisation is null where a link has offered no capacity",
                         "use a longer --interval, or --throughput --capacity");
    if (link->lacks_rate && result->analysis->run->from_nam)
        ns_analysis_warn(result->analysis,
                         "the utilisation of some links is null: the nam file lacks their rates, "
                         "or their packets do not arrive when its rates and delays say",
                         "use --throughput --by link");
    ns_write_figure(result, "utilisation",
                    link->lacks_rate || lacks_frames(result, link) ? NAN
                                                                   : *(const double *)busy / whole);
}

static const struct ns_measure of_links = {
    .records = NS_BIT(NS_EV_DEQ),
    .cell_size = sizeof(double),
    .subject_size = sizeof(struct link),
    .run_size = sizeof(bool),
    .take = take,
    .take_totals = take_totals,
    .write = write_figures,
    .is_in_summary = true,
    .column = 2,
    .more_records = ns_stall_records,
    .run_records = NS_BIT(NS_EV_GAP),
    .take_for_run = take_gap,
    .check = check,
    .finish = finish,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("utilisation", "Utilisation", "%"), .leads = true},
    {0},
};

const struct ns_statistic ns_utilisation_statistic = {
    .name = "utilisation",
    .alias = "utilization",
    .help = "The part of the time that each link is busy",
    .figures = figures,
    .of[NS_OF_LINKS] = &of_links,
};

#include "stats/varying.h"

void ns_backlog_count(const struct ns_tally *tally, struct ns_backlog *backlog, double time)
{
    const struct ns_schedule *schedule = ns_link_subject_of(tally->subject)->schedule;
    const struct ns_period period = {backlog->since, time};

    for (struct ns_piece piece = {0}; ns_next_piece(tally->analysis, period, &piece);) {
        double from = fmax(period.from, ns_window_period(tally->analysis, piece.window).from);
        double first = ns_schedule_offered(schedule, from);

        if (first >= backlog->until)
            break;
        *(double *)ns_cell_in(tally, piece.window) +=
            fmin(ns_schedule_offered(schedule, from + piece.length), backlog->until) - first;
    }
    backlog->since = time;
}

void ns_backlog_add(const struct ns_tally *tally, struct ns_backlog *backlog,
                    const struct ns_record *deq)
{
    const struct ns_schedule *schedule = ns_link_subject_of(tally->subject)->schedule;

    ns_backlog_count(tally, backlog, deq->t);
    backlog->until =
        fmax(backlog->until, ns_schedule_offered(schedule, deq->t)) + 8 * (double)deq->size;
    /* A filter has left out the packets that shared an opportunity with the window's first. */
    if (tally->analysis->run->narrowed & NS_BIT(NS_BY_TIME) && ns_has(deq, NS_KEY_TX))
        backlog->until = fmax(backlog->until, ns_schedule_offered(schedule, deq->t + deq->tx));
}

double ns_bits_offered(const struct ns_result *result)
{
    const struct ns_link_subject *link = ns_link_subject_of(result->members[0]);

    if (link->schedule)
        return ns_schedule_offered(link->schedule, result->period.to) -
               ns_schedule_offered(link->schedule, result->period.from);
    if (link->has_offered && !ns_query_has_window(result->analysis->query))
        return link->offered;
    ns_analysis_warn(result->analysis,
                     "some figures are null: a link's capacity varies, and the trace lacks its "
                     "capacity_info record",
                     "trace deq, and let a filter choose only times and links");
    return NAN;
}

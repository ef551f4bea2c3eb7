/* --throughput: what a flow delivers, or a link sends, in a second. */
#include "stats/flows.h"
#include "stats/varying.h"

static int take_delivery(struct ns_tally *tally, const struct ns_record *record,
                         struct ns_error *err)
{
    (void)err;
    ns_count_delivery(ns_cell_at(tally, record->t), record, tally->analysis->query);
    return 0;
}

/* One flow has several records of totals if its packets changed their type. */
static void take_flow_totals(struct ns_tally *tally, void *cell, const struct ns_value *totals)
{
    struct ns_deliveries *deliveries = cell;
    double count = ns_value_number(totals, "delivered", NAN),
           to = ns_value_number(totals, "t_to", NAN);

    (void)tally;
    if (count == 0)
        return;
    if (deliveries->count == 0)
        deliveries->active = (struct ns_period){ns_value_number(totals, "t_from", NAN), to};
    else if (to > deliveries->active.to)
        deliveries->active.to = to;
    deliveries->count += count;
    deliveries->bytes += ns_value_number(totals, "bytes", NAN);
    deliveries->payload += ns_value_number(totals, "payload", NAN);
}

static void add_flow(const struct ns_result *result, void *into, const void *from)
{
    struct ns_deliveries *sum = into;
    const struct ns_deliveries *cell = from;

    (void)result;
    if (cell->count == 0)
        return;
    if (sum->count == 0)
        sum->active = cell->active;
    sum->active.from = fmin(sum->active.from, cell->active.from);
    sum->active.to = fmax(sum->active.to, cell->active.to);
    sum->count += cell->count;
    sum->bytes += cell->bytes;
    sum->payload += cell->payload;
}

/* Each edge that the user has not fixed is that of the traffic. */
static struct ns_period flow_period(const struct ns_result *result, const void *cell)
{
    const struct ns_deliveries *deliveries = cell;
    const struct ns_query *query = result->analysis->query;
    struct ns_period period = result->period;

    if (query->interval == 0 && isnan(query->from))
        period.from = deliveries->count == 0 ? NAN : deliveries->active.from;
    if (query->interval == 0 && isnan(query->to))
        period.to = deliveries->count == 0 ? NAN : deliveries->active.to;
    return period;
}

static void write_flow(const struct ns_result *result, const void *cell)
{
    const struct ns_deliveries *deliveries = cell;
    struct ns_period period = flow_period(result, cell);
    double seconds = deliveries->count == 0 ? 1 : period.to - period.from;

    ns_write_figure(result, "throughput", 8 * deliveries->bytes / seconds);
    ns_write_figure(result, "goodput", 8 * deliveries->payload / seconds);
}

static const struct ns_measure of_flows = {
    .records = NS_BIT(NS_EV_DELIVER),
    .spoilt_by_gaps = NS_LACKS_DELIVERIES,
    .cell_size = sizeof(struct ns_deliveries),
    .take = take_delivery,
    .take_totals = take_flow_totals,
    .add = add_flow,
    .write = write_flow,
    .is_in_summary = true,
    .period = flow_period,
};

/* A link's last transmission, which the end of the run may cut short. Its bits are shared among the
 * windows that it touches. */
struct transmission {
    struct ns_period period;
    double bits;
    struct ns_backlog backlog; /* in place of those, if the link's capacity varies */
};

static inline void count_transmission(const struct ns_tally *tally, const struct transmission *last,
                                      struct ns_period part)
{
    double seconds = last->period.to - last->period.from;

    for (struct ns_piece piece = {0}; ns_next_piece(tally->analysis, part, &piece);)
        *(double *)ns_cell_in(tally, piece.window) += last->bits * (piece.length / seconds);
}

static void end_stall(const struct ns_tally *tally, struct transmission *last,
                      const struct ns_record *record)
{
    if (!ns_has(record, NS_KEY_TX) || record->t >= last->period.to || record->t < last->period.from)
        return;
    count_transmission(tally, last, ns_period_until(last->period, record->t));
    last->bits *= (last->period.to - record->t) / (last->period.to - last->period.from);
    last->period = (struct ns_period){record->t, record->t + record->tx};
}

static int take_departure(struct ns_tally *tally, const struct ns_record *record,
                          struct ns_error *err)
{
    struct transmission *last = ns_state_of(tally, tally->subject);

    (void)err;
    if (NS_RARELY(record->ev == NS_EV_STALL_END)) {
        end_stall(tally, last, record);
        return 0;
    }
    if (NS_RARELY(ns_link_subject_of(tally->subject)->schedule)) {
        ns_backlog_add(tally, &last->backlog, record);
        return 0;
    }
    count_transmission(tally, last, last->period);
    last->period = ns_transmission_of(record, tally->analysis->query);
    last->bits = 8 * (double)record->size;
    if (last->period.to <= record->t)
        *(double *)ns_cell_at(tally, record->t) += last->bits;
    return 0;
}

static void finish_link(struct ns_tally *tally)
{
    struct transmission *last = ns_state_of(tally, tally->subject);

    if (ns_link_subject_of(tally->subject)->schedule)
        ns_backlog_count(tally, &last->backlog, tally->analysis->run->t_to);
    count_transmission(tally, last, ns_period_until(last->period, tally->analysis->run->t_to));
}

static void take_link_totals(struct ns_tally *tally, void *bits, const struct ns_value *totals)
{
    (void)tally;
    *(double *)bits = ns_value_number(totals, "bits", NAN);
}

static void write_link(const struct ns_result *result, const void *bits)
{
    ns_write_figure(result, "throughput",
                    *(const double *)bits / (result->period.to - result->period.from));
}

static const struct ns_measure of_links = {
    .records = NS_BIT(NS_EV_DEQ),
    .cell_size = sizeof(double),
    .subject_size = sizeof(struct transmission),
    .take = take_departure,
    .take_totals = take_link_totals,
    .write = write_link,
    .is_in_summary = true,
    .column = 1,
    .more_records = ns_stall_records,
    .finish = finish_link,
};

static const struct ns_result_key figures[] = {
    {NS_FIGURE("throughput", "Throughput", "bit/s"), .leads = true},
    {NS_FIGURE("goodput", "Goodput", "bit/s")},
    {0},
};

const struct ns_statistic ns_throughput_statistic = {
    .name = "throughput",
    .help = "Throughput and goodput",
    .figures = figures,
    .of = {[NS_OF_FLOWS] = &of_flows, [NS_OF_LINKS] = &of_links},
};

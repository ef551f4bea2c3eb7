#include "stats/links.h"

#include "queue/queue.h"

/* What a link did in one window. */
struct cell {
    double bits, busy; /* a transmission is shared among the windows that it touches */
    double qlen_integral, qlen_max;
    double waited, wait_sum;
    struct ns_histogram waits;
    struct ns_fates fates; /* of the packets offered in it */
};

struct tally {
    int64_t ends[2];
    struct ns_cells cells;
    struct cell totals;
    bool has_qlen, lacks_rate;
    int64_t qlen;
    double qlen_since;
    struct ns_period sending; /* the last transmission, which the end of the run may cut short */
    double sending_bits;
};

struct bases {
    int throughput, utilisation, queue, fates;
};

static bool wants(const struct ns_links *links, enum ns_statistic statistic)
{
    return links->statistics & NS_BIT(statistic);
}

unsigned ns_links_wanted(const struct ns_links *links)
{
    unsigned wanted = NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_DEQ);

    if (wants(links, NS_STAT_QUEUE) || wants(links, NS_STAT_LOSS))
        wanted |= NS_BIT(NS_EV_ENQ) | NS_BIT(NS_EV_DROP);
    return wants(links, NS_STAT_LOSS) ? wanted | NS_BIT(NS_EV_RECV) : wanted;
}

static struct cell *cell_of(struct ns_links *links, struct tally *tally, int32_t window,
                            struct ns_error *err)
{
    return ns_cell(links->study, &tally->cells, window, sizeof(struct cell), err);
}

static int hold_qlen(struct ns_links *links, struct tally *tally, double until,
                     struct ns_error *err)
{
    struct ns_period period = {tally->qlen_since, until};

    tally->qlen_since = until;
    for (struct ns_piece piece = {0};
         tally->qlen > 0 && ns_next_piece(links->study, period, &piece);) {
        struct cell *cell = cell_of(links, tally, piece.window, err);

        if (!cell)
            return -1;
        cell->qlen_integral += (double)tally->qlen * piece.length;
        if (piece.length > NS_QUEUE_INSTANT)
            cell->qlen_max = fmax(cell->qlen_max, (double)tally->qlen);
    }
    return 0;
}

static int take_qlen(struct ns_links *links, struct tally *tally, const struct ns_record *record,
                     struct ns_error *err)
{
    if (ns_record_need(record, NS_BIT(NS_KEY_QLEN), err) < 0)
        return -1;
    if (!tally->has_qlen) { /* a filter may have cut off the beginning */
        tally->qlen = record->qlen + (record->ev == NS_EV_DEQ) - (record->ev == NS_EV_ENQ);
        tally->qlen_since = links->study->run->t_from;
        tally->has_qlen = true;
    }

    int status = hold_qlen(links, tally, record->t, err);

    tally->qlen = record->qlen;
    return status;
}

/* Counts the last transmission, as far as `until`. */
static int count_sending(struct ns_links *links, struct tally *tally, double until,
                         struct ns_error *err)
{
    double duration = tally->sending.to - tally->sending.from;
    struct ns_period period = {tally->sending.from, fmin(tally->sending.to, until)};

    for (struct ns_piece piece = {0}; ns_next_piece(links->study, period, &piece);) {
        struct cell *cell = cell_of(links, tally, piece.window, err);

        if (!cell)
            return -1;
        cell->busy += piece.length;
        cell->bits += tally->sending_bits * (piece.length / duration);
    }
    return 0;
}

static int take_deq(struct ns_links *links, struct tally *tally, const struct ns_record *record,
                    struct ns_error *err)
{
    int32_t window = ns_window_at(links->study, record->t);
    double bits = 8 * (double)record->size, rate = links->study->query->link_rate;
    double duration = ns_has(record, NS_KEY_TX) ? record->tx : rate > 0 ? bits / rate : 0;

    if (ns_record_need(record, NS_BIT(NS_KEY_SIZE), err) < 0 ||
        count_sending(links, tally, INFINITY, err) < 0)
        return -1;
    tally->sending = (struct ns_period){record->t, record->t + duration};
    tally->sending_bits = bits;
    tally->lacks_rate |= !ns_has(record, NS_KEY_TX) && rate == 0;
    if (window == NS_NO_WINDOW)
        return 0;

    struct cell *cell = cell_of(links, tally, window, err);

    if (!cell)
        return -1;
    if (tally->sending.to <= record->t)
        cell->bits += bits;
    if (ns_has(record, NS_KEY_WAIT) && wants(links, NS_STAT_QUEUE)) {
        cell->waited++;
        cell->wait_sum += record->wait;
        ns_histogram_add(&cell->waits, record->wait, 1);
    }
    return 0;
}

/* A packet is offered to a link by its enq, or else by a drop that comes in place of one. */
static int take_fate(struct ns_links *links, struct tally *tally, const struct ns_record *record,
                     struct ns_error *err)
{
    struct ns_study *study = links->study;

    if (ns_record_need(record, NS_BIT(NS_KEY_UID), err) < 0)
        return -1;

    /* The fragments of a datagram share its uid. */
    uint64_t offset = ns_has(record, NS_KEY_OFFSET) ? (uint64_t)record->offset : 0;
    int64_t id = record->uid ^ (int64_t)(offset << 46);
    struct ns_id_entry *packet = record->ev == NS_EV_ENQ ? NULL : ns_id_find(&links->packets, id);
    int32_t window = packet                     ? packet->number
                     : record->ev == NS_EV_RECV ? NS_NO_WINDOW
                                                : ns_window_at(study, record->t);
    struct cell *cell = window == NS_NO_WINDOW ? NULL : cell_of(links, tally, window, err);

    if (record->ev == NS_EV_ENQ)
        ns_id_add(&links->packets, id)->number = window;
    if (packet)
        ns_id_remove(&links->packets, packet);
    if (!cell)
        return window == NS_NO_WINDOW ? 0 : -1;
    cell->fates.sent += !packet;
    cell->fates.delivered += record->ev == NS_EV_RECV;
    if (record->ev == NS_EV_DROP)
        ns_drops_add(&cell->fates.drops,
                     ns_has(record, NS_KEY_WHY) ? ns_study_word(study, record->why) : "unknown", 1,
                     &study->arena);
    return 0;
}

static void take_totals(struct ns_links *links, struct tally *tally, const struct ns_value *table)
{
    struct cell *totals = &tally->totals;

    totals->bits = ns_value_number(table, "bits", NAN);
    totals->busy = ns_value_number(table, "busy", NAN);
    totals->qlen_integral = ns_value_number(table, "qlen_integral", NAN);
    totals->qlen_max = ns_value_number(table, "qlen_max", NAN);
    totals->waited = ns_value_number(table, "dequeued", NAN);
    totals->wait_sum = ns_value_number(table, "wait_sum", NAN);
    totals->fates.delivered = ns_value_number(table, "delivered", NAN);
    ns_study_add_drops(links->study, &totals->fates.drops, ns_value_find(table, "drops"));
    totals->fates.sent = totals->fates.delivered + (double)totals->fates.drops.total +
                         ns_value_number(table, "in_flight", NAN);
    links->totals_have_traffic |= totals->waited > 0;
}

int ns_links_take(struct ns_links *links, const struct ns_record *record, struct ns_error *err)
{
    if (record->ev == NS_EV_DROP && ns_has(record, NS_KEY_NODE))
        return 0;
    if (ns_record_need(record, NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO), err) < 0)
        return -1;
    if (record->ev == NS_EV_LINK && ns_value_number(record->table, "dequeued", 0) +
                                            ns_value_number(record->table, "dropped", 0) ==
                                        0)
        return 0; /* it carried nothing */

    const int64_t ends[] = {record->from, record->to};
    struct tally *tally = ns_map_obtain(&links->tallies, ends, sizeof ends, sizeof *tally);

    memcpy(tally->ends, ends, sizeof ends);
    if (record->ev == NS_EV_LINK) {
        take_totals(links, tally, record->table);
        return 0;
    }
    if (record->ev != NS_EV_RECV && wants(links, NS_STAT_QUEUE) &&
        take_qlen(links, tally, record, err) < 0)
        return -1;
    if (record->ev == NS_EV_DEQ)
        return take_deq(links, tally, record, err);
    return wants(links, NS_STAT_LOSS) ? take_fate(links, tally, record, err) : 0;
}

static void add_queue(struct ns_study *study, const struct cell *cell, double seconds)
{
    ns_row_add_figure(study, "qlen", cell->qlen_integral / seconds);
    ns_row_add_figure(study, "qlen_max", cell->qlen_max);
    ns_row_add_figure(study, "wait", cell->wait_sum / cell->waited);
    ns_row_add_figure(study, "wait_p99", ns_histogram_quantile(&cell->waits, 0.99));
    ns_row_add_figure(study, "wait_max", ns_histogram_quantile(&cell->waits, 1));
}

static void report_window(struct ns_links *links, const struct tally *tally,
                          const struct bases *bases, int32_t window)
{
    static const struct cell idle, unknown = {NAN, NAN, NAN, NAN, .waited = NAN};
    struct ns_study *study = links->study;
    const struct cell *cells = (const void *)tally->cells.bytes;
    const struct cell *by_basis[] = {
        [NS_FROM_NOTHING] = &unknown,
        [NS_FROM_RECORDS] = (size_t)window < tally->cells.count ? &cells[window] : &idle,
        [NS_FROM_TOTALS] = &tally->totals};
    struct ns_period period = ns_window_period(study, window);
    double seconds = period.to - period.from;

    ns_row_start(study);
    ns_row_add(study, NS_INT_AT("from", tally->ends[0]));
    ns_row_add(study, NS_INT_AT("to", tally->ends[1]));
    if (study->query->cdf) {
        ns_row_send_cdf(study, "wait", &by_basis[bases->queue]->waits);
        return;
    }
    ns_row_add_window(study, window);
    ns_row_add_period(study, period);
    if (wants(links, NS_STAT_THROUGHPUT))
        ns_row_add_figure(study, "throughput", by_basis[bases->throughput]->bits / seconds);
    if (wants(links, NS_STAT_UTILISATION))
        ns_row_add_figure(study, "utilisation",
                          tally->lacks_rate ? NAN : by_basis[bases->utilisation]->busy / seconds);
    if (wants(links, NS_STAT_QUEUE))
        add_queue(study, by_basis[bases->queue], seconds);
    if (wants(links, NS_STAT_LOSS))
        ns_row_add_loss(study, bases->fates ? &by_basis[bases->fates]->fates : NULL);
    ns_row_send(study);
}

static int find_bases(const struct ns_links *links, struct bases *bases, struct ns_error *err)
{
    const struct ns_study *study = links->study;
    const unsigned enq = NS_BIT(NS_ENQ), deq = NS_BIT(NS_DEQ), drop = NS_BIT(NS_DROP),
                   oddly = NS_BIT(NS_BY_OTHER);
    const unsigned in_part = NS_BIT(NS_BY_FLOW) | NS_BIT(NS_BY_PACKET) | oddly;
    unsigned proof =
        links->totals_have_traffic || study->run->origin == NS_RUN_LOOSE ? enq | deq : 0;
    const struct ns_needs needs[] = {
        {NS_STAT_THROUGHPUT, deq, proof & deq, 0, NS_EV_LINK},
        {NS_STAT_UTILISATION, deq, proof & deq, 0, NS_EV_LINK},
        {NS_STAT_QUEUE, enq | deq | drop, proof, in_part, NS_EV_LINK},
        {NS_STAT_LOSS, enq | NS_BIT(NS_RECV) | drop, proof & enq, oddly, NS_EV_LINK},
    };
    int *const answers[] = {&bases->throughput, &bases->utilisation, &bases->queue, &bases->fates};

    for (size_t i = 0; i < NS_COUNT_OF(needs); i++)
        if (wants(links, needs[i].statistic) &&
            (*answers[i] = ns_study_basis(study, needs[i], err)) < 0)
            return -1;
    if (study->query->statistics & NS_BIT(NS_STAT_UTILISATION) && study->run->from_ns2 &&
        study->query->link_rate == 0) {
        ns_fail(err, "--utilisation needs the rate of the links, which ns-2's traces do not have");
        return ns_hint(err, "give it with --link-rate, or use --throughput --by link");
    }
    return 0;
}

static int compare_ends(const void *left, const void *right)
{
    const struct tally *a = *(void *const *)left, *b = *(void *const *)right;
    int side = a->ends[0] == b->ends[0];

    return (a->ends[side] > b->ends[side]) - (a->ends[side] < b->ends[side]);
}

int ns_links_report(struct ns_links *links, struct ns_error *err)
{
    void **tallies = links->tallies.values.items;
    size_t count = links->tallies.values.count;
    double end = links->study->run->t_to;
    struct bases bases = {0};
    int32_t windows;

    if (find_bases(links, &bases, err) < 0 ||
        ns_window_count(links->study, count, &windows, err) < 0)
        return -1;
    if (count > 0)
        qsort(tallies, count, sizeof *tallies, compare_ends);
    for (size_t i = 0; i < count; i++) {
        if (hold_qlen(links, tallies[i], end, err) < 0 ||
            count_sending(links, tallies[i], end, err) < 0)
            return -1;
        for (int32_t window = 0; window < windows; window++)
            report_window(links, tallies[i], &bases, window);
    }
    return 0;
}

void ns_links_release(struct ns_links *links)
{
    for (size_t i = 0; i < links->tallies.values.count; i++) {
        struct tally *tally = links->tallies.values.items[i];
        struct cell *cells = (void *)tally->cells.bytes;

        for (size_t window = 0; window < tally->cells.count; window++)
            ns_histogram_release(&cells[window].waits);
        free(cells);
    }
    ns_map_release(&links->tallies);
    ns_id_map_release(&links->packets);
    *links = (struct ns_links){0};
}

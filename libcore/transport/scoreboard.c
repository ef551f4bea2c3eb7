#include "transport/scoreboard.h"

enum state { IN_FLIGHT, LOST, ARRIVED };

/* min_rtt covers this period and the one before, and so at most Linux's 300 s. */
#define MIN_RTT_PERIOD 150.0

/* A segment's last sending. */
struct ns_sent {
    double at;
    int64_t serial;
    int64_t delivered; /* these three are the board's at that time */
    double delivered_at, newest_sent_at;
    enum state state;
    bool is_repeat, app_limited;
};

static struct ns_sent *sent_of(const struct ns_scoreboard *board, int64_t segment)
{
    return &board->segments.items[segment - board->base];
}

static int64_t next_new(const struct ns_scoreboard *board)
{
    return board->base + (int64_t)board->segments.count;
}

static int64_t next_serial(const struct ns_scoreboard *board)
{
    return board->first_serial + (int64_t)board->sendings.count;
}

void ns_scoreboard_send(struct ns_scoreboard *board, int64_t segment, double now)
{
    bool is_repeat = segment < next_new(board);

    if (board->in_flight == 0)
        board->newest_sent_at = board->delivered_at = now;
    if (!is_repeat)
        NS_PUSH(board->segments, (struct ns_sent){0});
    else if (sent_of(board, segment)->state == LOST)
        board->lost--;
    else
        board->in_flight--; /* a probe takes the place of the earlier copy */
    *sent_of(board, segment) = (struct ns_sent){.at = now,
                                                .serial = next_serial(board),
                                                .delivered = board->delivered,
                                                .delivered_at = board->delivered_at,
                                                .newest_sent_at = board->newest_sent_at,
                                                .is_repeat = is_repeat,
                                                .app_limited = board->app_limited_until != 0};
    NS_PUSH(board->sendings, segment);
    board->in_flight++;
}

struct news {
    int64_t segments;
    const struct ns_sent *newest;
    int64_t prior_arrived_end;
    double now;
};

static void note_arrival(struct ns_scoreboard *board, int64_t segment, struct news *news)
{
    struct ns_sent *sent = sent_of(board, segment);
    /* So soon after a repeat, even with rounding, it must be an earlier copy that has arrived. */
    bool is_earlier_copy = sent->is_repeat && news->now - sent->at < board->min_rtt - 1e-9;

    if (sent->state == ARRIVED)
        return;
    board->in_flight -= sent->state == IN_FLIGHT;
    board->lost -= sent->state == LOST;
    sent->state = ARRIVED;
    news->segments++;
    if (segment >= board->arrived_end)
        board->arrived_end = segment + 1;
    else if (segment < news->prior_arrived_end && (!sent->is_repeat || is_earlier_copy))
        board->saw_reordering = true;
    if (!is_earlier_copy && (!news->newest || sent->serial > news->newest->serial))
        news->newest = sent;
}

/* Skips the runs that are known, so a block costs only what is new in it. */
static void take_block(struct ns_scoreboard *board, struct ns_block block, struct news *news)
{
    block.left = block.left > board->unacked ? block.left : board->unacked;
    block.right = block.right < next_new(board) ? block.right : next_new(board);
    for (int64_t segment = block.left; segment < block.right;) {
        const struct ns_segment_run *known = ns_runs_find(&board->sacked, segment);

        if (known)
            segment = known->block.right;
        else
            note_arrival(board, segment++, news);
    }
    if (block.left < block.right)
        ns_runs_add(&board->sacked, (struct ns_segment_run){.block = block});
}

/* RFC 2883, section 5: the first block is already acknowledged, or lies within the second. */
static bool reports_duplicate(int64_t number, const struct ns_tcp_header *header)
{
    const struct ns_block *blocks = header->blocks;

    return (header->block_count > 0 && blocks[0].right <= number + 1) ||
           (header->block_count > 1 && blocks[0].left >= blocks[1].left &&
            blocks[0].right <= blocks[1].right);
}

static void note_rtt(struct ns_scoreboard *board, double rtt, double now)
{
    if (NS_RARELY(now >= board->period_ends_at)) {
        board->min_rtt = board->period_min_rtt > 0 ? board->period_min_rtt : rtt;
        board->period_min_rtt = rtt;
        board->period_ends_at = now + MIN_RTT_PERIOD;
    }
    board->period_min_rtt = rtt < board->period_min_rtt ? rtt : board->period_min_rtt;
    board->min_rtt = rtt < board->min_rtt ? rtt : board->min_rtt;
}

/* The rate is that of the sending or of the acknowledging, whichever was slower. */
static void sample(struct ns_scoreboard *board, const struct ns_sent *sent, double now,
                   struct ns_delivery *delivery)
{
    double rtt = now - sent->at;
    double elapsed = fmax(sent->at - sent->newest_sent_at, now - sent->delivered_at);

    if (!sent->is_repeat) {
        delivery->rtt = rtt;
        note_rtt(board, rtt, now);
    }
    if (elapsed > 0 && elapsed >= board->min_rtt)
        delivery->rate = (double)(board->delivered - sent->delivered) / elapsed;
    delivery->prior_delivered = sent->delivered;
    delivery->app_limited = sent->app_limited;
    board->last_rtt = rtt;
    if (sent->serial >= board->newest_serial) {
        board->newest_serial = sent->serial;
        board->newest_sent_at = sent->at;
    }
}

/* Drops the first `count` items once they are half of all, which costs little for each. */
static int64_t drop_front(void *items, size_t *total, size_t size, int64_t count)
{
    if (count == 0 || (size_t)count * 2 < *total)
        return 0;
    *total -= (size_t)count;
    memmove(items, (char *)items + (size_t)count * size, *total * size);
    return count;
}

struct ns_delivery ns_scoreboard_take(struct ns_scoreboard *board, int64_t number,
                                      const struct ns_tcp_header *header, double now)
{
    struct ns_delivery delivery = {.prior_in_flight = board->in_flight};
    struct news news = {.prior_arrived_end = board->arrived_end, .now = now};

    while (board->unacked <= number && board->unacked < next_new(board))
        note_arrival(board, board->unacked++, &news);
    if (board->sacked.list.count > 0)
        ns_runs_drop_below(&board->sacked, board->unacked);
    for (int i = 0; i < header->block_count; i++)
        take_block(board, header->blocks[i], &news);
    if (NS_RARELY(reports_duplicate(number, header))) {
        delivery.has_duplicate = true;
        delivery.duplicate = header->blocks[0].left;
    }
    delivery.segments = news.segments;
    board->delivered += news.segments;
    if (news.segments > 0)
        board->delivered_at = now;
    if (board->delivered > board->app_limited_until)
        board->app_limited_until = 0;
    if (news.newest)
        sample(board, news.newest, now, &delivery);
    board->base += drop_front(board->segments.items, &board->segments.count, sizeof(struct ns_sent),
                              board->unacked - board->base);
    return delivery;
}

static void lose(struct ns_scoreboard *board, int64_t segment)
{
    sent_of(board, segment)->state = LOST;
    board->in_flight--;
    board->losses++;
    if (board->lost++ == 0 || segment < board->lost_from)
        board->lost_from = segment;
}

/* Either way of reckoning will do, or rounding would put a loss off. */
static bool is_overdue(const struct ns_sent *sent, double allowed, double now)
{
    return now - sent->at >= allowed || now >= sent->at + allowed;
}

int64_t ns_scoreboard_find_losses(struct ns_scoreboard *board, double reordering_window, double now,
                                  double *look_again_at)
{
    int64_t before = board->lost;
    double allowed = board->last_rtt + reordering_window;

    *look_again_at = 0;
    for (; board->open_serial < board->newest_serial; board->open_serial++) {
        int64_t segment = board->sendings.items[board->open_serial - board->first_serial];
        const struct ns_sent *sent = segment < board->unacked ? NULL : sent_of(board, segment);

        if (!sent || sent->state != IN_FLIGHT || sent->serial != board->open_serial)
            continue;
        if (!is_overdue(sent, allowed, now)) {
            *look_again_at = sent->at + allowed;
            break;
        }
        board->lost_since_cut |= sent->serial >= board->cut_serial;
        lose(board, segment);
    }
    board->first_serial += drop_front(board->sendings.items, &board->sendings.count,
                                      sizeof(int64_t), board->open_serial - board->first_serial);
    return board->lost - before;
}

void ns_scoreboard_note_cut(struct ns_scoreboard *board)
{
    board->cut_serial = next_serial(board);
    board->lost_since_cut = false;
}

void ns_scoreboard_time_out(struct ns_scoreboard *board, double reordering_window, double now)
{
    for (int64_t segment = board->unacked; segment < next_new(board); segment++) {
        const struct ns_sent *sent = sent_of(board, segment);

        if (sent->state == IN_FLIGHT &&
            (segment == board->unacked ||
             is_overdue(sent, board->last_rtt + reordering_window, now)))
            lose(board, segment);
    }
}

int64_t ns_scoreboard_first_lost(struct ns_scoreboard *board)
{
    if (board->lost_from < board->unacked)
        board->lost_from = board->unacked;
    while (sent_of(board, board->lost_from)->state != LOST)
        board->lost_from++;
    return board->lost_from;
}

void ns_scoreboard_release(struct ns_scoreboard *board)
{
    board->base = board->unacked;
    board->first_serial = board->open_serial = next_serial(board);
    free(board->segments.items);
    free(board->sendings.items);
    free(board->sacked.list.items);
    memset(&board->segments, 0, sizeof board->segments);
    memset(&board->sendings, 0, sizeof board->sendings);
    board->sacked = (struct ns_runs){0};
}

/* What a sender knows of each segment that is not yet acknowledged in order. From that come the
 * segments in flight (RFC 6675), losses by the order of sending (RFC 8985), and samples of the
 * delivery rate (draft-cheng-iccrg-delivery-rate-estimation). Everything counts segments. */
#ifndef NS_TRANSPORT_SCOREBOARD_H
#define NS_TRANSPORT_SCOREBOARD_H

#include "transport/runs.h"

/* What one acknowledgement has told. */
struct ns_delivery {
    int64_t segments; /* newly known to have arrived */
    int64_t lost;     /* newly taken for lost */
    int64_t prior_in_flight;
    bool has_duplicate; /* the sink has got this segment twice (RFC 2883): */
    int64_t duplicate;

    /* Of the last sent of those that have arrived. A figure that cannot be told is 0. */
    double rtt;
    double rate;             /* segments per second, over its flight */
    int64_t prior_delivered; /* `delivered` when it set out */
    bool app_limited;        /* the sender then had less to send than it could have */
};

/* Empty when zeroed. */
struct ns_scoreboard {
    int64_t in_flight, lost;
    int64_t delivered, losses; /* ever */
    int64_t app_limited_until; /* a value of `delivered`, or 0 */
    double min_rtt;            /* of the last minutes; 0 until measured */
    bool saw_reordering;
    bool lost_since_cut; /* a segment sent after the last ns_scoreboard_note_cut() */

    NS_ARRAY(struct ns_sent) segments; /* from number `base` on */
    int64_t base, unacked;
    int64_t lost_from; /* none below it is lost */
    struct ns_runs sacked;
    int64_t arrived_end; /* one more than the highest that is known to have arrived */
    double period_min_rtt, period_ends_at;

    /* Each sending has a serial number. These are the segments sent, from `first_serial` on. */
    NS_ARRAY(int64_t) sendings;
    int64_t first_serial, open_serial; /* the serials before this one are settled */
    int64_t newest_serial;             /* of those known to have arrived */
    int64_t cut_serial;
    double last_rtt; /* RACK.rtt */
    double newest_sent_at, delivered_at;
};

/* How many have arrived beyond a gap. */
static inline int64_t ns_scoreboard_sacked(const struct ns_scoreboard *board)
{
    return board->base + (int64_t)board->segments.count - board->unacked - board->in_flight -
           board->lost;
}

/* `segment` is the next new one, or one that is not known to have arrived. */
void ns_scoreboard_send(struct ns_scoreboard *board, int64_t segment, double now);

/* `number` is the last segment that has arrived in order. Leaves `lost` 0. */
struct ns_delivery ns_scoreboard_take(struct ns_scoreboard *board, int64_t number,
                                      const struct ns_tcp_header *header, double now);

/* Takes a segment for lost if one sent later has arrived, and it is overdue by `reordering_window`.
 * Returns how many; and in `look_again_at`, when the next will be overdue, or 0. */
int64_t ns_scoreboard_find_losses(struct ns_scoreboard *board, double reordering_window, double now,
                                  double *look_again_at);

void ns_scoreboard_note_cut(struct ns_scoreboard *board);

/* After a timeout, takes the oldest segment for lost, and all that are overdue (RFC 8985, 6.3). */
void ns_scoreboard_time_out(struct ns_scoreboard *board, double reordering_window, double now);

/* There must be one. */
int64_t ns_scoreboard_first_lost(struct ns_scoreboard *board);

/* Gives back its memory. If all is acknowledged, it can go on being used. */
void ns_scoreboard_release(struct ns_scoreboard *board);

#endif

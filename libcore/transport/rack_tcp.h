/* A one-way TCP sender with RACK-TLP loss detection (RFC 8985), proportional rate reduction (RFC
 * 6937) and pacing. CUBIC, DCTCP and BBR build on it, and hear of every acknowledgement. */
#ifndef NS_TRANSPORT_RACK_TCP_H
#define NS_TRANSPORT_RACK_TCP_H

#include "transport/rack.h"

enum ns_phase {
    NS_OPEN,
    NS_REDUCED,    /* for an ECN echo; these three last until `recover` is acknowledged */
    NS_RECOVERING, /* from a loss */
    NS_TIMED_OUT,
};

struct ns_rack_tcp {
    struct ns_tcp tcp;
    const struct ns_rack_tcp_ops *ops;
    struct ns_scoreboard board;
    struct ns_rack rack;
    enum ns_phase phase;
    int64_t filled_at;  /* `top`, when cwnd last held a segment back */
    double pacing_rate; /* segments per second, or 0 */
    double fixed_rate;  /* bit/s of data; unless it is 0, it replaces `pacing_rate` */
    double release_at;  /* the next segment waits until then */
    double last_sent_at;
    double echo_pause; /* the last wait for an echo at a window of 1; 0 after a clean ACK */
    int64_t timed_out; /* the last segment that the timer has resent, or -1 */
    struct ns_timer pacer, reordering, probe;
    bool pacing, loss_probes;

    struct { /* the initial window, or the last one after idling (RFC 6928, section 2) */
        int64_t first, size;
        bool had_loss; /* in any so far */
    } opening;

    struct { /* what to go back to, if all that a recovery resends arrives twice (RFC 3708) */
        bool is_possible;
        int64_t unreported; /* repeats */
        int64_t first, recover, ssthresh;
        double cwnd;
    } undo;

    struct { /* proportional rate reduction (RFC 6937) */
        int64_t flight, delivered, sent, allowance;
    } prr;
};

struct ns_rack_tcp_ops {
    struct ns_tcp_ops tcp; /* NS_RACK_TCP_OPS */

    /* Sets up its state, when the first segment of data is about to leave. */
    void (*start)(struct ns_rack_tcp *sender);

    /* Every acknowledgement after the handshake, before any reaction to it. */
    void (*on_ack)(struct ns_rack_tcp *sender, const struct ns_tcp_ack *ack,
                   const struct ns_delivery *delivery);

    /* A reaction begins, for `tcp.cause`. Returns the new ssthresh, unless `owns_window`. */
    double (*on_congestion)(struct ns_rack_tcp *sender);

    /* Optional: the reaction is over; and sending resumes, with nothing in flight. */
    void (*on_recovered)(struct ns_rack_tcp *sender);
    void (*on_resume)(struct ns_rack_tcp *sender);

    /* Optional: no reaction was needed since the last one that began in NS_OPEN. */
    void (*on_undo)(struct ns_rack_tcp *sender);

    bool owns_window; /* it sets cwnd and the pacing rate at all times, and ignores ECN */

    /* An echo is milder than a loss: it leaves two segments, and a loss in its window cuts too. */
    bool scales_echo;

    bool sets_ssthresh; /* `on_congestion` does, and returns the new cwnd */
};

extern const struct ns_model ns_rack_tcp_model;
extern const char *const ns_rack_tcp_ignores[];

#define NS_RACK_TCP_OPS                                                                  \
    .tcp.agent = {.type = &ns_tcp_type,                                                  \
                  .sends_unasked = true,                                                 \
                  .receive = ns_tcp_receive,                                             \
                  .reset = ns_rack_tcp_reset,                                            \
                  .send_message = ns_tcp_send_message,                                   \
                  .supply = ns_tcp_supply,                                               \
                  .silence = ns_rack_tcp_silence},                                       \
    .tcp.on_ack = ns_rack_tcp_on_ack, .tcp.on_timeout = ns_rack_tcp_on_timeout,          \
    .tcp.send_pass = ns_rack_tcp_send_pass, .tcp.transmit = ns_tcp_transmit,             \
    .tcp.needs_sack = true, .tcp.ignores = ns_rack_tcp_ignores, .tcp.reads_dsack = true, \
    .tcp.resends_without_ecn = true

void ns_rack_tcp_reset(struct ns_agent *agent);
void ns_rack_tcp_silence(struct ns_agent *agent);
void ns_rack_tcp_on_ack(struct ns_tcp *tcp, const struct ns_tcp_ack *ack);
void ns_rack_tcp_on_timeout(struct ns_tcp *tcp);
void ns_rack_tcp_send_pass(struct ns_tcp *tcp, int64_t burst);

/* Sets `fixed_rate`, which also holds for a segment that is waiting. */
void ns_rack_tcp_fix_rate(struct ns_rack_tcp *sender, double rate);

static inline double ns_rack_tcp_now(const struct ns_rack_tcp *sender)
{
    return sender->tcp.agent.object.sim->now;
}

static inline bool ns_rack_tcp_in_slow_start(const struct ns_rack_tcp *sender)
{
    return sender->tcp.cwnd < (double)sender->tcp.ssthresh;
}

/* rack_tcp_window.c */

/* Enters `phase`, and cuts the window unless it has had its cut. */
void ns_rack_tcp_react(struct ns_rack_tcp *sender, enum ns_tcp_cause cause, enum ns_phase phase);

/* Sets cwnd and ssthresh, for `tcp.cause`, but not below their floors. */
void ns_rack_tcp_cut_to(struct ns_rack_tcp *sender, double threshold);

/* Sets the allowance of a recovery, now that so many more segments have arrived. */
void ns_rack_tcp_update_prr(struct ns_rack_tcp *sender, int64_t delivered);

void ns_rack_tcp_on_ecn_echo(struct ns_rack_tcp *sender, bool is_echoed);

/* Undoes the last cut, if this duplicate is the last proof that it was needless. */
void ns_rack_tcp_on_dsack(struct ns_rack_tcp *sender, int64_t segment);

/* Cuts for a loss that a probe has already repaired. */
void ns_rack_tcp_on_probe_repair(struct ns_rack_tcp *sender);

/* Closes the window of a sender that has been idle. */
void ns_rack_tcp_restart(struct ns_rack_tcp *sender);

/* Whether cwnd may grow: it has been in full use, and is not being reduced. */
static inline bool ns_rack_tcp_may_grow(const struct ns_rack_tcp *sender)
{
    const struct ns_tcp *tcp = &sender->tcp;

    return (sender->phase == NS_OPEN || sender->phase == NS_TIMED_OUT) &&
           (tcp->acked <= sender->filled_at ||
            (ns_rack_tcp_in_slow_start(sender) && tcp->cwnd < 2 * (double)sender->board.in_flight));
}

#endif

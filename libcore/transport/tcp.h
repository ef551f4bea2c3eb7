/* The sender of one-way TCP. This core keeps the window, the clock and the timers, for two-way TCP
 * too; a variant's ops table decides what an acknowledgement and a timeout mean. Everything counts
 * segments. */
#ifndef NS_TRANSPORT_TCP_H
#define NS_TRANSPORT_TCP_H

#include "net/agent.h"
#include "sim/timer.h"
#include "transport/tcp_header.h"

/* What the sender last reacted to. */
enum ns_tcp_cause { NS_CAUSE_NONE, NS_CAUSE_LOSS, NS_CAUSE_TIMEOUT, NS_CAUSE_ECN };

/* A finite amount that an application has handed over, until its last segment is acknowledged. */
struct ns_transfer {
    int64_t end; /* one more than the `acked` that completes it */
    int64_t bytes;
    double start;
    int64_t segment_size; /* of two-way TCP, whose last segment may be short; or 0 */
    bool opens;           /* it must wait for the handshake */
};

struct ns_tcp {
    struct ns_agent agent;
    const struct ns_tcp_ops *ops;
    const struct ns_congestion_ops *congestion; /* or NULL, for RFC 5681 */

    double cwnd;
    int64_t ssthresh;
    int64_t inflation; /* of the window, during Reno's fast recovery */
    int64_t next, top, acked;
    int64_t limit; /* the application has supplied the segments below this */
    int64_t dups;
    union {
        int64_t recover; /* `top` at the last reaction to congestion (RFC 6582) */
        int64_t fence;   /* its name in version 0.1 */
    };
    enum ns_tcp_cause cause;
    uint32_t header;
    bool has_cut, owes_cwr, is_finished;
    bool ecn_agreed; /* the sink has echoed */
    bool ecn_floor;  /* an echo found the window at 1 */

    bool probing; /* a segment is being timed */
    int64_t probe;
    double probe_sent, reset_at;
    double phase, phase_share; /* of this sender's clock: in seconds, and as a share of a tick */
    int64_t rtt_ticks, srtt8, dev4, backoff;
    double base_rto;
    struct ns_timer retransmission;

    /* Attributes */
    double window, increase, decrease, initial_window, overhead;
    double tick, initial_rto, min_rto, max_rto;
    int64_t header_size, timestamp_size, max_cwnd, max_burst, dup_threshold;
    int64_t initial_window_option;
    bool use_headers, timestamps, syn, delay_growth, limited_transmit, bug_fix, ecn;
    bool slow_start_restart, floor_before_backoff, exact_cuts, fresh_timeout, careful_start;
    bool cwr_on_retransmit;

    /* Only for observers */
    double rtt, srtt, rttvar;
    int64_t sent, sent_bytes, resent, resent_bytes, acks;
    int64_t timeouts, ecn_responses, cuts, congestion_cuts;

    NS_ARRAY(struct ns_transfer) transfers;
    size_t transfers_done;
    struct ns_timer jitter; /* the random wait before sending, with `overhead` */
    bool jitter_over;
};

struct ns_tcp_ack {
    int64_t number;
    bool ecn_echo;
    const struct ns_tcp_header *header;
};

struct ns_tcp_ops {
    struct ns_agent_ops agent; /* NS_TCP_AGENT_OPS */
    void (*on_ack)(struct ns_tcp *tcp, const struct ns_tcp_ack *ack);
    void (*on_timeout)(struct ns_tcp *tcp);

    /* Sends what the window allows, but no more than `burst` segments unless that is 0. */
    void (*send_pass)(struct ns_tcp *tcp, int64_t burst);
    void (*transmit)(struct ns_tcp *tcp, int64_t segment);

    bool needs_sack, needs_exact_echo; /* of its sink */
    bool sends_bare_segments;          /* no SYN, and no headers */
    const char *const *ignores;        /* attributes of the core; NULL-terminated, or NULL */
    bool reads_dsack;                  /* so its sink reports duplicates (RFC 2883) */
    bool resends_without_ecn;          /* RFC 3168, section 6.1.5, which ns-2 does not follow */

    void (*on_reset)(struct ns_tcp *tcp); /* optional: after the core's own */
};

enum { NS_MOST_SINK_NEEDS = 2 };

/* Fills in the attributes that a tcp_sink must have for such a sender, and returns how many. */
size_t ns_tcp_sink_needs(const struct ns_tcp_ops *ops, struct ns_value needs[NS_MOST_SINK_NEEDS]);

/* Sizes the window of a variant that recovers from losses. Each op is optional. */
struct ns_congestion_ops {
    /* So many more segments are acknowledged, outside recovery. */
    void (*grow)(struct ns_tcp *tcp, int64_t segments, double rtt);

    /* Sets ssthresh and cwnd, for the reason in `cause`. After a timeout cwnd becomes 1. */
    void (*cut)(struct ns_tcp *tcp);
};

/* The parent of both kinds of TCP, and that of every one-way variant. */
extern const struct ns_model ns_tcp_core_model, ns_tcp_model;

#define NS_TCP_AGENT_OPS                                                                     \
    {                                                                                        \
        .type = &ns_tcp_type, .sends_unasked = true, .receive = ns_tcp_receive,              \
        .reset = ns_tcp_reset, .send_message = ns_tcp_send_message, .supply = ns_tcp_supply, \
        .silence = ns_tcp_silence                                                            \
    }

void ns_tcp_receive(struct ns_agent *agent, const struct ns_packet *packet);
void ns_tcp_reset(struct ns_agent *agent);
void ns_tcp_silence(struct ns_agent *agent);
void ns_tcp_send_message(struct ns_agent *agent, int64_t bytes);
void ns_tcp_supply(struct ns_agent *agent, enum ns_supply how, int64_t amount);

/* tcp_send.c */

static inline int64_t ns_tcp_headers(const struct ns_tcp *tcp)
{
    return tcp->use_headers ? tcp->header_size + (tcp->timestamps ? tcp->timestamp_size : 0) : 0;
}

void ns_tcp_transmit(struct ns_tcp *tcp, int64_t segment);
void ns_tcp_send_pass(struct ns_tcp *tcp, int64_t burst);

/* The variant's send pass, with the usual cap. */
static inline void ns_tcp_send(struct ns_tcp *tcp)
{
    tcp->ops->send_pass(tcp, tcp->max_burst);
}

/* For a send pass that has something to send: whether it must wait for the jitter timer first. */
bool ns_tcp_must_wait(struct ns_tcp *tcp);

/* Lets one new segment out for a duplicate below the threshold (RFC 3042). */
void ns_tcp_limited_transmit(struct ns_tcp *tcp);

/* Counts a segment as sent or as resent, and times it if it can. */
void ns_tcp_note_sent(struct ns_tcp *tcp, int64_t segment, int64_t payload);

/* tcp_clock.c */

void ns_tcp_sample_rtt(struct ns_tcp *tcp, double seconds);
void ns_tcp_arm(struct ns_tcp *tcp);
void ns_tcp_back_off(struct ns_tcp *tcp);

/* Arms the timer, and stops timing a segment: its acknowledgement would be ambiguous. */
void ns_tcp_restart(struct ns_tcp *tcp);

/* If `number` acknowledges the segment being timed, ends the timing and the back-off. */
void ns_tcp_drop_probe(struct ns_tcp *tcp, int64_t number);

/* tcp_window.c */

static inline int64_t ns_tcp_usable_window(const struct ns_tcp *tcp)
{
    int64_t window = (int64_t)tcp->cwnd + tcp->inflation, cap = (int64_t)tcp->window;

    return window < cap ? window : cap;
}

double ns_tcp_initial_window(const struct ns_tcp *tcp);
double ns_tcp_rfc3390_window(const struct ns_tcp *tcp);
void ns_tcp_grow(struct ns_tcp *tcp);
void ns_tcp_grow_by(struct ns_tcp *tcp, int64_t segments, double rtt); /* as `congestion` has it */
void ns_tcp_cap(struct ns_tcp *tcp);

enum ns_tcp_cut {
    NS_CUT_HALVE,      /* lowers ssthresh, and halves cwnd */
    NS_CUT_HALVE_ONLY, /* keeps ssthresh, and halves cwnd */
    NS_CUT_COLLAPSE,   /* lowers ssthresh, and sets cwnd to 1 */
    NS_CUT_RESTART,    /* keeps ssthresh, and sets cwnd to 1 */
    NS_CUT_IDLE,       /* the same, but not for congestion */
    NS_CUT_INITIAL,    /* keeps ssthresh, and sets cwnd to the initial window */
};

void ns_tcp_cut(struct ns_tcp *tcp, enum ns_tcp_cut cut);

/* tcp_ack.c */

/* Takes a cumulative acknowledgement: moves on, samples the round trip, and arms the timer. */
void ns_tcp_accept(struct ns_tcp *tcp, const struct ns_tcp_ack *ack);

/* Accepts it, and grows the window. */
void ns_tcp_advance(struct ns_tcp *tcp, const struct ns_tcp_ack *ack);

/* Tells the listener, once, when all that was supplied is acknowledged. It may supply more. */
static inline void ns_tcp_check_completion(struct ns_tcp *tcp)
{
    struct ns_listener *listener = tcp->agent.listener;

    if (NS_RARELY(listener) && tcp->acked >= tcp->limit - 1 && !tcp->is_finished) {
        tcp->is_finished = true;
        listener->on_closed(listener);
    }
}

/* Sets `acked`, and keeps `next` ahead of it. */
void ns_tcp_move_on(struct ns_tcp *tcp, int64_t number);

/* Reacts to an echo of congestion, once for each window. */
void ns_tcp_react_to_ecn(struct ns_tcp *tcp, const struct ns_tcp_ack *ack);

/* What the duplicate that reaches the threshold calls for. */
enum ns_tcp_verdict {
    NS_LOSS_KNOWN,  /* this window has been dealt with */
    NS_LOSS_NEW,    /* cut the window, and retransmit */
    NS_LOSS_CUT_FOR /* retransmit; ECN has cut the window already */
};

/* Counts a duplicate, and uses limited transmit below the threshold. Only the duplicate that
 * reaches the threshold can give another verdict than NS_LOSS_KNOWN. */
enum ns_tcp_verdict ns_tcp_count_duplicate(struct ns_tcp *tcp);

void ns_tcp_timeout(struct ns_tcp *tcp);

static inline bool ns_tcp_is_idle(const struct ns_tcp *tcp)
{
    return tcp->acked == tcp->top;
}

/* tcp_transfer.c */

void ns_tcp_begin_transfer(struct ns_tcp *tcp, int64_t end, int64_t bytes);

/* The same for two-way TCP. */
void ns_tcp_begin_byte_transfer(struct ns_tcp *tcp, int64_t end, int64_t bytes,
                                int64_t segment_size);

/* Reports the transfers that are now complete; with `all`, the others too, as unfinished. */
void ns_tcp_report_transfers(struct ns_tcp *tcp, bool all);

#endif

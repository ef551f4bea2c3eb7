/* CUBIC (RFC 9438): after a loss the window follows a cubic curve of time, which is flat where the
 * loss came, but never falls behind what Reno would have. */
#include "transport/hystart.h"

struct cubic {
    struct ns_modern modern;
    struct ns_hystart slow_start;
    double plateau;     /* W_max; 0 if there is none to return to */
    double before_cut;  /* cwnd_prior */
    double reno_window; /* W_est */
    double epoch;       /* when this congestion avoidance began; NaN until it does */
    double to_plateau;  /* K */
    double last_ack_at;

    double c, beta;
    bool fast_convergence, reno_friendly, hystart;
};

static double curve(const struct cubic *self, double elapsed)
{
    double beyond = elapsed - self->to_plateau;

    return self->c * beyond * beyond * beyond + self->plateau;
}

static void begin_epoch(struct cubic *self, double now)
{
    double cwnd = self->modern.tcp.cwnd;

    self->epoch = now;
    self->reno_window = cwnd;
    self->plateau = fmax(self->plateau, cwnd);
    self->to_plateau = cbrt((self->plateau - cwnd) / self->c);
}

/* Sections 4.3 to 4.5 */
static void avoid_congestion(struct cubic *self, double segments, double now)
{
    struct ns_tcp *tcp = &self->modern.tcp;

    if (isnan(self->epoch))
        begin_epoch(self, now);

    double cwnd = tcp->cwnd, elapsed = now - self->epoch;
    double alpha =
        self->reno_window >= self->before_cut ? 1 : 3 * (1 - self->beta) / (1 + self->beta);
    double target = fmin(fmax(curve(self, elapsed + tcp->srtt), cwnd), 1.5 * cwnd);

    self->reno_window += alpha * segments / cwnd;
    if (self->reno_friendly && curve(self, elapsed) < self->reno_window)
        NS_ASSIGN(tcp, cwnd, fmax(cwnd, self->reno_window));
    else
        NS_ASSIGN(tcp, cwnd, fmin(cwnd + segments * (target - cwnd) / cwnd, target));
}

static void cubic_on_ack(struct ns_modern *modern, const struct ns_tcp_ack *ack,
                         const struct ns_delivery *delivery)
{
    struct cubic *self = (struct cubic *)modern;
    struct ns_tcp *tcp = &modern->tcp;
    double now = ns_modern_now(modern), segments = (double)delivery->segments;

    if (!ns_modern_may_grow(modern) || ack->ecn_echo)
        self->epoch += now - self->last_ack_at; /* the curve waits too (section 5.8) */
    else if (!ns_modern_in_slow_start(modern))
        avoid_congestion(self, segments, now);
    else if (self->hystart && tcp->cause == NS_CAUSE_NONE)
        ns_hystart_grow(&self->slow_start, modern, delivery);
    else
        NS_ASSIGN(tcp, cwnd, fmin(tcp->cwnd + segments, (double)tcp->ssthresh));
    self->last_ack_at = now;
}

/* Sections 4.6 to 4.8 */
static double cubic_on_congestion(struct ns_modern *modern)
{
    struct cubic *self = (struct cubic *)modern;
    double cwnd = modern->tcp.cwnd;

    if (modern->tcp.cause == NS_CAUSE_TIMEOUT)
        self->plateau = 0;
    else if (self->fast_convergence && cwnd < self->plateau)
        self->plateau = cwnd * (1 + self->beta) / 2;
    else
        self->plateau = cwnd;
    self->before_cut = cwnd;
    self->epoch = NAN;
    return cwnd * self->beta;
}

static void cubic_on_resume(struct ns_modern *modern)
{
    struct cubic *self = (struct cubic *)modern;

    self->epoch += ns_modern_now(modern) - self->last_ack_at;
    self->last_ack_at = ns_modern_now(modern);
}

static void cubic_start(struct ns_modern *modern)
{
    struct cubic *self = (struct cubic *)modern;

    self->slow_start = (struct ns_hystart){0};
    self->plateau = self->before_cut = 0;
    self->epoch = NAN;
}

#define FIELD(name) NS_FIELD(struct cubic, name)

static const struct ns_attr cubic_attrs[] = {
    {FIELD(c), NS_PLAIN, "0.4", "1e-6", "1e6", NULL,
     "Steepness of the curve, in segments per cubed second"},
    {FIELD(beta), NS_PLAIN, "0.7", "0.01", "0.99", NULL,
     "Factor by which a loss multiplies the window"},
    {FIELD(fast_convergence), NS_FLAG(true), NULL,
     "Aim lower after a loss that comes before the last plateau"},
    {FIELD(reno_friendly), NS_FLAG(true), NULL, "Grow at least as fast as Reno would"},
    {FIELD(hystart), NS_FLAG(true), NULL,
     "Leave the first slow start when the round trip grows (RFC 9406)"},
    {0},
};

static const struct ns_attr cubic_vars[] = {
    {NS_FIELD_AS("w_max", struct cubic, plateau), NS_READ_ONLY(NS_PACKETS), NULL,
     "The window at which the curve is flat"},
    {0},
};

const struct ns_model ns_cubic_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .variant = "cubic",
    .doc = "TCP sender whose window is a cubic function of the time since a loss (RFC 9438)",
    .parent = &ns_modern_model,
    .size = sizeof(struct cubic),
    .attrs = cubic_attrs,
    .vars = cubic_vars,
    .ops =
        &(const struct ns_modern_ops){NS_MODERN_TCP_OPS, .start = cubic_start,
                                      .on_ack = cubic_on_ack, .on_congestion = cubic_on_congestion,
                                      .on_resume = cubic_on_resume},
};

/* DCTCP (RFC 8257): Reno, but an ECN echo cuts the window by the share of segments marked. */
#include "transport/rack_tcp.h"

struct dctcp {
    struct ns_rack_tcp sender;
    double alpha, gain;
    int64_t window_end, seen, marked; /* of the present window of observation */
};

/* Section 3.3 */
static void observe(struct dctcp *self, int64_t segments, bool were_marked)
{
    const struct ns_tcp *tcp = &self->sender.tcp;

    self->seen += segments;
    self->marked += were_marked ? segments : 0;
    if (tcp->acked <= self->window_end || self->seen == 0)
        return;

    double share = (double)self->marked / (double)self->seen;

    NS_ASSIGN(self, alpha, self->alpha * (1 - self->gain) + self->gain * share);
    self->window_end = tcp->top;
    self->seen = self->marked = 0;
}

static void dctcp_on_ack(struct ns_rack_tcp *sender, const struct ns_tcp_ack *ack,
                         const struct ns_delivery *delivery)
{
    struct ns_tcp *tcp = &sender->tcp;
    double segments = (double)delivery->segments;

    observe((struct dctcp *)sender, delivery->segments, ack->ecn_echo);
    if (!ns_rack_tcp_may_grow(sender) || ack->ecn_echo)
        return;
    if (ns_rack_tcp_in_slow_start(sender))
        NS_ASSIGN(tcp, cwnd, fmin(tcp->cwnd + segments, (double)tcp->ssthresh));
    else
        NS_ASSIGN(tcp, cwnd, tcp->cwnd + segments / tcp->cwnd);
}

static double dctcp_on_congestion(struct ns_rack_tcp *sender)
{
    double share = sender->tcp.cause == NS_CAUSE_ECN ? ((struct dctcp *)sender)->alpha : 1;

    return sender->tcp.cwnd * (1 - share / 2);
}

static void dctcp_start(struct ns_rack_tcp *sender)
{
    struct dctcp *self = (struct dctcp *)sender;

    self->window_end = self->seen = self->marked = 0;
    NS_ASSIGN(self, alpha, 1);
}

static const struct ns_attr dctcp_attrs[] = {
    {NS_FIELD(struct ns_tcp, ecn), NS_FLAG(true), "ecn_",
     "Use explicit congestion notification (ECN), by which routers mark packets instead of "
     "dropping them"},
    {NS_FIELD(struct dctcp, gain), NS_PLAIN, "0.0625", "1e-6", "1", NULL,
     "Weight of the latest window of data in alpha, the moving average of the fraction of marked "
     "segments"},
    {0},
};

static const struct ns_attr dctcp_vars[] = {
    {NS_FIELD(struct dctcp, alpha), NS_READ_ONLY(NS_PLAIN), NULL,
     "Moving average of the fraction of segments that got an ECN mark"},
    {0},
};

const struct ns_model ns_dctcp_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .variant = "dctcp",
    .doc = "DCTCP sender for data centres, which reduces its window in proportion to the ECN marks "
           "(RFC 8257)",
    .parent = &ns_rack_tcp_model,
    .size = sizeof(struct dctcp),
    .attrs = dctcp_attrs,
    .vars = dctcp_vars,
    .ops =
        &(const struct ns_rack_tcp_ops){NS_RACK_TCP_OPS, .tcp.needs_exact_echo = true,
                                        .start = dctcp_start, .on_ack = dctcp_on_ack,
                                        .on_congestion = dctcp_on_congestion, .scales_echo = true},
};

/* The round-trip estimate and the retransmission timer (RFC 6298), in whole ticks of the clock. */
#include "transport/tcp.h"

static int64_t at_least_one(int64_t value)
{
    return value < 1 ? 1 : value;
}

static int64_t to_ticks(const struct ns_tcp *tcp, double seconds)
{
    if (tcp->timestamps)
        return (int64_t)(seconds / tcp->tick + 0.5);

    /* As a coarse clock would count them: the ticks that fell between sending and now. */
    double sent = tcp->agent.object.sim->now - seconds;

    return (int64_t)((seconds + fmod(sent + tcp->phase, tcp->tick)) / tcp->tick);
}

void ns_tcp_sample_rtt(struct ns_tcp *tcp, double seconds)
{
    NS_ASSIGN(tcp, rtt_ticks, to_ticks(tcp, seconds));
    NS_ASSIGN(tcp, rtt_ticks, at_least_one(tcp->rtt_ticks));

    int64_t ticks = tcp->rtt_ticks;

    if (tcp->srtt8 == 0) {
        NS_ASSIGN(tcp, srtt8, 8 * ticks);
        tcp->dev4 = 2 * ticks;
    } else {
        int64_t error = ticks - tcp->srtt8 / 8;

        NS_ASSIGN(tcp, srtt8, at_least_one(tcp->srtt8 + error));
        tcp->dev4 = at_least_one(tcp->dev4 + llabs(error) - tcp->dev4 / 4);
    }

    int64_t smoothed = tcp->srtt8 / 8;

    tcp->rtt = (double)ticks * tcp->tick;
    tcp->srtt = (double)smoothed * tcp->tick;
    tcp->rttvar = (double)tcp->dev4 * tcp->tick / 4;
    NS_ASSIGN(tcp, base_rto, (double)(tcp->dev4 + smoothed) * tcp->tick);
}

static double timeout(const struct ns_tcp *tcp)
{
    double rto = tcp->base_rto > tcp->min_rto ? tcp->base_rto : tcp->min_rto;

    rto *= (double)tcp->backoff;
    if (NS_RARELY(!tcp->floor_before_backoff))
        rto = fmax(tcp->base_rto * (double)tcp->backoff, tcp->min_rto);
    rto = rto < tcp->max_rto ? rto : tcp->max_rto;
    return rto > 2 * tcp->tick ? rto : 2 * tcp->tick;
}

void ns_tcp_arm(struct ns_tcp *tcp)
{
    ns_timer_arm(tcp->agent.object.sim, &tcp->retransmission, timeout(tcp));
}

void ns_tcp_back_off(struct ns_tcp *tcp)
{
    if (tcp->backoff < 64 || (timeout(tcp) < tcp->max_rto && tcp->backoff < INT64_MAX / 2))
        NS_ASSIGN(tcp, backoff, tcp->backoff * 2);
    if (tcp->backoff > 8) { /* the estimate is stale by now */
        NS_ASSIGN(tcp, dev4, tcp->dev4 + tcp->srtt8 / 8);
        NS_ASSIGN(tcp, srtt8, 0);
    }
}

void ns_tcp_restart(struct ns_tcp *tcp)
{
    ns_tcp_arm(tcp);
    tcp->probing = false;
}

void ns_tcp_drop_probe(struct ns_tcp *tcp, int64_t number)
{
    if (tcp->probing && number >= tcp->probe) {
        tcp->probing = false;
        NS_ASSIGN(tcp, backoff, 1);
    }
}

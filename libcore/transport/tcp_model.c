/* The TCP sender as an object: its attributes, its variables, and their first values. */
#include "transport/tcp.h"

/* Draws one random number, as each of ns-2's resets does. */
void ns_tcp_reset(struct ns_agent *agent)
{
    struct ns_tcp *tcp = (struct ns_tcp *)agent;
    struct ns_sim *sim = agent->object.sim;

    ns_tcp_report_transfers(tcp, true);
    tcp->rtt_ticks = tcp->srtt8 = 0;
    tcp->dev4 = 4 * (int64_t)(12 / tcp->tick);
    tcp->rtt = tcp->srtt = 0;
    tcp->rttvar = (double)tcp->dev4 * tcp->tick / 4;
    tcp->backoff = 1;
    tcp->base_rto = tcp->initial_rto;
    if (!agent->keeps_draws)
        tcp->phase_share = ns_rng_uniform(&sim->rng);
    tcp->phase = tcp->tick * tcp->phase_share;
    ns_object_changed(&agent->object);
    tcp->dups = tcp->limit = tcp->next = tcp->recover = 0;
    tcp->top = tcp->acked = tcp->probe = -1;
    tcp->cwnd = tcp->syn && tcp->delay_growth ? 1 : ns_tcp_initial_window(tcp);
    tcp->ssthresh = (int64_t)tcp->window;
    tcp->cause = NS_CAUSE_NONE;
    tcp->has_cut = tcp->is_finished = false;
    tcp->sent = tcp->sent_bytes = tcp->resent = tcp->resent_bytes = tcp->acks = 0;
    tcp->timeouts = tcp->ecn_responses = tcp->cuts = tcp->congestion_cuts = 0;
    tcp->reset_at = sim->now;
    ns_timer_cancel(&tcp->retransmission);
    ns_timer_cancel(&tcp->jitter);
    if (tcp->ops && tcp->ops->on_reset) /* two-way TCP has no such table */
        tcp->ops->on_reset(tcp);
    ns_object_changed(&agent->object);
}

void ns_tcp_silence(struct ns_agent *agent)
{
    struct ns_tcp *tcp = (struct ns_tcp *)agent;

    ns_timer_remove(agent->object.sim, &tcp->retransmission);
    ns_timer_remove(agent->object.sim, &tcp->jitter);
}

size_t ns_tcp_sink_needs(const struct ns_tcp_ops *ops, struct ns_value needs[NS_MOST_SINK_NEEDS])
{
    size_t count = 0;

    if (ops->needs_sack)
        needs[count++] = (struct ns_value){.type = NS_BOOL, .key = "sack", .flag = true};
    if (ops->needs_exact_echo)
        needs[count++] = (struct ns_value){.type = NS_BOOL, .key = "exact_echo", .flag = true};
    return count;
}

static void on_retransmission_timer(struct ns_timer *timer)
{
    struct ns_tcp *tcp = NS_OWNER(timer, struct ns_tcp, retransmission);

    tcp->ops->on_timeout(tcp);
}

static void on_jitter_timer(struct ns_timer *timer)
{
    struct ns_tcp *tcp = NS_OWNER(timer, struct ns_tcp, jitter);

    tcp->jitter_over = true;
    ns_tcp_send(tcp);
    tcp->jitter_over = false;
}

static void tcp_init(struct ns_object *object)
{
    struct ns_tcp *tcp = (struct ns_tcp *)object;

    tcp->ops = ns_model_of(object)->ops;
    tcp->header = ns_tcp_header_offset(object->sim);
    ns_timer_init(&tcp->retransmission, on_retransmission_timer);
    ns_timer_init(&tcp->jitter, on_jitter_timer);
    ns_tcp_reset(&tcp->agent);
}

static int warn_of_ignored(struct ns_object *object, const struct ns_value *settings,
                           struct ns_error *err)
{
    for (const char *const *name = ((struct ns_tcp *)object)->ops->ignores; name && *name; name++) {
        if (ns_value_find(settings, *name)) {
            ns_fail(err, "%s has no effect on %s%s", *name, ns_model_of(object)->variant,
                    ns_model_of(object)->ns2 ? ", as in ns-2" : "");
            ns_object_warn(object, err);
        }
    }
    return 0;
}

static bool lacks(const struct ns_agent *sink, const char *flag)
{
    struct ns_value value;
    struct ns_error err;

    return sink && ns_get(&sink->object, flag, &value, &err) == 0 && !value.flag;
}

static int warn_of_wrong_sink(struct ns_object *object, struct ns_error *err)
{
    const struct ns_tcp *tcp = (struct ns_tcp *)object;
    const struct ns_agent *peer = tcp->agent.peer;

    if (peer && peer->type != &ns_ack_type) {
        ns_fail(err, "'%s' will get no acknowledgement from '%s'", ns_label(object),
                ns_label(&peer->object));
        ns_hint(err, "connect a tcp agent to a tcp_sink");
        ns_object_warn(object, err);
    } else if (tcp->ops->needs_sack && lacks(peer, "sack")) {
        ns_fail(err, "'%s' will get no SACK blocks from '%s', and so recovers only by timeouts",
                ns_label(object), ns_label(&peer->object));
        ns_hint(err, "set the sink's sack to true");
        ns_object_warn(object, err);
    } else if (tcp->ops->needs_exact_echo && lacks(peer, "exact_echo")) {
        ns_fail(err, "'%s' cannot tell from '%s' how many segments were marked", ns_label(object),
                ns_label(&peer->object));
        ns_hint(err, "set the sink's exact_echo to true");
        ns_object_warn(object, err);
    }
    return 0;
}

static void tcp_finish(struct ns_object *object)
{
    ns_tcp_report_transfers((struct ns_tcp *)object, true);
}

static void tcp_release(struct ns_object *object)
{
    free(((struct ns_tcp *)object)->transfers.items);
}

#define FIELD(name) NS_FIELD(struct ns_tcp, name)

static const struct ns_attr core_attrs[] = {
    {FIELD(window), NS_PACKETS, "20", "1", "1e9", "window_",
     "The most unacknowledged segments allowed, like the window that a receiver advertises"},
    {FIELD(header_size), NS_BYTES, "40", "1", "1MB", "tcpip_base_hdr_size_",
     "Size of the TCP and IP headers together, which is also the size of a SYN"},
    {FIELD(timestamps), NS_FLAG(false), "timestamps_",
     "Use the timestamp option, to measure the round-trip time on every acknowledgement"},
    {FIELD(timestamp_size), NS_BYTES, "10", "0", "1MB", "ts_option_size_",
     "Bytes that the timestamp option adds to the header"},
    {FIELD(delay_growth), NS_FLAG(true), "delay_growth_",
     "Keep the congestion window at 1 until the SYN is acknowledged, and only then use the initial "
     "window"},
    {FIELD(initial_window), NS_PACKETS, "2", "1", "1e9", "windowInit_",
     "Congestion window at the start of a connection"},
    {FIELD(initial_window_option), NS_PLAIN, "1", "1", "2", "windowInitOption_",
     "How the initial window is chosen: 1 uses initial_window, and 2 takes 2 to 4 segments "
     "according to their size (RFC 3390)"},
    {FIELD(max_cwnd), NS_PACKETS, "0", "0", "1e9", "maxcwnd_",
     "Upper limit of the congestion window; 0 means no limit"},
    {FIELD(max_burst), NS_PACKETS, "0", "0", "1e9", "maxburst_",
     "The most segments sent back to back in answer to one acknowledgement; 0 means no limit"},
    {FIELD(overhead), NS_SECONDS, "0", "0", NS_MAX_TIME, "overhead_",
     "Longest random delay before sending, which keeps flows from synchronising; 0 means none"},
    {FIELD(increase), NS_PACKETS, "1", "0", "1e6", "increase_num_",
     "Growth of the congestion window per round trip, in congestion avoidance"},
    {FIELD(decrease), NS_PLAIN, "0.5", "0.001", "1", "decrease_num_",
     "Factor by which the congestion window is multiplied after a loss"},
    {FIELD(bug_fix), NS_FLAG(true), "bugFix_",
     "Allow only one fast retransmit for the losses in one window of data"},
    {FIELD(ecn), NS_FLAG(false), "ecn_",
     "Use explicit congestion notification (ECN), by which routers mark packets instead of "
     "dropping them"},
    {FIELD(slow_start_restart), NS_FLAG(true), "slow_start_restart_",
     "Shrink the congestion window when the sender has been idle for a retransmission timeout"},
    {FIELD(floor_before_backoff), NS_FLAG(true), "rfc2988_",
     "Raise the retransmission timeout to min_rto before multiplying it by backoff, instead of "
     "afterwards"},
    {FIELD(exact_cuts), NS_FLAG(true), "precisionReduce_",
     "Keep fractions of a segment when the congestion window is reduced; if false, round down"},
    {FIELD(cwr_on_retransmit), NS_FLAG(true), "SetCWRonRetransmit_",
     "Allow ECN's congestion-window-reduced (CWR) flag on a retransmitted segment, and not only on "
     "a new one"},
    {FIELD(tick), NS_SECONDS, "10ms", "1ns", "60s", "tcpTick_",
     "Resolution of the clock that measures round-trip times"},
    {FIELD(initial_rto), NS_SECONDS, "3s", "0", NS_MAX_TIME, "rtxcur_init_",
     "Retransmission timeout until the first round-trip time has been measured"},
    {FIELD(min_rto), NS_SECONDS, "200ms", "0", NS_MAX_TIME, "minrto_",
     "Lower limit of the retransmission timeout"},
    {FIELD(max_rto), NS_SECONDS, "60s", "0", NS_MAX_TIME, "maxrto_",
     "Upper limit of the retransmission timeout"},
    {0},
};

static const struct ns_attr core_vars[] = {
    {FIELD(cwnd), NS_PACKETS, NULL, "1", "1e9", "cwnd_",
     "Congestion window; the sender uses the smaller of this and the attribute window"},
    {FIELD(ssthresh), NS_PACKETS, NULL, "0", "1e9", "ssthresh_",
     "Slow-start threshold: the congestion window at which slow start ends"},
    {FIELD(rtt), NS_READ_ONLY(NS_SECONDS), NULL,
     "Latest measured round-trip time, rounded to whole ticks of the clock"},
    {FIELD(srtt), NS_READ_ONLY(NS_SECONDS), NULL, "Smoothed round-trip time"},
    {FIELD(rttvar), NS_READ_ONLY(NS_SECONDS), NULL,
     "Smoothed mean deviation of the round-trip time"},
    {FIELD(rtt_ticks), NS_READ_ONLY(NS_PLAIN), "rtt_",
     "Latest measured round-trip time, in ticks of the clock"},
    {NS_FIELD_AS("srtt_eighths", struct ns_tcp, srtt8), NS_READ_ONLY(NS_PLAIN), "srtt_",
     "Smoothed round-trip time, in eighths of a tick of the clock"},
    {NS_FIELD_AS("rttvar_quarters", struct ns_tcp, dev4), NS_READ_ONLY(NS_PLAIN), "rttvar_",
     "Smoothed mean deviation of the round-trip time, in quarters of a tick of the clock"},
    {NS_FIELD_AS("rto", struct ns_tcp, base_rto), NS_READ_ONLY(NS_SECONDS), NULL,
     "Retransmission timeout, before min_rto, max_rto and backoff are applied"},
    {FIELD(backoff), NS_READ_ONLY(NS_PLAIN), "backoff_",
     "Factor by which the retransmission timeout is multiplied; it doubles at each timeout"},
    {FIELD(next), NS_READ_ONLY(NS_PLAIN), "t_seqno_", "Number of the next segment to send"},
    {NS_FIELD_AS("highest_sent", struct ns_tcp, top), NS_READ_ONLY(NS_PLAIN), "maxseq_",
     "Highest segment number sent so far"},
    {FIELD(acked), NS_READ_ONLY(NS_PLAIN), "ack_",
     "Highest segment number up to which all segments are acknowledged"},
    {NS_FIELD_AS("duplicates", struct ns_tcp, dups), NS_READ_ONLY(NS_PLAIN), "dupacks_",
     "Duplicate acknowledgements received in a row"},
    {FIELD(sent), NS_PACKETS, NULL, "0", "1e18", "ndatapack_",
     "Segments sent, including retransmissions"},
    {FIELD(sent_bytes), NS_BYTES, NULL, "0", "1e18", "ndatabytes_",
     "Bytes of data sent, including retransmissions"},
    {FIELD(resent), NS_PACKETS, NULL, "0", "1e18", "nrexmitpack_", "Segments retransmitted"},
    {FIELD(resent_bytes), NS_BYTES, NULL, "0", "1e18", "nrexmitbytes_",
     "Bytes of data retransmitted"},
    {FIELD(acks), NS_PACKETS, NULL, "0", "1e18", "nackpack_", "Acknowledgements received"},
    {FIELD(timeouts), NS_PLAIN, NULL, "0", "1e18", "nrexmit_",
     "Retransmission timeouts that were treated as a loss"},
    {FIELD(ecn_responses), NS_PLAIN, NULL, "0", "1e18", "necnresponses_",
     "Times that the sender has reduced its window because of an ECN mark"},
    {FIELD(cuts), NS_PLAIN, NULL, "0", "1e18", "ncwndcuts_",
     "Times that the congestion window has been reduced, for any reason"},
    {FIELD(congestion_cuts), NS_PLAIN, NULL, "0", "1e18", "ncwndcuts1_",
     "Times that the congestion window has been reduced, except after being idle"},
    {0},
};

const struct ns_model ns_tcp_core_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .parent = &ns_agent_model,
    .size = sizeof(struct ns_tcp),
    .attrs = core_attrs,
    .vars = core_vars,
    .finish = tcp_finish,
    .release = tcp_release,
};

static const struct ns_attr one_way_attrs[] = {
    {NS_FIELD(struct ns_agent, packet_size), NS_BYTES, "1000", "1", NS_MAX_SIZE, "packetSize_",
     "Bytes of data in each segment, without headers"},
    {FIELD(use_headers), NS_FLAG(true), "useHeaders_",
     "Add header_size to the size of every data segment"},
    {FIELD(syn), NS_FLAG(true), "syn_",
     "Open the connection with a SYN, which is segment 0 and carries no data"},
    {FIELD(dup_threshold), NS_PLAIN, "3", "1", "1e9", "numdupacks_",
     "Number of duplicate acknowledgements that signals a lost segment"},
    {FIELD(fresh_timeout), NS_FLAG(true), "timerfix_",
     "Restart the retransmission timer after an acknowledgement has updated the round-trip "
     "estimate, instead of before"},
    {FIELD(careful_start), NS_FLAG(true), "bugfix_ss_",
     "Start with a window of 1 if the SYN was lost, and allow a fast retransmit of the first data "
     "segment"},
    {FIELD(limited_transmit), NS_FLAG(true), "singledup_",
     "Send a new segment for each duplicate acknowledgement before dup_threshold is reached (RFC "
     "3042)"},
    {0},
};

static const struct ns_attr one_way_vars[] = {
    {NS_FIELD_AS("supplied", struct ns_tcp, limit), NS_READ_ONLY(NS_PLAIN), "seqno_",
     "Number of the first segment for which the application has not yet supplied data"},
    {0},
};

const struct ns_model ns_tcp_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .parent = &ns_tcp_core_model,
    .size = sizeof(struct ns_tcp),
    .attrs = one_way_attrs,
    .vars = one_way_vars,
    .init = tcp_init,
    .configure = warn_of_ignored,
    .check = warn_of_wrong_sink,
};

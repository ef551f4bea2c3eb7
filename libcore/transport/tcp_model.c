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
    tcp->phase = tcp->tick * ns_rng_uniform(&sim->rng);
    ns_object_changed(&agent->object);
    tcp->dups = tcp->limit = tcp->next = tcp->fence = 0;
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
     "The most segments in flight, as a receiver would advertise"},
    {FIELD(header_size), NS_BYTES, "40", "1", "1MB", "tcpip_base_hdr_size_",
     "Size of the TCP and IP headers, and so of the SYN"},
    {FIELD(timestamps), NS_FLAG(false), "timestamps_",
     "Measure the round trip on every acknowledgement"},
    {FIELD(timestamp_size), NS_BYTES, "10", "0", "1MB", "ts_option_size_",
     "What timestamps add to the header"},
    {FIELD(delay_growth), NS_FLAG(true), "delay_growth_",
     "Open the initial window only once segment 0 is acknowledged"},
    {FIELD(initial_window), NS_PACKETS, "2", "1", "1e9", "windowInit_", "The first cwnd"},
    {FIELD(initial_window_option), NS_PLAIN, "1", "1", "2", "windowInitOption_",
     "1 uses initial_window; 2 takes 2 to 4 segments by their size (RFC 3390)"},
    {FIELD(max_cwnd), NS_PACKETS, "0", "0", "1e9", "maxcwnd_", "Cap on cwnd; 0 for none"},
    {FIELD(max_burst), NS_PACKETS, "0", "0", "1e9", "maxburst_",
     "The most segments sent at once; 0 for any number"},
    {FIELD(overhead), NS_SECONDS, "0", "0", NS_MAX_TIME, "overhead_",
     "Longest random wait before sending, against phase effects"},
    {FIELD(increase), NS_PACKETS, "1", "0", "1e6", "increase_num_",
     "Growth of cwnd per round trip in congestion avoidance"},
    {FIELD(decrease), NS_PLAIN, "0.5", "0.001", "1", "decrease_num_",
     "Factor by which a loss multiplies the window"},
    {FIELD(bug_fix), NS_FLAG(true), "bugFix_", "No second fast retransmit in the same window"},
    {FIELD(ecn), NS_FLAG(false), "ecn_", "Use explicit congestion notification"},
    {FIELD(slow_start_restart), NS_FLAG(true), "slow_start_restart_",
     "Close the window after an idle timeout"},
    {FIELD(floor_before_backoff), NS_FLAG(true), "rfc2988_",
     "Raise the timeout to min_rto before the backoff, and not after"},
    {FIELD(exact_cuts), NS_FLAG(true), "precisionReduce_",
     "If false, a cut rounds the window down to whole segments"},
    {FIELD(cwr_on_retransmit), NS_FLAG(true), "SetCWRonRetransmit_",
     "A retransmission may announce a reduced window"},
    {FIELD(tick), NS_SECONDS, "10ms", "1ns", "60s", "tcpTick_", "Grain of the round-trip clock"},
    {FIELD(initial_rto), NS_SECONDS, "3s", "0", NS_MAX_TIME, "rtxcur_init_",
     "Timeout before the first measurement"},
    {FIELD(min_rto), NS_SECONDS, "200ms", "0", NS_MAX_TIME, "minrto_", "Shortest timeout"},
    {FIELD(max_rto), NS_SECONDS, "60s", "0", NS_MAX_TIME, "maxrto_", "Longest timeout"},
    {0},
};

static const struct ns_attr core_vars[] = {
    {FIELD(cwnd), NS_PACKETS, NULL, "1", "1e9", "cwnd_",
     "Congestion window; it can grow beyond window"},
    {FIELD(ssthresh), NS_PACKETS, NULL, "0", "1e9", "ssthresh_", "Slow-start threshold"},
    {FIELD(rtt), NS_READ_ONLY(NS_SECONDS), NULL, "Last round-trip sample, in whole ticks"},
    {FIELD(srtt), NS_READ_ONLY(NS_SECONDS), NULL, "Smoothed round-trip time"},
    {FIELD(rttvar), NS_READ_ONLY(NS_SECONDS), NULL, "Its mean deviation"},
    {FIELD(rtt_ticks), NS_READ_ONLY(NS_PLAIN), "rtt_", "rtt, in ticks"},
    {NS_FIELD_AS("srtt_eighths", struct ns_tcp, srtt8), NS_READ_ONLY(NS_PLAIN), "srtt_",
     "srtt, in eighths of a tick"},
    {NS_FIELD_AS("rttvar_quarters", struct ns_tcp, dev4), NS_READ_ONLY(NS_PLAIN), "rttvar_",
     "rttvar, in quarters of a tick"},
    {NS_FIELD_AS("rto", struct ns_tcp, base_rto), NS_READ_ONLY(NS_SECONDS), NULL,
     "Timeout, before min_rto, max_rto and backoff"},
    {FIELD(backoff), NS_READ_ONLY(NS_PLAIN), "backoff_", "Multiplier of the timeout"},
    {FIELD(next), NS_READ_ONLY(NS_PLAIN), "t_seqno_", "Next segment to send"},
    {NS_FIELD_AS("highest_sent", struct ns_tcp, top), NS_READ_ONLY(NS_PLAIN), "maxseq_",
     "Highest segment sent so far"},
    {FIELD(acked), NS_READ_ONLY(NS_PLAIN), "ack_", "Highest segment acknowledged in order"},
    {NS_FIELD_AS("duplicates", struct ns_tcp, dups), NS_READ_ONLY(NS_PLAIN), "dupacks_",
     "Duplicate acknowledgements in a row"},
    {FIELD(sent), NS_PACKETS, NULL, "0", "1e18", "ndatapack_", "Segments sent, repeats included"},
    {FIELD(sent_bytes), NS_BYTES, NULL, "0", "1e18", "ndatabytes_", "Their payload"},
    {FIELD(resent), NS_PACKETS, NULL, "0", "1e18", "nrexmitpack_", "Segments sent again"},
    {FIELD(resent_bytes), NS_BYTES, NULL, "0", "1e18", "nrexmitbytes_", "Their payload"},
    {FIELD(acks), NS_PACKETS, NULL, "0", "1e18", "nackpack_", "Acknowledgements received"},
    {FIELD(timeouts), NS_PLAIN, NULL, "0", "1e18", "nrexmit_", "Timeouts taken for a loss"},
    {FIELD(ecn_responses), NS_PLAIN, NULL, "0", "1e18", "necnresponses_", "Reactions to ECN"},
    {FIELD(cuts), NS_PLAIN, NULL, "0", "1e18", "ncwndcuts_", "Cuts of the window"},
    {FIELD(congestion_cuts), NS_PLAIN, NULL, "0", "1e18", "ncwndcuts1_",
     "Cuts other than for being idle"},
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
     "Payload of every segment"},
    {FIELD(use_headers), NS_FLAG(true), "useHeaders_", "Add header_size to every data segment"},
    {FIELD(syn), NS_FLAG(true), "syn_", "Begin with a segment that has no data"},
    {FIELD(dup_threshold), NS_PLAIN, "3", "1", "1e9", "numdupacks_",
     "Duplicate acknowledgements that signal a loss"},
    {FIELD(fresh_timeout), NS_FLAG(true), "timerfix_",
     "An acknowledgement arms the timer after its own sample, and not before"},
    {FIELD(careful_start), NS_FLAG(true), "bugfix_ss_",
     "A lost SYN lowers the initial window to 1, and segment 1 can be resent fast"},
    {FIELD(limited_transmit), NS_FLAG(true), "singledup_",
     "Send a new segment for each duplicate below the threshold"},
    {0},
};

static const struct ns_attr one_way_vars[] = {
    {NS_FIELD_AS("supplied", struct ns_tcp, limit), NS_READ_ONLY(NS_PLAIN), "seqno_",
     "Segments below this may be sent"},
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

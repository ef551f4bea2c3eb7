#include "transport/rack_tcp.h"

static bool is_handshaking(const struct ns_tcp *tcp)
{
    return tcp->syn && tcp->acked < 0;
}

static bool is_recovering(const struct ns_rack_tcp *self)
{
    return self->phase >= NS_RECOVERING && self->tcp.acked < self->tcp.recover;
}

static void schedule_probe(struct ns_rack_tcp *self)
{
    double timeout = self->loss_probes && !is_recovering(self)
                         ? ns_rack_probe_timeout(&self->rack, &self->board, &self->tcp)
                         : 0;

    if (timeout > 0)
        ns_timer_arm(self->tcp.agent.object.sim, &self->probe, timeout);
    else
        ns_timer_cancel(&self->probe);
}

/* The least time between two segments. */
static double pacing_gap(const struct ns_rack_tcp *self)
{
    const double longest = 1e9;

    if (NS_RARELY(self->fixed_rate > 0))
        return fmin(8 * (double)self->tcp.agent.packet_size / self->fixed_rate, longest);
    return self->pacing_rate > 0 ? 1 / self->pacing_rate : 0;
}

void ns_rack_tcp_fix_rate(struct ns_rack_tcp *sender, double rate)
{
    sender->fixed_rate = rate;
    if (sender->tcp.top < 0 || sender->echo_pause > 0)
        return;
    sender->release_at = sender->last_sent_at + pacing_gap(sender);
    if (sender->pacer.pending)
        ns_timer_arm(sender->tcp.agent.object.sim, &sender->pacer,
                     fmax(sender->release_at - ns_rack_tcp_now(sender), 0));
}

static void send_one(struct ns_rack_tcp *self, int64_t segment)
{
    struct ns_tcp *tcp = &self->tcp;
    double now = ns_rack_tcp_now(self);
    bool owes_cwr = tcp->owes_cwr, is_repeat = segment <= tcp->top;
    bool keeps_cwr = is_repeat && !tcp->cwr_on_retransmit;

    ns_scoreboard_send(&self->board, segment, now);
    tcp->owes_cwr = owes_cwr && !keeps_cwr; /* ns-2's rule takes `top` for a new segment */
    ns_tcp_transmit(tcp, segment);
    tcp->owes_cwr = owes_cwr && keeps_cwr;
    NS_ASSIGN(tcp, next, tcp->top + 1);
    if (segment == tcp->acked + 1) /* the timer is for the oldest segment's last sending */
        ns_tcp_arm(tcp);
    schedule_probe(self);
    self->undo.unreported += is_repeat && self->phase == NS_RECOVERING;
    self->prr.sent++;
    self->prr.allowance--;
    self->last_sent_at = now;
    self->release_at = now + pacing_gap(self);
}

static bool window_is_open(const struct ns_rack_tcp *self)
{
    if (is_handshaking(&self->tcp))
        return self->board.in_flight == 0;
    if (self->phase == NS_RECOVERING && !self->ops->owns_window)
        return self->prr.allowance > 0 || self->board.in_flight == 0;
    return (double)self->board.in_flight + 1 <= self->tcp.cwnd;
}

static bool has_new_segment(const struct ns_tcp *tcp)
{
    return tcp->next < tcp->limit && (double)(tcp->next - tcp->acked) <= tcp->window;
}

/* Whether cwnd would hold a segment back, if pacing did not. */
static bool could_fill_window(const struct ns_rack_tcp *self)
{
    const struct ns_tcp *tcp = &self->tcp;
    int64_t allowed_end = tcp->acked + 1 + (int64_t)tcp->window;
    int64_t unsent = (tcp->limit < allowed_end ? tcp->limit : allowed_end) - tcp->next;

    return (double)(self->board.in_flight + self->board.lost + unsent) > tcp->cwnd;
}

static void resume(struct ns_rack_tcp *self)
{
    if (self->tcp.next == (self->tcp.syn ? 1 : 0)) {
        self->opening.first = self->tcp.next;
        self->opening.size = (int64_t)self->tcp.cwnd;
        self->ops->start(self);
    } else if (self->ops->on_resume && !is_handshaking(&self->tcp)) {
        self->ops->on_resume(self);
    }
}

void ns_rack_tcp_send_pass(struct ns_tcp *tcp, int64_t burst)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)tcp;
    struct ns_scoreboard *board = &self->board;
    double now = ns_rack_tcp_now(self);

    (void)burst;
    while ((board->lost > 0 || has_new_segment(tcp)) && !ns_sim_is_overrun(tcp->agent.object.sim)) {
        if (!window_is_open(self)) {
            self->filled_at = tcp->top;
            return;
        }
        if (now < self->release_at) {
            self->filled_at = could_fill_window(self) ? tcp->top : self->filled_at;
            if (!self->pacer.pending)
                ns_timer_arm(tcp->agent.object.sim, &self->pacer, self->release_at - now);
            return;
        }
        if (ns_tcp_is_idle(tcp))
            resume(self);
        send_one(self, board->lost > 0 ? ns_scoreboard_first_lost(board) : tcp->next);
    }
    if (tcp->next >= tcp->limit && (double)board->in_flight < tcp->cwnd)
        board->app_limited_until = board->delivered + board->in_flight + 1;
}

static int64_t find_losses(struct ns_rack_tcp *self)
{
    double window =
        ns_rack_reordering_window(&self->rack, &self->board, &self->tcp, is_recovering(self));
    double now = ns_rack_tcp_now(self), again_at;
    int64_t lost = ns_scoreboard_find_losses(&self->board, window, now, &again_at);

    if (again_at > 0)
        ns_timer_arm(self->tcp.agent.object.sim, &self->reordering, again_at - now);
    return lost;
}

static void repair_and_send(struct ns_rack_tcp *self, int64_t delivered)
{
    /* Losses in two successive windows are two signs of congestion (RFC 5681, section 4.3). */
    bool is_second_sign = self->board.lost_since_cut && !self->ops->owns_window;

    if (self->board.lost > 0 && (self->phase < NS_RECOVERING || is_second_sign))
        ns_rack_tcp_react(self, NS_CAUSE_LOSS, NS_RECOVERING);
    if (self->phase == NS_RECOVERING)
        ns_rack_tcp_update_prr(self, delivered);
    ns_tcp_send(&self->tcp);
}

/* As in Linux, min_rto bounds the margin and not the sum. With a sample from every acknowledgement
 * the deviation is tiny, and a long round trip would otherwise time out at each loss. */
static void take_rtt(struct ns_rack_tcp *self, double rtt)
{
    struct ns_tcp *tcp = &self->tcp;

    self->rack.has_new_rtt = true;
    ns_tcp_sample_rtt(tcp, rtt);
    tcp->backoff = 1;
    NS_ASSIGN(tcp, base_rto, tcp->srtt + fmax(4 * tcp->rttvar, tcp->min_rto));
}

/* RFC 6298, rule 5.7: 3 s in place of 1 s. A shorter initial_rto is tripled likewise. */
static void open_after_timeout(struct ns_tcp *tcp)
{
    tcp->backoff = 1;
    NS_ASSIGN(tcp, base_rto, fmax(tcp->initial_rto, fmin(3 * tcp->initial_rto, 3)));
}

/* With nothing in flight the timer measures idleness, from the last sending (RFC 5681, 4.1). */
static void move_on(struct ns_rack_tcp *self, int64_t number)
{
    struct ns_tcp *tcp = &self->tcp;

    ns_tcp_move_on(tcp, number);
    ns_tcp_arm(tcp);
    if (ns_tcp_is_idle(tcp)) {
        double now = ns_rack_tcp_now(self), rto = tcp->retransmission.due - now;

        ns_timer_arm(tcp->agent.object.sim, &tcp->retransmission,
                     fmax(self->last_sent_at + rto - now, 0));
    }
}

static void process_ack(struct ns_rack_tcp *self, const struct ns_tcp_ack *ack,
                        struct ns_delivery *delivery)
{
    struct ns_tcp *tcp = &self->tcp;
    enum ns_probe_outcome probe = ns_rack_probe_outcome(&self->rack, tcp, ack, delivery);
    bool is_new = ack->number > tcp->acked;

    NS_ASSIGN(tcp, acks, tcp->acks + 1);
    NS_ASSIGN(tcp, dups, is_new ? 0 : tcp->dups + 1);
    if (delivery->rtt > 0)
        take_rtt(self, delivery->rtt);
    else if (is_handshaking(tcp) && is_new && tcp->backoff > 1)
        open_after_timeout(tcp);
    if (is_new)
        move_on(self, ack->number);
    if (NS_RARELY(probe == NS_PROBE_REPAIRED))
        ns_rack_tcp_on_probe_repair(self);
    if (NS_RARELY(delivery->has_duplicate) && probe != NS_PROBE_NEEDLESS) {
        self->board.saw_reordering |= tcp->cause == NS_CAUSE_LOSS;
        ns_rack_widen(&self->rack, tcp);
        ns_rack_tcp_on_dsack(self, delivery->duplicate);
    }
    delivery->lost = find_losses(self);
    if (is_new || delivery->segments > 0)
        schedule_probe(self);
}

static void control(struct ns_rack_tcp *self, const struct ns_tcp_ack *ack,
                    const struct ns_delivery *delivery)
{
    struct ns_tcp *tcp = &self->tcp;

    if (self->phase != NS_OPEN && tcp->acked >= tcp->recover + (self->phase == NS_REDUCED)) {
        if (self->phase != NS_REDUCED)
            ns_rack_end_recovery(&self->rack);
        self->phase = NS_OPEN;
        if (self->ops->on_recovered)
            self->ops->on_recovered(self);
    }
    self->ops->on_ack(self, ack, delivery);
    ns_tcp_cap(tcp);
    if (tcp->ecn && !self->ops->owns_window)
        ns_rack_tcp_on_ecn_echo(self, ack->ecn_echo);
}

/* Linux's rates leave room for the window to grow. */
static void pace_by_window(struct ns_rack_tcp *self)
{
    double gain = ns_rack_tcp_in_slow_start(self) ? 2 : 1.2;

    self->pacing_rate =
        self->pacing && self->tcp.srtt > 0 ? gain * self->tcp.cwnd / self->tcp.srtt : 0;
}

void ns_rack_tcp_on_ack(struct ns_tcp *tcp, const struct ns_tcp_ack *ack)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)tcp;
    struct ns_tcp_ack heard = *ack;
    bool was_handshaking = is_handshaking(tcp);

    if (!ack->header || ack->number > tcp->top)
        return;

    struct ns_delivery delivery =
        ns_scoreboard_take(&self->board, ack->number, ack->header, ns_rack_tcp_now(self));

    heard.ecn_echo &= tcp->ecn && !ack->header->answers_first; /* that echo only agrees to ECN */
    self->undo.is_possible &= !heard.ecn_echo;
    process_ack(self, ack, &delivery);
    if (!was_handshaking && tcp->top >= (tcp->syn ? 1 : 0))
        control(self, &heard, &delivery);
    if (!self->ops->owns_window)
        pace_by_window(self);
    ns_tcp_check_completion(tcp);
    repair_and_send(self, delivery.segments);
}

/* RFC 8985, section 7.3 */
static void send_probe(struct ns_rack_tcp *self)
{
    struct ns_tcp *tcp = &self->tcp;
    int64_t segment = has_new_segment(tcp) ? tcp->next : tcp->top;

    ns_rack_note_probe(&self->rack, tcp, segment);
    send_one(self, segment);
    ns_tcp_arm(tcp);
}

static void on_all_acked(struct ns_rack_tcp *self)
{
    ns_scoreboard_release(&self->board);
    if (self->rack.probe_end != 0) /* by now the sink would have reported a duplicate */
        ns_rack_tcp_on_probe_repair(self);
    self->rack.probe_end = 0;
    if (self->tcp.slow_start_restart && !self->ops->owns_window)
        ns_rack_tcp_restart(self);
}

static void time_out(struct ns_rack_tcp *self)
{
    struct ns_tcp *tcp = &self->tcp;

    tcp->timeouts++;
    if (!is_handshaking(tcp))
        ns_rack_tcp_react(self, NS_CAUSE_TIMEOUT, NS_TIMED_OUT);
    if (!is_handshaking(tcp) || tcp->backoff > 1) /* one lost SYN is forgiven (RFC 6928, 2) */
        NS_ASSIGN(tcp, cwnd, 1);
    ns_scoreboard_time_out(&self->board,
                           ns_rack_reordering_window(&self->rack, &self->board, tcp, true),
                           ns_rack_tcp_now(self));
    ns_tcp_back_off(tcp);
    send_one(self, tcp->acked + 1);
}

void ns_rack_tcp_on_timeout(struct ns_tcp *tcp)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)tcp;

    if (ns_tcp_is_idle(tcp))
        on_all_acked(self);
    else if (self->probe.pending) /* it is due no later than the timeout, and goes first */
        send_probe(self);
    else
        time_out(self);
}

static void on_probe(struct ns_timer *timer)
{
    send_probe(NS_OWNER(timer, struct ns_rack_tcp, probe));
}

static void on_pacer(struct ns_timer *timer)
{
    struct ns_rack_tcp *self = NS_OWNER(timer, struct ns_rack_tcp, pacer);

    if (self->release_at <= timer->due * (1 + 1e-15)) /* the sum may have rounded down */
        self->release_at = 0;
    ns_tcp_send(&self->tcp);
}

static void on_reordering(struct ns_timer *timer)
{
    struct ns_rack_tcp *self = NS_OWNER(timer, struct ns_rack_tcp, reordering);

    if (find_losses(self) > 0)
        repair_and_send(self, 0);
}

void ns_rack_tcp_silence(struct ns_agent *agent)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)agent;

    ns_tcp_silence(agent);
    ns_timer_remove(agent->object.sim, &self->pacer);
    ns_timer_remove(agent->object.sim, &self->reordering);
    ns_timer_remove(agent->object.sim, &self->probe);
}

void ns_rack_tcp_reset(struct ns_agent *agent)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)agent;

    ns_rack_tcp_silence(agent);
    ns_scoreboard_release(&self->board);
    self->board = (struct ns_scoreboard){0};
    self->rack = (struct ns_rack){0};
    self->phase = NS_OPEN;
    self->pacing_rate = self->release_at = self->echo_pause = 0;
    self->opening.had_loss = self->undo.is_possible = false;
    ns_tcp_reset(agent);
    self->filled_at = self->timed_out = self->tcp.recover = -1;
    NS_ASSIGN(&self->tcp, cwnd, ns_tcp_initial_window(&self->tcp));
}

static void rack_tcp_init(struct ns_object *object)
{
    struct ns_rack_tcp *self = (struct ns_rack_tcp *)object;

    self->ops = ns_model_of(object)->ops;
    ns_timer_init(&self->pacer, on_pacer);
    ns_timer_init(&self->reordering, on_reordering);
    ns_timer_init(&self->probe, on_probe);
}

/* An agent that is made in mid-run gets no other reset. */
static void rack_tcp_start(struct ns_object *object)
{
    if (object->sim->started)
        ns_rack_tcp_reset((struct ns_agent *)object);
}

static void rack_tcp_release(struct ns_object *object)
{
    ns_scoreboard_release(&((struct ns_rack_tcp *)object)->board);
}

const char *const ns_rack_tcp_ignores[] = {
    "increase",     "decrease",      "bug_fix",       "exact_cuts",       "overhead", "max_burst",
    "delay_growth", "fresh_timeout", "careful_start", "limited_transmit", NULL};

#define FIELD(name) NS_FIELD(struct ns_tcp, name)

static const struct ns_attr rack_tcp_attrs[] = {
    {FIELD(window), NS_PACKETS, "1e9", "1", "1e9", "window_",
     "The most unacknowledged segments allowed, like the window that a receiver advertises"},
    {FIELD(initial_window), NS_PACKETS, "10", "1", "1e9", "windowInit_",
     "Congestion window at the start of a connection (RFC 6928)"},
    {FIELD(tick), NS_SECONDS, "1us", "1ns", "60s", "tcpTick_",
     "Resolution of the clock that measures round-trip times"},
    {FIELD(initial_rto), NS_SECONDS, "1s", "0", NS_MAX_TIME, "rtxcur_init_",
     "Retransmission timeout until the first round-trip time has been measured"},
    {FIELD(min_rto), NS_SECONDS, "200ms", "0", NS_MAX_TIME, "minrto_",
     "Least amount by which the retransmission timeout exceeds the smoothed round-trip time"},
    {NS_FIELD(struct ns_rack_tcp, pacing), NS_FLAG(false), NULL,
     "Spread the segments of a window evenly over the round-trip time; bbr always does so"},
    {NS_FIELD(struct ns_rack_tcp, loss_probes), NS_FLAG(true), NULL,
     "Tail loss probe: after two round trips without an acknowledgement, send one segment to "
     "reveal a loss (RFC 8985)"},
    {FIELD(cwr_on_retransmit), NS_FLAG(false), "SetCWRonRetransmit_",
     "Allow ECN's congestion-window-reduced (CWR) flag on a retransmitted segment, and not only on "
     "a new one"},
    {0},
};

static const struct ns_attr rack_tcp_vars[] = {
    {NS_FIELD_AS("in_flight", struct ns_rack_tcp, board.in_flight), NS_READ_ONLY(NS_PACKETS), NULL,
     "Segments sent that are neither acknowledged nor considered lost"},
    {0},
};

const struct ns_model ns_rack_tcp_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .parent = &ns_tcp_model,
    .size = sizeof(struct ns_rack_tcp),
    .attrs = rack_tcp_attrs,
    .vars = rack_tcp_vars,
    .init = rack_tcp_init,
    .start = rack_tcp_start,
    .release = rack_tcp_release,
};

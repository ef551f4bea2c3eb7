#include "transport/modern.h"

static bool is_handshaking(const struct ns_tcp *tcp)
{
    return tcp->syn && tcp->acked < 0;
}

static void send_one(struct ns_modern *self, int64_t segment)
{
    struct ns_tcp *tcp = &self->tcp;
    double now = ns_modern_now(self);

    ns_scoreboard_send(&self->board, segment, now);
    ns_tcp_transmit(tcp, segment);
    NS_ASSIGN(tcp, next, tcp->top + 1);
    if (segment == tcp->acked + 1) /* the timer is for the oldest segment's last sending */
        ns_tcp_arm(tcp);
    self->reduction.sent++;
    self->reduction.allowance--;
    self->release_at = self->pacing_rate > 0 ? now + 1 / self->pacing_rate : now;
}

static bool window_is_open(const struct ns_modern *self)
{
    if (is_handshaking(&self->tcp))
        return self->board.in_flight == 0;
    if (self->phase == NS_RECOVERING && !self->ops->owns_window)
        return self->reduction.allowance > 0 || self->board.in_flight == 0;
    return (double)self->board.in_flight + 1 <= self->tcp.cwnd;
}

static bool has_new_segment(const struct ns_tcp *tcp)
{
    return tcp->next < tcp->limit && (double)(tcp->next - tcp->acked) <= tcp->window;
}

static void resume(struct ns_modern *self)
{
    if (self->tcp.next == (self->tcp.syn ? 1 : 0))
        self->ops->start(self);
    else if (self->ops->on_resume && !is_handshaking(&self->tcp))
        self->ops->on_resume(self);
}

void ns_modern_send_pass(struct ns_tcp *tcp, int64_t burst)
{
    struct ns_modern *self = (struct ns_modern *)tcp;
    struct ns_scoreboard *board = &self->board;
    double now = ns_modern_now(self);

    (void)burst;
    while ((board->lost > 0 || has_new_segment(tcp)) && !ns_sim_is_overrun(tcp->agent.object.sim)) {
        if (!window_is_open(self)) {
            self->filled_at = tcp->top;
            return;
        }
        if (now < self->release_at) {
            self->filled_at = self->pacing ? tcp->top : self->filled_at;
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

static void react(struct ns_modern *self, enum ns_tcp_cause cause, enum ns_phase phase)
{
    struct ns_tcp *tcp = &self->tcp;
    /* One window gets one cut, though a loss follows an echo, or a timeout either. */
    bool cuts = self->phase == NS_OPEN || self->board.lost_since_cut || self->ops->owns_window;

    tcp->cause = cause;
    tcp->fence = tcp->top;
    tcp->owes_cwr = true;
    if (cuts) {
        double threshold = self->ops->on_congestion(self);

        tcp->cuts++;
        tcp->congestion_cuts++;
        if (!self->ops->owns_window) {
            tcp->cwnd = fmax(threshold, 2);
            tcp->ssthresh = (int64_t)tcp->cwnd;
        }
    }
    self->phase = phase;
    ns_scoreboard_note_cut(&self->board);
    self->reduction.flight = self->board.in_flight + self->board.lost;
    self->reduction.delivered = self->reduction.sent = 0;
    ns_object_changed(&tcp->agent.object);
}

/* Spreads the reduction over the round trip, and never sends faster than slow start would. */
static void ration(struct ns_modern *self, int64_t delivered)
{
    int64_t goal = self->tcp.ssthresh, room = goal - self->board.in_flight;
    int64_t total = self->reduction.delivered += delivered, sent = self->reduction.sent;
    double allowance =
        room < 0
            ? ceil((double)total * (double)goal / (double)self->reduction.flight) - (double)sent
            : fmin((double)room, fmax((double)(total - sent), (double)delivered) + 1);

    self->reduction.allowance = sent == 0 && allowance < 1 ? 1 : (int64_t)allowance;
}

static int64_t find_losses(struct ns_modern *self)
{
    double now = ns_modern_now(self), again_at;
    int64_t lost = ns_scoreboard_find_losses(&self->board, self->tcp.dup_threshold, now, &again_at);

    if (again_at > 0)
        ns_timer_arm(self->tcp.agent.object.sim, &self->reordering, again_at - now);
    return lost;
}

static void repair_and_send(struct ns_modern *self, int64_t delivered)
{
    /* Losses in two successive windows are two signs of congestion (RFC 5681, section 4.3). */
    bool is_second_sign = self->board.lost_since_cut && !self->ops->owns_window;

    if (self->board.lost > 0 && (self->phase < NS_RECOVERING || is_second_sign))
        react(self, NS_CAUSE_LOSS, NS_RECOVERING);
    if (self->phase == NS_RECOVERING)
        ration(self, delivered);
    ns_tcp_send(&self->tcp);
}

/* As in Linux, min_rto bounds the margin and not the sum. With a sample from every acknowledgement
 * the deviation is tiny, and a long round trip would otherwise time out at each loss. */
static void take_rtt(struct ns_tcp *tcp, double rtt)
{
    ns_tcp_sample_rtt(tcp, rtt);
    tcp->backoff = 1;
    NS_ASSIGN(tcp, base_rto, tcp->srtt + fmax(4 * tcp->rttvar, tcp->min_rto));
}

static void control(struct ns_modern *self, const struct ns_tcp_ack *ack,
                    const struct ns_delivery *delivery)
{
    struct ns_tcp *tcp = &self->tcp;

    if (self->phase != NS_OPEN && tcp->acked >= tcp->fence + (self->phase == NS_REDUCED)) {
        self->phase = NS_OPEN;
        if (self->ops->on_recovered)
            self->ops->on_recovered(self);
    }
    self->ops->on_ack(self, ack, delivery);
    ns_tcp_cap(tcp);
    if (ack->ecn_echo && self->phase == NS_OPEN && !self->ops->owns_window) {
        tcp->ecn_responses++;
        react(self, NS_CAUSE_ECN, NS_REDUCED);
    }
}

/* Linux's rates leave room for the window to grow. */
static void pace_by_window(struct ns_modern *self)
{
    double gain = ns_modern_in_slow_start(self) ? 2 : 1.2;

    self->pacing_rate =
        self->pacing && self->tcp.srtt > 0 ? gain * self->tcp.cwnd / self->tcp.srtt : 0;
}

void ns_modern_on_ack(struct ns_tcp *tcp, const struct ns_tcp_ack *ack)
{
    struct ns_modern *self = (struct ns_modern *)tcp;
    struct ns_tcp_ack heard = *ack;
    bool was_handshaking = is_handshaking(tcp);

    if (!ack->header || ack->number > tcp->top)
        return;

    struct ns_delivery delivery =
        ns_scoreboard_take(&self->board, ack->number, ack->header, ns_modern_now(self));

    heard.ecn_echo &= tcp->ecn && !ack->header->answers_first; /* that echo only agrees to ECN */
    NS_ASSIGN(tcp, acks, tcp->acks + 1);
    NS_ASSIGN(tcp, dups, ack->number > tcp->acked ? 0 : tcp->dups + 1);
    if (delivery.rtt > 0)
        take_rtt(tcp, delivery.rtt);
    if (ack->number > tcp->acked) {
        ns_tcp_move_on(tcp, ack->number);
        ns_tcp_arm(tcp);
    }
    delivery.lost = find_losses(self);
    if (!was_handshaking && tcp->top >= (tcp->syn ? 1 : 0))
        control(self, &heard, &delivery);
    if (!self->ops->owns_window)
        pace_by_window(self);
    ns_tcp_check_completion(tcp);
    repair_and_send(self, delivery.segments);
}

static void rest(struct ns_modern *self)
{
    struct ns_tcp *tcp = &self->tcp;

    ns_scoreboard_release(&self->board);
    if (tcp->slow_start_restart && !self->ops->owns_window)
        NS_ASSIGN(tcp, cwnd, fmin(tcp->cwnd, ns_tcp_initial_window(tcp)));
}

void ns_modern_on_timeout(struct ns_tcp *tcp)
{
    struct ns_modern *self = (struct ns_modern *)tcp;

    if (ns_tcp_is_idle(tcp)) {
        rest(self);
        return;
    }
    tcp->timeouts++;
    if (!is_handshaking(tcp))
        react(self, NS_CAUSE_TIMEOUT, NS_TIMED_OUT);
    ns_scoreboard_lose_all(&self->board);
    NS_ASSIGN(tcp, cwnd, 1);
    self->release_at = 0;
    ns_tcp_back_off(tcp);
    ns_tcp_arm(tcp);
    ns_tcp_send(tcp);
}

static void on_pacer(struct ns_timer *timer)
{
    struct ns_modern *self = NS_OWNER(timer, struct ns_modern, pacer);

    if (self->release_at <= timer->due * (1 + 1e-15)) /* the sum may have rounded down */
        self->release_at = 0;
    ns_tcp_send(&self->tcp);
}

static void on_reordering(struct ns_timer *timer)
{
    struct ns_modern *self = NS_OWNER(timer, struct ns_modern, reordering);

    if (find_losses(self) > 0)
        repair_and_send(self, 0);
}

void ns_modern_silence(struct ns_agent *agent)
{
    struct ns_modern *self = (struct ns_modern *)agent;

    ns_tcp_silence(agent);
    ns_timer_remove(agent->object.sim, &self->pacer);
    ns_timer_remove(agent->object.sim, &self->reordering);
}

void ns_modern_reset(struct ns_agent *agent)
{
    struct ns_modern *self = (struct ns_modern *)agent;

    ns_modern_silence(agent);
    ns_scoreboard_release(&self->board);
    self->board = (struct ns_scoreboard){0};
    self->phase = NS_OPEN;
    self->filled_at = -1;
    self->pacing_rate = self->release_at = 0;
    ns_tcp_reset(agent);
    NS_ASSIGN(&self->tcp, cwnd, ns_tcp_initial_window(&self->tcp));
}

static void modern_init(struct ns_object *object)
{
    struct ns_modern *self = (struct ns_modern *)object;

    self->ops = ns_model_of(object)->ops;
    ns_timer_init(&self->pacer, on_pacer);
    ns_timer_init(&self->reordering, on_reordering);
}

/* An agent that is made in mid-run gets no other reset. */
static void modern_start(struct ns_object *object)
{
    if (object->sim->started)
        ns_modern_reset((struct ns_agent *)object);
}

static void modern_release(struct ns_object *object)
{
    ns_scoreboard_release(&((struct ns_modern *)object)->board);
}

const char *const ns_modern_ignores[] = {
    "increase",     "decrease",      "bug_fix",       "exact_cuts",       "overhead", "max_burst",
    "delay_growth", "fresh_timeout", "careful_start", "limited_transmit", NULL};

#define FIELD(name) NS_FIELD(struct ns_tcp, name)

static const struct ns_attr modern_attrs[] = {
    {FIELD(window), NS_PACKETS, "1e9", "1", "1e9", NULL,
     "The most segments in flight, as a receiver would advertise"},
    {FIELD(initial_window), NS_PACKETS, "10", "1", "1e9", NULL, "The first cwnd (RFC 6928)"},
    {FIELD(tick), NS_SECONDS, "1us", "1ns", "60s", NULL, "Grain of the round-trip clock"},
    {FIELD(initial_rto), NS_SECONDS, "1s", "0", NS_MAX_TIME, NULL,
     "Timeout before the first measurement"},
    {FIELD(min_rto), NS_SECONDS, "200ms", "0", NS_MAX_TIME, NULL,
     "The timeout is at least this much longer than the smoothed round trip"},
    {NS_FIELD(struct ns_modern, pacing), NS_FLAG(false), NULL,
     "Spread the window over the round trip; bbr always paces"},
    {0},
};

static const struct ns_attr modern_vars[] = {
    {NS_FIELD_AS("in_flight", struct ns_modern, board.in_flight), NS_READ_ONLY(NS_PACKETS), NULL,
     "Segments that are neither known to have arrived nor taken for lost"},
    {0},
};

const struct ns_model ns_modern_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .parent = &ns_tcp_model,
    .size = sizeof(struct ns_modern),
    .attrs = modern_attrs,
    .vars = modern_vars,
    .init = modern_init,
    .start = modern_start,
    .release = modern_release,
};

/* When and how far the window of a RACK sender falls, and when a fall is taken back. */
#include "transport/rack_tcp.h"

/* RFC 6928, section 2: after a loss in a first window of over 4 KB, restarts are smaller. */
static void note_loss(struct ns_rack_tcp *self, int64_t segment)
{
    int64_t sent = self->tcp.next - self->opening.first;

    if (segment < self->opening.first + self->opening.size)
        self->opening.had_loss |= (double)sent * (double)self->tcp.agent.packet_size > 4096;
}

static bool must_cut(const struct ns_rack_tcp *self, enum ns_tcp_cause cause)
{
    if (self->ops->owns_window)
        return true;
    if (cause == NS_CAUSE_TIMEOUT) /* once for each segment (RFC 5681, section 3.1) */
        return self->timed_out != self->tcp.acked + 1;
    /* A window gets one cut, though a loss follows an echo (RFC 3168, section 6.1.2). */
    return self->phase == NS_OPEN || self->board.lost_since_cut || self->ops->scales_echo;
}

void ns_rack_tcp_cut_to(struct ns_rack_tcp *sender, double threshold)
{
    struct ns_tcp *tcp = &sender->tcp;
    bool may_reach_one = tcp->cause == NS_CAUSE_ECN && !sender->ops->scales_echo;

    tcp->cwnd = fmax(threshold, may_reach_one ? 1 : 2); /* RFC 9438, section 4.6 */
    tcp->ssthresh = (int64_t)fmax(threshold, 2);
}

static void cut(struct ns_rack_tcp *self)
{
    struct ns_tcp *tcp = &self->tcp;
    double threshold = self->ops->on_congestion(self);
    int64_t own_ssthresh = tcp->ssthresh;

    tcp->cuts++;
    tcp->congestion_cuts++;
    if (self->ops->owns_window)
        return;
    ns_rack_tcp_cut_to(self, threshold);
    if (self->ops->sets_ssthresh)
        tcp->ssthresh = own_ssthresh < 2 ? 2 : own_ssthresh;
}

static void prepare_undo(struct ns_rack_tcp *self, enum ns_phase phase)
{
    const struct ns_tcp *tcp = &self->tcp;

    if (phase != NS_RECOVERING || self->ops->owns_window) {
        self->undo.is_possible = false;
    } else if (self->phase == NS_OPEN) {
        self->undo.is_possible = true;
        self->undo.unreported = 0;
        self->undo.first = tcp->acked + 1;
        self->undo.recover = tcp->recover;
        self->undo.cwnd = tcp->cwnd;
        self->undo.ssthresh = tcp->ssthresh;
    }
}

void ns_rack_tcp_react(struct ns_rack_tcp *sender, enum ns_tcp_cause cause, enum ns_phase phase)
{
    struct ns_tcp *tcp = &sender->tcp;

    prepare_undo(sender, phase);
    tcp->cause = cause;
    tcp->recover = tcp->top;
    tcp->owes_cwr = tcp->ecn;
    if (must_cut(sender, cause))
        cut(sender);
    if (cause == NS_CAUSE_TIMEOUT)
        sender->timed_out = tcp->acked + 1;
    if (phase >= NS_RECOVERING) {
        note_loss(sender, tcp->acked + 1);
        sender->rack.probe_end = 0;
        ns_timer_cancel(&sender->probe);
    }
    sender->phase = phase;
    ns_scoreboard_note_cut(&sender->board);
    sender->prr.flight = sender->board.in_flight + sender->board.lost;
    sender->prr.delivered = sender->prr.sent = 0;
    ns_object_changed(&tcp->agent.object);
}

/* Spreads the reduction over the round trip, and never sends faster than slow start would. */
void ns_rack_tcp_update_prr(struct ns_rack_tcp *sender, int64_t delivered)
{
    int64_t goal = sender->tcp.ssthresh, room = goal - sender->board.in_flight;
    int64_t total = sender->prr.delivered += delivered, sent = sender->prr.sent;
    double allowance =
        room < 0 ? ceil((double)total * (double)goal / (double)sender->prr.flight) - (double)sent
                 : fmin((double)room, fmax((double)(total - sent), (double)delivered) + 1);

    sender->prr.allowance = sent == 0 && allowance < 1 ? 1 : (int64_t)allowance;
}

/* RFC 3168, section 6.1.2. Up to `recover`, an echo is of the window that has had its cut. */
void ns_rack_tcp_on_ecn_echo(struct ns_rack_tcp *sender, bool is_echoed)
{
    struct ns_tcp *tcp = &sender->tcp;

    if (!is_echoed)
        sender->echo_pause = 0;
    if (!is_echoed || sender->phase != NS_OPEN || tcp->acked <= tcp->recover)
        return;
    if (tcp->cwnd <= 1 && !sender->ops->scales_echo) { /* it can shrink no more, so wait */
        sender->echo_pause = fmin(fmax(tcp->base_rto, 2 * sender->echo_pause), tcp->max_rto);
        sender->release_at = ns_rack_tcp_now(sender) + sender->echo_pause;
    }
    tcp->ecn_responses++;
    ns_rack_tcp_react(sender, NS_CAUSE_ECN, NS_REDUCED);
}

void ns_rack_tcp_on_dsack(struct ns_rack_tcp *sender, int64_t segment)
{
    struct ns_tcp *tcp = &sender->tcp;

    if (!sender->undo.is_possible || segment < sender->undo.first || segment > tcp->recover)
        return;
    if (--sender->undo.unreported != 0 || sender->board.lost > 0)
        return;
    sender->undo.is_possible = false;
    if (tcp->cwnd >= sender->undo.cwnd)
        return;
    sender->phase = NS_OPEN;
    tcp->recover = sender->undo.recover;
    tcp->ssthresh = sender->undo.ssthresh;
    if (sender->ops->on_undo)
        sender->ops->on_undo(sender);
    NS_ASSIGN(tcp, cwnd, sender->undo.cwnd);
}

void ns_rack_tcp_on_probe_repair(struct ns_rack_tcp *sender)
{
    if (sender->ops->owns_window)
        return;
    note_loss(sender, sender->rack.resent_end - 1);
    ns_rack_tcp_react(sender, NS_CAUSE_LOSS, NS_OPEN);
}

void ns_rack_tcp_restart(struct ns_rack_tcp *sender)
{
    struct ns_tcp *tcp = &sender->tcp;
    double window = fmin(tcp->cwnd, ns_tcp_initial_window(tcp));

    NS_ASSIGN(tcp, cwnd,
              sender->opening.had_loss ? fmin(window, ns_tcp_rfc3390_window(tcp)) : window);
    sender->opening.first = tcp->next;
    sender->opening.size = (int64_t)tcp->cwnd;
    sender->undo.is_possible = false;
}

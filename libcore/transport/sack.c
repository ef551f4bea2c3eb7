/* TCP with selective acknowledgements (RFC 2018), recovering as Fall and Floyd describe in
 * "Simulation-based comparisons of Tahoe, Reno and SACK TCP": it sends whenever its estimate of the
 * segments in the network is below cwnd, and fills holes first. */
#include "transport/runs.h"
#include "transport/tcp.h"

struct sack {
    struct ns_tcp tcp;
    struct ns_runs sacked;
    int64_t floor;  /* nothing below this is a hole */
    int64_t cursor; /* the holes below this have been resent */
    int64_t pipe;
    int64_t acked_at_loss;
    bool recovering, after_timeout;
};

static void clear_scoreboard(struct sack *self)
{
    self->sacked.list.count = 0;
    self->cursor = -1;
}

/* Returns whether the acknowledgement told anything new. */
static bool update_scoreboard(struct sack *self, const struct ns_tcp_header *header)
{
    bool informative = false;

    if (self->floor <= self->tcp.acked) {
        informative = self->sacked.list.count > 0;
        self->floor = self->tcp.acked + 1;
        ns_runs_drop_below(&self->sacked, self->floor);
    }
    for (int64_t i = 0; i < header->block_count; i++) {
        struct ns_block block = header->blocks[i];
        const struct ns_segment_run *run = ns_runs_find(&self->sacked, block.left);

        if (run && run->block.left == block.left && run->block.right == block.right)
            continue;
        informative |= !run || run->block.right < block.right;
        run = ns_runs_add(&self->sacked, (struct ns_segment_run){.block = block});
        if (run->block.left <= self->floor)
            self->floor = run->block.right;
    }
    return informative;
}

/* The first segment that is missing, has not been resent, and has some later one SACKed; or -1. */
static int64_t next_hole(struct sack *self)
{
    if (self->cursor < self->floor)
        self->cursor = self->floor;

    const struct ns_segment_run *run = ns_runs_find(&self->sacked, self->cursor);
    int64_t hole = run ? run->block.right : self->cursor;

    return ns_runs_from(&self->sacked, hole) ? hole : -1;
}

static void mark_resent(struct sack *self, int64_t segment)
{
    if (self->cursor <= segment)
        self->cursor = segment + 1;
}

static bool has_room(const struct sack *self)
{
    const struct ns_tcp *tcp = &self->tcp;

    if (self->recovering)
        return self->acked_at_loss + 1 < tcp->limit && self->pipe < (int64_t)tcp->cwnd;
    return tcp->acked + 1 < tcp->limit && tcp->next <= tcp->acked + ns_tcp_usable_window(tcp);
}

/* Returns -1 if there is nothing that may be sent. */
static int64_t pick(struct sack *self)
{
    struct ns_tcp *tcp = &self->tcp;
    int64_t hole = next_hole(self), last = tcp->acked + (int64_t)tcp->window;

    if (hole >= 0 && (tcp->recover <= 0 || hole > last))
        return -1;
    if (hole >= 0) {
        mark_resent(self, hole);
        return hole;
    }
    if (tcp->next >= tcp->limit || (self->recovering && tcp->next > last))
        return -1;
    NS_ASSIGN(tcp, next, tcp->next + 1);
    return tcp->next - 1;
}

static void sack_send_pass(struct ns_tcp *tcp, int64_t burst)
{
    struct sack *self = (struct sack *)tcp;

    for (int64_t segment;
         has_room(self) && !ns_tcp_must_wait(tcp) && (segment = pick(self)) >= 0;) {
        ns_tcp_transmit(tcp, segment);
        if (tcp->next <= segment)
            NS_ASSIGN(tcp, next, segment + 1);
        self->pipe++;
        if (--burst == 0)
            break;
    }
}

static void on_duplicate(struct sack *self)
{
    struct ns_tcp *tcp = &self->tcp;
    enum ns_tcp_verdict verdict = ns_tcp_count_duplicate(tcp);

    if (verdict == NS_LOSS_KNOWN)
        return;
    self->pipe = tcp->top - tcp->acked - tcp->dup_threshold;
    self->recovering = true;
    self->acked_at_loss = tcp->acked;
    ns_tcp_restart(tcp);
    mark_resent(self, tcp->acked + 1);
    tcp->cause = NS_CAUSE_LOSS;
    if (verdict == NS_LOSS_NEW) {
        tcp->recover = tcp->top;
        ns_tcp_cut(tcp, NS_CUT_HALVE);
    }
    ns_tcp_transmit(tcp, tcp->acked + 1);
}

static void on_ack_in_recovery(struct sack *self, const struct ns_tcp_ack *ack)
{
    struct ns_tcp *tcp = &self->tcp;

    self->pipe--;
    if (ack->number >= tcp->recover) {
        tcp->recover = 0;
        self->recovering = self->after_timeout = false;
        ns_tcp_accept(tcp, ack);
        ns_tcp_check_completion(tcp);
        clear_scoreboard(self);
    } else if (ack->number > tcp->acked) { /* the lost segment has left the network too */
        self->pipe--;
        NS_ASSIGN(tcp, acked, ack->number);
        update_scoreboard(self, ack->header);
        ns_tcp_arm(tcp);
        NS_ASSIGN(tcp, backoff, 1);
    } else if (update_scoreboard(self, ack->header) && tcp->dups > 0) {
        NS_ASSIGN(tcp, dups, tcp->dups + 1);
    }
}

static void sack_on_ack(struct ns_tcp *tcp, const struct ns_tcp_ack *ack)
{
    struct sack *self = (struct sack *)tcp;
    bool was_recovering = self->recovering;

    NS_ASSIGN(tcp, acks, tcp->acks + 1);
    ns_tcp_react_to_ecn(tcp, ack);
    if (was_recovering) {
        on_ack_in_recovery(self, ack);
    } else if (ack->number > tcp->acked) {
        ns_tcp_advance(tcp, ack);
        self->after_timeout = false;
        clear_scoreboard(self);
    } else if (ack->number == tcp->acked && !self->after_timeout &&
               update_scoreboard(self, ack->header)) {
        on_duplicate(self);
    }
    if (was_recovering || tcp->dups == 0)
        sack_send_pass(tcp, tcp->max_burst);
}

static void sack_on_timeout(struct ns_tcp *tcp)
{
    struct sack *self = (struct sack *)tcp;

    NS_ASSIGN(tcp, dups, 0);
    self->recovering = false;
    self->after_timeout = true;
    tcp->recover = tcp->top;
    clear_scoreboard(self);
    ns_tcp_timeout(tcp);
}

/* As in ns-2, a recovery goes on. */
static void sack_on_reset(struct ns_tcp *tcp)
{
    struct sack *self = (struct sack *)tcp;

    clear_scoreboard(self);
    self->acked_at_loss = -1;
}

static void sack_init(struct ns_object *object)
{
    struct sack *self = (struct sack *)object;

    self->floor = self->cursor = -1;
}

static void sack_release(struct ns_object *object)
{
    free(((struct sack *)object)->sacked.list.items);
}

const struct ns_model ns_sack_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp",
    .variant = "sack",
    .ns2 = "Agent/TCP/Sack1",
    .doc = "TCP sender with selective acknowledgements (SACK), which resends only what the sink "
           "reports missing",
    .parent = &ns_tcp_model,
    .size = sizeof(struct sack),
    .ops = &(const struct ns_tcp_ops){.agent = NS_TCP_AGENT_OPS,
                                      .on_ack = sack_on_ack,
                                      .on_timeout = sack_on_timeout,
                                      .send_pass = sack_send_pass,
                                      .transmit = ns_tcp_transmit,
                                      .needs_sack = true,
                                      .on_reset = sack_on_reset},
    .init = sack_init,
    .release = sack_release,
};

/* The receiver of one-way TCP, with delayed (RFC 5681, section 4.2) and selective (RFC 2018)
 * acknowledgements, and reports of duplicates (RFC 2883). It buffers without limit. */
#include "transport/runs.h"
#include "transport/tcp.h"

enum { BYTES_PER_BLOCK = 8 };

/* What an acknowledgement needs to know of the segment that causes it. */
struct trigger {
    int64_t segment;
    double sent_at;
    int32_t flow;
    uint16_t flags;
    bool is_duplicate; /* and the sender wants to know */
};

struct sink {
    struct ns_agent agent;
    int64_t in_order; /* the last segment before the first gap */
    int64_t highest, last_acked, bytes;
    struct ns_runs beyond_gap;
    double stamp;             /* the one to echo (RFC 7323, section 4.3) */
    double made_at, reset_at; /* it ignores what was sent before its last reset */
    uint32_t header;
    bool congested, exact_echo;
    bool sack, delayed_ack, ack_gaps_at_once, ack_syn_at_once, echo_oldest;

    struct ns_timer delay; /* pending while `held` waits for its acknowledgement */
    struct trigger held;
    double ack_interval;

    struct ns_block reported[NS_MOST_SACK_BLOCKS + 1]; /* newest first */
    int64_t reported_count, max_sack_blocks;
};

/* Returns the payload that the segment has put in order. */
static int64_t store(struct sink *sink, int64_t segment, const struct ns_packet *packet)
{
    struct ns_segment_run run = {{segment, segment + 1}, packet->size, packet->payload};

    if (segment > sink->highest)
        sink->highest = segment;
    if (segment <= sink->in_order)
        return 0;
    if (NS_RARELY(segment > sink->in_order + 1 || sink->beyond_gap.list.count > 0)) {
        if (ns_runs_find(&sink->beyond_gap, segment))
            return 0;
        run = *ns_runs_add(&sink->beyond_gap, run);
        if (run.block.left > sink->in_order + 1)
            return 0;
        ns_runs_drop_below(&sink->beyond_gap, run.block.right);
    }
    sink->in_order = run.block.right - 1;
    NS_ASSIGN(sink, bytes, sink->bytes + run.bytes);
    if (NS_RARELY(sink->agent.listener))
        sink->agent.listener->on_data(sink->agent.listener, run.bytes, NULL);
    return run.payload;
}

/* Copies the blocks of earlier acknowledgements, and forgets those that `current` has swallowed. */
static void repeat_blocks(struct sink *sink, struct ns_block current, struct ns_tcp_header *header)
{
    int64_t kept = 0;
    bool is_stale = false; /* it has met a block from before a reset, and looks no further */

    for (int64_t i = 0; i < sink->reported_count; i++) {
        struct ns_block block = sink->reported[i];

        is_stale |= block.right > sink->highest + 1;
        if (!is_stale && header->block_count < sink->max_sack_blocks) {
            if (block.left >= current.left && block.right <= current.right)
                continue;
            header->blocks[header->block_count++] = block;
        }
        sink->reported[kept++] = block;
    }
    sink->reported_count = kept;
}

static NS_NOINLINE void add_blocks(struct sink *sink, int64_t segment, struct ns_tcp_header *header)
{
    const struct ns_segment_run *run = ns_runs_find(&sink->beyond_gap, segment);

    if (sink->in_order >= sink->highest) {
        sink->reported_count = 0;
    } else if (!run) {
        repeat_blocks(sink, (struct ns_block){0, sink->in_order + 1}, header);
    } else {
        header->blocks[header->block_count++] = run->block;
        repeat_blocks(sink, run->block, header);
        memmove(sink->reported + 1, sink->reported,
                (size_t)sink->reported_count * sizeof *sink->reported);
        sink->reported[0] = run->block;
        sink->reported_count += sink->reported_count < sink->max_sack_blocks;
    }
}

static NS_NOINLINE bool must_report_duplicate(const struct sink *sink, int64_t segment)
{
    const struct ns_agent *peer = sink->agent.peer;

    if (!sink->sack || !peer || !ns_is_a(&peer->object, &ns_tcp_model))
        return false;

    const struct ns_tcp *sender = (const struct ns_tcp *)peer;

    return sender->ops->reads_dsack && !(sender->syn && segment == 0) &&
           (segment <= sink->in_order || ns_runs_find(&sink->beyond_gap, segment));
}

/* The duplicate comes first. If it lies beyond a gap, the next block is then the one around it. */
static NS_NOINLINE void add_duplicate(const struct sink *sink, int64_t segment,
                                      struct ns_tcp_header *header)
{
    header->block_count += header->block_count < sink->max_sack_blocks;
    for (int i = header->block_count - 1; i > 0; i--)
        header->blocks[i] = header->blocks[i - 1];
    header->blocks[0] = (struct ns_block){segment, segment + 1};
}

static bool is_marked(unsigned flags)
{
    return flags & NS_ECN_CAPABLE && flags & NS_CONGESTION_MARK;
}

/* A SYN asks for ECN with an echo, and is answered by one. */
static bool asks_for_ecn(unsigned flags)
{
    return flags & NS_ECN_ECHO && !(flags & NS_ECN_CAPABLE);
}

/* Takes in the flags of the one or two segments that are being acknowledged. */
static bool must_echo(struct sink *sink, unsigned a, unsigned b)
{
    if ((a | b) & NS_WINDOW_REDUCED && !sink->exact_echo)
        sink->congested = false;
    if (is_marked(a) || is_marked(b))
        sink->congested = true;
    return ((a | b) & NS_ECN_CAPABLE && sink->congested) || asks_for_ecn(a) || asks_for_ecn(b);
}

static void acknowledge(struct sink *sink, const struct trigger *trigger, unsigned held_flags)
{
    struct ns_packet *ack =
        ns_agent_new_packet(&sink->agent, sink->in_order, sink->agent.packet_size);
    struct ns_tcp_header *header = ns_packet_header(ack, sink->header);

    ack->transport = sink->header;
    ack->payload = 0;
    ack->flow = trigger->flow;
    if (NS_RARELY(trigger->flags | held_flags) && must_echo(sink, trigger->flags, held_flags))
        ack->flags = NS_ECN_ECHO;
    header->echo = sink->echo_oldest ? sink->stamp : trigger->sent_at;
    header->block_count = 0;
    header->answers_first = trigger->segment == 0;
    if (sink->sack) {
        add_blocks(sink, trigger->segment, header);
        if (NS_RARELY(trigger->is_duplicate))
            add_duplicate(sink, trigger->segment, header);
        ack->size += header->block_count * BYTES_PER_BLOCK;
    }
    sink->last_acked = sink->in_order;
    ns_agent_send(&sink->agent, ack);
}

static bool may_hold(const struct sink *sink, int64_t segment)
{
    return !sink->delay.pending && segment == sink->in_order &&
           !(sink->ack_gaps_at_once && segment < sink->highest) &&
           !(sink->ack_syn_at_once && segment == 0);
}

/* RFC 8257, section 3.2: one acknowledgement never covers both marked and unmarked segments.
 * Returns whether the marking has changed. */
static NS_NOINLINE bool follow_marks(struct sink *sink, unsigned flags)
{
    if (is_marked(flags) == sink->congested)
        return false;
    if (sink->delay.pending) {
        ns_timer_cancel(&sink->delay);
        acknowledge(sink, &sink->held, 0);
    }
    sink->congested = !sink->congested;
    return true;
}

static NS_FLATTEN void sink_receive(struct ns_agent *agent, const struct ns_packet *packet)
{
    struct sink *sink = (struct sink *)agent;
    struct trigger trigger = {packet->seq, packet->sent_at, packet->flow, packet->flags, false};

    if (NS_RARELY(packet->sent_at < sink->reset_at)) {
        ns_agent_accept(agent, packet, 0);
        return;
    }
    if (NS_RARELY(packet->type == &ns_ack_type)) { /* two sinks would answer each other for ever */
        ns_agent_discard(agent, packet);
        return;
    }
    if (NS_RARELY(packet->transport != sink->header)) /* ns-2 takes any datagram for segment 0 */
        trigger.segment = 0;
    else if (NS_RARELY(trigger.segment <= sink->highest))
        trigger.is_duplicate = must_report_duplicate(sink, trigger.segment);

    bool is_urgent = NS_RARELY(sink->exact_echo) && follow_marks(sink, trigger.flags);

    if (trigger.sent_at >= sink->stamp && trigger.segment <= sink->last_acked + 1)
        sink->stamp = trigger.sent_at;
    ns_agent_accept(agent, packet, store(sink, trigger.segment, packet));
    if (sink->delayed_ack && !is_urgent && !trigger.is_duplicate &&
        may_hold(sink, trigger.segment)) {
        sink->held = trigger;
        ns_timer_arm(agent->object.sim, &sink->delay, sink->ack_interval);
        return;
    }

    unsigned held_flags = sink->delay.pending ? sink->held.flags : 0;

    ns_timer_cancel(&sink->delay);
    acknowledge(sink, &trigger, held_flags);
}

static void on_delay_timer(struct ns_timer *timer)
{
    struct sink *sink = NS_OWNER(timer, struct sink, delay);

    acknowledge(sink, &sink->held, 0);
}

static void sink_silence(struct ns_agent *agent)
{
    ns_timer_remove(agent->object.sim, &((struct sink *)agent)->delay);
}

/* The count of bytes, the echoes and the blocks that it has reported all stay. */
static void sink_reset(struct ns_agent *agent)
{
    struct sink *sink = (struct sink *)agent;
    double now = agent->object.sim->now;

    sink->in_order = -1;
    sink->highest = 0;
    sink->beyond_gap.list.count = 0;
    sink->reset_at = now > sink->made_at ? now : 0;
    ns_timer_cancel(&sink->delay);
}

static void sink_init(struct ns_object *object)
{
    struct sink *sink = (struct sink *)object;

    sink->in_order = -1;
    sink->made_at = object->sim->now;
    sink->header = ns_tcp_header_offset(object->sim);
    ns_timer_init(&sink->delay, on_delay_timer);
}

static int sink_configure(struct ns_object *object, const struct ns_value *settings,
                          struct ns_error *err)
{
    if (ns_value_find(settings, "ack_interval") && !((struct sink *)object)->delayed_ack) {
        ns_fail(err, "tcp_sink ack_interval has no effect");
        ns_hint(err, "set delayed_ack to true");
        ns_object_warn(object, err);
    }
    return 0;
}

static void sink_release(struct ns_object *object)
{
    free(((struct sink *)object)->beyond_gap.list.items);
}

static const struct ns_attr sink_attrs[] = {
    {NS_FIELD(struct ns_agent, packet_size), NS_BYTES, "40", "1", NS_MAX_SIZE, "packetSize_",
     "Size of an acknowledgement; each SACK block adds 8 bytes"},
    {NS_FIELD(struct sink, sack), NS_FLAG(false), NULL,
     "Send selective acknowledgements (SACK), which report the segments received beyond a gap",
     NS_FIXED},
    {NS_FIELD(struct sink, max_sack_blocks), NS_PLAIN, "3", "1", "3", "maxSackBlocks_",
     "The most SACK blocks in one acknowledgement", NS_FIXED},
    {NS_FIELD(struct sink, delayed_ack), NS_FLAG(false), NULL,
     "Delay acknowledgements, sending one for every second segment or after ack_interval"},
    {NS_FIELD(struct sink, ack_interval), NS_SECONDS, "100ms", "0", NS_MAX_TIME, "interval_",
     "Longest time that a delayed acknowledgement waits for a second segment"},
    {NS_FIELD(struct sink, ack_gaps_at_once), NS_FLAG(true), "RFC2581_immediate_ack_",
     "Never delay the acknowledgement of a segment that fills a gap"},
    {NS_FIELD(struct sink, ack_syn_at_once), NS_FLAG(true), "SYN_immediate_ack_",
     "Never delay the acknowledgement of segment 0, the SYN"},
    {NS_FIELD(struct sink, echo_oldest), NS_FLAG(true), "ts_echo_bugfix_",
     "Echo the timestamp of the oldest segment being acknowledged, not the newest"},
    {NS_FIELD(struct sink, exact_echo), NS_FLAG(false), NULL,
     "Echo an ECN mark only for the segments that carried one, as dctcp needs", NS_FIXED},
    {0},
};

static const struct ns_attr sink_vars[] = {
    {NS_FIELD(struct sink, bytes), NS_BYTES, NULL, "0", "1e18", "bytes_",
     "Bytes of the segments received in order, including their headers"},
    {0},
};

const struct ns_model ns_tcp_sink_model = {
    .kind = NS_KIND_AGENT,
    .name = "tcp_sink",
    .ns2 = "Agent/TCPSink",
    .doc = "Receives and acknowledges the segments of a tcp agent",
    .parent = &ns_agent_model,
    .size = sizeof(struct sink),
    .attrs = sink_attrs,
    .vars = sink_vars,
    .ops = &(const struct ns_agent_ops){.type = &ns_ack_type,
                                        .sends_unasked = true,
                                        .receive = sink_receive,
                                        .reset = sink_reset,
                                        .silence = sink_silence},
    .init = sink_init,
    .configure = sink_configure,
    .release = sink_release,
};

/* A packet's way over a link. This is the hottest code in the simulator. */
#include "net/link.h"

static NS_NOINLINE void report(const struct ns_link *link, enum ns_packet_step step,
                               const struct ns_packet *packet, int64_t qlen)
{
    struct ns_sim *sim = link->object.sim;
    struct ns_packet_event event = {step, packet, (int32_t)(link->ends >> 32), (int32_t)link->ends,
                                    .qlen = qlen};

    if (step == NS_DEQ) {
        event.elapsed = sim->now - packet->queued_at;
        event.transmission = 8.0 * packet->size / link->rate;
    }
    ns_sim_report_packet(sim, &event);
}

void ns_link_drop(struct ns_link *link, struct ns_packet *packet, const char *why)
{
    struct ns_sim *sim = link->object.sim;

    ns_drops_add(&link->drops, why, 1, &sim->arena);
    ns_drop(sim, packet,
            (struct ns_packet_event){.from = (int32_t)link->from->id,
                                     .to = (int32_t)link->to->id,
                                     .qlen = link->queue->waiting,
                                     .why = why});
}

/* The delay has fallen, or the rate risen, since the packet before this one set out. */
static NS_NOINLINE void overtake(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    struct ns_packet **place = &link->wire.first;

    while ((*place)->due <= packet->due)
        place = &(*place)->next;
    packet->next = *place;
    *place = packet;
    if (link->wire.first == packet) {
        ns_events_remove(&sim->events, &link->arrival);
        ns_sim_queue(sim, &link->arrival, packet->due, packet->tie);
    }
}

static inline void propagate(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet,
                             double delay)
{
    packet->due = sim->now + delay;
    packet->tie = ns_sim_take_tie(sim);
    packet->next = NULL;
    if (!link->wire.first) {
        link->wire.first = packet;
        ns_sim_queue(sim, &link->arrival, packet->due, packet->tie);
    } else if (NS_RARELY(packet->due < link->last_due)) {
        overtake(sim, link, packet);
        return;
    } else {
        link->wire.last->next = packet;
    }
    link->wire.last = packet;
    link->last_due = packet->due;
}

static inline void transmit(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    double duration = 8.0 * packet->size / link->rate;

    link->sent++;
    link->bytes += packet->size;
    link->busy += duration;
    link->free_at = sim->now + duration;
    propagate(sim, link, packet, duration + link->delay);
    link->free_tie = ns_sim_take_tie(sim);
}

static NS_NOINLINE void drop_discarded(struct ns_link *link)
{
    for (struct ns_packet *packet; (packet = ns_fifo_pop(&link->queue->discarded));)
        ns_link_drop(link, packet, packet->why);
}

static void send_next(struct ns_sim *sim, struct ns_link *link)
{
    struct ns_queue *queue = link->queue;
    struct ns_packet *packet = ns_queue_take(queue, sim->now);

    if (NS_RARELY(queue->discarded.first))
        drop_discarded(link);
    if (!packet)
        return;
    link->wait_sum += sim->now - packet->queued_at;
    if (NS_RARELY(ns_sim_watches(sim, NS_DEQ)))
        report(link, NS_DEQ, packet, queue->waiting);
    transmit(sim, link, packet);
    if (queue->waiting > 0)
        ns_sim_queue(sim, &link->freed, link->free_at, link->free_tie);
}

/* The record shows the packet as it came: a mark that the queue has just made shows at `deq`. */
static NS_NOINLINE void report_enq(const struct ns_link *link, const struct ns_packet *packet,
                                   uint16_t flags)
{
    struct ns_packet as_it_came = *packet;

    as_it_came.flags = flags;
    report(link, NS_ENQ, &as_it_came, link->queue->waiting);
}

static NS_NOINLINE void enqueue(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet,
                                bool idle)
{
    struct ns_queue *queue = link->queue;
    uint16_t flags = packet->flags;

    ns_queue_give(queue, packet, sim->now);
    if (NS_RARELY(ns_sim_watches(sim, NS_ENQ)))
        report_enq(link, packet, flags);
    if (NS_RARELY(queue->discarded.first))
        drop_discarded(link);
    if (idle) {
        send_next(sim, link);
        return;
    }
    if (link->freed.place == NS_NOT_QUEUED)
        ns_sim_queue(sim, &link->freed, link->free_at, link->free_tie);
    ns_object_changed(&queue->object);
}

static NS_NOINLINE void report_passage(struct ns_sim *sim, const struct ns_link *link,
                                       struct ns_packet *packet)
{
    packet->queued_at = sim->now;
    if (ns_sim_watches(sim, NS_ENQ))
        report(link, NS_ENQ, packet, 1);
    if (ns_sim_watches(sim, NS_DEQ))
        report(link, NS_DEQ, packet, 0);
}

void ns_link_offer(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    bool idle = ns_sim_has_passed(sim, link->free_at, link->free_tie);

    if (!idle || link->queue->admit_below == 0) {
        enqueue(sim, link, packet, idle);
        return;
    }
    /* The queue of an idle link is empty, and this one would hand the packet straight back. */
    if (NS_RARELY(sim->watched))
        report_passage(sim, link, packet);
    transmit(sim, link, packet);
}

static void on_freed(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_link *link = NS_OWNER(event, struct ns_link, freed);

    send_next(sim, link);
    ns_object_changed(&link->queue->object);
}

static void on_arrival(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_link *link = NS_OWNER(event, struct ns_link, arrival);
    struct ns_packet *packet = link->wire.first, *next = packet->next;

    link->wire.first = next;
    if (next) {
        /* Packets go cold on the wire, so fetch what the next arrival will read. */
        NS_PREFETCH(next->next);
        NS_PREFETCH(&next->type);
        ns_sim_queue(sim, event, next->due, next->tie);
    }
    if (NS_RARELY(--packet->ttl <= 0)) {
        link->lost_on_wire++;
        ns_link_drop(link, packet, "ttl");
        return;
    }
    ns_sim_remember(sim, link->ends ^ (uint64_t)packet->uid << 12 ^ (uint64_t)packet->flags << 56);
    if (NS_RARELY(ns_sim_watches(sim, NS_RECV)))
        report(link, NS_RECV, packet, 0);
    ns_forward(sim, packet);
}

void ns_link_init_events(struct ns_link *link)
{
    link->arrival.fire = on_arrival;
    link->freed.fire = on_freed;
}

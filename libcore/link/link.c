/* A packet's way over a link. This is the hottest code in the simulator. */
#include "link/link.h"

#include "link/capacity.h"
#include "link/prefetch.h"
#include "link/stage.h"
#include "loss/loss.h"
#include "net/fragment.h"

static NS_NOINLINE void report(const struct ns_link *link, enum ns_packet_step step,
                               const struct ns_packet *packet, int64_t qlen)
{
    struct ns_sim *sim = link->object.sim;
    struct ns_packet_event event = {
        step, packet, (int32_t)(link->ends >> 32), (int32_t)link->ends, .qlen = qlen, .link = link};

    if (step == NS_DEQ) {
        event.elapsed = sim->now - packet->queued_at;
        event.transmission = 8.0 * packet->size / link->rate;
    }
    ns_sim_report_packet(sim, &event);
}

static NS_NOINLINE void report_varying_deq(const struct ns_link *link,
                                           const struct ns_packet *packet)
{
    struct ns_sim *sim = link->object.sim;

    ns_sim_report_packet(
        sim, &(struct ns_packet_event){
                 NS_DEQ, packet, (int32_t)link->from->id, (int32_t)link->to->id,
                 .qlen = link->queue->waiting, .elapsed = sim->now - packet->queued_at,
                 .transmission = ns_capacity_duration(link->capacity, packet), .link = link});
}

static NS_NOINLINE void report_deq(const struct ns_link *link, const struct ns_packet *packet)
{
    if (NS_RARELY(link->capacity))
        report_varying_deq(link, packet);
    else
        report(link, NS_DEQ, packet, link->queue->waiting);
}

enum stretch { BEFORE_QUEUE, IN_QUEUE, AFTER_QUEUE };

static NS_NOINLINE void drop(struct ns_link *link, struct ns_packet *packet, const char *why,
                             enum stretch where)
{
    struct ns_sim *sim = link->object.sim;

    ns_drops_add(&link->drops, why, 1, &sim->arena);
    ns_drop(sim, packet,
            (struct ns_packet_event){.from = (int32_t)link->from->id,
                                     .to = (int32_t)link->to->id,
                                     .qlen = link->queue->waiting,
                                     .why = why,
                                     .link = link,
                                     .was_waiting = where == IN_QUEUE,
                                     .was_sent = where == AFTER_QUEUE});
}

void ns_link_lose(struct ns_link *link, struct ns_packet *packet, const char *why)
{
    link->lost_on_wire++;
    drop(link, packet, why, AFTER_QUEUE);
}

static void on_arrival(struct ns_sim *sim, struct ns_event *event);
static void on_freed(struct ns_sim *sim, struct ns_event *event);

static inline void propagate(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet,
                             double delay, uint64_t tie)
{
    link->on_wire++;
    packet->interface = &link->interface;
    packet->arrival.fire = on_arrival;
    ns_sim_queue(sim, &packet->arrival, sim->now + delay, tie);
}

/* Returns how long the transmission takes. */
static inline double begin_transmission(const struct ns_sim *sim, struct ns_link *link,
                                        const struct ns_packet *packet)
{
    double duration = 8.0 * packet->size / link->rate;

    link->sent++;
    link->bytes += packet->size;
    link->busy += duration;
    link->free_at = sim->now + duration;
    return duration;
}

static inline void transmit(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    uint64_t tie = ns_sim_take_tie(sim);

    link->free_tie = ns_sim_take_tie(sim);
    propagate(sim, link, packet, begin_transmission(sim, link, packet) + link->delay, tie);
}

static NS_NOINLINE void drop_discarded(struct ns_link *link)
{
    for (struct ns_packet *packet; (packet = ns_fifo_pop(&link->queue->discarded));)
        drop(link, packet, packet->why, IN_QUEUE);
}

static inline void send_next(struct ns_sim *sim, struct ns_link *link)
{
    struct ns_queue *queue = link->queue;
    struct ns_packet *packet = ns_queue_take(queue, sim->now);

    if (NS_RARELY(queue->discarded.first))
        drop_discarded(link);
    if (!packet)
        return;
    link->wait_sum += sim->now - packet->queued_at;
    if (NS_RARELY(ns_sim_watches(sim, NS_DEQ)))
        report_deq(link, packet);
    if (NS_RARELY(link->stage)) {
        begin_transmission(sim, link, packet);
        link->stage->is_busy = true;
        link->stage->ops->send(link->stage, packet);
        return;
    }
    transmit(sim, link, packet);
    if (queue->waiting > 0) {
        NS_PREFETCH(queue->fifo.first ? queue->fifo.first : packet); /* NULL would be slow */
        ns_sim_queue(sim, &link->freed, link->free_at, link->free_tie);
    }
}

/* The record shows the packet as it came: a mark that the queue has just made shows at `deq`. */
static NS_NOINLINE void report_enq(const struct ns_link *link, struct ns_packet *packet,
                                   uint16_t flags)
{
    uint16_t marked = packet->flags;

    packet->flags = flags;
    report(link, NS_ENQ, packet, link->queue->waiting);
    packet->flags = marked;
}

static NS_ALWAYS_INLINE void enqueue(struct ns_sim *sim, struct ns_link *link,
                                     struct ns_packet *packet, bool idle)
{
    struct ns_queue *queue = link->queue;
    uint16_t flags = packet->flags;

    queue->idle_for = idle ? sim->now - link->free_at : 0;
    ns_queue_give(queue, packet, sim->now);
    if (NS_RARELY(ns_sim_watches(sim, NS_ENQ)))
        report_enq(link, packet, flags);
    if (NS_RARELY(queue->discarded.first))
        drop_discarded(link);
    if (NS_RARELY(idle))
        on_freed(sim, &link->freed);
    else if (link->freed.place == NS_NOT_QUEUED && !link->stage)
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

static void offer_fragments(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    struct ns_fifo fragments = ns_fragments(sim, packet, link->mtu);

    while ((packet = ns_fifo_pop(&fragments)))
        ns_link_admit(sim, link, packet);
}

static NS_NOINLINE void offer_slow_path(struct ns_sim *sim, struct ns_link *link,
                                        struct ns_packet *packet, bool idle)
{
    if (!link->is_up)
        drop(link, packet, "link_down", BEFORE_QUEUE);
    else if (link->mtu > 0 && packet->size > link->mtu)
        offer_fragments(sim, link, packet);
    else if (ns_loses(link->entry_losses, packet))
        drop(link, packet, "error", BEFORE_QUEUE);
    else
        enqueue(sim, link, packet, link->stage ? !link->stage->is_busy : idle);
}

void ns_link_admit(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    offer_slow_path(sim, link, packet, ns_sim_has_passed(sim, link->free_at, link->free_tie));
}

/* The queue of an idle link is empty, and this one would hand the packet straight back. */
static inline void pass(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    if (NS_RARELY(sim->watched))
        report_passage(sim, link, packet);
    transmit(sim, link, packet);
}

static NS_NOINLINE void offer_to_queue(struct ns_sim *sim, struct ns_link *link,
                                       struct ns_packet *packet, bool idle)
{
    struct ns_queue *queue = link->queue;

    if (NS_RARELY(!link->is_plain)) {
        if (link->intercept)
            link->intercept(sim, link, packet);
        else
            offer_slow_path(sim, link, packet, idle);
    } else if (idle && (link->is_through || queue->ops->pass)) {
        if (!link->is_through)
            queue->ops->pass(queue, packet, sim->now - link->free_at);
        pass(sim, link, packet);
    } else {
        enqueue(sim, link, packet, idle);
    }
}

/* The commonest case calls nothing before its end, and so saves no registers. */
static NS_ALWAYS_INLINE void offer(struct ns_sim *sim, struct ns_link *link,
                                   struct ns_packet *packet)
{
    bool idle = ns_sim_has_passed(sim, link->free_at, link->free_tie);

    if (link->is_through && idle && !NS_RARELY(sim->watched))
        transmit(sim, link, packet);
    else
        offer_to_queue(sim, link, packet, idle);
}

void ns_link_offer(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet)
{
    offer(sim, link, packet);
}

static NS_NOINLINE void on_freed(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_link *link = NS_OWNER(event, struct ns_link, freed);

    if (link->is_up)
        send_next(sim, link);
    ns_object_changed(&link->queue->object);
}

static inline void count_arrival(struct ns_sim *sim, const struct ns_link *link,
                                 const struct ns_packet *packet)
{
    ns_sim_remember(sim, link->ends ^ (uint64_t)packet->uid << 12 ^ (uint64_t)packet->flags << 56);
}

static NS_NOINLINE void arrive_slow_path(struct ns_sim *sim, struct ns_link *link,
                                         struct ns_packet *packet)
{
    if (!link->is_plain && !link->stage && ns_loses(link->exit_losses, packet)) {
        ns_link_lose(link, packet, "error");
    } else if (--packet->ttl <= 0) {
        ns_link_lose(link, packet, "ttl");
    } else {
        count_arrival(sim, link, packet);
        if (ns_sim_watches(sim, NS_RECV))
            report(link, NS_RECV, packet, 0);
        ns_forward(sim, packet);
    }
}

static NS_ALWAYS_INLINE void arrive(struct ns_sim *sim, struct ns_packet *packet)
{
    struct ns_link *link = NS_OWNER(packet->interface, struct ns_link, interface);

    link->on_wire--;
    if (NS_RARELY(!link->is_plain || packet->ttl <= 1 || sim->watched)) {
        arrive_slow_path(sim, link, packet);
        return;
    }
    packet->ttl--;
    count_arrival(sim, link, packet);

    const struct ns_route_entry *entry = packet->route;

    if (entry->link) { /* ns_forward(), but inlined to the end */
        packet->route = entry->next;
        offer(sim, entry->link, packet);
    } else {
        ns_node_receive(sim, packet);
    }
}

static NS_NOINLINE void arrive_with_deep_prefetch(struct ns_sim *sim, struct ns_packet *packet)
{
    ns_prefetch_deeply(sim, packet);
    arrive(sim, packet);
}

static void on_arrival(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_packet *packet = NS_OWNER(event, struct ns_packet, arrival);

    if (NS_RARELY(ns_outgrows_cache(sim))) {
        arrive_with_deep_prefetch(sim, packet);
    } else {
        ns_prefetch_packet(ns_coming_packet(sim, 2, packet));
        arrive(sim, packet);
    }
}

void ns_link_init_events(struct ns_link *link)
{
    link->freed.fire = on_freed;
}

void ns_link_propagate(struct ns_link *link, struct ns_packet *packet)
{
    struct ns_sim *sim = link->object.sim;

    propagate(sim, link, packet, link->delay, ns_sim_take_tie(sim));
}

void ns_link_resume(struct ns_link *link)
{
    link->stage->is_busy = false;
    link->free_at = link->object.sim->now;
    on_freed(link->object.sim, &link->freed);
}

void ns_link_wake(struct ns_link *link)
{
    struct ns_sim *sim = link->object.sim;
    bool idle =
        link->stage ? !link->stage->is_busy : ns_sim_has_passed(sim, link->free_at, link->free_tie);

    ns_queue_integrate(link->queue, sim->now);
    ns_queue_uncount_discarded(link->queue);
    drop_discarded(link);
    if (idle)
        on_freed(sim, &link->freed);
}

void ns_link_review(struct ns_link *link)
{
    link->is_plain = link->is_up && !link->entry_losses && !link->exit_losses && !link->stage &&
                     !link->mtu && !link->intercept;
    link->is_through = link->is_plain && link->queue->admit_below > 0;
}

static bool is_on_wire(const struct ns_event *event, const void *interface)
{
    return event->fire == on_arrival && ((const struct ns_packet *)event)->interface == interface;
}

static void clear_wire(struct ns_sim *sim, struct ns_link *link)
{
    size_t count;
    struct ns_entry *arrivals =
        ns_events_extract(&sim->events, is_on_wire, &link->interface, &count);

    link->on_wire -= (int32_t)count;
    for (size_t i = 0; i < count; i++)
        ns_link_lose(link, NS_OWNER(arrivals[i].event, struct ns_packet, arrival), "link_failed");
    free(arrivals);
}

/* The end of a transmission stays due, so after a brief failure the link is still busy. */
static void drop_everything(struct ns_sim *sim, struct ns_link *link)
{
    struct ns_queue *queue = link->queue;
    struct ns_packet *packet;

    while ((packet = ns_queue_take(queue, sim->now))) {
        drop_discarded(link);
        drop(link, packet, "link_failed", IN_QUEUE);
    }
    drop_discarded(link);
    ns_queue_restart(queue);
    ns_queue_uncount_discarded(queue);
    drop_discarded(link);
    if (link->on_wire > 0)
        clear_wire(sim, link);
    if (link->stage) {
        link->stage->ops->abandon(link->stage);
        ns_link_resume(link);
    }
}

void ns_link_set_up(struct ns_link *link, bool up)
{
    struct ns_sim *sim = link->object.sim;

    NS_ASSIGN(link, is_up, up);
    ns_link_review(link);
    if (!up)
        drop_everything(sim, link);
    ns_sim_report(sim, up ? "up" : "down",
                  NS_TABLE_OF(NS_INT_AT("from", link->from->id), NS_INT_AT("to", link->to->id),
                              NS_INT_AT("models", link->failure_models)));
    if (up && link->queue->waiting > 0) /* the queue would not give them up */
        ns_link_wake(link);
}

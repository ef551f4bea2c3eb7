#include "wireless/ifq.h"

#include "wireless/adhoc.h"
#include "wireless/mac.h"

static void drop_discarded(struct ns_radio *radio)
{
    struct ns_queue *queue = radio->interface.queue;

    for (struct ns_packet *packet; NS_RARELY(packet = ns_fifo_pop(&queue->discarded));)
        ns_air_drop(radio, packet, NS_LAYER_QUEUE, packet->why);
}

static void note_length(struct ns_radio *radio)
{
    NS_ASSIGN(radio, ifq.length, radio->interface.queue->waiting);
    ns_object_changed(&radio->interface.queue->object);
}

void ns_ifq_give(struct ns_radio *radio, struct ns_packet *packet)
{
    struct ns_queue *queue = radio->interface.queue;
    double now = radio->object.sim->now;

    ns_air_of(radio, packet)->queue_number = radio->ifq.arrivals++;
    queue->idle_for = radio->ifq.is_busy || queue->waiting > 0 ? 0 : now - radio->ifq.idle_since;
    ns_queue_give(queue, packet, now);
    drop_discarded(radio);
    note_length(radio);
    radio->mac->ops->poll(radio->mac);
}

/* The numbers may wrap round, so an entry is good only while the queue has not been empty. */
static bool was_purged(const struct ns_radio *radio, const struct ns_packet *packet)
{
    const struct ns_air *air = ns_air_of(radio, packet);
    const struct ns_id_entry *purge = ns_id_find(&radio->ifq.purges, ns_air_noted_hop(air));

    return purge && air->queue_number - (uint32_t)purge->number > INT32_MAX;
}

static struct ns_packet *take_next(struct ns_radio *radio)
{
    struct ns_packet *packet = ns_queue_take(radio->interface.queue, radio->object.sim->now);

    drop_discarded(radio);
    note_length(radio);
    return packet;
}

static void dispose_of_purged(struct ns_radio *radio, void *packet)
{
    if (radio->routing->ops->on_purged)
        radio->routing->ops->on_purged(radio->routing, packet);
    else
        ns_air_drop(radio, packet, NS_LAYER_ROUTING, "link_failed");
}

static NS_NOINLINE struct ns_packet *take_unpurged(struct ns_radio *radio)
{
    struct ns_packet *packet;

    while ((packet = take_next(radio)) && was_purged(radio, packet))
        dispose_of_purged(radio, packet);
    if (radio->interface.queue->waiting == 0) {
        ns_id_map_release(&radio->ifq.purges);
        radio->ifq.purges = (struct ns_id_map){0};
    }
    return packet;
}

struct ns_packet *ns_ifq_take(struct ns_radio *radio)
{
    struct ns_ifq *ifq = &radio->ifq;
    struct ns_packet *packet = NULL;

    if (NS_RARELY(ifq->is_paused))
        ns_phy_set_asleep(radio, true, false);
    else if (radio->interface.queue->waiting > 0)
        packet = ifq->purges.count > 0 ? take_unpurged(radio) : take_next(radio);
    if (!packet && ifq->is_busy)
        ifq->idle_since = radio->object.sim->now;
    ifq->is_busy = packet != NULL;
    return packet;
}

struct neighbour {
    const struct ns_radio *of;
    int32_t address;
};

static bool is_for(const struct ns_packet *packet, const void *context)
{
    const struct neighbour *neighbour = context;

    return ns_air_noted_hop(ns_air_of(neighbour->of, packet)) == neighbour->address;
}

static struct ns_packet *extract_for(struct ns_radio *radio, int32_t next_hop)
{
    struct ns_queue *queue = radio->interface.queue;

    return queue->ops->extract
               ? queue->ops->extract(queue, is_for, &(struct neighbour){radio, next_hop})
               : ns_air_take_for(radio, &queue->fifo, next_hop);
}

void ns_ifq_withdraw(struct ns_radio *radio, int32_t next_hop, ns_air_action *take)
{
    struct ns_queue *queue = radio->interface.queue;

    ns_queue_integrate(queue, radio->object.sim->now);
    for (struct ns_packet *packet; (packet = extract_for(radio, next_hop));) {
        queue->waiting--;
        queue->bytes -= packet->size;
        note_length(radio);
        take(radio, packet);
    }
    if (queue->ops->dequeue && !queue->ops->extract && queue->waiting > 0)
        ns_id_add(&radio->ifq.purges, next_hop)->number = (int32_t)radio->ifq.arrivals;
}

void ns_ifq_purge(struct ns_radio *radio, int32_t next_hop)
{
    ns_ifq_withdraw(radio, next_hop, dispose_of_purged);
}

void ns_ifq_drop_all(struct ns_radio *radio, const char *why)
{
    for (struct ns_packet *packet;
         radio->interface.queue->waiting > 0 && (packet = take_next(radio));)
        ns_air_drop(radio, packet, NS_LAYER_QUEUE, why);
}

void ns_ifq_wake(struct ns_interface *interface)
{
    struct ns_radio *radio = NS_OWNER(interface, struct ns_radio, interface);

    ns_queue_integrate(interface->queue, radio->object.sim->now);
    ns_queue_uncount_discarded(interface->queue);
    drop_discarded(radio);
    note_length(radio);
    radio->mac->ops->poll(radio->mac);
}

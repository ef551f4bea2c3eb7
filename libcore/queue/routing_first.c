/* The queue that ns-2 gives a radio: first in, first out, but routing packets go to its head. */
#include "queue/queue.h"

struct routing_first {
    struct ns_queue queue;
    int64_t limit;
    bool prefer_routing;
};

static void enqueue(struct ns_queue *queue, struct ns_packet *packet)
{
    const struct routing_first *self = (struct routing_first *)queue;

    if ((packet->type->is_routing || packet->type->has_routing_priority) && self->prefer_routing &&
        queue->fifo.first) {
        packet->next = queue->fifo.first;
        queue->fifo.first = packet;
    } else {
        ns_fifo_push(&queue->fifo, packet);
    }
    if (queue->waiting + 1 >= self->limit)
        ns_queue_discard(queue, ns_fifo_remove(&queue->fifo, queue->waiting), "overflow");
}

static const struct ns_attr attrs[] = {
    {NS_FIELD(struct routing_first, limit), NS_PACKETS, "50", "2", "1e9", NULL,
     "One more than the most packets that may wait"},
    {NS_FIELD(struct routing_first, prefer_routing), NS_FLAG(true), NULL,
     "Routing packets join the queue at its head"},
    {0},
};

const struct ns_model ns_routing_first_model = {
    .kind = NS_KIND_QUEUE,
    .name = "routing_first",
    .doc = "A radio's default: routing packets go first; drops the last packet when it is full",
    .parent = &ns_queue_model,
    .size = sizeof(struct routing_first),
    .attrs = attrs,
    .ops = &(const struct ns_queue_ops){.enqueue = enqueue},
};

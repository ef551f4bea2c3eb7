/* The queue that ns-2 has for DSR, CMUPriQueue: strict priority among four classes of packets. */
#include "queue/queue.h"

enum { ROUTING, REAL_TIME, ACKNOWLEDGEMENTS, OTHERS, CLASSES };

struct cmu_priority {
    struct ns_queue queue;
    int64_t limit;
    struct band {
        struct ns_fifo fifo;
        int64_t waiting;
    } bands[CLASSES];
};

/* ARP's packets are among the others. */
static int class_of(const struct ns_packet_type *type)
{
    const char *name = type->ns2_name ? type->ns2_name : type->name;

    if (type->is_routing || type->has_routing_priority)
        return ROUTING;
    if (strcmp(name, "ack") == 0)
        return ACKNOWLEDGEMENTS;
    return strcmp(name, "audio") == 0 || strcmp(name, "video") == 0 ? REAL_TIME : OTHERS;
}

static void enqueue(struct ns_queue *queue, struct ns_packet *packet)
{
    struct cmu_priority *self = (struct cmu_priority *)queue;
    struct band *band = &self->bands[class_of(packet->type)];

    if (band->waiting >= self->limit) {
        ns_queue_discard(queue, packet, "overflow");
        return;
    }
    ns_fifo_push(&band->fifo, packet);
    band->waiting++;
}

static struct ns_packet *dequeue(struct ns_queue *queue)
{
    struct band *band = ((struct cmu_priority *)queue)->bands;

    while (band->waiting == 0)
        band++;
    band->waiting--;
    return ns_fifo_pop(&band->fifo);
}

static struct ns_packet *extract(struct ns_queue *queue, ns_packet_test *matches,
                                 const void *context)
{
    struct band *bands = ((struct cmu_priority *)queue)->bands;

    for (struct band *band = bands; band < bands + CLASSES; band++) {
        struct ns_packet *packet = ns_fifo_extract(&band->fifo, matches, context);

        if (packet) {
            band->waiting--;
            return packet;
        }
    }
    return NULL;
}

static const struct ns_attr attrs[] = {
    {NS_FIELD(struct cmu_priority, limit), NS_PACKETS, "50", "1", "1e9", NULL,
     "The most packets that may wait in each of the four classes"},
    {0},
};

const struct ns_model ns_cmu_priority_model = {
    .kind = NS_KIND_QUEUE,
    .name = "cmu_priority",
    .ns2 = "CMUPriQueue",
    .doc = "DSR's default: sends routing packets first, then audio and video, then TCP's "
           "acknowledgements, then the rest",
    .parent = &ns_queue_model,
    .size = sizeof(struct cmu_priority),
    .attrs = attrs,
    .ops = &(const struct ns_queue_ops){.enqueue = enqueue, .dequeue = dequeue, .extract = extract},
};

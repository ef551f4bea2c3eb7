/* The sub-queues of the disciplines that share a link among flows. */
#ifndef NS_QUEUE_LANES_H
#define NS_QUEUE_LANES_H

#include "queue/queue.h"

struct ns_lane {
    struct ns_fifo fifo;
    int64_t packets, bytes;
    int64_t key;
    struct ns_lane *next; /* in the rotation */

    /* For the discipline */
    double stamp;
    int64_t credit;
    bool paid;
};

/* Empty when zeroed. Lanes are made when their first packet comes. */
struct ns_lanes {
    NS_ARRAY(struct ns_lane *) all; /* in order of key */
    struct ns_lane *front, *back;   /* of the rotation, for the disciplines that have one */
};

/* A queue model whose struct begins with this has ns_laned_model as its parent. */
struct ns_laned_queue {
    struct ns_queue queue;
    struct ns_lanes lanes;
};

extern const struct ns_model ns_laned_model;

/* The place in `all` of the first lane whose key is not below `key`. */
size_t ns_lanes_place(const struct ns_lanes *lanes, int64_t key);

struct ns_lane *ns_lane_for(struct ns_lanes *lanes, int64_t key);

void ns_rotation_join(struct ns_lanes *lanes, struct ns_lane *lane);
void ns_rotation_leave(struct ns_lanes *lanes, const struct ns_lane *lane);

static inline void ns_lane_push(struct ns_lane *lane, struct ns_packet *packet)
{
    ns_fifo_push(&lane->fifo, packet);
    lane->packets++;
    lane->bytes += packet->size;
}

/* The lane must not be empty. */
static inline struct ns_packet *ns_lane_pop(struct ns_lane *lane)
{
    struct ns_packet *packet = lane->fifo.first;

    lane->fifo.first = packet->next;
    lane->packets--;
    lane->bytes -= packet->size;
    return packet;
}

/* ns-2's hash of an address, for DRR and SFQ. */
static inline int64_t ns_lane_hash(int64_t address)
{
    return address + address / 256 - address / 16;
}

#endif

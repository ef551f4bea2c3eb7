/* The disciplines that give each flow id a drop-tail queue of its own. */
#ifndef NS_QUEUE_PER_FLOW_H
#define NS_QUEUE_PER_FLOW_H

#include "queue/lanes.h"

struct ns_per_flow {
    struct ns_laned_queue laned;
    int64_t flow_limit;
};

/* Their parent. */
extern const struct ns_model ns_per_flow_model;

/* Adds the packet to its flow's lane, and returns that; or discards it, and returns NULL. `spare`
 * is how many packets the lane holds beyond its limit. */
struct ns_lane *ns_per_flow_admit(struct ns_queue *queue, struct ns_packet *packet, int64_t spare);

#endif

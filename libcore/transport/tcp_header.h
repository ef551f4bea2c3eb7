/* What one-way TCP's sender and sink say to each other. A packet's `seq` counts segments; in an
 * acknowledgement it is the last segment received in order, or -1. */
#ifndef NS_TRANSPORT_TCP_HEADER_H
#define NS_TRANSPORT_TCP_HEADER_H

#include "sim/sim.h"

enum { NS_MOST_SACK_BLOCKS = 3 };

/* Segments from `left` to below `right`. */
struct ns_block {
    int64_t left, right;
};

/* Only an acknowledgement has these filled in. */
struct ns_tcp_header {
    double echo; /* when a segment that it answers was sent */
    int64_t block_count;
    struct ns_block blocks[NS_MOST_SACK_BLOCKS];
};

extern const struct ns_packet_type ns_tcp_type, ns_ack_type;

/* The offset of the header in this simulation's packets. */
static inline uint32_t ns_tcp_header_offset(struct ns_sim *sim)
{
    return ns_pool_add_header(&sim->packets, &ns_tcp_type, sizeof(struct ns_tcp_header));
}

#endif

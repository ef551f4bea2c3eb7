/* What the ends of a TCP flow say to each other. In one-way TCP a packet's `seq` counts segments,
 * and in an acknowledgement is the last segment received in order, or -1. In two-way TCP it counts
 * bytes. */
#ifndef NS_TRANSPORT_TCP_HEADER_H
#define NS_TRANSPORT_TCP_HEADER_H

#include "sim/sim.h"

enum { NS_MOST_SACK_BLOCKS = 3 };

/* Segments or bytes, from `left` to below `right`. */
struct ns_block {
    int64_t left, right;
};

/* Of one-way TCP. Only an acknowledgement has these filled in. */
struct ns_tcp_header {
    double echo; /* when a segment that it answers was sent */
    int block_count;
    bool answers_first; /* segment 0 has caused it */
    struct ns_block blocks[NS_MOST_SACK_BLOCKS];
};

enum ns_control { NS_FIN = 1, NS_SYN = 2, NS_PSH = 8, NS_ACK = 16, NS_ECE = 64, NS_CWR = 128 };

/* Of two-way TCP. */
struct ns_segment_header {
    int64_t ack;
    double echo; /* when a segment of the peer was sent */
    uint8_t control;
    bool has_stamps;
    int block_count;
    struct ns_block blocks[NS_MOST_SACK_BLOCKS];
};

extern const struct ns_packet_type ns_tcp_type, ns_ack_type;

/* Of one-way TCP under an on/off source, which ns-2 names after that. */
extern const struct ns_packet_type ns_exp_tcp_type, ns_pareto_tcp_type;

/* Of two-way TCP: each has a `tcp` and an `ack`. ns-2 names them by their sender, not by their use.
 */
extern const struct ns_packet_type ns_opener_types[], ns_listener_types[];

/* The offsets of the two headers in this simulation's packets. */

static inline uint32_t ns_tcp_header_offset(struct ns_sim *sim)
{
    return ns_pool_add_header(&sim->packets, &ns_tcp_type, sizeof(struct ns_tcp_header));
}

static inline uint32_t ns_segment_header_offset(struct ns_sim *sim)
{
    return ns_pool_add_header(&sim->packets, ns_opener_types, sizeof(struct ns_segment_header));
}

#endif

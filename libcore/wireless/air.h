/* A packet among radios: its header, what becomes of it, and how that is told. */
#ifndef NS_WIRELESS_AIR_H
#define NS_WIRELESS_AIR_H

#include "sim/sim.h"

struct ns_radio;

enum { NS_NO_HOP = -2, NS_ROUTING_PORT = 255 };

/* What the access points of 802.11 need of a packet, and leave in it. */
struct ns_air_bss {
    int32_t source;         /* the transmitter of its first frame, if it `is_relayed` */
    int32_t final_receiver; /* to which an access point is to pass it on */
    bool has_final_receiver, is_between_access_points;
    bool is_relayed;     /* since a routing last sent it; ns-2 then calls even ARP an IP packet */
    bool notes_next_hop; /* once relayed, ns-2 shows its next hop, whatever the routing */
};

/* The MAC's fields are those of the last hop, until the next fills them in. */
struct ns_air {
    int32_t next_hop, receiver, transmitter;
    int32_t duration; /* microseconds */
    int32_t hops, optimal_hops;

    /* Of data. Its routing is to bring it from `entered_at`, its source or a gateway, to `target`,
     * which is NS_NO_HOP once it is there. `destination` is its own, when `target` was chosen. */
    int32_t entered_at, target, destination;
    int32_t added;   /* to its size, by routing */
    int32_t payload; /* before routing added to it */

    uint32_t queue_number;    /* among the arrivals at the interface queue */
    int8_t ns2_broadcast_hop; /* the next hop that ns-2 notes if it is broadcast */
    uint8_t salvages;         /* how often routing has taken it back from a queue */
    bool has_link_header, has_dsr_header, wants_failure_report;
    bool keeps_frame_number; /* 802.15.4 has given it up, and would send it again as before */
    uint8_t frame_number;
    struct ns_air_bss bss;
};

/* The header of a packet that has made no hop. */
#define NS_BLANK_AIR                           \
    ((struct ns_air){.next_hop = NS_NO_HOP,    \
                     .receiver = NS_NO_HOP,    \
                     .transmitter = NS_NO_HOP, \
                     .ns2_broadcast_hop = NS_BROADCAST})

/* The neighbour whose routing has sent a packet. Access points on its way do not count. */
static inline int32_t ns_air_sender(const struct ns_air *air)
{
    return NS_RARELY(air->bss.is_relayed) ? air->bss.source : air->transmitter;
}

/* The next hop as ns-2 has it in a packet. Traces show that, and a purge goes by it. */
static inline int32_t ns_air_noted_hop(const struct ns_air *air)
{
    return air->next_hop == NS_BROADCAST ? air->ns2_broadcast_hop : air->next_hop;
}

extern const struct ns_packet_type ns_rts_type, ns_cts_type, ns_mac_ack_type;

static inline uint32_t ns_air_offset(struct ns_sim *sim)
{
    return ns_pool_add_header(&sim->packets, &ns_rts_type, sizeof(struct ns_air));
}

/* A packet that no agent has sent. It has no totals, and its uid is -1. */
struct ns_packet *ns_air_new(struct ns_radio *radio, const struct ns_packet_type *type,
                             int32_t destination, int64_t size);

/* Gives data a blank header, which an agent may fill in before it sends the packet. */
void ns_air_begin(struct ns_radio *radio, struct ns_packet *packet);

/* Readies the header of data that comes from one of the node's agents, or from a link. */
void ns_air_enter(struct ns_radio *radio, struct ns_packet *packet, int32_t target);

/* Takes the first packet for a neighbour out of a list, or returns NULL. */
struct ns_packet *ns_air_take_for(const struct ns_radio *radio, struct ns_fifo *fifo,
                                  int32_t next_hop);

struct ns_packet *ns_air_copy(struct ns_radio *radio, const struct ns_packet *packet);

/* Data is about to go several ways at once. It will count as lost only with its last copy. */
void ns_air_spread(const struct ns_radio *radio, const struct ns_packet *packet);
void ns_air_free(struct ns_radio *radio, struct ns_packet *packet);

/* Takes the packet. A drop counts against its flow once, whatever copies there are. */
void ns_air_drop(struct ns_radio *radio, struct ns_packet *packet, enum ns_layer layer,
                 const char *why);

/* Takes data that has reached its target: to its agent, or on through this gateway. */
void ns_air_deliver(struct ns_radio *radio, struct ns_packet *packet);

/* Takes broadcast data from a neighbour, to the agent at its port if there is one. */
void ns_air_deliver_broadcast(struct ns_radio *radio, struct ns_packet *packet);

/* `framing` is what the MAC adds to the size shown. */
void ns_air_report(const struct ns_radio *radio, enum ns_packet_step step, enum ns_layer layer,
                   const struct ns_packet *packet, int32_t framing, const char *why);

/* Calls `act` after a delay. `subject` is the caller's. */
typedef void ns_air_action(struct ns_radio *radio, void *subject);
void ns_air_later(struct ns_radio *radio, double delay, ns_air_action *act, void *subject);

#endif

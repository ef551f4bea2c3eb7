/* The routing of one radio. A protocol is an ops table; the functions here are its tools. */
#ifndef NS_WIRELESS_ADHOC_H
#define NS_WIRELESS_ADHOC_H

#include "wireless/radio.h"

struct ns_adhoc {
    struct ns_object object;
    const struct ns_adhoc_ops *ops;
    struct ns_radio *radio;
    const struct ns_adhoc_hooks *hooks; /* of the module whose base it is, or NULL */
};

struct ns_adhoc_ops {
    /* Takes data, to bring to ns_adhoc_target(): from one of the node's agents, from one of its
     * links, or from a neighbour. */
    void (*route)(struct ns_adhoc *routing, struct ns_packet *packet);

    /* A packet whose type `is_routing` has come. It is only lent: others may be hearing it too.
     * If it is a broadcast, its `hops` lack the last. */
    void (*hear)(struct ns_adhoc *routing, const struct ns_packet *packet);

    /* Takes data that did not reach its next hop, and any other packet for which the protocol has
     * set `wants_failure_report`. If NULL, such packets are just dropped. */
    void (*on_link_failure)(struct ns_adhoc *routing, struct ns_packet *packet);

    /* `route` gets data at its target too, and gives it to ns_air_deliver(). */
    bool delivers;

    /* The rest are optional. */

    bool notes_no_next_hop; /* in ns-2's lines */

    /* The run begins. It is an event at time 0, which is scheduled when the radio is made. */
    void (*start)(struct ns_adhoc *routing);

    /* The MAC has received this packet whole, whoever it is for. It is only lent. */
    void (*overhear)(struct ns_adhoc *routing, const struct ns_packet *packet);

    /* The radio has dropped what waits in its queue and in ARP, for this reason. */
    void (*flush)(struct ns_adhoc *routing, const char *why);

    /* Takes a packet that ns_ifq_purge() would drop. It may schedule it, but not hand it down. */
    void (*on_purged)(struct ns_adhoc *routing, struct ns_packet *packet);

    bool takes_local;  /* with `delivers`: `route` gets even data that stays within the node */
    const char *queue; /* the model of its radio's queue, if none is given */

    /* Takes data for NS_BROADCAST in place of `route`; see ns_adhoc_admit_broadcast(). If NULL,
     * such data goes one hop, unchanged and at once. */
    void (*broadcast)(struct ns_adhoc *routing, struct ns_packet *packet);

    /* It looks at the radio's base station itself. For any other, that is the target of data for
     * other clusters. */
    bool knows_base_stations;

    const struct ns_adhoc_access *access; /* to its messages and routes; see adhoc_access.h */
};

/* The parent of every protocol. */
extern const struct ns_model ns_adhoc_model;

/* The address to which data is to be brought: its destination, or the gateway that leads there. */
static inline int32_t ns_adhoc_target(const struct ns_adhoc *routing,
                                      const struct ns_packet *packet)
{
    return ns_air_of(routing->radio, packet)->target;
}

/* Whether the way of data among these radios begins here, at its source or at a gateway. */
static inline bool ns_adhoc_is_origin(const struct ns_adhoc *routing,
                                      const struct ns_packet *packet)
{
    return ns_air_of(routing->radio, packet)->entered_at == routing->radio->address;
}

static inline bool ns_adhoc_is_from_neighbour(const struct ns_adhoc *routing,
                                              const struct ns_packet *packet)
{
    return ns_air_of(routing->radio, packet)->has_link_header &&
           packet->interface == &routing->radio->interface;
}

/* Whether the radio that has sent a packet on its last hop has the same model of routing. */
bool ns_is_from_same_model(const struct ns_adhoc *routing, const struct ns_packet *packet);

/* Takes a packet, and after a delay hands it down: to a neighbour, or to NS_BROADCAST. Only data
 * without a delay goes before this returns. */
void ns_adhoc_forward(struct ns_adhoc *routing, struct ns_packet *packet, int32_t next_hop,
                      double delay);

/* The same, but always by an event of its own. The caller may still change the packet. */
void ns_adhoc_schedule(struct ns_adhoc *routing, struct ns_packet *packet, int32_t next_hop,
                       double delay);

static inline void ns_adhoc_drop(struct ns_adhoc *routing, struct ns_packet *packet,
                                 const char *why)
{
    ns_air_drop(routing->radio, packet, NS_LAYER_ROUTING, why);
}

/* At its source, gives data this TTL and header; at a relay, counts its TTL down. Returns false if
 * it has dropped the packet, for that or for being back at its source. */
bool ns_adhoc_admit(struct ns_adhoc *routing, struct ns_packet *packet, int16_t ttl,
                    int32_t header);

/* The same for broadcast data, which goes one hop: a neighbour's is delivered. Returns true only
 * for the node's own, which the caller is then to hand down. */
bool ns_adhoc_admit_broadcast(struct ns_adhoc *routing, struct ns_packet *packet, int16_t ttl,
                              int32_t header);

/* So many bytes that the routing has added will reach the packet's agent. In a script of ns-2,
 * two-way TCP then takes them for data; other scenarios have a TCP that works. */
void ns_adhoc_leave_bytes(const struct ns_adhoc *routing, struct ns_packet *packet, int32_t bytes);

/* Whether ns-2 gives the packet the type tcp or ack; and whether its protocols count it as data,
 * which they do not for udp, exp and pareto. */
bool ns_is_ns2_tcp(const struct ns_packet *packet);
bool ns_is_ns2_data(const struct ns_packet *packet);

static inline bool ns_is_two_way_tcp(const struct ns_packet *packet)
{
    return packet->type->wire && packet->type->ns2_name && !packet->type->ns2_hides_seq;
}

/* For the radio's own code. The first takes a packet from a neighbour, and delivers it if it has
 * arrived. The second takes one for the protocol, and the third shares one. */
void ns_adhoc_receive(struct ns_radio *radio, struct ns_packet *packet);
void ns_adhoc_take(struct ns_radio *radio, struct ns_packet *packet);
void ns_adhoc_hear(struct ns_radio *radio, const struct ns_packet *packet);

/* For a module's hooks. The first says whether data leaves the radios here, unseen by the protocol.
 * The second takes a packet that has its next hop, and sends it at once, unseen by the hooks. */
bool ns_adhoc_has_arrived(const struct ns_radio *radio, const struct ns_packet *packet);
void ns_adhoc_hand_down(struct ns_radio *radio, struct ns_packet *packet);

#endif

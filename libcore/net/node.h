/* Nodes, and how a packet gets from one to the next. */
#ifndef NS_NET_NODE_H
#define NS_NET_NODE_H

#include "sim/sim.h"

struct ns_node {
    struct ns_object object;
    int64_t id;
    NS_ARRAY(struct ns_agent *) agents; /* that stay, in order of port */
    int32_t ports_taken, free_ports;
    NS_ARRAY(struct ns_link *) links; /* those that leave it, oldest first */
    struct ns_link *default_route;    /* for manual routing, or NULL */
    struct ns_gate *gate;             /* or NULL */
    struct ns_uplink *uplink;         /* or NULL */
    double reassembly_timeout;
};

/* Takes each packet that a link brings to a node, and passes it to ns_forward() or ns_drop(). */
struct ns_gate {
    void (*enter)(struct ns_gate *gate, struct ns_packet *packet);
};

/* Serves a node in place of links and the router, as a radio does. */
struct ns_uplink {
    void (*send)(struct ns_uplink *uplink,
                 struct ns_packet *packet); /* takes it, for another node */
    bool (*reaches)(const struct ns_uplink *uplink,
                    const struct ns_node *node); /* if it ever could */
    void (*set_up)(struct ns_uplink *uplink, bool up);
};

extern const struct ns_model ns_node_model;

/* One node's route to one destination. A hop points at the next, and a packet at its next hop, so
 * forwarding looks nothing up. Hops exist only where traffic flows, and are never freed: a change
 * of route rewrites them in place. */
struct ns_hop {
    struct ns_link *link; /* NULL at the destination, and until the router has been asked */
    struct ns_hop *next;
    struct ns_node *node;
    int32_t node_id, destination;
    bool is_pinned;       /* by a manual route, which no router may change */
    struct ns_fork *fork; /* or NULL; it counts only while there is no `link` */
};

struct ns_way {
    struct ns_link *link;
    struct ns_hop *next;
};

/* Ways of equal cost, among which each flow takes one. */
struct ns_fork {
    uint32_t count, room;
    struct ns_way ways[];
};

static inline bool ns_hop_is_routed(const struct ns_hop *hop)
{
    return hop->link || (hop->fork && hop->fork->count > 0);
}

/* The way of the flow between two addresses. It has no link if the hop is not routed. */
struct ns_way ns_hop_way(const struct ns_hop *hop, struct ns_address src, struct ns_address dst);

static inline size_t ns_node_count(const struct ns_sim *sim)
{
    return sim->objects[NS_KIND_NODE].count;
}

static inline struct ns_node *ns_node_at(const struct ns_sim *sim, size_t id)
{
    return (struct ns_node *)sim->objects[NS_KIND_NODE].items[id];
}

/* The agent that stays at a port, or NULL. */
struct ns_agent *ns_node_agent(const struct ns_node *node, int32_t port);

/* Takes a packet whose hop has no link: delivers it, or finds it a route. */
void ns_node_receive(struct ns_sim *sim, struct ns_packet *packet);

/* Takes and frees a packet that is lost. Of `event`, only the place and the reason need be set. */
void ns_drop(struct ns_sim *sim, struct ns_packet *packet, struct ns_packet_event event);

#endif

/* A node: its address, its agents, its interfaces and its hooks. */
#ifndef NS_NET_NODE_H
#define NS_NET_NODE_H

#include "net/route.h"
#include "net/route_row.h"

struct ns_node {
    struct ns_object object;
    int64_t id; /* its index */
    int32_t address;
    uint8_t hook_points; /* a bit for each that has a hook */
    bool is_made;
    bool lacks_wired_routes; /* the router gives it none, as ns-2's does without -wiredRouting */
    NS_ARRAY(struct ns_agent *) agents; /* that stay, in order of port */
    int32_t ports_taken, free_ports;
    struct ns_interface *interfaces, *last_interface; /* oldest first */
    NS_ARRAY(struct ns_link *) links; /* of those, the point-to-point ones, which routers search */
    struct ns_link *default_route;    /* for manual routing, or NULL */
    struct ns_protocol *protocol;     /* or NULL */
    struct ns_hook *hooks;
    double reassembly_timeout;
    int16_t tunnel_ttl;       /* 0 unless it may begin tunnels */
    const char *address_text; /* if it is hierarchical; or NULL */
    struct ns_sat_node *sat;  /* if it is a satellite or a terminal; or NULL */
};

/* Routes one node's packets where the router has no route, as a radio's ad hoc routing does. */
struct ns_protocol {
    const struct ns_protocol_ops *ops;
    bool takes_local; /* it gets the packets from one of the node's agents to another, too */
    struct ns_node *base_station; /* which takes its packets for other clusters; or NULL */
    bool roams;                   /* it finds its base stations by itself */
};

struct ns_protocol_ops {
    /* Takes a whole packet, to bring to the address `target`: its destination, or a gateway. */
    void (*route)(struct ns_protocol *protocol, struct ns_packet *packet, int32_t target);

    /* Whether it ever could bring one to that node. */
    bool (*reaches)(const struct ns_protocol *protocol, const struct ns_node *node);

    /* As `route` to the destination, for a packet that has not come by the node's route entry. */
    void (*inject)(struct ns_protocol *protocol, struct ns_packet *packet);

    /* Appends its usable routes. Returns -1 if it has no table to show. */
    int (*list_routes)(const struct ns_protocol *protocol, struct ns_route_rows *rows);
};

static inline bool ns_has_protocol_for(const struct ns_node *from, const struct ns_node *to)
{
    return from->protocol && from->protocol->ops->reaches(from->protocol, to);
}

extern const struct ns_model ns_node_model;

static inline size_t ns_node_count(const struct ns_sim *sim)
{
    return sim->objects[NS_KIND_NODE].count;
}

static inline struct ns_node *ns_node_at(const struct ns_sim *sim, size_t id)
{
    return (struct ns_node *)sim->objects[NS_KIND_NODE].items[id];
}

/* Returns NULL if no node has it. */
struct ns_node *ns_node_with_address(const struct ns_sim *sim, int32_t address);

/* The id of the node with an address, by which records name it. Any other address stays as it is.
 */
int32_t ns_id_at(const struct ns_sim *sim, int32_t address);

/* Gives a node another address than its id, before it has agents or routes. */
int ns_node_set_address(struct ns_node *node, int32_t address, struct ns_error *err);

/* The same for a node that is being made. */
int ns_node_take_address(struct ns_node *node, int32_t address, struct ns_error *err);

/* The `place` of a node's ns_loss_site_ops. */
int ns_node_place_loss(struct ns_loss *loss, struct ns_error *err);

/* The agent that stays at a port, or NULL. */
struct ns_agent *ns_node_agent(const struct ns_node *node, int32_t port);

#endif

/* What the nodes and links of one simulation share: the router, and the indexes. */
#ifndef NS_NET_NETWORK_H
#define NS_NET_NETWORK_H

#include "net/flow.h"
#include "net/node.h"

struct ns_router {
    struct ns_object object;
    const struct ns_router_ops *ops;
};

struct ns_router_ops {
    /* Gives a link to a hop that has none, with ns_hop_point() or ns_hop_fork(). False if there is
     * no route. */
    bool (*resolve)(struct ns_router *router, struct ns_hop *hop);

    /* Before the run: of `count` first hops, which it may reorder, returns one whose packets could
     * never arrive, or NULL. */
    struct ns_hop *(*find_dead_end)(struct ns_router *router, struct ns_hop **hops, size_t count);

    /* Optional: links between these nodes have gone down or up. */
    void (*links_changed)(struct ns_router *router, struct ns_node *const *nodes, size_t count);
};

/* The parent of every routing model. */
extern const struct ns_model ns_router_model;

struct ns_network {
    struct ns_object object;
    struct ns_router *router; /* static, unless the scenario has made another by the check */
    struct ns_map links, hops, flows;
    struct ns_map changes; /* of links, by the time that they are due */
    struct ns_datagram *spare_datagrams;
};

/* Makes it on the first call. */
struct ns_network *ns_network_of(struct ns_sim *sim);

/* Returns NULL if there is no such link. */
struct ns_link *ns_network_link(const struct ns_network *network, const struct ns_node *from,
                                const struct ns_node *to);
void ns_network_add_link(struct ns_network *network, struct ns_link *link);

/* Before the check: the simulation keeps the link, but no packet will use it. */
void ns_network_remove_link(struct ns_network *network, struct ns_link *link);

/* Both make what they return on the first call. */
struct ns_hop *ns_network_hop(struct ns_network *network, struct ns_node *node,
                              int32_t destination);
struct ns_flow *ns_network_flow(struct ns_network *network, struct ns_agent *sender,
                                const struct ns_packet *packet);

/* Whether packets can get from one node to another, once the network has been checked. */
bool ns_network_joins(struct ns_node *from, const struct ns_node *to);

/* For an agent made since the check: fails if it needs a route, and there is none now. */
int ns_network_check_route(const struct ns_agent *agent, struct ns_error *err);

/* Have the router asked again: for one route, and for all. */
void ns_network_forget_route(struct ns_network *network, const struct ns_node *node,
                             int32_t destination);
void ns_network_forget_routes(struct ns_network *network);

/* Sends the hop's packets down `link`, which leaves its node. */
void ns_hop_point(struct ns_hop *hop, struct ns_link *link);

/* The same, with each flow on one of several links. */
void ns_hop_fork(struct ns_hop *hop, struct ns_link *const *links, size_t count);

#endif

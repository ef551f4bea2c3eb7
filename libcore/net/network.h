/* What the nodes and links of one simulation share: the router, and the indexes. */
#ifndef NS_NET_NETWORK_H
#define NS_NET_NETWORK_H

#include "net/flow.h"
#include "net/node.h"

struct ns_router {
    struct ns_object object;
    const struct ns_router_ops *ops;
    bool is_distributed; /* each node finds its own routes, and then calls ns_routes_changed() */
};

struct ns_router_ops {
    /* Gives next hops to an entry for a node that has no action. False if there is no route. */
    bool (*resolve)(struct ns_router *router, struct ns_route_entry *entry);

    /* Before the run: of `count` first entries, which it may reorder, returns one whose packets
     * could never arrive, or NULL. */
    struct ns_route_entry *(*find_dead_end)(struct ns_router *router,
                                            struct ns_route_entry **entries, size_t count);

    /* Optional: links between these nodes have gone down or up. */
    void (*links_changed)(struct ns_router *router, struct ns_node *const *nodes, size_t count);

    /* Optional: gives the row of a route that it has resolved its hops and cost, as far as known.
     */
    void (*measure)(struct ns_router *router, struct ns_node *node, struct ns_route_row *row);
};

/* The parent of every routing model. */
extern const struct ns_model ns_router_model;

/* The `check` of a router that knows only flat addresses. One that learns of changes needs none. */
int ns_router_refuse_hierarchy(struct ns_object *router, struct ns_error *err);

struct ns_network {
    struct ns_object object;

    /* The `send` of an interface that has a `link_offset`, by a shorter way. */
    void (*offer_to_link)(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet);

    struct ns_router *router; /* static, unless the scenario has made another by the check */
    struct ns_map interfaces; /* by the ids of their node and peer */
    struct ns_map addresses;  /* of the nodes whose address is not their id */
    struct ns_map routes, flows;
    struct ns_map receivers;             /* of flows to many: the totals of each */
    struct ns_map changes;               /* of links, by the time that they are due */
    NS_ARRAY(struct ns_node *) gateways; /* known from the check on */
    NS_ARRAY(struct ns_route_entry *) private_routes;
    struct ns_datagram *spare_datagrams;

    struct ns_replicator *replicator;     /* NULL without multicast routing */
    const struct ns_hierarchy *hierarchy; /* NULL while addresses are flat */

    bool has_lans;

    uint32_t copy_header, tunnel_header;
    struct ns_copies *unused_copies;
    struct ns_flow repeats; /* takes the counts of packets that are delivered twice */
};

/* Whether packets go from gateway to gateway, as net/gateway.h tells. Otherwise each node decides
 * alone, as in ns-2: by its wired route if it has one, and else by its protocol. */
static inline bool ns_network_finds_gateways(const struct ns_network *network)
{
    return !network->hierarchy && !network->object.sim->is_lenient;
}

/* Makes it on the first call. */
struct ns_network *ns_network_of(struct ns_sim *sim);

/* Makes the totals on the first call. */
struct ns_flow *ns_network_flow(struct ns_network *network, struct ns_agent *sender,
                                const struct ns_packet *packet);

/* Whether packets can get from one node to another, once the network has been checked. */
bool ns_network_joins(struct ns_node *from, const struct ns_node *to);

/* For an agent made since the check: fails if it needs a route, and there is none now. */
int ns_network_check_route(const struct ns_agent *agent, struct ns_error *err);

/* Have the router asked again: for the route to the node with an id, and for all. */
void ns_network_forget_route(struct ns_network *network, const struct ns_node *node,
                             int32_t destination);
void ns_network_forget_routes(struct ns_network *network);

/* An entry of the node that is in no table, and so that no router changes. */
struct ns_route_entry *ns_network_private_route(struct ns_network *network, struct ns_node *node,
                                                int32_t address);

/* Must follow a change to a node's hooks. */
void ns_network_review_routes(struct ns_network *network, const struct ns_node *node);

#endif

/* Routing along shortest paths, which are found when the first packet needs them. */
#ifndef NS_ROUTING_STATIC_H
#define NS_ROUTING_STATIC_H

#include "net/network.h"
#include "routing/clusters.h"
#include "routing/paths.h"

struct ns_static {
    struct ns_router router;
    struct ns_paths paths; /* from the check on */
    bool ecmp;
    struct ns_clusters clusters; /* likewise, with hierarchical addresses */
};

/* The first is the parent of every model that begins with a struct ns_static. */
extern const struct ns_model ns_searching_model, ns_static_model;

bool ns_static_resolve(struct ns_router *router, struct ns_route_entry *entry);
bool ns_ecmp_resolve(struct ns_router *router, struct ns_route_entry *entry);
struct ns_route_entry *ns_static_find_dead_end(struct ns_router *router,
                                               struct ns_route_entry **entries, size_t count);

/* The `measure` of a router whose routes are whole paths at all times. */
void ns_static_measure(struct ns_router *router, struct ns_node *node, struct ns_route_row *row);

#endif

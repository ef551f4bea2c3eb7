/* Routing that knows of every failure at once. A node that can no longer reach a destination keeps
 * its last route, as in ns-2. Routes are found only when they are needed, so that last route is
 * found by going back through the changes. */
#include "routing/static.h"

/* A cost that an edge once had. */
struct past_cost {
    struct ns_edge *edge;
    double cost;
    bool begins_change;
};

struct session {
    struct ns_static shortest;
    NS_ARRAY(struct past_cost) history;
};

static void swap_cost(struct past_cost *past)
{
    double cost = past->edge->cost;

    past->edge->cost = past->cost;
    past->cost = cost;
}

static void session_links_changed(struct ns_router *router, struct ns_node *const *nodes,
                                  size_t count)
{
    struct session *self = (struct session *)router;
    struct ns_paths *paths = &self->shortest.paths;
    size_t before = self->history.count;

    (void)nodes;
    (void)count;
    for (struct ns_edge *edge = paths->edges; edge < paths->edges + paths->edge_count; edge++) {
        struct past_cost past = {edge, edge->link->is_up ? edge->link->cost : INFINITY,
                                 self->history.count == before};

        if (past.cost != edge->cost) {
            swap_cost(&past);
            NS_PUSH(self->history, past);
        }
    }
    if (self->history.count > before) {
        ns_paths_forget(paths);
        ns_network_forget_routes(router->object.sim->network);
    }
}

static void point_as_then(struct ns_paths *paths, struct ns_route_entry *entry)
{
    int32_t source = (int32_t)entry->node->id;

    ns_paths_forget(paths);
    for (const struct ns_edge *edge = ns_paths_last_edge(paths, source, entry->destination); edge;
         edge = ns_paths_edge_before(paths, source, edge))
        if (edge->from == source)
            ns_route_over(entry, edge->link);
}

static bool session_resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    struct session *self = (struct session *)router;
    size_t undone = self->history.count;

    if (ns_static_resolve(router, entry))
        return true;
    while (undone > 0 && !ns_route_has_next_hop(entry)) {
        swap_cost(&self->history.items[--undone]);
        if (self->history.items[undone].begins_change)
            point_as_then(&self->shortest.paths, entry);
    }
    while (undone < self->history.count)
        swap_cost(&self->history.items[undone++]);
    ns_paths_forget(&self->shortest.paths);
    return ns_route_has_next_hop(entry);
}

static void session_release(struct ns_object *object)
{
    free(((struct session *)object)->history.items);
}

const struct ns_model ns_session_model = {
    .kind = NS_KIND_ROUTING,
    .name = "session",
    .ns2 = "Agent/rtProto/Session",
    .doc = "Shortest paths, recomputed at once whenever a link goes down or up",
    .parent = &ns_static_model,
    .size = sizeof(struct session),
    .ops = &(const struct ns_router_ops){session_resolve, ns_static_find_dead_end,
                                         session_links_changed, ns_static_measure},
    .release = session_release,
};

#include "routing/static.h"

#include "net/forward.h"

static bool resolve_by_clusters(struct ns_static *self, struct ns_route_entry *entry)
{
    struct ns_link *link = ns_clusters_first_link(&self->clusters, entry->node, entry->address);

    if (link)
        ns_route_over(entry, link);
    return link;
}

bool ns_static_resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;
    int32_t source = (int32_t)entry->node->id;

    if (router->object.sim->network->hierarchy)
        return resolve_by_clusters((struct ns_static *)router, entry);
    if (((struct ns_static *)router)->ecmp)
        return ns_ecmp_resolve(router, entry);
    for (const struct ns_edge *edge = ns_paths_last_edge(paths, source, entry->destination); edge;
         edge = ns_paths_edge_before(paths, source, edge)) {
        if ((!paths->exact && edge->from != source) || edge->link->from->lacks_wired_routes)
            continue;

        struct ns_route_entry *on_path = ns_route_to(edge->link->from, entry->address);

        if (!ns_route_has_next_hop(on_path))
            ns_route_over(on_path, edge->link);
    }
    return ns_route_has_next_hop(entry);
}

static bool leads_there(struct ns_router *router, struct ns_route_entry *entry)
{
    for (size_t left = ns_node_count(router->object.sim); left > 0; left--) {
        if (entry->node->id == entry->destination)
            return true;
        if (entry->action > NS_ROUTE_DELIVER ||
            (!ns_route_has_next_hop(entry) && !router->ops->resolve(router, entry)))
            return false;
        if (entry->action == NS_ROUTE_ROTATE)
            return true; /* a protocol has learned of several ways */
        entry = entry->action == NS_ROUTE_FORWARD ? entry->next : entry->next_hops->items[0].entry;
    }
    return false; /* it goes round in a circle */
}

struct ns_route_entry *ns_static_find_dead_end(struct ns_router *router,
                                               struct ns_route_entry **entries, size_t count)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;

    if (!paths->vertices) {
        ns_paths_init(paths, router->object.sim);
        if (router->object.sim->network->hierarchy)
            ns_clusters_init(&((struct ns_static *)router)->clusters, router->object.sim);
    }
    ns_paths_group(paths, entries, count);
    for (size_t i = 0; i < count; i++)
        if (!leads_there(router, entries[i]))
            return entries[i];
    return NULL;
}

void ns_static_measure(struct ns_router *router, struct ns_node *node, struct ns_route_row *row)
{
    struct ns_sim *sim = router->object.sim;
    struct ns_node *next = ns_node_with_address(sim, row->next_hop);
    double cost = 0;

    for (int32_t hops = 1; next && (size_t)hops < ns_node_count(sim); hops++) {
        const struct ns_link *link = ns_link_of(ns_interface_to(node, next));

        cost += link ? link->cost : NAN;
        if (next->address == row->destination) {
            row->hops = hops;
            row->cost = cost;
            return;
        }
        node = next;
        next = ns_node_next_hop(node, row->destination);
    }
}

static void static_release(struct ns_object *object)
{
    ns_paths_release(&((struct ns_static *)object)->paths);
    ns_clusters_release(&((struct ns_static *)object)->clusters);
}

const struct ns_model ns_searching_model = {
    .kind = NS_KIND_ROUTING,
    .name = "routing",
    .parent = &ns_router_model,
    .size = sizeof(struct ns_static),
    .release = static_release,
};

static int static_check(struct ns_object *object, struct ns_error *err)
{
    return ((struct ns_static *)object)->ecmp ? ns_router_refuse_hierarchy(object, err) : 0;
}

static const struct ns_attr static_attrs[] = {
    {NS_FIELD(struct ns_static, ecmp), NS_FLAG(false), NULL,
     "Spread flows over paths of equal cost, choosing one for each flow by a hash", NS_FIXED},
    {0},
};

const struct ns_model ns_static_model = {
    .kind = NS_KIND_ROUTING,
    .name = "static",
    .ns2 = "Agent/rtProto/Static",
    .doc = "Shortest paths by link cost, fixed when the run starts",
    .parent = &ns_searching_model,
    .size = sizeof(struct ns_static),
    .attrs = static_attrs,
    .ops = &(const struct ns_router_ops){.resolve = ns_static_resolve,
                                         .find_dead_end = ns_static_find_dead_end,
                                         .measure = ns_static_measure},
    .check = static_check,
};

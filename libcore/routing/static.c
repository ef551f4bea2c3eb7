#include "routing/static.h"

bool ns_static_resolve(struct ns_router *router, struct ns_hop *hop)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;
    struct ns_network *network = router->object.sim->network;
    int32_t source = (int32_t)hop->node->id;

    if (((struct ns_static *)router)->ecmp)
        return ns_ecmp_resolve(router, hop);
    for (const struct ns_edge *edge = ns_paths_last_edge(paths, source, hop->destination); edge;
         edge = ns_paths_edge_before(paths, source, edge)) {
        if (!paths->exact && edge->from != source)
            continue;

        struct ns_hop *on_path = ns_network_hop(network, edge->link->from, hop->destination);

        if (!on_path->link)
            ns_hop_point(on_path, edge->link);
    }
    return hop->link != NULL;
}

static bool leads_there(struct ns_router *router, struct ns_hop *hop)
{
    for (size_t left = ns_node_count(router->object.sim); left > 0; left--) {
        if (hop->node->id == hop->destination)
            return true;
        if (!ns_hop_is_routed(hop) && !router->ops->resolve(router, hop))
            return false;
        hop = hop->link ? hop->next : hop->fork->ways[0].next;
    }
    return false; /* it goes round in a circle */
}

struct ns_hop *ns_static_find_dead_end(struct ns_router *router, struct ns_hop **hops, size_t count)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;

    if (!paths->vertices)
        ns_paths_init(paths, router->object.sim);
    ns_paths_group(paths, hops, count);
    for (size_t i = 0; i < count; i++)
        if (!leads_there(router, hops[i]))
            return hops[i];
    return NULL;
}

static void static_release(struct ns_object *object)
{
    ns_paths_release(&((struct ns_static *)object)->paths);
}

const struct ns_model ns_searching_model = {
    .kind = NS_KIND_ROUTING,
    .name = "routing",
    .parent = &ns_router_model,
    .size = sizeof(struct ns_static),
    .release = static_release,
};

static const struct ns_attr static_attrs[] = {
    {NS_FIELD(struct ns_static, ecmp), NS_FLAG(false), NULL, "Hash flows over paths of equal cost",
     NS_FIXED},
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
                                         .find_dead_end = ns_static_find_dead_end},
};

/* Equal-cost multipath: a node keeps all its shortest ways, and a hash of the flow picks one. */
#include "routing/static.h"

/* A host behind a switch that knows the way needs no search. */
static bool follows_only_link(struct ns_network *network, struct ns_hop *hop)
{
    struct ns_link *link = hop->node->links.count == 1 ? hop->node->links.items[0] : NULL;

    if (!link || !link->is_up ||
        !ns_hop_is_routed(ns_network_hop(network, link->to, hop->destination)))
        return false;
    ns_hop_point(hop, link);
    return true;
}

bool ns_ecmp_resolve(struct ns_router *router, struct ns_hop *hop)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;
    struct ns_network *network = router->object.sim->network;

    if (follows_only_link(network, hop))
        return true;
    ns_paths_find_all(paths, (int32_t)hop->node->id, hop->destination);

    struct ns_link *const *links = paths->found.items;

    for (size_t first = 0, end = 0; first < paths->found.count; first = end) {
        struct ns_hop *on_path = ns_network_hop(network, links[first]->from, hop->destination);

        while (end < paths->found.count && links[end]->from == links[first]->from)
            end++;
        if (!ns_hop_is_routed(on_path))
            ns_hop_fork(on_path, links + first, end - first);
    }
    return ns_hop_is_routed(hop);
}

static const struct ns_attr ecmp_attrs[] = {
    {NS_FIELD(struct ns_static, ecmp), NS_FLAG(true), NULL, "Hash flows over paths of equal cost",
     NS_FIXED},
    {0},
};

const struct ns_model ns_ecmp_model = {
    .kind = NS_KIND_ROUTING,
    .name = "ecmp",
    .doc = "Static routing that hashes flows over paths of equal cost, differently at each node",
    .parent = &ns_static_model,
    .size = sizeof(struct ns_static),
    .attrs = ecmp_attrs,
    .ops = &(const struct ns_router_ops){.resolve = ns_static_resolve,
                                         .find_dead_end = ns_static_find_dead_end},
};

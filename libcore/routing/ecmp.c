/* Equal-cost multipath: a node keeps all its shortest ways, and a hash of the flow picks one. */
#include "routing/static.h"

/* A host behind a switch that knows the way needs no search. */
static bool follows_only_link(struct ns_route_entry *entry)
{
    struct ns_link *link = entry->node->links.count == 1 ? entry->node->links.items[0] : NULL;

    if (!link || !link->is_up || !ns_route_has_next_hop(ns_route_to(link->to, entry->address)))
        return false;
    ns_route_over(entry, link);
    return true;
}

bool ns_ecmp_resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    struct ns_paths *paths = &((struct ns_static *)router)->paths;

    if (follows_only_link(entry))
        return true;
    ns_paths_find_all(paths, (int32_t)entry->node->id, entry->destination);

    struct ns_link *const *links = paths->found.items;

    for (size_t first = 0, end = 0; first < paths->found.count; first = end) {
        struct ns_route_entry *on_path = ns_route_to(links[first]->from, entry->address);

        while (end < paths->found.count && links[end]->from == links[first]->from)
            end++;
        if (!ns_route_has_next_hop(on_path))
            ns_route_over_any(on_path, links + first, end - first);
    }
    return ns_route_has_next_hop(entry);
}

static const struct ns_attr ecmp_attrs[] = {
    {NS_FIELD(struct ns_static, ecmp), NS_FLAG(true), NULL,
     "Spread flows over paths of equal cost, choosing one for each flow by a hash", NS_FIXED},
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
                                         .find_dead_end = ns_static_find_dead_end,
                                         .measure = ns_static_measure},
};

/* Routes that the scenario gives. Under any routing they take precedence; under manual routing
 * there are no others. */
#include <inttypes.h>

#include "routing/static.h"

struct route {
    struct ns_object object;
    struct ns_node *node, *to, *via;
};

static bool manual_resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    (void)router;
    if (entry->node->default_route)
        ns_route_over(entry, entry->node->default_route);
    return ns_route_has_next_hop(entry);
}

const struct ns_model ns_manual_model = {
    .kind = NS_KIND_ROUTING,
    .name = "manual",
    .ns2 = "Agent/rtProto/Manual",
    .doc = "Computes no routes, and uses only those that route records give",
    .parent = &ns_searching_model,
    .size = sizeof(struct ns_static),
    .ops = &(const struct ns_router_ops){.resolve = manual_resolve,
                                         .find_dead_end = ns_static_find_dead_end,
                                         .measure = ns_static_measure},
};

static int route_configure(struct ns_object *object, const struct ns_value *settings,
                           struct ns_error *err)
{
    const struct route *route = (struct route *)object;
    struct ns_network *network = object->sim->network;
    struct ns_link *link = ns_link_between(route->node, route->via, err);

    if (!link)
        return -1;
    if (route->to == route->node)
        return ns_fail(err, "node %" PRId64 " needs no route to itself", route->node->id);

    struct ns_route_entry *entry = route->to ? ns_route_to(route->node, route->to->address) : NULL;

    if (ns_value_find(settings, "node") &&
        (entry ? entry->is_pinned : route->node->default_route != NULL)) {
        ns_fail(err, "node %" PRId64 " has such a route already", route->node->id);
        return ns_hint(err, "to change it during the run, set the first one's via");
    }
    if (entry) {
        entry->is_pinned = true;
        ns_route_over(entry, link);
    } else {
        route->node->default_route = link;
    }
    if (!entry && object->sim->started)
        ns_network_forget_routes(network);
    return 0;
}

static int route_check(struct ns_object *object, struct ns_error *err)
{
    const struct ns_router *router = object->sim->network->router;

    if (((struct route *)object)->to ||
        (router && ns_model_of(&router->object) == &ns_manual_model))
        return 0;
    ns_fail(err, "a default route needs manual routing");
    return ns_hint(err, "choose that, or give the route a 'to'");
}

static const struct ns_attr route_attrs[] = {
    {NS_FIELD(struct route, node), NS_REFERS(NS_KIND_NODE), NULL, "The node that has the route",
     NS_REQUIRED | NS_FIXED},
    {NS_FIELD(struct route, to), NS_REFERS(NS_KIND_NODE), NULL,
     "The destination node; if it is left out, this is the node's default route", NS_FIXED},
    {NS_FIELD(struct route, via), NS_REFERS(NS_KIND_NODE), NULL,
     "The neighbouring node to which the packets are sent next", NS_REQUIRED},
    {0},
};

const struct ns_model ns_route_model = {
    .kind = NS_KIND_ROUTE,
    .name = "route",
    .doc = "A fixed next hop from one node to one destination, which overrides the routing model",
    .size = sizeof(struct route),
    .attrs = route_attrs,
    .configure = route_configure,
    .check = route_check,
};

/* AODV's route table, as a module reads and changes it. */
#include "routing/aodv.h"

struct ns_route_row ns_aodv_row(const struct ns_aodv_route *route)
{
    struct ns_route_row row = ns_route_row(route->node, route->next_hop, route->hops);

    row.number = route->number;
    row.expiry = route->expiry;
    return row;
}

static void list_route(const struct ns_aodv_route *route, struct ns_route_rows *rows)
{
    if (route && route->status == NS_AODV_UP)
        NS_PUSH(rows->list, ns_aodv_row(route));
}

static void list_routes(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows)
{
    const struct ns_aodv *self = (const struct ns_aodv *)routing;

    if (destination != NS_ALL_DESTINATIONS)
        list_route(ns_aodv_find(self, destination), rows);
    else
        for (size_t i = 0; i < self->routes.count; i++)
            list_route(self->routes.items[i], rows);
}

static void set_route(struct ns_adhoc *routing, const struct ns_route_row *row)
{
    struct ns_aodv *self = (struct ns_aodv *)routing;
    struct ns_aodv_route *route = ns_aodv_obtain(self, row->destination);

    route->status = NS_AODV_UP;
    route->next_hop = row->next_hop;
    route->hops = row->hops;
    route->number = row->number < 0 ? route->number : (uint32_t)row->number;
    route->expiry = isnan(row->expiry) ? routing->object.sim->now + NS_AODV_LIFE : row->expiry;
    ns_aodv_end_search(route);
    ns_aodv_release_buffered(self, route, NS_AODV_RELEASE_SPACING);
}

/* As when it expires: the next search asks for a newer route. */
static void remove_routes(struct ns_adhoc *routing, int32_t destination)
{
    struct ns_aodv_route *route = ns_aodv_find((struct ns_aodv *)routing, destination);

    if (route && route->status == NS_AODV_UP) {
        route->number++;
        ns_aodv_invalidate(route);
    }
}

const struct ns_adhoc_access ns_aodv_access = {
    .type = &ns_aodv_type,
    .kinds = (const char *const[]){"request", "reply", "error", NULL},
    .fields = ns_aodv_fields,
    .kind_of = ns_aodv_kind_of,
    .new_message = ns_aodv_forge,
    .get = ns_aodv_get,
    .set = ns_aodv_set,
    .complete = ns_aodv_complete,
    .list_routes = list_routes,
    .set_route = set_route,
    .remove_routes = remove_routes,
    .lose_neighbour = ns_aodv_lose_neighbour,
    .asks_prefer = true,
};

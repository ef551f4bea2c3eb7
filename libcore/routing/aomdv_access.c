/* AOMDV's route table, as a module reads and changes it. Each path is a row. */
#include "routing/aomdv.h"

static void list_paths(const struct ns_aomdv_route *route, struct ns_route_rows *rows)
{
    for (size_t i = 0; route && i < route->paths.count; i++) {
        const struct ns_aomdv_path *path = &route->paths.items[i];
        struct ns_route_row row = ns_route_row(route->node, path->next_hop, path->hops);

        row.number = route->number;
        row.expiry = path->expiry;
        NS_PUSH(rows->list, row);
    }
}

size_t ns_aomdv_ask_module(struct ns_aomdv *self, const struct ns_aomdv_route *route,
                           const struct ns_packet *packet)
{
    struct ns_route_rows rows = {0};

    list_paths(route, &rows);

    size_t choice = ns_adhoc_choose(&self->aodv.routing, &rows, packet);

    free(rows.list.items);
    return choice;
}

static void list_routes(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows)
{
    const struct ns_aodv *aodv = (const struct ns_aodv *)routing;

    if (destination != NS_ALL_DESTINATIONS)
        list_paths(ns_aodv_find(aodv, destination), rows);
    else
        for (size_t i = 0; i < aodv->routes.count; i++)
            list_paths(aodv->routes.items[i], rows);
}

/* The path becomes the first. Others stay as far as there is room, unless the number changes. */
static void set_route(struct ns_adhoc *routing, const struct ns_route_row *row)
{
    struct ns_aomdv *self = (struct ns_aomdv *)routing;
    struct ns_aomdv_route *route = ns_aomdv_obtain(self, row->destination);
    const struct ns_aomdv_path path = {
        row->next_hop, row->hops == 1 ? routing->radio->address : row->next_hop, row->hops,
        isnan(row->expiry) ? routing->object.sim->now + NS_AODV_LIFE : row->expiry};

    if (row->number >= 0 && row->number != route->number) {
        route->number = (uint32_t)row->number;
        route->paths.count = 0;
    }
    ns_aomdv_remove_path(route, row->next_hop);
    if (route->paths.count == 0)
        route->advertised_hops = NS_AOMDV_OPEN;
    if ((int64_t)route->paths.count < self->max_paths)
        NS_PUSH(route->paths, path);
    memmove(route->paths.items + 1, route->paths.items, (route->paths.count - 1) * sizeof path);
    route->paths.items[0] = path;
    ns_aomdv_end_search(self, route);
}

/* As when its last path expires. */
static void remove_routes(struct ns_adhoc *routing, int32_t destination)
{
    struct ns_aomdv_route *route = ns_aodv_find((struct ns_aodv *)routing, destination);

    if (!ns_aomdv_is_up(route))
        return;
    route->paths.count = 0;
    ns_aomdv_take_down(route, route->number + 1);
    route->number |= 1;
}

const struct ns_adhoc_access ns_aomdv_access = {
    .type = &ns_aomdv_type,
    .kinds = (const char *const[]){"request", "reply", "error", "hello", NULL},
    .fields = ns_aomdv_fields,
    .kind_of = ns_aodv_kind_of,
    .new_message = ns_aodv_forge,
    .get = ns_aodv_get,
    .set = ns_aodv_set,
    .complete = ns_aodv_complete,
    .list_routes = list_routes,
    .set_route = set_route,
    .remove_routes = remove_routes,
    .lose_neighbour = ns_aomdv_lose_neighbour,
    .asks_choose = true,
};

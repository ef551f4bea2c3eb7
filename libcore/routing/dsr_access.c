/* DSR's route cache, as a module reads and changes it. Each way to a node is a row. */
#include "routing/dsr.h"

_Static_assert((int)NS_DSR_LONGEST_PATH == (int)NS_ROW_LONGEST_PATH, "a row holds any path");

static struct ns_dsr_path path_of(const struct ns_route_row *row)
{
    struct ns_dsr_path path = {.length = row->path_length};

    memcpy(path.nodes, row->path, sizeof path.nodes);
    return path;
}

/* Adds the first `length` nodes of a path, unless the rows from `first` on have that way. */
static void list_path(const struct ns_dsr_path *path, int32_t length, struct ns_route_rows *rows,
                      size_t first)
{
    struct ns_route_row row = ns_route_row(path->nodes[length - 1], path->nodes[1], length - 1);

    row.path_length = length;
    memcpy(row.path, path->nodes, (size_t)length * sizeof *row.path);
    for (size_t i = first; i < rows->list.count; i++)
        if (rows->list.items[i].path_length == length &&
            memcmp(rows->list.items[i].path, row.path, sizeof row.path) == 0)
            return;
    NS_PUSH(rows->list, row);
}

/* The node's own data keeps to its default flow while that is as short as any. */
static void list_paths_to(const struct ns_dsr *self, int32_t node, bool is_own,
                          struct ns_route_rows *rows)
{
    const struct ns_dsr_flow *flow = ns_dsr_default_flow(&self->flows, ns_dsr_here(self), node);
    size_t first = rows->list.count;
    struct ns_dsr_path shortest;

    if (!ns_dsr_cache_find(&self->cache, node, &shortest))
        return;
    if (is_own && flow && flow->expiry >= ns_dsr_sim(self)->now &&
        flow->path.length <= shortest.length)
        list_path(&flow->path, flow->path.length, rows, first);
    list_path(&shortest, shortest.length, rows, first);
    for (size_t i = 0; i < NS_COUNT_OF(self->cache.paths); i++) {
        int32_t position = ns_dsr_position(&self->cache.paths[i], node);

        if (position > 0)
            list_path(&self->cache.paths[i], position + 1, rows, first);
    }
}

bool ns_dsr_ask_module(struct ns_dsr *self, struct ns_packet *packet, struct ns_dsr_path *path)
{
    struct ns_dsr_header *header = ns_dsr_header_of(self, packet);
    struct ns_route_rows rows = {0};

    if (packet->totals)
        list_paths_to(self, ns_dsr_target(self, packet), ns_adhoc_is_origin(&self->routing, packet),
                      &rows);

    size_t choice = rows.list.count > 0 ? ns_adhoc_choose(&self->routing, &rows, packet) : 0;

    if (choice > 0)
        *path = path_of(&rows.list.items[choice]);
    free(rows.list.items);
    return header->has_chosen_path = choice > 0;
}

static bool lists(const struct ns_route_rows *rows, size_t first, int32_t node)
{
    for (size_t i = first; i < rows->list.count; i++)
        if (rows->list.items[i].destination == node)
            return true;
    return false;
}

static void list_routes(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows)
{
    const struct ns_dsr *self = (const struct ns_dsr *)routing;
    size_t first = rows->list.count;

    if (destination != NS_ALL_DESTINATIONS) {
        list_paths_to(self, destination, true, rows);
        return;
    }
    for (size_t i = 0; i < NS_COUNT_OF(self->cache.paths); i++) {
        const struct ns_dsr_path *path = &self->cache.paths[i];

        for (int32_t at = 1; at < path->length; at++)
            if (!lists(rows, first, path->nodes[at]))
                list_paths_to(self, path->nodes[at], true, rows);
    }
}

/* A path that leads on through the node is cut short there too. */
static void remove_routes(struct ns_adhoc *routing, int32_t destination)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;
    struct ns_dsr_flow *flow = ns_dsr_default_flow(&self->flows, ns_dsr_here(self), destination);

    for (struct ns_dsr_path path; ns_dsr_cache_find(&self->cache, destination, &path);)
        ns_dsr_forget_link(self, (struct ns_dsr_link){path.nodes[path.length - 2], destination});
    for (; flow; flow = flow->lower)
        flow->expiry = fmin(flow->expiry, ns_dsr_sim(self)->now - 1);
}

/* DSR takes the shortest path, so the others must go. */
static void set_route(struct ns_adhoc *routing, const struct ns_route_row *row)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;
    const struct ns_dsr_path path = path_of(row);

    remove_routes(routing, row->destination);
    ns_dsr_cache_store(&self->cache, NS_DSR_PRIMARY, &path);
    ns_dsr_buffer_release(self);
}

static void lose_neighbour(struct ns_adhoc *routing, int32_t neighbour)
{
    struct ns_dsr *self = (struct ns_dsr *)routing;

    ns_dsr_forget_link(self, (struct ns_dsr_link){ns_dsr_here(self), neighbour});
    ns_ifq_purge(routing->radio, neighbour);
}

const struct ns_adhoc_access ns_dsr_access = {
    .type = &ns_dsr_type,
    .kinds = (const char *const[]){"request", "reply", "error", "flow_error", NULL},
    .fields = ns_dsr_fields,
    .kind_of = ns_dsr_kind_of,
    .new_message = ns_dsr_forge,
    .get = ns_dsr_get,
    .set = ns_dsr_set,
    .complete = ns_dsr_complete,
    .list_routes = list_routes,
    .set_route = set_route,
    .remove_routes = remove_routes,
    .lose_neighbour = lose_neighbour,
    .has_paths = true,
    .asks_choose = true,
};

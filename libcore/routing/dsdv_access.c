/* DSDV's updates and its table, as a module reads and changes them. */
#include "packet/content.h"
#include "routing/dsdv.h"

enum { COLUMNS = 3, MOST_ENTRIES = 5000 };

static const struct ns_message_field columns[COLUMNS + 1] = {
    {"node", .type = NS_FIELD_NODE},
    {"hops", NS_FIELD_WHOLE, .max = NS_DSDV_UNREACHABLE},
    {"number", NS_FIELD_WHOLE, .max = UINT32_MAX},
};

static const struct ns_message_field fields[] = {
    {"entries", NS_FIELD_ROWS, .kinds = 1, MOST_ENTRIES, columns},
    {0},
};

static int kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    (void)routing;
    return packet->type == &ns_dsdv_type ? 0 : -1;
}

static struct ns_packet *new_message(struct ns_adhoc *routing, int kind)
{
    (void)kind;
    return ns_dsdv_new_update((struct ns_dsdv *)routing, NULL, 0);
}

static struct ns_numbers get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                             int field, struct ns_arena *arena)
{
    struct ns_dsdv_advertisement listed;
    size_t count = (size_t)packet->payload / sizeof listed;
    struct ns_numbers value;
    double *item = ns_field_room(&value, COLUMNS * count, arena);

    (void)routing;
    (void)field;
    for (size_t i = 0; i < count; i++) {
        ns_buffer_read(&packet->content->bytes, i * sizeof listed, sizeof listed, &listed);
        *item++ = listed.node;
        *item++ = listed.metric;
        *item++ = listed.number;
    }
    return value;
}

static void set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                struct ns_numbers value)
{
    size_t count = value.count / COLUMNS;
    struct ns_dsdv_advertisement *listed = NS_RESERVE(((struct ns_dsdv *)routing)->listed, count);

    (void)field;
    for (size_t i = 0; i < count; i++) {
        const double *row = value.items + COLUMNS * i;

        listed[i] =
            (struct ns_dsdv_advertisement){(int32_t)row[0], (int32_t)row[1], (uint32_t)row[2]};
    }
    ns_message_replace_bytes(packet, listed, count * sizeof *listed);
}

struct ns_route_row ns_dsdv_row(struct ns_dsdv_advertisement route, int32_t via)
{
    struct ns_route_row row =
        ns_route_row(route.node, route.metric > 1 ? via : route.node, route.metric);

    row.number = route.number;
    return row;
}

static void list_routes(const struct ns_adhoc *routing, int32_t destination,
                        struct ns_route_rows *rows)
{
    const struct ns_dsdv *self = (const struct ns_dsdv *)routing;

    for (size_t i = 0; i < self->entries.count; i++) {
        const struct ns_dsdv_entry *entry = self->entries.items[i];

        if ((destination == NS_ALL_DESTINATIONS || destination == self->addresses.items[i]) &&
            entry != self->own && entry->route.metric != NS_DSDV_UNREACHABLE)
            NS_PUSH(rows->list, ns_dsdv_row(entry->route, entry->next_hop));
    }
}

static void release_buffered(struct ns_radio *radio, void *entry)
{
    ns_dsdv_route_buffered((struct ns_dsdv *)radio->routing, entry);
}

/* DSDV sends straight to a node that is one hop away, so a route through another has two. */
static void set_route(struct ns_adhoc *routing, const struct ns_route_row *row)
{
    bool is_new;
    struct ns_dsdv_entry *entry =
        ns_dsdv_obtain((struct ns_dsdv *)routing, row->destination, &is_new);

    entry->route.metric = row->hops == 1 && row->next_hop != row->destination ? 2 : row->hops;
    entry->route.number = row->number < 0 ? entry->route.number : (uint32_t)row->number;
    entry->next_hop = row->next_hop;
    entry->has_new_metric = entry->route.metric != entry->advertised_metric;
    entry->replaced = entry->embargo = routing->object.sim->now;
    if (entry->buffered > 0)
        ns_air_later(routing->radio, 0, release_buffered, entry);
}

static void remove_routes(struct ns_adhoc *routing, int32_t destination)
{
    bool is_new;
    struct ns_dsdv_entry *entry = ns_dsdv_obtain((struct ns_dsdv *)routing, destination, &is_new);

    entry->route.metric = NS_DSDV_UNREACHABLE;
    entry->embargo = routing->object.sim->now + NS_DSDV_WEEK;
}

static void lose_neighbour(struct ns_adhoc *routing, int32_t neighbour)
{
    struct ns_dsdv *self = (struct ns_dsdv *)routing;
    bool is_new;

    ns_dsdv_lose_neighbour(self, ns_dsdv_obtain(self, neighbour, &is_new));
}

const struct ns_adhoc_access ns_dsdv_access = {
    .type = &ns_dsdv_type,
    .kinds = (const char *const[]){"update", NULL},
    .fields = fields,
    .kind_of = kind_of,
    .new_message = new_message,
    .get = get,
    .set = set,
    .list_routes = list_routes,
    .set_route = set_route,
    .remove_routes = remove_routes,
    .lose_neighbour = lose_neighbour,
    .asks_prefer = true,
};

#include "net/route_report.h"

#include <inttypes.h>
#include <stdio.h>

#include "net/network.h"

enum { MOST_KEYS = 7 };

static void list_hop(struct ns_router *router, const struct ns_route_entry *entry,
                     const struct ns_node *neighbour, struct ns_route_rows *rows)
{
    struct ns_route_row row = ns_route_row(entry->address, neighbour->address, -1);

    if (router->ops->measure)
        router->ops->measure(router, entry->node, &row);
    NS_PUSH(rows->list, row);
}

/* Routers find routes only as they are needed, so each is asked for. */
static void list_wired(struct ns_node *node, struct ns_route_rows *rows)
{
    struct ns_sim *sim = node->object.sim;
    struct ns_router *router = sim->network->router;

    for (size_t id = 0; id < ns_node_count(sim); id++) {
        struct ns_route_entry *entry = ns_route_to(node, ns_node_at(sim, id)->address);

        if (entry->action == NS_ROUTE_UNKNOWN)
            router->ops->resolve(router, entry);
        if (entry->action == NS_ROUTE_FORWARD)
            list_hop(router, entry, ns_node_with_address(sim, entry->next_hop), rows);
        else if (ns_route_has_next_hop(entry))
            for (uint32_t i = 0; i < entry->next_hops->count; i++)
                if (entry->next_hops->items[i].interface)
                    list_hop(router, entry, entry->next_hops->items[i].entry->node, rows);
    }
}

/* By insertion, which keeps the protocol's order among the routes to one node. */
static void sort_rows(const struct ns_sim *sim, struct ns_route_rows *rows)
{
    struct ns_route_row *items = rows->list.items;

    for (size_t i = 0; i < rows->list.count; i++) {
        struct ns_route_row row = items[i];
        size_t at = i;

        row.destination = ns_id_at(sim, row.destination);
        row.next_hop = ns_id_at(sim, row.next_hop);
        for (int32_t step = 0; step < row.path_length; step++)
            row.path[step] = ns_id_at(sim, row.path[step]);
        for (; at > 0 && items[at - 1].destination > row.destination; at--)
            items[at] = items[at - 1];
        items[at] = row;
    }
}

static struct ns_value path_of(const struct ns_route_row *row, struct ns_arena *arena)
{
    size_t count = (size_t)row->path_length;
    struct ns_value *items = ns_arena_alloc(arena, count, sizeof *items);

    for (size_t i = 0; i < count; i++)
        items[i] = NS_INT_AT(NULL, row->path[i]);
    return (struct ns_value){.type = NS_LIST, .key = "path", .items = items, .count = count};
}

static struct ns_value table_of(const struct ns_route_row *row, struct ns_arena *arena)
{
    struct ns_value *items = ns_arena_alloc(arena, MOST_KEYS, sizeof *items), *item = items;

    *item++ = NS_INT_AT("destination", row->destination);
    *item++ = NS_INT_AT("next_hop", row->next_hop);
    if (row->hops >= 0)
        *item++ = NS_INT_AT("hops", row->hops);
    if (!isnan(row->cost))
        *item++ = NS_REAL_AT("cost", row->cost);
    if (row->number >= 0)
        *item++ = NS_INT_AT("number", row->number);
    if (isfinite(row->expiry))
        *item++ = ns_seconds_at("expiry", row->expiry);
    if (row->path_length > 0)
        *item++ = path_of(row, arena);
    return ns_table_of(items, (size_t)(item - items));
}

static void report_record(const struct ns_node *node, const struct ns_route_rows *rows)
{
    struct ns_arena arena = {0};
    struct ns_value *items = ns_arena_alloc(&arena, rows->list.count, sizeof *items);
    const struct ns_value routes = {
        .type = NS_LIST, .key = "routes", .items = items, .count = rows->list.count};

    for (size_t i = 0; i < rows->list.count; i++)
        items[i] = table_of(&rows->list.items[i], &arena);
    ns_sim_report(node->object.sim, "route_table",
                  NS_TABLE_OF(NS_INT_AT("node", node->id), routes));
    ns_arena_release(&arena);
}

struct note {
    struct ns_note note;
    double now;
    const struct ns_route_row *row;
};

/* No number takes more than NUMBER bytes, so a line is well within NS_LONGEST_NOTE. */
static char *put_number(char *at, const char *before, double number)
{
    enum { NUMBER = 40 };

    return at + (number >= 0 ? snprintf(at, NUMBER, "%s%.12g", before, number)
                             : snprintf(at, NUMBER, "%s-", before));
}

/* The line is our own. It begins with an S, as do those of ns-2's that tell of no packet. */
static char *put_ns2(char *at, const struct ns_note *base)
{
    const struct note *note = (const struct note *)base;
    const struct ns_route_row *row = note->row;

    at += snprintf(at, NS_LONGEST_NOTE, "Sroute %.9f _%" PRId32 "_", note->now, base->node);
    at = put_number(put_number(at, " to ", row->destination), " via ", row->next_hop);
    at = put_number(put_number(at, " hops ", row->hops), " cost ", row->cost);
    at = put_number(put_number(at, " number ", (double)row->number), " expiry ", row->expiry);
    for (int32_t i = 0; i < row->path_length; i++)
        at = put_number(at, i == 0 ? " path " : " ", row->path[i]);
    *at++ = '\n';
    return at;
}

static void report_line(const struct ns_node *node, const struct ns_route_row *row,
                        struct ns_output *lines)
{
    const struct note note = {{(int32_t)node->id, put_ns2}, node->object.sim->now, row};
    char line[NS_LONGEST_NOTE];

    if (!lines) {
        ns_sim_report_note(node->object.sim, &note.note);
        return;
    }
    *put_ns2(line, &note.note) = '\0';
    ns_write_text(lines, line);
}

int ns_report_routes(struct ns_node *node, struct ns_output *lines, struct ns_error *err)
{
    struct ns_route_rows rows = {0};

    if (node->protocol && node->protocol->ops->list_routes(node->protocol, &rows) < 0 &&
        node->links.count == 0) {
        ns_fail(err, "the routing of node %" PRId64 " has no route table", node->id);
        return ns_hint(err, "a module that keeps one can write it with self:record");
    }
    if (!node->protocol || (node->links.count > 0 && !node->lacks_wired_routes))
        list_wired(node, &rows);
    sort_rows(node->object.sim, &rows);
    if (!lines)
        report_record(node, &rows);
    for (size_t i = 0; i < rows.list.count; i++)
        report_line(node, &rows.list.items[i], lines);
    free(rows.list.items);
    return 0;
}

int ns_trace_routes(struct ns_call *call, struct ns_error *err)
{
    return ns_report_routes((struct ns_node *)call->object, NULL, err);
}

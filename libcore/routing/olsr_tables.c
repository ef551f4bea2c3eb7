/* OLSR's sets as values, for traces and scripts. */
#include "routing/olsr.h"

struct tables {
    struct ns_olsr *olsr;
    struct ns_arena *arena;
    NS_ARRAY(struct ns_value) rows; /* of the table that is being made */
};

static struct ns_value node_at(const struct tables *tables, const char *key, int32_t address)
{
    return NS_INT_AT(key, ns_id_at(tables->olsr->routing.object.sim, address));
}

static void add_row(struct tables *tables, const struct ns_value *row)
{
    NS_PUSH(tables->rows, *ns_value_keep(row, tables->arena));
}

static struct ns_value take_rows(struct tables *tables, const char *key)
{
    const struct ns_value rows = {
        .type = NS_LIST, .items = tables->rows.items, .count = tables->rows.count};
    struct ns_value table = ns_value_copy(&rows, tables->arena);

    table.key = key;
    tables->rows.count = 0;
    return table;
}

static struct ns_value links(struct tables *tables, double now)
{
    static const char *const statuses[] = {"asymmetric", "lost", "symmetric", "symmetric"};

    for (size_t i = 0; i < tables->olsr->links.count; i++) {
        const struct ns_olsr_link *link = tables->olsr->links.items[i];

        if (link->until > now)
            add_row(tables,
                    NS_TABLE_OF(node_at(tables, "node", link->node->address),
                                NS_TEXT_AT("status", statuses[ns_olsr_status_of(link, now)]),
                                NS_INT_AT("willingness", link->willingness)));
    }
    return take_rows(tables, "links");
}

static bool is_relay(const struct ns_olsr_link *link, double now)
{
    return ns_olsr_status_of(link, now) == NS_OLSR_RELAY;
}

static struct ns_value neighbours(struct tables *tables, const char *key,
                                  bool (*is_wanted)(const struct ns_olsr_link *, double),
                                  double now)
{
    for (size_t i = 0; i < tables->olsr->links.count; i++)
        if (is_wanted(tables->olsr->links.items[i], now))
            NS_PUSH(tables->rows,
                    node_at(tables, NULL, tables->olsr->links.items[i]->node->address));
    return take_rows(tables, key);
}

static void add_tuples(struct tables *tables, const struct ns_olsr_node *from,
                       const ns_olsr_tuples *tuples, bool has_own_node, double now)
{
    for (size_t i = 0; i < tuples->count; i++) {
        int32_t to = tuples->items[i].node->address;

        if (tuples->items[i].until > now &&
            (has_own_node || to != tables->olsr->routing.radio->address))
            add_row(tables,
                    NS_TABLE_OF(node_at(tables, "from", from->address), node_at(tables, "to", to)));
    }
}

static struct ns_value two_hops(struct tables *tables, double now)
{
    for (size_t i = 0; i < tables->olsr->links.count; i++) {
        const struct ns_olsr_link *link = tables->olsr->links.items[i];

        if (ns_olsr_is_symmetric(link, now))
            add_tuples(tables, link->node, &link->two_hops, false, now);
    }
    return take_rows(tables, "two_hops");
}

static struct ns_value topology(struct tables *tables, double now)
{
    for (size_t i = 0; i < tables->olsr->nodes.count; i++) {
        const struct ns_olsr_node *node = tables->olsr->nodes.items[i];

        add_tuples(tables, node, &node->advertised, true, now);
    }
    return take_rows(tables, "topology");
}

static struct ns_value routes(struct tables *tables)
{
    struct ns_route_rows rows = {0};

    ns_olsr_access.list_routes(&tables->olsr->routing, NS_ALL_DESTINATIONS, &rows);
    for (size_t i = 0; i < rows.list.count; i++) {
        const struct ns_route_row *row = &rows.list.items[i];

        add_row(tables, NS_TABLE_OF(node_at(tables, "destination", row->destination),
                                    node_at(tables, "next_hop", row->next_hop),
                                    NS_INT_AT("hops", row->hops)));
    }
    free(rows.list.items);
    return take_rows(tables, "routes");
}

struct ns_value ns_olsr_tables(struct ns_olsr *self, struct ns_arena *arena)
{
    enum { COUNT = 7 };
    struct tables tables = {.olsr = self, .arena = arena};
    struct ns_value *all = ns_arena_alloc(arena, COUNT, sizeof *all);
    double now = ns_olsr_now(self);

    ns_olsr_choose_relays(self);
    all[0] = NS_INT_AT("node", self->routing.radio->id);
    all[1] = links(&tables, now);
    all[2] = neighbours(&tables, "relays", is_relay, now);
    all[3] = neighbours(&tables, "selectors", ns_olsr_is_selector, now);
    all[4] = two_hops(&tables, now);
    all[5] = topology(&tables, now);
    all[6] = routes(&tables);
    free(tables.rows.items);
    return ns_table_of(all, COUNT);
}

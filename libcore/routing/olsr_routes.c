/* OLSR's routes (RFC 3626, section 10), by a breadth-first search. */
#include "routing/olsr.h"

static void hold_before(struct ns_olsr *self, double time)
{
    if (time < self->routes_until)
        self->routes_until = time;
}

/* Of routes with as many hops, that through the preferred neighbour is taken. The last rule is not
 * the RFC's: among moving nodes, the newer of two links tends to last longer. */
static bool is_preferred(const struct ns_olsr *self, const struct ns_olsr_link *link,
                         const struct ns_olsr_link *other, double now)
{
    if (link->willingness != other->willingness)
        return link->willingness > other->willingness;
    if (self->prefer_selectors && ns_olsr_is_selector(link, now) != ns_olsr_is_selector(other, now))
        return ns_olsr_is_selector(link, now);
    return link->symmetric_since > other->symmetric_since;
}

/* Keeps the neighbours in order of preference. */
static void reach_neighbour(struct ns_olsr *self, const struct ns_olsr_link *link, double now)
{
    struct ns_olsr_node **routes = NS_RESERVE(self->routes, self->routes.count + 1);
    size_t place = self->routes.count++;

    for (; place > 0 && is_preferred(self, link, routes[place - 1]->link, now); place--)
        routes[place] = routes[place - 1];
    routes[place] = link->node;
    link->node->next_hop = link->node->address;
    link->node->hops = 1;
    hold_before(self, link->symmetric_until);
    if (link->selector_until > now)
        hold_before(self, link->selector_until);
}

static void reach_beyond(struct ns_olsr *self, const struct ns_olsr_node *last,
                         const ns_olsr_tuples *tuples, double now)
{
    for (size_t i = 0; i < tuples->count; i++) {
        struct ns_olsr_node *node = tuples->items[i].node;

        if (node->hops > 0 || tuples->items[i].until <= now ||
            node->address == self->routing.radio->address)
            continue;
        node->next_hop = last->next_hop;
        node->hops = last->hops + 1;
        NS_PUSH(self->routes, node);
        hold_before(self, tuples->items[i].until);
    }
}

/* The links by which a route may go on from a node that has one. */
static const ns_olsr_tuples *links_from(const struct ns_olsr_node *node)
{
    static const ns_olsr_tuples none = {0};

    if (node->hops > 1)
        return &node->advertised;
    return node->link->willingness == NS_OLSR_WILL_NEVER ? &none : &node->link->two_hops;
}

void ns_olsr_update_routes(struct ns_olsr *self)
{
    double now = ns_olsr_now(self);

    if (now < self->routes_until)
        return;
    while (self->routes.count > 0)
        self->routes.items[--self->routes.count]->hops = 0;
    self->routes_until = INFINITY;
    for (size_t i = 0; i < self->links.count; i++)
        if (ns_olsr_is_symmetric(self->links.items[i], now))
            reach_neighbour(self, self->links.items[i], now);
    for (size_t i = 0; i < self->routes.count; i++)
        reach_beyond(self, self->routes.items[i], links_from(self->routes.items[i]), now);
}

struct ns_route_row ns_olsr_route_to(const struct ns_olsr *self, const struct ns_olsr_node *node)
{
    if (!node)
        return ns_route_row(NS_NO_HOP, NS_NO_HOP, 0);
    if (node->given.until <= ns_olsr_now(self))
        return ns_route_row(node->address, node->next_hop, node->is_removed ? 0 : node->hops);

    struct ns_route_row row = ns_route_row(node->address, node->given.next_hop, node->given.hops);

    row.expiry = isinf(node->given.until) ? NAN : node->given.until;
    return row;
}

static bool leads_on(const struct ns_olsr_node *node, double now)
{
    const ns_olsr_tuples *tuples = links_from(node);

    for (size_t i = 0; i < tuples->count; i++) {
        const struct ns_olsr_node *next = tuples->items[i].node;

        if (next->hops == node->hops + 1 && next->is_on_way && tuples->items[i].until > now)
            return true;
    }
    return false;
}

void ns_olsr_list_routes(struct ns_olsr *self, int32_t destination, struct ns_route_rows *rows)
{
    const struct ns_olsr_node *target = ns_olsr_find(self, destination);
    const struct ns_route_row used = ns_olsr_route_to(self, target);
    struct ns_olsr_node *const *routes = self->routes.items;
    double now = ns_olsr_now(self);

    if (used.hops == 0)
        return;
    NS_PUSH(rows->list, used);
    if (target->given.until > now)
        return;
    for (size_t i = self->routes.count; i-- > 0;)
        routes[i]->is_on_way =
            routes[i] == target || (routes[i]->hops < used.hops && leads_on(routes[i], now));
    for (size_t i = 0; i < self->routes.count && routes[i]->hops == 1; i++)
        if (routes[i]->is_on_way && routes[i]->address != used.next_hop)
            NS_PUSH(rows->list, ns_route_row(destination, routes[i]->address, used.hops));
}

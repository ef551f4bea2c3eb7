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
    for (size_t i = 0; i < self->routes.count; i++) {
        const struct ns_olsr_node *last = self->routes.items[i];

        if (last->hops > 1)
            reach_beyond(self, last, &last->advertised, now);
        else if (last->link->willingness != NS_OLSR_WILL_NEVER)
            reach_beyond(self, last, &last->link->two_hops, now);
    }
}

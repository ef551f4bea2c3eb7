/* What OLSR learns from the messages that it hears. */
#include "routing/olsr.h"

#define DUPLICATE_HOLD_TIME 30.0

struct ns_olsr_node *ns_olsr_find(const struct ns_olsr *self, int32_t address)
{
    const struct ns_id_entry *place = ns_id_find(&self->places, address);

    return place ? self->nodes.items[place->number] : NULL;
}

struct ns_olsr_node *ns_olsr_obtain(struct ns_olsr *self, int32_t address)
{
    struct ns_olsr_node *node = ns_olsr_find(self, address);

    if (node)
        return node;
    node = ns_arena_alloc(&self->routing.object.sim->arena, 1, sizeof *node);
    node->address = address;
    ns_id_add(&self->places, address)->number = (int32_t)self->nodes.count;
    NS_PUSH(self->nodes, node);
    return node;
}

static struct ns_olsr_link *obtain_link(struct ns_olsr *self, struct ns_olsr_node *node)
{
    if (!node->link) {
        node->link = ns_arena_alloc(&self->routing.object.sim->arena, 1, sizeof *node->link);
        node->link->node = node;
    }
    if (!node->link->is_listed) {
        struct ns_olsr_link **links = NS_RESERVE(self->links, self->links.count + 1);
        size_t place = self->links.count++;

        for (; place > 0 && links[place - 1]->node->address > node->address; place--)
            links[place] = links[place - 1];
        links[place] = node->link;
        node->link->is_listed = true;
    }
    return node->link;
}

static void forget_routes(struct ns_olsr *self)
{
    self->routes_until = 0;
}

static void remove_expired(ns_olsr_tuples *tuples, double now)
{
    size_t kept = 0;

    for (size_t i = 0; i < tuples->count; i++)
        if (tuples->items[i].until > now)
            tuples->items[kept++] = tuples->items[i];
    tuples->count = kept;
}

/* Needs the `place` of every node in the tuples. */
static struct ns_olsr_tuple *find_tuple(const ns_olsr_tuples *tuples,
                                        const struct ns_olsr_node *node)
{
    return node->place < tuples->count && tuples->items[node->place].node == node
               ? &tuples->items[node->place]
               : NULL;
}

/* Records the symmetric neighbours that a message lists, and removes its others. */
static void learn_tuples(struct ns_olsr *self, ns_olsr_tuples *tuples,
                         const struct ns_olsr_message *message)
{
    double now = ns_olsr_now(self);

    remove_expired(tuples, now);
    for (uint32_t i = 0; i < tuples->count; i++)
        tuples->items[i].node->place = i;
    for (size_t i = 0; i < message->count; i++) {
        struct ns_olsr_listed listed = message->listed[i];
        struct ns_olsr_node *node = ns_olsr_obtain(self, listed.node);
        struct ns_olsr_tuple *tuple = find_tuple(tuples, node);
        double until = listed.status >= NS_OLSR_SYMMETRIC ? now + message->lifetime : now;

        if (tuple ? until < tuple->until || tuple->until <= now : until > now)
            forget_routes(self);
        node->is_removed &= until <= now;
        if (tuple) {
            tuple->until = until;
        } else if (until > now) {
            node->place = (uint32_t)tuples->count;
            NS_PUSH(*tuples, (struct ns_olsr_tuple){node, until});
        }
    }
}

/* Moves a time on which routes depend. They outlast only its extension. */
static void set_time(struct ns_olsr *self, double *time, double until)
{
    if (*time <= ns_olsr_now(self) || until < *time)
        forget_routes(self);
    *time = until;
}

/* Sections 7.1.1 and 8.4.1: what a HELLO says of the link to this node. */
static void learn_status(struct ns_olsr *self, struct ns_olsr_link *link,
                         enum ns_olsr_status status, double until)
{
    double now = ns_olsr_now(self);

    if (status == NS_OLSR_LOST) {
        set_time(self, &link->symmetric_until, now);
    } else if (link->lost_until <= now) {
        set_time(self, &link->symmetric_until, until);
        link->until = until + ns_olsr_hold_time(self);
    }
    if (status == NS_OLSR_RELAY)
        set_time(self, &link->selector_until, until);
}

static void take_hello(struct ns_olsr *self, const struct ns_olsr_message *hello)
{
    struct ns_olsr_link *link = obtain_link(self, ns_olsr_obtain(self, hello->origin));
    double now = ns_olsr_now(self), until = now + hello->lifetime;

    if (!ns_olsr_is_symmetric(link, now)) { /* section 8.5 */
        link->two_hops.count = 0;
        link->selector_until = 0;
        link->symmetric_since = now;
    }
    if (link->willingness != hello->willingness)
        forget_routes(self);
    link->willingness = hello->willingness;
    link->heard_until = until;
    link->node->is_removed = false;
    for (size_t i = 0; i < hello->count; i++)
        if (hello->listed[i].node == self->routing.radio->address)
            learn_status(self, link, hello->listed[i].status, until);
    link->until = fmax(link->until, until);
    if (ns_olsr_is_symmetric(link, now))
        learn_tuples(self, &link->two_hops, hello);
}

/* Section 19 */
static bool is_newer(uint16_t number, uint16_t other)
{
    return number != other && (uint16_t)(number - other) <= INT16_MAX;
}

/* Section 9.5 */
static void take_tc(struct ns_olsr *self, struct ns_olsr_node *origin,
                    const struct ns_olsr_message *tc)
{
    remove_expired(&origin->advertised, ns_olsr_now(self));
    if (origin->advertised.count > 0 && origin->ansn != tc->ansn) {
        if (is_newer(origin->ansn, tc->ansn))
            return;
        origin->advertised.count = 0;
        forget_routes(self);
    }
    origin->ansn = tc->ansn;
    learn_tuples(self, &origin->advertised, tc);
}

/* If the message is new, it is remembered. */
static bool is_duplicate(struct ns_olsr_node *origin, uint16_t id, double now)
{
    struct ns_olsr_duplicate *seen = origin->duplicates.items;
    size_t old = origin->duplicates.count;

    for (; old > 0 && seen[old - 1].until > now; old--)
        if (seen[old - 1].id == id)
            return true;
    if (old > 0) {
        origin->duplicates.count -= old;
        memmove(seen, seen + old, origin->duplicates.count * sizeof *seen);
    }
    NS_PUSH(origin->duplicates, (struct ns_olsr_duplicate){id, now + DUPLICATE_HOLD_TIME});
    return false;
}

/* Section 3.4.1. Only the first copy from a symmetric neighbour is considered. */
static void hear_tc(struct ns_olsr *self, const struct ns_olsr_reader *reader,
                    struct ns_olsr_message *tc, const struct ns_packet *packet)
{
    const struct ns_olsr_node *sender = ns_olsr_find(self, packet->src.node);
    double now = ns_olsr_now(self);

    if (!sender || !ns_olsr_is_symmetric(sender->link, now))
        return;

    struct ns_olsr_node *origin = ns_olsr_obtain(self, tc->origin);

    if (is_duplicate(origin, tc->id, now))
        return;
    ns_olsr_read_list(reader, tc);
    take_tc(self, origin, tc);
    if (tc->ttl > 1 && ns_olsr_is_selector(sender->link, now)) {
        tc->ttl--;
        tc->hops++;
        ns_olsr_pass_on(self, tc, packet);
    }
}

void ns_olsr_hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    struct ns_olsr *self = (struct ns_olsr *)routing;
    struct ns_olsr_message message;

    if (packet->type != &ns_olsr_type)
        return;
    for (struct ns_olsr_reader reader = ns_olsr_reader_of(packet);
         ns_olsr_read(&reader, &message);) {
        if (message.ttl == 0 || message.origin == routing->radio->address)
            continue;
        if (message.kind == NS_OLSR_TC) {
            hear_tc(self, &reader, &message, packet);
        } else {
            ns_olsr_read_list(&reader, &message);
            take_hello(self, &message);
        }
    }
}

void ns_olsr_lose_link(struct ns_olsr *self, int32_t neighbour)
{
    struct ns_olsr_link *link = obtain_link(self, ns_olsr_obtain(self, neighbour));
    double now = ns_olsr_now(self);

    link->until = link->lost_until = now + ns_olsr_hold_time(self);
    set_time(self, &link->symmetric_until, now);
    for (size_t i = 0; i < self->nodes.count; i++)
        if (self->nodes.items[i]->given.next_hop == neighbour)
            self->nodes.items[i]->given.until = 0;
}

void ns_olsr_release_sets(struct ns_olsr *self)
{
    for (size_t i = 0; i < self->nodes.count; i++) {
        const struct ns_olsr_node *node = self->nodes.items[i];

        free(node->advertised.items);
        free(node->duplicates.items);
        if (node->link)
            free(node->link->two_hops.items);
    }
    ns_id_map_release(&self->places);
    free(self->nodes.items);
    free(self->links.items);
}

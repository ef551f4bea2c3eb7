/* The routes that a speaker uses, and the rotation of packets over several next hops. */
#include "routing/speaker.h"

/* The last slot is never empty. The route entry keeps the position. */
struct ns_rotation {
    uint32_t length, room;
    uint16_t slots[]; /* neighbours, or NS_NO_NEIGHBOUR */
};

static void remove_hops(struct ns_rotation *rotation, const struct ns_speaker_route *route)
{
    for (uint32_t i = 0; i < rotation->length; i++)
        if (ns_speaker_route_has(route, rotation->slots[i]))
            rotation->slots[i] = NS_NO_NEIGHBOUR;
    while (rotation->length > 0 && rotation->slots[rotation->length - 1] == NS_NO_NEIGHBOUR)
        rotation->length--;
}

static void append_hops(struct ns_destination *destination, const struct ns_speaker_route *route,
                        struct ns_arena *arena)
{
    struct ns_rotation *rotation = destination->rotation;
    uint32_t length = rotation ? rotation->length : 0, needed = length + route->count;

    if (!rotation || needed > rotation->room) {
        rotation = ns_arena_alloc(arena, 1, sizeof *rotation + 2 * sizeof(uint16_t) * needed);
        rotation->room = 2 * needed;
        if (destination->rotation)
            memcpy(rotation->slots, destination->rotation->slots, length * sizeof(uint16_t));
        destination->rotation = rotation;
    }
    memcpy(rotation->slots + length, route->hops, route->count * sizeof(uint16_t));
    rotation->length = needed;
}

/* When the kind of route changes, ns-2 removes the hops that the old kind has now, and not those
 * that it put in. So a direct link stays in the rotation when it fails. */
static void update_rotation(struct ns_destination *destination, const struct ns_speaker_route *next,
                            const struct ns_speaker_route *direct, struct ns_arena *arena)
{
    const struct ns_speaker_route *old = &destination->in_use;

    if (destination->rotation && old->count > 0) {
        if (next->count > 0 && next->is_direct != old->is_direct)
            old = old->is_direct ? direct : &destination->learned;
        remove_hops(destination->rotation, old);
    }
    if (destination->rotation || next->count > 1)
        append_hops(destination, next, arena);
}

static bool prefers_direct(const struct ns_speakers *protocol,
                           const struct ns_speaker_route *direct,
                           const struct ns_destination *destination)
{
    const struct ns_speaker_route *learned = &destination->learned;

    if (direct->count == 0 || learned->count == 0)
        return direct->count > 0;
    if (protocol->direct_preference != protocol->preference)
        return protocol->direct_preference < protocol->preference;
    if (direct->metric != learned->metric)
        return direct->metric < learned->metric;
    return destination->in_use.is_direct;
}

static bool has_same_hops(const struct ns_speaker_route *a, const struct ns_speaker_route *b)
{
    if (a->count != b->count || a->is_direct != b->is_direct)
        return false;
    for (uint16_t i = 0; i < a->count; i++)
        if (a->hops[i] != b->hops[i])
            return false;
    return true;
}

bool ns_speaker_choose(struct ns_speaker *speaker, size_t id)
{
    struct ns_sim *sim = speaker->agent.object.sim;
    struct ns_destination *destination = &speaker->table[id];
    struct ns_speaker_route *in_use = &destination->in_use;
    struct ns_speaker_route direct = {.hops = &destination->neighbour, .is_direct = true};

    if (destination->neighbour != NS_NO_NEIGHBOUR) {
        direct.count = speaker->neighbours[destination->neighbour].is_up;
        direct.metric = speaker->neighbours[destination->neighbour].link->cost;
    }

    const struct ns_speaker_route *next =
        prefers_direct(speaker->protocol, &direct, destination) ? &direct : &destination->learned;
    bool has_new_metric = next->count > 0 && next->metric != in_use->metric;

    in_use->metric = next->metric;
    if (has_same_hops(next, in_use))
        return has_new_metric;
    update_rotation(destination, next, &direct, &sim->arena);
    memcpy(in_use->hops, next->hops, next->count * sizeof *next->hops);
    in_use->count = next->count;
    in_use->is_direct = next->is_direct;
    ns_network_forget_route(sim->network, speaker->agent.node, (int32_t)id);
    return true;
}

static void rotate_over(struct ns_route_entry *entry, const struct ns_speaker *speaker,
                        const struct ns_rotation *rotation)
{
    ns_route_branch(entry, NS_ROUTE_ROTATE);
    for (uint32_t i = 0; i < rotation->length; i++) {
        uint16_t slot = rotation->slots[i];
        struct ns_link *link = slot == NS_NO_NEIGHBOUR ? NULL : speaker->neighbours[slot].link;

        ns_route_add(entry, link ? &link->interface : NULL, link ? link->to : entry->node);
    }
}

bool ns_speakers_resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    const struct ns_speakers *protocol = (struct ns_speakers *)router;

    if (!protocol->at)
        return ns_static_resolve(router, entry);

    const struct ns_speaker *speaker = protocol->at[entry->node->id];
    const struct ns_destination *destination = &speaker->table[entry->destination];

    if (destination->rotation && destination->rotation->length > 0)
        rotate_over(entry, speaker, destination->rotation);
    else if (destination->in_use.count > 0)
        ns_route_over(entry, speaker->neighbours[destination->in_use.hops[0]].link);
    return ns_route_has_next_hop(entry);
}

void ns_speakers_measure(struct ns_router *router, struct ns_node *node, struct ns_route_row *row)
{
    const struct ns_speakers *protocol = (struct ns_speakers *)router;

    if (protocol->at)
        row->cost = protocol->at[node->id]
                        ->table[ns_id_at(router->object.sim, row->destination)]
                        .in_use.metric;
}

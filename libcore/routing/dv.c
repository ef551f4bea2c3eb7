/* Distance-vector routing, with split horizon and poisoned reverse. Offers never expire, and a
 * route stays until a better one comes. */
#include <stdio.h>

#include "net/group.h"
#include "routing/speaker.h"
#include "sim/table_order.h"

struct speaker {
    struct ns_speaker base;
    double *offers; /* for each destination, the metric through each neighbour */
};

struct dv {
    struct ns_speakers speakers;
    double interval, infinity;
    uint32_t header;
};

struct update {
    size_t count;
    double metrics[];
};

static const void *unpack_update(const struct ns_packet *packet, struct ns_arena *arena)
{
    const struct update *update = ns_packet_transport(packet, packet->transport);
    struct ns_numbers *metrics = ns_arena_alloc(arena, 1, sizeof *metrics);

    *metrics = (struct ns_numbers){update->metrics, update->count};
    return metrics;
}

static const struct ns_attr update_fields[] = {
    {NS_ARGUMENT("metrics", struct ns_numbers), NS_READ_ONLY(NS_PLAIN), NULL,
     "The distance that its sender offers to each node, in order of id"},
    {0},
};

const struct ns_packet_type ns_dv_update_type = {.name = "rtProtoDV",
                                                 .fields = update_fields,
                                                 .unpack = unpack_update,
                                                 .doc = "An update of distance-vector routing"};

static const struct dv *dv_of(const struct speaker *speaker)
{
    return (const struct dv *)speaker->base.protocol;
}

static double *offers_for(const struct speaker *speaker, size_t destination)
{
    return speaker->offers + destination * speaker->base.neighbour_count;
}

static void send_update(struct speaker *speaker, uint16_t neighbour)
{
    const struct dv *dv = dv_of(speaker);
    size_t count = dv->speakers.node_count, to = ns_neighbour_id(&speaker->base, neighbour);
    struct ns_packet *packet = ns_speaker_new_packet(&speaker->base, to, (int64_t)count);
    struct update *update = ns_packet_header(packet, dv->header);

    update->count = count;
    for (size_t id = 0; id < count; id++) {
        const struct ns_speaker_route *route = &speaker->base.table[id].in_use;
        bool is_offered = route->count > 0 && !ns_speaker_route_has(route, neighbour);

        update->metrics[id] = is_offered ? route->metric : dv->infinity;
    }
    update->metrics[speaker->base.agent.node->id] = 0;
    packet->transport = dv->header;
    ns_speaker_send(&speaker->base, to, packet);
}

static void send_updates(struct speaker *speaker)
{
    for (uint16_t i = 0; i < speaker->base.neighbour_count; i++)
        if (speaker->base.neighbours[i].link->is_up)
            send_update(speaker, i);
}

/* Adds the neighbours that offer the route's metric, or without multipath the first of them. ns-2
 * has them in a Tcl table of the names of the links' objects. */
static void add_best(const struct ns_speaker *speaker, const double *offers,
                     struct ns_speaker_route *route)
{
    struct ns_table_order order = {0};
    char name[32];

    for (uint16_t i = 0; i < speaker->neighbour_count; i++) {
        if (offers[i] != route->metric)
            continue;
        snprintf(name, sizeof name, "_o%zu", speaker->neighbours[i].handle);
        ns_table_order_add(&order, name, &speaker->neighbours[i]);
    }
    ns_table_order_sort(&order);
    for (size_t i = 0; i < order.entries.count; i++) {
        const struct ns_neighbour *neighbour = order.entries.items[i].item;
        uint16_t hop = (uint16_t)(neighbour - speaker->neighbours);

        if ((route->count == 0 || speaker->protocol->multipath) &&
            !ns_speaker_route_has(route, hop))
            route->hops[route->count++] = hop;
    }
    free(order.entries.items);
}

/* The next hops that are still among the best keep their order, unless the first is not. */
static void keep_best(struct ns_speaker_route *route, const double *offers)
{
    uint16_t count = route->count > 0 && offers[route->hops[0]] == route->metric ? route->count : 0;

    route->count = 0;
    for (uint16_t i = 0; i < count; i++)
        if (offers[route->hops[i]] == route->metric)
            route->hops[route->count++] = route->hops[i];
}

static void learn(struct speaker *speaker, size_t destination)
{
    struct ns_speaker_route *learned = &speaker->base.table[destination].learned;
    const double *offers = offers_for(speaker, destination);
    size_t equals = 0;

    learned->metric = dv_of(speaker)->infinity;
    for (uint16_t i = 0; i < speaker->base.neighbour_count; i++) {
        if (offers[i] < learned->metric) {
            learned->metric = offers[i];
            equals = 0;
        }
        equals += offers[i] == learned->metric;
    }
    if (learned->metric >= dv_of(speaker)->infinity)
        return;
    keep_best(learned, offers);
    if (learned->count < (speaker->base.protocol->multipath ? equals : 1))
        add_best(&speaker->base, offers, learned);
}

/* Returns whether the route in use has changed. */
static bool review(struct speaker *speaker, size_t destination)
{
    if ((int64_t)destination == speaker->base.agent.node->id)
        return false;
    learn(speaker, destination);
    return ns_speaker_choose(&speaker->base, destination);
}

/* Takes a neighbour's metrics, or with NULL withdraws its offers. Returns whether any is new. */
static bool take_offers(struct speaker *speaker, uint16_t neighbour, const double *metrics)
{
    const struct dv *dv = dv_of(speaker);
    double cost = speaker->base.neighbours[neighbour].link->cost;
    bool changed = false;

    for (size_t id = 0; id < dv->speakers.node_count; id++) {
        double offer =
            metrics && metrics[id] + cost < dv->infinity ? metrics[id] + cost : dv->infinity;

        changed |= offer != offers_for(speaker, id)[neighbour];
        offers_for(speaker, id)[neighbour] = offer;
    }
    return changed;
}

static bool review_routes(struct speaker *speaker)
{
    bool changed = false;

    for (size_t id = 0; id < speaker->base.protocol->node_count; id++)
        changed |= review(speaker, id);
    return changed;
}

static void speaker_receive(struct ns_agent *agent, const struct ns_packet *packet)
{
    struct speaker *speaker = (struct speaker *)agent;
    uint16_t neighbour =
        speaker->base.table[ns_id_at(agent->object.sim, packet->src.node)].neighbour;
    const struct update *update = ns_packet_transport(packet, dv_of(speaker)->header);

    ns_agent_discard(agent, packet);
    if (neighbour != NS_NO_NEIGHBOUR && update &&
        take_offers(speaker, neighbour, update->metrics) && review_routes(speaker))
        send_updates(speaker);
    ns_routes_changed(agent->node);
}

static void on_timer(struct ns_timer *timer)
{
    struct speaker *speaker = NS_OWNER(timer, struct speaker, base.timer);
    struct ns_sim *sim = speaker->base.agent.object.sim;

    send_updates(speaker);
    ns_speaker_wait(&speaker->base,
                    dv_of(speaker)->interval *
                        (0.9 + (1.1 - 0.9) * ns_rng_coarse_uniform(&sim->routing_rng)));
}

/* A neighbour that is back gets an update, even if no route has changed. */
static void look_at_links(struct speaker *speaker)
{
    struct ns_neighbour *neighbours = speaker->base.neighbours;
    bool *is_back = ns_alloc(speaker->base.neighbour_count, sizeof *is_back);

    for (uint16_t i = 0; i < speaker->base.neighbour_count; i++) {
        if (neighbours[i].is_up && !neighbours[i].link->is_up)
            take_offers(speaker, i, NULL);
        is_back[i] = !neighbours[i].is_up && neighbours[i].link->is_up;
        neighbours[i].is_up = neighbours[i].link->is_up;
    }

    bool changed = review_routes(speaker);

    for (uint16_t i = 0; i < speaker->base.neighbour_count; i++)
        if (changed ? neighbours[i].is_up : is_back[i])
            send_update(speaker, i);
    free(is_back);
}

static void dv_links_changed(struct ns_router *router, struct ns_node *const *nodes, size_t count)
{
    const struct ns_speakers *speakers = (struct ns_speakers *)router;

    for (size_t i = 0; i < count; i++) {
        look_at_links((struct speaker *)speakers->at[nodes[i]->id]);
        ns_routes_changed(nodes[i]);
    }
}

static const struct ns_model speaker_model = {
    .kind = NS_KIND_AGENT,
    .name = "dv",
    .parent = &ns_agent_model,
    .size = sizeof(struct speaker),
    .ops = &(const struct ns_agent_ops){.type = &ns_dv_update_type, .receive = speaker_receive},
};

static void dv_start(struct ns_object *object)
{
    struct dv *dv = (struct dv *)object;
    struct ns_sim *sim = object->sim;
    size_t count = ns_node_count(sim);

    dv->header = ns_pool_add_header(&sim->packets, &ns_dv_update_type,
                                    sizeof(struct update) + count * sizeof(double));
    if (!ns_speakers_start(&dv->speakers, &speaker_model, on_timer))
        return;
    for (size_t id = 0; id < count; id++) {
        struct speaker *speaker = (struct speaker *)dv->speakers.at[id];

        speaker->offers =
            ns_arena_alloc(&sim->arena, count * speaker->base.neighbour_count, sizeof(double));
        for (uint16_t i = 0; i < speaker->base.neighbour_count; i++)
            take_offers(speaker, i, NULL);
    }
}

static const struct ns_attr dv_attrs[] = {
    {NS_FIELD(struct dv, interval), NS_SECONDS, "2s", "1us", NS_MAX_TIME, "advertInterval",
     "Mean time between a node's periodic routing updates"},
    {NS_FIELD(struct dv, infinity), NS_PLAIN, "32", "2", "1e15", "INFINITY",
     "Path cost at which a destination counts as unreachable", NS_FIXED},
    {0},
};

const struct ns_model ns_dv_model = {
    .kind = NS_KIND_ROUTING,
    .name = "dv",
    .ns2 = "Agent/rtProto/DV",
    .doc = "Distance vector: nodes learn their routes from their neighbours' packets",
    .parent = &ns_speakers_model,
    .size = sizeof(struct dv),
    .attrs = dv_attrs,
    .ops = &(const struct ns_router_ops){ns_speakers_resolve, ns_static_find_dead_end,
                                         dv_links_changed, ns_speakers_measure},
    .start = dv_start,
};

#include "satellite/space.h"

#include <inttypes.h>

#include "net/copies.h"

enum { HANDOFF_SEED = 12345 };

#define FIRST_INSTANT 0.001 /* s */

void ns_space_forget_routes(struct ns_space *space)
{
    for (size_t i = 0; i < space->resolved.count; i++)
        ns_route_forget(space->resolved.items[i]);
    space->resolved.count = 0;
}

/* Links change only with a computation, so its graph can wait until a packet needs it. */
const struct ns_sat_graph *ns_space_graph(struct ns_space *space)
{
    space->graph.counts_hops = space->metric == NS_BY_HOPS;
    space->graph.rounds_costs = space->wired_routing;
    if (space->is_stale)
        ns_sat_graph_build(&space->graph, space->router.object.sim,
                           space->computed_at + space->time_advance);
    space->is_stale = false;
    return &space->graph;
}

/* A way that is gone keeps its interface. On a channel, the packet is then for every listener,
 * which the node's own id stands for. */
static void fill_ways(struct ns_space *space)
{
    size_t count = ns_space_graph(space)->vertices.count;

    if (space->way_nodes != count) {
        free(space->ways);
        space->ways = ns_alloc(count * count, sizeof *space->ways);
        space->way_nodes = count;
    }
    for (size_t from = 0; from < count; from++) {
        struct ns_sat_way *ways = space->ways + from * count;

        ns_sat_graph_search(&space->graph, (int32_t)from, NS_NO_NODE);
        for (size_t to = 0; to < count; to++) {
            if (space->graph.vertices.items[to].way.interface)
                ways[to] = space->graph.vertices.items[to].way;
            else if (ns_sat_interface_of(ways[to].interface))
                ways[to].neighbour = (int32_t)from;
        }
    }
}

static void compute_as_at(struct ns_space *space, double time)
{
    space->computed_at = time;
    space->is_stale = true;
    ns_space_forget_routes(space);
    if (space->wired_routing && !space->per_packet)
        fill_ways(space);
}

void ns_space_compute_routes(struct ns_space *space)
{
    const struct ns_sim *sim = space->router.object.sim;

    if (space->skips_first && sim->now < FIRST_INSTANT)
        return;
    compute_as_at(space, sim->now);
    if (!sim->checked)
        ns_space_graph(space); /* more links may come */
}

static struct ns_sat_way find_way(struct ns_space *space, int32_t from, int32_t to)
{
    if (space->per_packet && space->computed_at != space->router.object.sim->now)
        compute_as_at(space, space->router.object.sim->now);

    const struct ns_sat_graph *graph = ns_space_graph(space);

    if ((size_t)from >= graph->vertices.count || (size_t)to >= graph->vertices.count)
        return (struct ns_sat_way){0};
    if (space->ways && !space->per_packet)
        return space->ways[(size_t)from * space->way_nodes + (size_t)to];
    ns_sat_graph_search(&space->graph, from, to);
    return graph->vertices.items[to].way;
}

static bool is_repeater(const struct ns_node *node)
{
    return node->sat && node->sat->role == NS_REPEATER;
}

static bool resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    struct ns_space *space = (struct ns_space *)router;
    struct ns_sat_way way = find_way(space, (int32_t)entry->node->id, entry->destination);

    if (!way.interface || is_repeater(entry->node))
        return false;
    ns_route_forward(entry, way.interface, ns_node_at(router->object.sim, (size_t)way.neighbour));
    NS_PUSH(space->resolved, entry);
    return true;
}

/* Where satellites move, a route may yet come to any node that has an interface. */
static struct ns_route_entry *find_dead_end(struct ns_router *router,
                                            struct ns_route_entry **entries, size_t count)
{
    const struct ns_sim *sim = router->object.sim;
    bool moves = ns_has_polar_satellites(sim);

    for (size_t i = 0; i < count && !sim->is_lenient; i++) {
        const struct ns_node *from = entries[i]->node;
        const struct ns_node *to = ns_node_at(sim, (size_t)entries[i]->destination);

        if (entries[i]->action == NS_ROUTE_UNKNOWN &&
            (moves ? !from->interfaces || !to->interfaces || is_repeater(from) || is_repeater(to)
                   : !resolve(router, entries[i])))
            return entries[i];
    }
    return NULL;
}

static void links_changed(struct ns_router *router, struct ns_node *const *nodes, size_t count)
{
    (void)nodes;
    (void)count;
    ns_space_compute_routes((struct ns_space *)router);
}

struct ns_space *ns_space_of(struct ns_sim *sim, struct ns_error *err)
{
    const struct ns_router *router = ns_network_of(sim)->router;

    if (!router)
        return (struct ns_space *)ns_create(sim, ns_class_of(sim, &ns_space_model), NULL, NULL,
                                            err);
    if (ns_is_a(&router->object, &ns_space_model))
        return (struct ns_space *)router;
    ns_fail(err, "satellites do not work with the %s routing of line %" PRId64,
            ns_model_of(&router->object)->name, router->object.where.line);
    ns_hint(err, "leave it out, or choose the routing 'satellite'");
    return NULL;
}

static void space_init(struct ns_object *object)
{
    struct ns_space *space = (struct ns_space *)object;

    space->computed_at = NAN;
    ns_rng_seed(&space->handoff_rng, HANDOFF_SEED);
    ns_rng_skip_substreams(&space->handoff_rng, object->sim->replication);
}

static int space_check(struct ns_object *object, struct ns_error *err)
{
    struct ns_space *space = (struct ns_space *)object;

    for (size_t id = 0; id < ns_node_count(object->sim); id++) {
        for (struct ns_interface *each = ns_node_at(object->sim, id)->interfaces; each;
             each = each->next) {
            if (!ns_link_of(each) && !ns_sat_interface_of(each)) {
                ns_fail(err, "node %zu has a radio or is on a LAN, in a network with satellites",
                        id);
                return ns_hint(err, "satellite routing knows only satellite links and "
                                    "point-to-point links");
            }
        }
    }
    if (object->sim->objects[NS_KIND_MULTICAST].count > 0)
        return ns_fail(err, "multicast does not work in a network with satellites");
    if (space->wired_routing)
        ns_copies_enable(object->sim);
    if (isnan(space->computed_at))
        ns_space_compute_routes(space);
    else if (space->wired_routing)
        compute_as_at(space, space->computed_at);
    return 0;
}

static void space_start(struct ns_object *object)
{
    ns_space_forget_routes((struct ns_space *)object);
    ns_handoffs_start(object->sim);
}

static void report_hops(struct ns_object *object)
{
    const struct ns_space *space = (struct ns_space *)object;

    for (size_t i = 0; i < space->hops.values.count; i++)
        ns_sat_hop_report(object->sim, space->hops.values.items[i]);
}

static void space_release(struct ns_object *object)
{
    struct ns_space *space = (struct ns_space *)object;

    ns_sat_graph_release(&space->graph);
    ns_map_release(&space->hops);
    free(space->resolved.items);
    free(space->ways);
}

static int compute(struct ns_call *call, struct ns_error *err)
{
    (void)err;
    ns_space_compute_routes((struct ns_space *)call->object);
    return 0;
}

static const char *const metrics[] = {"delay", "hops", NULL};

static const struct ns_attr space_attrs[] = {
    {NS_FIELD(struct ns_space, metric), NS_CHOICE(metrics, "delay"), NULL,
     "What a hop by satellite costs: its delay in seconds, or 1; a point-to-point link has its "
     "own cost",
     NS_FIXED},
    {NS_FIELD(struct ns_space, per_packet), NS_FLAG(false), NULL,
     "Find the route of each packet from the delays of that moment, and not only when a link "
     "changes",
     NS_FIXED},
    {NS_FIELD(struct ns_space, time_advance), NS_SECONDS, "0", "0", NS_MAX_TIME, NULL,
     "How long the earth and the satellites have been moving when the run starts", NS_FIXED},
    {NS_FIELD(struct ns_space, wired_routing), NS_FLAG(false), NULL,
     "Copy the quirks of ns-2's -wiredRouting ON: hops by satellite leave the TTL alone, and a "
     "packet that has lost its route goes to every listener of its last interface",
     NS_FIXED},
    {NS_FIELD(struct ns_space, skips_first), NS_FLAG(false), NULL,
     "Compute no routes in the first millisecond of the run", NS_FIXED},
    {0},
};

static const struct ns_command space_commands[] = {
    {"compute", compute, .doc = "Compute the routes from the links and the delays of this moment"},
    {0},
};

const struct ns_model ns_space_model = {
    .kind = NS_KIND_ROUTING,
    .name = "satellite",
    .doc = "Shortest paths over satellites and links, recomputed at once after each hand-off; the "
           "default in a network with satellites",
    .parent = &ns_router_model,
    .size = sizeof(struct ns_space),
    .attrs = space_attrs,
    .commands = space_commands,
    .ops = &(const struct ns_router_ops){resolve, find_dead_end, .links_changed = links_changed},
    .init = space_init,
    .check = space_check,
    .start = space_start,
    .finish = report_hops,
    .release = space_release,
};

/* Routing in Lua, for wired nodes. One object speaks for them all, so its hooks and tools name the
 * node. Its answers are kept until it forgets them. */
#include "lua/instance.h"
#include "lua/objects.h"
#include "lua/slots.h"
#include "net/group.h"
#include "routing/static.h"

enum { NEXT_HOP = NS_ROLE_HOOKS, HEAR, LINKS_CHANGED };

struct routing {
    struct ns_static shortest; /* only to check, before the run, that there are paths */
    struct speaker **speakers; /* by node, once the run has started */
    int64_t nodes;
};

struct speaker {
    struct ns_agent agent;
    const struct ns_instance *instance;
    int64_t packets;
};

static void refuse_hop(struct ns_runtime *runtime, const struct ns_route_entry *entry)
{
    struct ns_error err;

    ns_fail(&err, "next_hop(%d, %d) returns something that is no neighbour of the node",
            (int)entry->node->id, entry->destination);
    ns_call_refuse(runtime, err.cause, "return the id of one, or nil if there is no route");
}

static bool resolve(struct ns_router *router, struct ns_route_entry *entry)
{
    const struct ns_instance *instance = ns_instance_of(&router->object);
    const struct routing *self = (struct routing *)router;
    struct ns_sim *sim = router->object.sim;

    if (!self->speakers)
        return ns_static_resolve(router, entry);

    lua_State *lua = ns_hook_begin(instance, NEXT_HOP);

    lua_pushinteger(lua, entry->node->id);
    lua_pushinteger(lua, entry->destination);
    ns_hook_call(instance, NEXT_HOP, 2);

    int is_whole = 0;
    lua_Integer id = lua_tointegerx(lua, -1, &is_whole);
    struct ns_link *link = is_whole && id >= 0 && id < self->nodes
                               ? ns_link_to(entry->node, ns_node_at(sim, (size_t)id))
                               : NULL;

    if (link)
        ns_route_over(entry, link);
    else if (lua_toboolean(lua, -1))
        refuse_hop(instance->module->runtime, entry);
    ns_call_end(instance->module->runtime);
    return link != NULL;
}

static void *push_node(lua_State *lua, const void *node)
{
    lua_pushinteger(lua, ((const struct ns_node *)node)->id);
    return NULL;
}

static void links_changed(struct ns_router *router, struct ns_node *const *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ns_hook_defer(ns_instance_of(&router->object), LINKS_CHANGED, push_node, nodes[i]);
}

static void *push_arrival(lua_State *lua, const void *packet)
{
    lua_pushinteger(lua, ns_id_at(ns_lua_sim(lua), ((const struct ns_packet *)packet)->dst.node));
    return ns_lua_push_copy(lua, packet);
}

static void speaker_receive(struct ns_agent *agent, const struct ns_packet *packet)
{
    ns_agent_discard(agent, packet);
    ns_hook_defer(((struct speaker *)agent)->instance, HEAR, push_arrival, packet);
}

static struct ns_node *node_at(lua_State *lua, int index)
{
    return (struct ns_node *)ns_lua_object(lua, index, NS_KIND_NODE);
}

/* self:neighbours(node) gives a list of tables, with id, cost and is_up. */
static int tool_neighbours(lua_State *lua)
{
    ns_lua_self(lua, &ns_routing_role);

    const struct ns_node *node = node_at(lua, 2);

    lua_newtable(lua);
    for (size_t i = 0; i < node->links.count; i++) {
        const struct ns_link *link = node->links.items[i];

        ns_lua_push_value(lua,
                          NS_TABLE_OF(NS_INT_AT("id", link->to->id), NS_REAL_AT("cost", link->cost),
                                      NS_BOOL_AT("is_up", link->is_up)));
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* self:forget(node, destination), or self:forget() for every route. */
static int tool_forget(lua_State *lua)
{
    struct ns_network *network = ns_lua_self(lua, &ns_routing_role)->object->sim->network;

    ns_lua_need_freedom(lua, "forget a route");
    if (lua_isnone(lua, 2)) {
        ns_lua_charge_work(lua, (double)network->routes.values.count);
        ns_network_forget_routes(network);
    } else {
        ns_network_forget_route(network, node_at(lua, 2), (int32_t)node_at(lua, 3)->id);
    }
    if (network->replicator)
        network->replicator->routes_forgotten(network->replicator);
    return 0;
}

/* Gives the packets from one speaker to another a route of their own, which no router decides. */
static void pin(struct ns_flow *flow, struct ns_link *link)
{
    flow->first_route =
        ns_network_private_route(link->object.sim->network, link->from, link->to->address);
    ns_route_over(flow->first_route, link);
}

/* self:send(packet, node, neighbour) */
static int tool_send(lua_State *lua)
{
    const struct routing *self = (struct routing *)ns_lua_self(lua, &ns_routing_role)->object;
    struct ns_sim *sim = ns_lua_sim(lua);
    const struct ns_node *from = node_at(lua, 3), *to = node_at(lua, 4);
    struct ns_link *link = ns_link_between(from, to, &ns_library_of(lua)->error);

    if (!link)
        ns_lua_raise(lua);
    ns_lua_need_freedom(lua, "send");

    struct speaker *speaker = self->speakers[from->id];
    struct ns_packet *draft = ns_lua_take_own(lua, 2);
    struct ns_packet *packet = ns_agent_new_packet(&speaker->agent, speaker->packets++, 0);

    ns_adopt_draft(&sim->packets, packet, draft);
    packet->dst = self->speakers[to->id]->agent.src;
    speaker->agent.totals = ns_network_flow(sim->network, &speaker->agent, packet);
    if (speaker->agent.totals->sent == 0)
        pin(speaker->agent.totals, link);
    ns_agent_send(&speaker->agent, packet);
    return 0;
}

static const struct ns_model speaker_model = {
    .kind = NS_KIND_AGENT,
    .name = "routing",
    .parent = &ns_agent_model,
    .size = sizeof(struct speaker),
    .ops = &(const struct ns_agent_ops){.type = &ns_lua_routing_type,
                                        .needs_no_peer = true,
                                        .receive = speaker_receive},
};

static void add_speakers(struct ns_object *object)
{
    struct routing *self = (struct routing *)object;
    struct ns_sim *sim = object->sim;
    struct ns_error err;

    self->speakers = ns_arena_alloc(&sim->arena, ns_node_count(sim), sizeof(struct speaker *));
    for (size_t id = 0; id < ns_node_count(sim); id++) {
        self->speakers[id] = (struct speaker *)ns_create(
            sim, ns_class_of(sim, &speaker_model), NULL,
            NS_TABLE_OF(NS_OBJECT_AT("node", &ns_node_at(sim, id)->object)), &err);
        if (!self->speakers[id]) {
            ns_sim_fail(sim, &err);
            return;
        }
        self->speakers[id]->instance = ns_instance_of(object);
    }
    ns_network_forget_routes(sim->network);
}

static int count_nodes(struct ns_object *object, struct ns_error *err)
{
    (void)err;
    ((struct routing *)object)->nodes = (int64_t)ns_node_count(object->sim);
    return 0;
}

static const struct ns_attr routing_vars[] = {
    {NS_FIELD(struct routing, nodes), NS_READ_ONLY(NS_PLAIN), NULL, "The number of nodes"},
    {0},
};

static const struct ns_model routing_model = {
    .kind = NS_KIND_ROUTING,
    .name = "routing",
    .parent = &ns_searching_model,
    .size = sizeof(struct routing),
    .vars = routing_vars,
    .check = count_nodes,
    .start = add_speakers,
};

static void prepare(lua_State *lua, struct ns_module *module)
{
    static const struct ns_router_ops ops = {resolve, ns_static_find_dead_end,
                                             .links_changed = links_changed};

    (void)lua;
    module->model.ops = &ops;
}

const struct ns_role ns_routing_role = {
    .name = "routing",
    .parent = &routing_model,
    .hooks = {"next_hop", "hear", "links_changed"},
    .needs_first_hook = true,
    .tools = (const luaL_Reg[]){{"neighbours", tool_neighbours},
                                {"forget", tool_forget},
                                {"packet", ns_lua_new_packet},
                                {"send", tool_send},
                                {0}},
    .prepare = prepare,
};

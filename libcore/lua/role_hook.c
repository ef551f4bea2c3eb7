/* A node hook in Lua. A packet passes unless the function drops it or holds it. */
#include "lua/instance.h"
#include "lua/slots.h"
#include "net/forward.h"
#include "net/hook.h"
#include "wireless/channel.h"

struct point {
    struct ns_hook hook;
    struct ns_instance *instance;
};

/* A packet that is at a point, or has been taken there. */
struct ns_held_packet {
    struct ns_event release;
    struct point *point;
    struct ns_passage passage;
    bool is_taken; /* else this struct is on the stack of run_function() */
    struct ns_held_packet *next_spare;
};

struct node_hook {
    struct ns_object object;
    struct ns_node *node, *first_node;
    struct point points[NS_HOOK_POINTS];
    struct ns_held_packet *spare;
};

static struct node_hook *owner_of(const struct ns_held_packet *held)
{
    return (struct node_hook *)held->point->instance->object;
}

static void recycle(struct ns_held_packet *held)
{
    held->next_spare = owner_of(held)->spare;
    owner_of(held)->spare = held;
}

/* The node that has sent the packet to this one. A link's interface is its sending end. */
static int32_t previous_hop(const struct ns_node *node, const struct ns_passage *passage)
{
    if (passage->interface->peer)
        return (int32_t)passage->interface->node->id;
    return ns_id_at(node->object.sim, ns_air_of(ns_radio_of(node), passage->packet)->transmitter);
}

/* Returns how many it has pushed. */
static int push_neighbours(lua_State *lua, const struct ns_hook *hook,
                           const struct ns_passage *passage)
{
    if (hook->point != NS_EGRESS)
        lua_pushinteger(lua, previous_hop(hook->node, passage));
    if (hook->point == NS_EGRESS || hook->point == NS_OVERHEAR)
        lua_pushinteger(lua, ns_id_at(hook->node->object.sim, passage->next_hop));
    return hook->point == NS_OVERHEAR ? 2 : 1;
}

static enum ns_verdict run_function(struct ns_hook *hook, struct ns_passage *passage)
{
    struct ns_held_packet passing = {.point = (struct point *)hook, .passage = *passage};
    struct ns_instance *instance = passing.point->instance;
    struct ns_runtime *runtime = instance->module->runtime;
    int function = NS_ROLE_HOOKS + (int)hook->point;

    if (!instance->self) /* the callback that has made it has not returned yet */
        return NS_PASS;

    void *handle = hook->point == NS_OVERHEAR
                       ? ns_slot_fill(runtime, passage->packet, NS_HOLD_VIEW, NULL)
                       : ns_slot_fill(runtime, passage->packet, NS_HOLD_HOOK, instance);

    ns_slot_find(runtime, handle)->at_hook = &passing;
    lua_pushlightuserdata(ns_hook_begin(instance, function), handle);
    ns_hook_call(instance, function, 1 + push_neighbours(runtime->lua, hook, passage));
    if (!lua_isnil(runtime->lua, -1))
        ns_call_refuse(runtime, "a hook's function returns a value, which means nothing",
                       "the packet passes unless you call self:drop(packet) or self:hold(packet)");
    ns_call_end(runtime);

    struct ns_slot *slot = ns_slot_find(runtime, handle);

    if (!slot || slot->at_hook->is_taken)
        return NS_TAKEN;
    ns_slot_empty(runtime, slot);
    return NS_PASS;
}

static void on_release(struct ns_sim *sim, struct ns_event *event)
{
    struct ns_held_packet *held = (struct ns_held_packet *)event;

    (void)sim;
    recycle(held);
    ns_hook_resume(&held->point->hook, held->passage);
}

/* The slot of the second argument, whose packet no longer passes by itself. */
static struct ns_slot *take(lua_State *lua)
{
    const struct ns_instance *instance = ns_lua_self(lua, &ns_hook_role);
    struct ns_slot *slot = ns_lua_duty(lua, 2, instance);
    struct node_hook *self = (struct node_hook *)instance->object;
    struct ns_held_packet *held = self->spare;

    if (slot->at_hook->is_taken)
        return slot;
    if (held) {
        self->spare = held->next_spare;
    } else {
        held = ns_arena_alloc(&self->object.sim->arena, 1, sizeof *held);
        ns_charge_memory(ns_runtime_of(lua), sizeof *held);
    }
    *held = *slot->at_hook;
    held->is_taken = true;
    slot->at_hook = held;
    return slot;
}

/* self:hold(packet) */
static int tool_hold(lua_State *lua)
{
    take(lua);
    return 0;
}

/* self:release(packet, delay). It goes on in an event of its own, so that no agent gets a packet
 * while it is sending one. */
static int tool_release(lua_State *lua)
{
    double delay = lua_isnoneornil(lua, 3) ? 0 : ns_lua_seconds(lua, 3);
    struct ns_slot *slot = take(lua);

    slot->at_hook->release.fire = on_release;
    ns_sim_schedule(ns_lua_sim(lua), &slot->at_hook->release, delay);
    ns_slot_empty(ns_runtime_of(lua), slot);
    return 0;
}

/* self:drop(packet, why) */
static int tool_drop(lua_State *lua)
{
    const char *why = ns_lua_word(lua, 3, "hook");

    ns_lua_in_own_hook(lua, ns_lua_self(lua, &ns_hook_role), "drop a hook's packet");

    struct ns_slot *slot = take(lua);
    const struct ns_node *node = slot->at_hook->point->hook.node;

    recycle(slot->at_hook);
    ns_drop_at(node, ns_slot_empty(ns_runtime_of(lua), slot), why);
    return 0;
}

static int configure(struct ns_object *object, const struct ns_value *settings,
                     struct ns_error *err)
{
    struct node_hook *self = (struct node_hook *)object;
    struct ns_instance *instance = ns_instance_of(object);

    (void)settings;
    if (self->first_node)
        return self->node == self->first_node ? 0 : ns_fail(err, "a hook stays on its node");
    self->first_node = self->node;
    for (int point = 0; point < NS_HOOK_POINTS; point++) {
        self->points[point] =
            (struct point){{(enum ns_hook_point)point, .run = run_function}, instance};
        if (ns_has_hook(instance->module, NS_ROLE_HOOKS + point))
            ns_node_add_hook(self->node, &self->points[point].hook);
    }
    return 0;
}

static const struct ns_attr hook_attrs[] = {
    {NS_FIELD(struct node_hook, node), NS_REFERS(NS_KIND_NODE), NULL,
     "The node whose packets it sees", NS_REQUIRED | NS_FIXED},
    {0},
};

static const struct ns_model hook_model = {.kind = NS_KIND_HOOK,
                                           .name = "hook",
                                           .size = sizeof(struct node_hook),
                                           .attrs = hook_attrs,
                                           .configure = configure};

static void prepare(lua_State *lua, struct ns_module *module)
{
    for (int point = 0; point < NS_HOOK_POINTS; point++)
        if (ns_has_hook(module, NS_ROLE_HOOKS + point))
            return;
    ns_lua_refuse(lua, "add ingress, forward, egress or overhear",
                  "%s has no function that sees packets", module->model.name);
}

static struct ns_node *node_of(const struct ns_object *object)
{
    return ((const struct node_hook *)object)->node;
}

static void on_absorbed(const struct ns_slot *slot)
{
    if (slot->at_hook->is_taken)
        recycle(slot->at_hook);
}

const struct ns_role ns_hook_role = {
    .name = "hook",
    .parent = &hook_model,
    .hooks = {[NS_INGRESS] = "ingress",
              [NS_TRANSIT] = "forward",
              [NS_EGRESS] = "egress",
              [NS_OVERHEAR] = "overhear"},
    .tools =
        (const luaL_Reg[]){
            {"drop", tool_drop}, {"hold", tool_hold}, {"release", tool_release}, {0}},
    .prepare = prepare,
    .node_of = node_of,
    .on_absorbed = on_absorbed,
};

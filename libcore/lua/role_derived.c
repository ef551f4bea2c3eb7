/* An ad hoc module with a base: its model, and the hooks that see packets. */
#include "lua/derived.h"
#include "lua/objects.h"
#include "wireless/channel.h"

int ns_derived_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                        struct ns_error *err)
{
    const struct ns_adhoc_access *access = routing->ops->access;

    return packet->type == access->type && access->complete
               ? access->complete(routing, packet, receiver, err)
               : 0;
}

int32_t ns_derived_receiver(const struct ns_adhoc *routing, const struct ns_packet *packet,
                            enum ns_adhoc_point point)
{
    return point == NS_ADHOC_HEAR || point == NS_ADHOC_ROUTE
               ? routing->radio->address
               : ns_air_of(routing->radio, packet)->next_hop;
}

/* An instance has no `self` until the callback that has made it has returned. */
static bool listens(const struct ns_instance *instance, int hook)
{
    return ns_has_hook(instance->module, hook) && instance->self;
}

/* ARP's packets are not shown, nor the messages of other protocols. */
static bool is_shown(const struct ns_adhoc *routing, const struct ns_packet *packet)
{
    return packet->type->is_routing ? packet->type == routing->ops->access->type ||
                                          (packet->type == &ns_lua_routing_type &&
                                           ns_is_from_same_model(routing, packet))
                                    : packet->totals != NULL;
}

/* Returns how many it has pushed. */
static int push_nodes(lua_State *lua, const struct ns_adhoc *routing, enum ns_adhoc_point point,
                      const struct ns_packet *packet)
{
    const struct ns_sim *sim = routing->object.sim;
    const struct ns_air *air = ns_air_of(routing->radio, packet);

    if (point == NS_ADHOC_ROUTE && !ns_adhoc_is_from_neighbour(routing, packet))
        lua_pushnil(lua);
    else if (point == NS_ADHOC_ROUTE || point == NS_ADHOC_HEAR)
        lua_pushinteger(lua, ns_id_at(sim, ns_air_sender(air)));
    else
        lua_pushinteger(lua, ns_id_at(sim, air->next_hop));
    if (packet->type->is_routing)
        return 1;
    lua_pushinteger(lua, ns_id_at(sim, air->target));
    return 2;
}

static void call_with_packet(const struct ns_instance *instance, int hook, int arguments)
{
    struct ns_runtime *runtime = instance->module->runtime;

    ns_hook_call(instance, hook, arguments);
    if (!lua_isnil(runtime->lua, -1))
        ns_call_refuse(runtime, "a hook's function returns a value, which means nothing",
                       "the packet passes unless you call self:drop(packet) or self:hold(packet)");
}

/* Before the end of the hook's call. Returns whether the packet goes on. */
static bool take_back(struct ns_adhoc *routing, struct ns_runtime *runtime, struct ns_slot *slot)
{
    struct ns_error err;

    if (!slot || !slot->in_base.is_passing)
        return false;
    if (slot->in_base.is_changed &&
        ns_derived_complete(routing, slot->packet,
                            ns_derived_receiver(routing, slot->packet, slot->in_base.point),
                            &err) < 0) {
        slot->in_base.is_passing = false;
        ns_call_refuse(runtime, err.cause, err.hint);
        return false;
    }
    ns_slot_empty(runtime, slot);
    return true;
}

static bool pass(struct ns_adhoc *routing, enum ns_adhoc_point point, struct ns_packet *packet)
{
    struct ns_instance *instance = ns_instance_of(&routing->object);
    struct ns_runtime *runtime = instance->module->runtime;
    int hook = NS_ROLE_HOOKS + (int)point;

    if (!listens(instance, hook) || !is_shown(routing, packet))
        return true;

    void *handle = ns_slot_fill(runtime, packet, NS_HOLD_BASE, instance);

    ns_slot_find(runtime, handle)->in_base =
        (struct ns_base_passage){(uint8_t)point, .is_passing = true};
    lua_pushlightuserdata(ns_hook_begin(instance, hook), handle);
    call_with_packet(instance, hook, 1 + push_nodes(runtime->lua, routing, point, packet));

    bool goes_on = take_back(routing, runtime, ns_slot_find(runtime, handle));

    ns_call_end(runtime);
    return goes_on;
}

static void hear_copy(struct ns_adhoc *routing, struct ns_packet *copy)
{
    if (!pass(routing, NS_ADHOC_HEAR, copy))
        return;
    ns_derivation_of(routing)->base->hear(routing, copy);
    ns_air_free(routing->radio, copy);
}

/* Others may be hearing the same packet, so the hook gets a copy. */
static void hear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    const struct ns_adhoc_access *access = routing->ops->access;
    struct ns_packet *part;

    if (!access->part || packet->type != access->type)
        hear_copy(routing, ns_air_copy(routing->radio, packet));
    else
        for (size_t i = 0; (part = access->part(routing, packet, i)); i++)
            hear_copy(routing, part);
}

static void route(struct ns_adhoc *routing, struct ns_packet *packet)
{
    if (pass(routing, NS_ADHOC_ROUTE, packet))
        ns_derivation_of(routing)->base->route(routing, packet);
}

/* Returns false if the hook has hidden the packet from the base. */
static bool show_overheard(struct ns_instance *instance, const struct ns_packet *packet,
                           const struct ns_air *air)
{
    struct ns_runtime *runtime = instance->module->runtime;
    void *handle = ns_slot_fill(runtime, (struct ns_packet *)packet, NS_HOLD_VIEW, instance);
    lua_State *lua = ns_hook_begin(instance, NS_DERIVED_OVERHEAR);

    lua_pushlightuserdata(lua, handle);
    lua_pushinteger(lua, ns_id_at(instance->object->sim, ns_air_sender(air)));
    lua_pushinteger(lua, ns_id_at(instance->object->sim, air->receiver));
    call_with_packet(instance, NS_DERIVED_OVERHEAR, 3);
    ns_call_end(runtime);

    struct ns_slot *slot = ns_slot_find(runtime, handle);

    if (slot)
        ns_slot_empty(runtime, slot);
    return slot != NULL;
}

static void overhear(struct ns_adhoc *routing, const struct ns_packet *packet)
{
    const struct ns_adhoc_ops *base = ns_derivation_of(routing)->base;
    const struct ns_air *air = ns_air_of(routing->radio, packet);
    struct ns_instance *instance = ns_instance_of(&routing->object);

    if (air->receiver != routing->radio->address && air->receiver != NS_BROADCAST &&
        instance->self && is_shown(routing, packet) && !show_overheard(instance, packet, air))
        return;
    if (base->overhear)
        base->overhear(routing, packet);
}

struct ns_adhoc *ns_derived_self(lua_State *lua, const char *what)
{
    const struct ns_instance *instance = ns_lua_self(lua, &ns_derived_role);
    struct ns_adhoc *routing = (struct ns_adhoc *)instance->object;

    if (what)
        ns_lua_in_own_hook(lua, instance, what);
    if (!routing->radio)
        ns_lua_refuse(lua, NULL, "this routing serves no radio");
    return routing;
}

int32_t ns_lua_address(lua_State *lua, int index, const char *what)
{
    if (lua_isnoneornil(lua, index))
        ns_lua_refuse(lua, "give a node or its id", "%s is nil", what);
    return ((struct ns_node *)ns_lua_object(lua, index, NS_KIND_NODE))->address;
}

struct ns_radio *ns_lua_other_radio(lua_State *lua, int index, const struct ns_adhoc *routing,
                                    const char *what)
{
    struct ns_radio *radio =
        ns_radio_of(ns_node_with_address(routing->object.sim, ns_lua_address(lua, index, what)));

    if (!radio || radio == routing->radio || radio->channel != routing->radio->channel)
        ns_lua_refuse(lua, "name another node on this channel", "that node cannot be %s", what);
    return radio;
}

/* self:position() gives x, y and z. */
static int tool_position(lua_State *lua)
{
    struct ns_position at = ns_position_at(ns_derived_self(lua, NULL)->radio, ns_lua_sim(lua)->now);

    lua_pushnumber(lua, at.x);
    lua_pushnumber(lua, at.y);
    lua_pushnumber(lua, at.z);
    return 3;
}

/* self:energy() gives the joules left, which without a battery have no end. */
static int tool_energy(lua_State *lua)
{
    const struct ns_radio *radio = ns_derived_self(lua, NULL)->radio;

    lua_pushnumber(lua, radio->battery.is_present ? ns_battery_level(radio) : HUGE_VAL);
    return 1;
}

static void derived_init(struct ns_object *object)
{
    struct ns_adhoc *routing = (struct ns_adhoc *)object;

    routing->hooks = &ns_derivation_of(routing)->hooks;
}

static int derived_check(struct ns_object *object, struct ns_error *err)
{
    const struct ns_adhoc *routing = (struct ns_adhoc *)object;
    struct ns_derived *self = ns_derived_of(routing);

    (void)err;
    self->node = routing->radio ? routing->radio->node : NULL;
    self->id = self->node ? self->node->id : NS_NO_NODE;
    return 0;
}

static void derived_release(struct ns_object *object)
{
    free(ns_derived_of((struct ns_adhoc *)object)->rows.list.items);
}

static const struct ns_attr *make_vars(struct ns_arena *arena, size_t offset)
{
    static const struct ns_attr vars[] = {
        {NS_FIELD(struct ns_derived, id), NS_READ_ONLY(NS_PLAIN), NULL, "The id of its node"},
        {NS_FIELD(struct ns_derived, node), NS_REFERS(NS_KIND_NODE), NULL, "Its node"},
        {NS_FIELD(struct ns_adhoc, radio), NS_REFERS(NS_KIND_RADIO), NULL,
         "The radio whose packets it routes"},
        {0},
    };
    struct ns_attr *moved = memcpy(ns_arena_alloc(arena, 1, sizeof vars), vars, sizeof vars);

    moved[0].offset += offset;
    moved[1].offset += offset;
    return moved;
}

static bool can_be_base(const struct ns_model *model)
{
    return model->kind == NS_KIND_ADHOC && model->parent->init != derived_init &&
           ((const struct ns_adhoc_ops *)model->ops)->access;
}

static const struct ns_model *read_base(lua_State *lua)
{
    struct ns_error *err = &ns_library_of(lua)->error;
    struct ns_suggestion suggestion = {
        .wrong = lua_getfield(lua, 1, "base") == LUA_TSTRING ? lua_tostring(lua, -1) : ""};

    for (const struct ns_model *const *each = ns_lua_sim(lua)->models; *each; each++) {
        if (!can_be_base(*each))
            continue;
        if (strcmp((*each)->name, suggestion.wrong) == 0)
            return *each;
        ns_suggest(&suggestion, (*each)->name);
    }
    ns_fail(err, "an adhoc module cannot have the base '%.40s'", suggestion.wrong);
    ns_suggestion_hint(&suggestion, err);
    ns_lua_raise(lua);
}

static void refuse_hook(lua_State *lua, const struct ns_module *module, int hook, const char *hint)
{
    struct ns_error *err = &ns_library_of(lua)->error;

    ns_fail(err, "%s never calls '%s'", module->model.parent->parent->name,
            module->role->hooks[hook - NS_ROLE_HOOKS]);
    ns_hint(err, "%s", hint);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, module->hooks[hook]);
    ns_locate(err, ns_lua_origin(lua, -1));
    ns_lua_raise(lua);
}

static void install_hooks(lua_State *lua, const struct ns_module *module,
                          struct ns_derivation *parent)
{
    parent->ops = *parent->base;
    parent->hooks.pass = pass;
    if (ns_has_hook(module, NS_ROLE_HOOKS + NS_ADHOC_HEAR))
        parent->ops.hear = hear;
    if (ns_has_hook(module, NS_ROLE_HOOKS + NS_ADHOC_ROUTE))
        parent->ops.route = route;
    if (ns_has_hook(module, NS_DERIVED_OVERHEAR))
        parent->ops.overhear = overhear;
    if (ns_has_hook(module, NS_DERIVED_PREFER))
        parent->hooks.prefer = ns_derived_prefer;
    if (ns_has_hook(module, NS_DERIVED_CHOOSE))
        parent->hooks.choose = ns_derived_choose;
    if (parent->hooks.prefer && !parent->base->access->asks_prefer)
        refuse_hook(lua, module, NS_DERIVED_PREFER, "it keeps several routes; use 'choose'");
    if (parent->hooks.choose && !parent->base->access->asks_choose)
        refuse_hook(lua, module, NS_DERIVED_CHOOSE, "it keeps one route to a node; use 'prefer'");
}

static void prepare(lua_State *lua, struct ns_module *module)
{
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;
    const struct ns_model *base = read_base(lua);
    struct ns_derivation *parent = ns_arena_alloc(arena, 1, sizeof *parent);

    parent->base = base->ops;
    parent->offset = base->size;
    parent->fields = ns_read_own_fields(lua, parent->base->access);
    parent->model = (struct ns_model){.kind = NS_KIND_ADHOC,
                                      .name = base->name,
                                      .parent = base,
                                      .size = base->size + sizeof(struct ns_derived),
                                      .vars = make_vars(arena, base->size),
                                      .init = derived_init,
                                      .check = derived_check,
                                      .release = derived_release};
    module->model.parent = &parent->model;
    module->model.ops = &parent->ops;
    install_hooks(lua, module, parent);
}

const struct ns_role ns_derived_role = {
    .name = "adhoc",
    .hooks = {[NS_ADHOC_HEAR] = "hear",
              [NS_ADHOC_EMIT] = "emit",
              [NS_ADHOC_ROUTE] = "route",
              [NS_ADHOC_FORWARD] = "forward",
              [NS_ADHOC_FAILURE] = "link_failed",
              "overhear",
              "prefer",
              "choose"},
    .keys = {"base", "fields"},
    .tools = (const luaL_Reg[]){{"drop", ns_derived_drop},
                                {"hold", ns_derived_hold},
                                {"release", ns_derived_release},
                                {"forward", ns_derived_forward},
                                {"broadcast", ns_derived_broadcast},
                                {"hand", ns_derived_hand},
                                {"inject", ns_derived_inject},
                                {"message", ns_derived_message},
                                {"packet", ns_derived_packet},
                                {"route_to", ns_derived_route_to},
                                {"routes", ns_derived_routes},
                                {"set_route", ns_derived_set_route},
                                {"remove_route", ns_derived_remove_route},
                                {"lose_neighbour", ns_derived_lose_neighbour},
                                {"position", tool_position},
                                {"energy", tool_energy},
                                {0}},
    .prepare = prepare,
};

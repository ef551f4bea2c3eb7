/* A congestion control in Lua: a variant of one-way TCP, which recovers as its `base` does. */
#include "lua/role_congestion.h"

#include "base/suggest.h"
#include "transport/rack_tcp.h"

/* The parent of a module whose base is one of ns-2's variants. */
struct parent {
    struct ns_model model;
    bool has_warned;
};

/* Follows the struct of such a base. */
struct state {
    bool has_own_window;
};

void ns_congestion_grow(struct ns_tcp *tcp, int64_t segments, double rtt)
{
    const struct ns_instance *instance = ns_instance_of(&tcp->agent.object);
    lua_State *lua = ns_hook_begin(instance, NS_CONGESTION_GROW);

    lua_pushinteger(lua, segments);
    lua_pushnumber(lua, rtt);
    ns_hook_call(instance, NS_CONGESTION_GROW, 2);
    ns_call_end(instance->module->runtime);
}

static int call_cut(lua_State *lua)
{
    static const char *const causes[] = {[NS_CAUSE_NONE] = "loss",
                                         [NS_CAUSE_LOSS] = "loss",
                                         [NS_CAUSE_TIMEOUT] = "timeout",
                                         [NS_CAUSE_ECN] = "ecn"};
    const struct ns_tcp *tcp = lua_touserdata(lua, 1);
    const struct ns_instance *instance = ns_instance_of(&tcp->agent.object);

    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->module->hooks[NS_CONGESTION_CUT]);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->self);
    lua_pushstring(lua, causes[tcp->cause]);
    lua_call(lua, 2, 0);
    return 0;
}

void ns_congestion_cut(struct ns_tcp *tcp)
{
    ns_protect(ns_instance_of(&tcp->agent.object)->module->runtime, call_cut, tcp, "cut");
}

static struct state *state_of(struct ns_object *object)
{
    return (struct state *)((char *)object + ns_model_of(object)->parent->parent->size);
}

/* Once for each module, when the window holds back a segment that cwnd would let out. */
static void warn_of_inherited_window(struct ns_tcp *tcp)
{
    struct ns_object *object = &tcp->agent.object;
    struct parent *parent = (struct parent *)ns_model_of(object)->parent;
    struct ns_error warning;

    if (parent->has_warned || state_of(object)->has_own_window || tcp->cwnd < tcp->window + 1 ||
        (double)(tcp->limit - tcp->acked - 1) <= tcp->window)
        return;
    parent->has_warned = true;
    ns_fail(&warning, "%s is held back by the window of %.15g segments that it inherits from %s",
            ns_model_of(object)->variant, tcp->window, parent->model.parent->variant);
    ns_hint(&warning, "give the flow a window, or the module base = \"cubic\", which has no cap");
    ns_object_warn(object, &warning);
}

static void grow(struct ns_tcp *tcp, int64_t segments, double rtt)
{
    if (ns_has_hook(ns_instance_of(&tcp->agent.object)->module, NS_CONGESTION_GROW))
        ns_congestion_grow(tcp, segments, rtt);
    else
        ns_tcp_grow(tcp);
    ns_tcp_cap(tcp);
    warn_of_inherited_window(tcp);
}

static void install(struct ns_object *object)
{
    static const struct ns_congestion_ops ops[2] = {{grow, NULL}, {grow, ns_congestion_cut}};
    const struct ns_module *module = (const struct ns_module *)ns_model_of(object);

    ((struct ns_tcp *)object)->congestion = &ops[ns_has_hook(module, NS_CONGESTION_CUT)];
}

static int note_window(struct ns_object *object, const struct ns_value *settings,
                       struct ns_error *err)
{
    (void)err;
    state_of(object)->has_own_window |= ns_value_find(settings, "window") != NULL;
    return 0;
}

static void prepare_classic(lua_State *lua, struct ns_module *module, const struct ns_model *base)
{
    struct parent *parent = ns_arena_alloc(&ns_lua_sim(lua)->arena, 1, sizeof *parent);

    for (int hook = NS_CONGESTION_ACK; hook < NS_CONGESTION_HOOKS_END; hook++)
        if (ns_has_hook(module, hook))
            ns_lua_refuse(lua, "give the module base = \"cubic\", \"dctcp\" or \"bbr\"",
                          "the base %s never calls '%s'", base->variant,
                          module->role->hooks[hook - NS_ROLE_HOOKS]);
    parent->model = (struct ns_model){.kind = NS_KIND_AGENT,
                                      .name = "tcp",
                                      .parent = base,
                                      .size = base->size + sizeof(struct state),
                                      .init = install,
                                      .configure = note_window};
    module->model.parent = &parent->model;
    module->model.ops = base->ops;
}

static void prepare(lua_State *lua, struct ns_module *module)
{
    static const char *const bases[] = {"newreno", "reno",  "sack", "tahoe",
                                        "cubic",   "dctcp", "bbr",  NULL};
    struct ns_error *err = &ns_library_of(lua)->error;

    lua_getfield(lua, 1, "base");

    const char *name = ns_lua_word(lua, -1, bases[0]);

    if (ns_choose(bases, name, "base", err) < 0)
        ns_lua_raise(lua);

    const struct ns_model *base =
        ns_class_find(ns_lua_sim(lua), NS_KIND_AGENT, "tcp", name, err)->model;

    if (base->parent == &ns_rack_tcp_model)
        ns_congestion_prepare_rack(lua, module, base);
    else
        prepare_classic(lua, module, base);
    module->model.variant = module->model.name;
    module->model.name = "tcp";
}

const struct ns_role ns_congestion_role = {
    .name = "congestion",
    .hooks = {NS_CONGESTION_HOOK_NAMES},
    .keys = {"base"},
    .tools = (const luaL_Reg[]){{0}},
    .prepare = prepare,
};

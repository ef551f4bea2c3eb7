/* A congestion control in Lua: a variant of one-way TCP, which recovers as its `base` does. */
#include "base/suggest.h"
#include "lua/instance.h"
#include "transport/tcp.h"

enum { GROW = NS_ROLE_HOOKS, CUT };

static void grow(struct ns_tcp *tcp, int64_t segments, double rtt)
{
    const struct ns_instance *instance = ns_instance_of(&tcp->agent.object);
    lua_State *lua = ns_hook_begin(instance, GROW);

    lua_pushinteger(lua, segments);
    lua_pushnumber(lua, rtt);
    ns_hook_call(instance, GROW, 2);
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

    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->module->hooks[CUT]);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->self);
    lua_pushstring(lua, causes[tcp->cause]);
    lua_call(lua, 2, 0);
    return 0;
}

static void cut(struct ns_tcp *tcp)
{
    ns_protect(ns_instance_of(&tcp->agent.object)->module->runtime, call_cut, tcp, "cut");
}

static void install(struct ns_object *object)
{
    static const struct ns_congestion_ops ops[2][2] = {{{NULL, NULL}, {NULL, cut}},
                                                       {{grow, NULL}, {grow, cut}}};
    const struct ns_module *module = (const struct ns_module *)ns_model_of(object);

    ((struct ns_tcp *)object)->congestion =
        &ops[ns_has_hook(module, GROW)][ns_has_hook(module, CUT)];
}

static void prepare(lua_State *lua, struct ns_module *module)
{
    static const char *const bases[] = {"newreno", "reno", "sack", "tahoe", NULL};
    struct ns_sim *sim = ns_lua_sim(lua);
    struct ns_error *err = &ns_library_of(lua)->error;
    struct ns_model *parent = ns_arena_alloc(&sim->arena, 1, sizeof *parent);

    lua_getfield(lua, 1, "base");

    const char *name = ns_lua_word(lua, -1, bases[0]);

    if (ns_choose(bases, name, "base", err) < 0)
        ns_lua_raise(lua);

    const struct ns_model *base = ns_class_find(sim, NS_KIND_AGENT, "tcp", name, err)->model;

    *parent = (struct ns_model){
        .kind = NS_KIND_AGENT, .name = "tcp", .parent = base, .size = base->size, .init = install};
    module->model.parent = parent;
    module->model.ops = base->ops;
    module->model.variant = module->model.name;
    module->model.name = "tcp";
}

const struct ns_role ns_congestion_role = {
    .name = "congestion",
    .hooks = {"grow", "cut"},
    .keys = {"base"},
    .tools = (const luaL_Reg[]){{0}},
    .prepare = prepare,
};

/* A congestion control in Lua on the RACK sender, whose base is CUBIC, DCTCP or BBR. Its ops are
 * the base's, except where it has a hook. */
#include "lua/role_congestion.h"
#include "transport/rack_tcp.h"

struct ops {
    struct ns_rack_tcp_ops own;
    const struct ns_rack_tcp_ops *base;
    size_t state_offset;
};

/* Follows the base's struct. */
struct state {
    struct ns_rack_tcp *sender;
    struct ns_follower follower;
    double pacing_rate; /* the variable, which the sender has yet to learn of */
    int64_t losses_told;

    /* For self:base() */
    int running; /* the hook that may still call it, or 0 */
    const struct ns_tcp_ack *ack;
    const struct ns_delivery *delivery;
    double threshold; /* to which the base would cut */
};

static const struct ns_role rack_role;

static const struct ops *ops_of(const struct ns_rack_tcp *sender)
{
    return ns_model_of(&sender->tcp.agent.object)->ops;
}

static struct state *state_of(struct ns_rack_tcp *sender)
{
    return (struct state *)(void *)((char *)sender + ops_of(sender)->state_offset);
}

static void set_number(lua_State *lua, const char *key, double number)
{
    if (number > 0) {
        lua_pushnumber(lua, number);
        lua_setfield(lua, -2, key);
    }
}

static void set_integer(lua_State *lua, const char *key, int64_t integer)
{
    lua_pushinteger(lua, integer);
    lua_setfield(lua, -2, key);
}

static void set_flag(lua_State *lua, const char *key, bool flag)
{
    lua_pushboolean(lua, flag);
    lua_setfield(lua, -2, key);
}

static bool may_grow(const struct ns_rack_tcp *sender, const struct ns_tcp_ack *ack)
{
    return ns_rack_tcp_may_grow(sender) && !ack->ecn_echo;
}

static void push_sample(lua_State *lua, const struct state *state)
{
    static const char *const phases[] = {[NS_OPEN] = "open",
                                         [NS_REDUCED] = "reduced",
                                         [NS_RECOVERING] = "recovering",
                                         [NS_TIMED_OUT] = "timed_out"};
    const struct ns_rack_tcp *sender = state->sender;
    const struct ns_delivery *delivery = state->delivery;
    int64_t size = sender->tcp.agent.packet_size;

    lua_createtable(lua, 0, 16);
    lua_pushnumber(lua, ns_rack_tcp_now(sender));
    lua_setfield(lua, -2, "now");
    set_integer(lua, "segments", delivery->segments);
    set_integer(lua, "acked", size * delivery->segments);
    set_integer(lua, "marked", state->ack->ecn_echo ? size * delivery->segments : 0);
    set_integer(lua, "lost", size * (sender->board.losses - state->losses_told));
    set_integer(lua, "in_flight", size * sender->board.in_flight);
    set_integer(lua, "delivered", size * sender->board.delivered);
    set_integer(lua, "prior_delivered", size * delivery->prior_delivered);
    set_number(lua, "rtt", delivery->rtt);
    set_number(lua, "min_rtt", sender->board.min_rtt);
    set_number(lua, "delivery_rate", 8 * (double)size * delivery->rate);
    set_flag(lua, "app_limited", delivery->app_limited);
    set_flag(lua, "may_grow", may_grow(sender, state->ack));
    lua_pushstring(lua, phases[sender->phase]);
    lua_setfield(lua, -2, "phase");
}

static int call_ack(lua_State *lua)
{
    const struct state *state = lua_touserdata(lua, 1);
    const struct ns_instance *instance = ns_instance_of(&state->sender->tcp.agent.object);

    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->module->hooks[NS_CONGESTION_ACK]);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, instance->self);
    push_sample(lua, state);
    lua_call(lua, 2, 0);
    return 0;
}

static void on_ack(struct ns_rack_tcp *sender, const struct ns_tcp_ack *ack,
                   const struct ns_delivery *delivery)
{
    struct state *state = state_of(sender);

    state->ack = ack;
    state->delivery = delivery;
    state->running = NS_CONGESTION_ACK;
    ns_protect(ns_instance_of(&sender->tcp.agent.object)->module->runtime, call_ack, state, "ack");
    state->running = 0;
    state->losses_told = sender->board.losses;
}

/* The base still hears of the acknowledgement, in a phase in which it leaves the window alone. */
static void grow(struct ns_rack_tcp *sender, const struct ns_tcp_ack *ack,
                 const struct ns_delivery *delivery)
{
    enum ns_phase phase = sender->phase;

    sender->phase = NS_REDUCED;
    ops_of(sender)->base->on_ack(sender, ack, delivery);
    sender->phase = phase;
    if (may_grow(sender, ack) && delivery->segments > 0)
        ns_congestion_grow(&sender->tcp, delivery->segments,
                           delivery->rtt > 0 ? delivery->rtt : sender->tcp.srtt);
}

/* A base that only names a threshold is always asked, so that CUBIC notes where the loss came. */
static double cut(struct ns_rack_tcp *sender)
{
    struct state *state = state_of(sender);

    if (!sender->ops->owns_window)
        state->threshold = ops_of(sender)->base->on_congestion(sender);
    state->running = NS_CONGESTION_CUT;
    ns_congestion_cut(&sender->tcp);
    state->running = 0;
    return sender->tcp.cwnd;
}

/* self:base() */
static int tool_base(lua_State *lua)
{
    struct ns_rack_tcp *sender = (struct ns_rack_tcp *)ns_lua_self(lua, &rack_role)->object;
    const struct ns_rack_tcp_ops *base = ops_of(sender)->base;
    struct state *state = state_of(sender);
    int hook = state->running;

    state->running = 0;
    if (hook == NS_CONGESTION_ACK)
        base->on_ack(sender, state->ack, state->delivery);
    else if (hook == NS_CONGESTION_CUT && base->owns_window)
        base->on_congestion(sender);
    else if (hook == NS_CONGESTION_CUT)
        ns_rack_tcp_cut_to(sender, state->threshold);
    else
        ns_lua_refuse(lua, "call it at most once in each call of 'ack' or 'cut'",
                      "self:base() has nothing to do here");
    return 0;
}

/* Calls the base's op, if there is one, and then a hook without arguments. */
static void notify(struct ns_rack_tcp *sender, void (*op)(struct ns_rack_tcp *), int hook)
{
    const struct ns_instance *instance = ns_instance_of(&sender->tcp.agent.object);

    if (op)
        op(sender);
    if (!ns_has_hook(instance->module, hook))
        return;
    ns_hook_begin(instance, hook);
    ns_hook_call(instance, hook, 0);
    ns_call_end(instance->module->runtime);
}

static void start(struct ns_rack_tcp *sender)
{
    state_of(sender)->losses_told = sender->board.losses;
    notify(sender, ops_of(sender)->base->start, NS_CONGESTION_START);
}

static void on_recovered(struct ns_rack_tcp *sender)
{
    notify(sender, ops_of(sender)->base->on_recovered, NS_CONGESTION_RECOVERED);
}

static void on_undo(struct ns_rack_tcp *sender)
{
    notify(sender, ops_of(sender)->base->on_undo, NS_CONGESTION_UNDO);
}

static void on_resume(struct ns_rack_tcp *sender)
{
    notify(sender, ops_of(sender)->base->on_resume, NS_CONGESTION_RESUME);
}

static void pass_on_pacing_rate(struct ns_follower *follower)
{
    const struct state *state = NS_OWNER(follower, struct state, follower);

    if (state->pacing_rate != state->sender->fixed_rate)
        ns_rack_tcp_fix_rate(state->sender, state->pacing_rate);
}

static bool runs_lua(const struct ns_module *module)
{
    for (int hook = 0; hook < NS_CONGESTION_HOOKS_END; hook++)
        if (ns_has_hook(module, hook))
            return true;
    return module->model.commands->name != NULL;
}

/* Without Lua of its own a sender can be pooled as its base is, and so draws the same numbers. */
static void install(struct ns_object *object)
{
    static const struct ns_congestion_ops not_to_be_copied = {0};

    if (runs_lua((const struct ns_module *)ns_model_of(object)))
        ((struct ns_tcp *)object)->congestion = &not_to_be_copied;
}

/* A pool's copies have no name, so nothing can set their variables. */
static int watch_pacing_rate(struct ns_object *object, const struct ns_value *settings,
                             struct ns_error *err)
{
    struct ns_rack_tcp *sender = (struct ns_rack_tcp *)object;
    struct state *state = state_of(sender);

    (void)settings, (void)err;
    if (state->sender || !(sender->tcp.congestion || object->name))
        return 0;
    state->sender = sender;
    state->follower = (struct ns_follower){object->followers, pass_on_pacing_rate};
    object->followers = &state->follower;
    return 0;
}

static const struct ops *make_ops(const struct ns_module *module, const struct ns_model *base,
                                  struct ns_arena *arena)
{
    struct ops *ops = ns_arena_alloc(arena, 1, sizeof *ops);

    ops->base = base->ops;
    ops->state_offset = base->size;
    ops->own = *ops->base;
    ops->own.start = start;
    ops->own.on_recovered = on_recovered;
    ops->own.on_undo = on_undo;
    ops->own.on_resume = on_resume;
    if (ns_has_hook(module, NS_CONGESTION_ACK))
        ops->own.on_ack = on_ack;
    if (ns_has_hook(module, NS_CONGESTION_GROW))
        ops->own.on_ack = grow;
    if (ns_has_hook(module, NS_CONGESTION_CUT)) {
        ops->own.on_congestion = cut;
        ops->own.sets_ssthresh = true;
    }
    return ops;
}

static void check_hooks(lua_State *lua, const struct ns_module *module, const struct ns_model *base)
{
    const struct ns_rack_tcp_ops *ops = base->ops;

    if (!ns_has_hook(module, NS_CONGESTION_GROW))
        return;
    if (ns_has_hook(module, NS_CONGESTION_ACK))
        ns_lua_refuse(lua, "grow the window in 'ack', when sample.may_grow is true",
                      "%s has both 'grow' and 'ack'", module->model.name);
    if (ops->owns_window)
        ns_lua_refuse(lua, "set the window in 'ack'", "the base %s never calls 'grow'",
                      base->variant);
}

void ns_congestion_prepare_rack(lua_State *lua, struct ns_module *module,
                                const struct ns_model *base)
{
    struct ns_arena *arena = &ns_lua_sim(lua)->arena;
    struct ns_model *parent = ns_arena_alloc(arena, 1, sizeof *parent);
    struct ns_attr *vars = ns_arena_alloc(arena, 2, sizeof *vars);

    check_hooks(lua, module, base);
    vars[0] = (struct ns_attr){
        NS_FIELD(struct state, pacing_rate),
        NS_RATE,
        NULL,
        "0",
        NS_MAX_RATE,
        NULL,
        "Rate at which data is sent, without headers; 0 leaves the pacing to the base"};
    vars[0].offset += base->size;
    *parent = (struct ns_model){.kind = NS_KIND_AGENT,
                                .name = "tcp",
                                .parent = base,
                                .size = base->size + sizeof(struct state),
                                .vars = vars,
                                .init = install,
                                .configure = watch_pacing_rate};
    module->role = &rack_role;
    module->model.parent = parent;
    module->model.ops = make_ops(module, base, arena);
}

/* A role of its own, so that modules with ns-2's bases may go on using the name `base`. */
static const struct ns_role rack_role = {
    .name = "congestion",
    .hooks = {NS_CONGESTION_HOOK_NAMES},
    .tools = (const luaL_Reg[]){{"base", tool_base}, {0}},
};

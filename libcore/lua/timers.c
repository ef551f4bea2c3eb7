#include "lua/timers.h"

#include "lua/instance.h"
#include "lua/slots.h"

#define TIMER "ns.timer"

enum { MOST_CALLS_AT_ONCE = 1000000 };

/* A userdata, whose user values are a function and its arguments. */
struct timer {
    struct ns_event event;
    struct ns_runtime *runtime;
    int anchor; /* keeps it from the collector while it is queued */
    int arguments;
    void *loan;
    const struct ns_instance *owner; /* or NULL */
    uint64_t epoch;                  /* of the owner, when it was started */
};

static bool is_void(const struct timer *timer)
{
    return timer->owner && timer->owner->epoch != timer->epoch;
}

#define STANDSTILL "the clock stands still after a million calls"

static void count_call(struct ns_runtime *runtime)
{
    double now = runtime->object.sim->now;

    runtime->calls_at_once = now == runtime->last_called ? runtime->calls_at_once + 1 : 0;
    runtime->last_called = now;
}

void ns_count_event(struct ns_runtime *runtime, struct ns_where where)
{
    count_call(runtime);
    if (runtime->calls_at_once <= MOST_CALLS_AT_ONCE)
        return;
    ns_fail(&runtime->library.error, STANDSTILL);
    ns_hint(&runtime->library.error, "look for a packet that goes round without a delay");
    ns_locate(&runtime->library.error, where);
    ns_runtime_fail(runtime);
}

/* The timer may be collected as soon as its call is under way. */
static void fire(struct ns_sim *sim, struct ns_event *event)
{
    const struct timer timer = *(struct timer *)event;
    struct ns_runtime *runtime = timer.runtime;
    lua_State *lua = runtime->lua;
    struct ns_error err;

    (void)sim;
    count_call(runtime);
    if (is_void(&timer)) {
        luaL_unref(lua, LUA_REGISTRYINDEX, timer.anchor);
        return;
    }
    ns_call_begin(runtime, timer.anchor);
    luaL_unref(lua, LUA_REGISTRYINDEX, timer.anchor);

    int self = lua_gettop(lua);

    for (int i = 0; i <= timer.arguments; i++)
        lua_getiuservalue(lua, self, i + 1);
    lua_copy(lua, self + 1, self - 1);
    lua_remove(lua, self);
    if (ns_call(runtime, timer.arguments, NULL, NULL))
        ns_scenario_check_new(runtime->library.scenario, &err);
    if (runtime->calls_at_once > MOST_CALLS_AT_ONCE)
        ns_call_refuse(runtime, STANDSTILL,
                       "look for timers or callbacks that cause each other without a delay");
    ns_call_end(runtime);
    ns_slot_free_own(runtime, timer.loan);
}

/* Replaces a function and its arguments by a timer. */
static struct timer *wrap(lua_State *lua, int arguments)
{
    struct timer *timer = lua_newuserdatauv(lua, sizeof *timer, arguments + 1);

    *timer =
        (struct timer){.event.fire = fire, .runtime = ns_runtime_of(lua), .arguments = arguments};
    lua_insert(lua, -arguments - 2);
    for (int left = arguments + 1; left > 0; left--)
        lua_setiuservalue(lua, -left - 1, left);
    return timer;
}

static void cancel(lua_State *lua, struct timer *timer)
{
    if (timer->event.place == NS_NOT_QUEUED)
        return;
    ns_events_remove(&ns_lua_sim(lua)->events, &timer->event);
    luaL_unref(lua, LUA_REGISTRYINDEX, timer->anchor);
}

/* Pops the timer. */
static void start(lua_State *lua, struct timer *timer, double time)
{
    struct ns_sim *sim = ns_lua_sim(lua);

    cancel(lua, timer);
    timer->anchor = luaL_ref(lua, LUA_REGISTRYINDEX);
    timer->epoch = timer->owner ? timer->owner->epoch : 0;
    ns_sim_queue(sim, &timer->event, fmax(time, sim->now), ns_sim_take_tie(sim));
}

void ns_lua_defer(lua_State *lua, int arguments, void *loan)
{
    struct timer *timer = wrap(lua, arguments);

    timer->loan = loan;
    start(lua, timer, 0);
}

int ns_lua_timer(lua_State *lua)
{
    const struct ns_instance *owner = ns_lua_instance(lua, 2);

    if (!lua_isfunction(lua, 1))
        ns_lua_refuse(lua, "give it the function to call", "a timer has %s to call",
                      luaL_typename(lua, 1));
    lua_settop(lua, 2);
    wrap(lua, 1)->owner = owner;
    luaL_setmetatable(lua, TIMER);
    return 1;
}

static int start_at(lua_State *lua, double time)
{
    struct timer *timer = luaL_checkudata(lua, 1, TIMER);

    lua_settop(lua, 1);
    lua_pushvalue(lua, 1);
    start(lua, timer, time);
    return 1;
}

/* timer:start(delay) gives the timer. A delay too small to add to the clock still moves it. */
static int timer_start(lua_State *lua)
{
    double now = ns_lua_sim(lua)->now, delay = ns_lua_seconds(lua, 2);

    return start_at(lua, delay > 0 && now + delay == now ? nextafter(now, INFINITY) : now + delay);
}

/* timer:start_at(time) */
static int timer_start_at(lua_State *lua)
{
    return start_at(lua, ns_lua_seconds(lua, 2));
}

static int timer_cancel(lua_State *lua)
{
    cancel(lua, luaL_checkudata(lua, 1, TIMER));
    return 0;
}

static int timer_is_pending(lua_State *lua)
{
    const struct timer *timer = luaL_checkudata(lua, 1, TIMER);

    lua_pushboolean(lua, timer->event.place != NS_NOT_QUEUED && !is_void(timer));
    return 1;
}

void ns_open_timers(lua_State *lua)
{
    static const luaL_Reg methods[] = {{"start", timer_start},
                                       {"start_at", timer_start_at},
                                       {"cancel", timer_cancel},
                                       {"is_pending", timer_is_pending},
                                       {0}};

    ns_lua_seal(lua, TIMER);
    luaL_newlib(lua, methods);
    lua_setfield(lua, -2, "__index");
    lua_pop(lua, 1);
}

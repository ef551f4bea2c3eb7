/* The base's route table, and its choice between routes, as a module sees them. */
#include "lua/derived.h"
#include "lua/timers.h"
#include "net/network.h"

enum { MOST_HOPS = 249 };

/* In instructions. A change may make the base send, which costs Lua no memory. */
enum { ROW_WORK = 20, CHANGE_WORK = 500 };

#define ROUTE_SHAPE "write it as in { destination = 5, next_hop = 2, hops = 3 }"
#define PATH_SHAPE "write it as in { path = { self.id, 2, 5 } }"

static void put_integer(lua_State *lua, const char *key, int64_t value)
{
    if (value < 0)
        return;
    lua_pushinteger(lua, value);
    lua_setfield(lua, -2, key);
}

static void put_real(lua_State *lua, const char *key, double value)
{
    if (isnan(value))
        return;
    lua_pushnumber(lua, value);
    lua_setfield(lua, -2, key);
}

static void push_row(lua_State *lua, const struct ns_route_row *row)
{
    const struct ns_sim *sim = ns_lua_sim(lua);

    lua_createtable(lua, 0, 5);
    put_integer(lua, "destination", ns_id_at(sim, row->destination));
    put_integer(lua, "next_hop", ns_id_at(sim, row->next_hop));
    put_integer(lua, "hops", row->hops);
    put_integer(lua, "number", row->number);
    put_real(lua, "expiry", row->expiry);
    put_real(lua, "cost", row->cost);
    if (row->path_length == 0)
        return;
    lua_createtable(lua, row->path_length, 0);
    for (int32_t i = 0; i < row->path_length; i++) {
        lua_pushinteger(lua, ns_id_at(sim, row->path[i]));
        lua_rawseti(lua, -2, i + 1);
    }
    lua_setfield(lua, -2, "path");
}

static void push_rows(lua_State *lua, const struct ns_route_rows *rows)
{
    ns_lua_charge_work(lua, ROW_WORK * (double)rows->list.count);
    lua_newtable(lua);
    for (size_t i = 0; i < rows->list.count; i++) {
        push_row(lua, &rows->list.items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static const struct ns_route_rows *list_routes(const struct ns_adhoc *routing, int32_t destination)
{
    struct ns_route_rows *rows = &ns_derived_of(routing)->rows;

    rows->list.count = 0;
    routing->ops->access->list_routes(routing, destination, rows);
    return rows;
}

/* self:route_to(node) gives a route or nil. */
int ns_derived_route_to(lua_State *lua)
{
    const struct ns_adhoc *routing = ns_derived_self(lua, NULL);
    const struct ns_route_rows *rows =
        list_routes(routing, ns_lua_address(lua, 2, "the destination"));

    if (rows->list.count > 0)
        push_row(lua, rows->list.items);
    else
        lua_pushnil(lua);
    return 1;
}

/* self:routes(node) gives a list; without a node, the whole table. */
int ns_derived_routes(lua_State *lua)
{
    const struct ns_adhoc *routing = ns_derived_self(lua, NULL);

    push_rows(lua, list_routes(routing, lua_isnoneornil(lua, 2)
                                            ? NS_ALL_DESTINATIONS
                                            : ns_lua_address(lua, 2, "the destination")));
    return 1;
}

/* Pushes a field of the second argument, and returns its index. */
static int push_key(lua_State *lua, const char *key)
{
    lua_pushstring(lua, key);
    lua_rawget(lua, 2);
    return lua_gettop(lua);
}

static void check_keys(lua_State *lua, const char *shape)
{
    static const char *const keys[] = {"destination", "next_hop", "hops", "number",
                                       "expiry",      "cost",     "path", NULL};

    if (!lua_istable(lua, 2))
        ns_lua_refuse(lua, shape, "a route must be a table");
    for (lua_pushnil(lua); lua_next(lua, 2); lua_pop(lua, 1))
        if (ns_choose(keys, lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : "",
                      "key of a route", &ns_library_of(lua)->error) < 0)
            ns_lua_raise(lua);
}

static struct ns_route_row read_path(lua_State *lua, const struct ns_adhoc *routing)
{
    int path = push_key(lua, "path");
    size_t length = lua_istable(lua, path) ? lua_rawlen(lua, path) : 0;
    struct ns_route_row row = ns_route_row(0, 0, 0);

    if (length < 2 || length > NS_ROW_LONGEST_PATH)
        ns_lua_refuse(lua, PATH_SHAPE, "the route needs a path of 2 to %d nodes",
                      NS_ROW_LONGEST_PATH);
    lua_rawgeti(lua, path, 1);
    row.path[0] = ns_lua_address(lua, lua_gettop(lua), "a node of the path");
    if (row.path[0] != routing->radio->address)
        ns_lua_refuse(lua, PATH_SHAPE, "the path does not begin at this node");
    for (size_t i = 1; i < length; i++, lua_pop(lua, 1)) {
        lua_rawgeti(lua, path, (lua_Integer)i + 1);
        row.path[i] = ns_lua_other_radio(lua, lua_gettop(lua), routing, "on the path")->address;
        for (size_t before = 0; before < i; before++)
            if (row.path[before] == row.path[i])
                ns_lua_refuse(lua, "cut the loop out", "the path has a node twice");
    }
    row.path_length = (int32_t)length;
    row.hops = row.path_length - 1;
    row.next_hop = row.path[1];
    row.destination = row.path[row.hops];
    return row;
}

static int32_t read_destination(lua_State *lua, int index, const struct ns_adhoc *routing)
{
    int32_t destination = ns_lua_address(lua, index, "the destination");

    if (destination == routing->radio->address)
        ns_lua_refuse(lua, "name another node", "a node has no route to itself");
    return destination;
}

static struct ns_route_row read_route(lua_State *lua, const struct ns_adhoc *routing)
{
    struct ns_route_row row =
        ns_route_row(read_destination(lua, push_key(lua, "destination"), routing), 0, 0);

    row.next_hop =
        ns_lua_other_radio(lua, push_key(lua, "next_hop"), routing, "the next_hop")->address;
    row.hops = (int32_t)ns_lua_integer(lua, push_key(lua, "hops"), "hops", 1, MOST_HOPS);
    if (!lua_isnil(lua, push_key(lua, "number")))
        row.number = ns_lua_integer(lua, -1, "number", 0, UINT32_MAX);
    if (!lua_isnil(lua, push_key(lua, "expiry")))
        row.expiry = lua_type(lua, -1) == LUA_TNUMBER && lua_tonumber(lua, -1) > 0
                         ? lua_tonumber(lua, -1)
                         : ns_lua_seconds(lua, lua_gettop(lua));
    if (!lua_isnil(lua, push_key(lua, "path")))
        ns_lua_refuse(lua, ROUTE_SHAPE, "this protocol's routes have no path");
    return row;
}

/* self:set_route(route) */
int ns_derived_set_route(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "change a route");
    const struct ns_adhoc_access *access = routing->ops->access;

    check_keys(lua, access->has_paths ? PATH_SHAPE : ROUTE_SHAPE);

    const struct ns_route_row row =
        access->has_paths ? read_path(lua, routing) : read_route(lua, routing);

    ns_lua_charge_work(lua, CHANGE_WORK);
    access->set_route(routing, &row);
    return 0;
}

/* self:remove_route(node) */
int ns_derived_remove_route(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "change a route");

    routing->ops->access->remove_routes(routing, read_destination(lua, 2, routing));
    return 0;
}

/* self:lose_neighbour(node). The base may send an error at once, whose hook may call this again. */
int ns_derived_lose_neighbour(lua_State *lua)
{
    struct ns_adhoc *routing = ns_derived_self(lua, "change a route");
    int32_t neighbour = ns_lua_other_radio(lua, 2, routing, "a neighbour")->address;

    ns_lua_charge_work(lua, CHANGE_WORK);
    ns_count_event(ns_runtime_of(lua), ns_lua_where(lua));
    routing->ops->access->lose_neighbour(routing, neighbour);
    return 0;
}

/* A call of `prefer` or `choose`. The base is in the midst of its work, so these have no turn. */
struct question {
    struct ns_instance *instance;
    const struct ns_packet *packet; /* or NULL */
    void *handle;                   /* of that */
    const struct ns_route_row *offer, *current;
    const struct ns_route_rows *rows;
    size_t answer;
};

static void push_hook(lua_State *lua, const struct question *question, int hook)
{
    lua_rawgeti(lua, LUA_REGISTRYINDEX, question->instance->module->hooks[hook]);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, question->instance->self);
}

static void push_packet(lua_State *lua, const struct question *question)
{
    if (question->packet)
        lua_pushlightuserdata(lua, question->handle);
    else
        lua_pushnil(lua);
}

static int refuse_answer(lua_State *lua, const struct question *question, int hook,
                         const char *hint)
{
    struct ns_error *err = &ns_library_of(lua)->error;

    ns_fail(err, "'%s' cannot return this %s", ns_derived_role.hooks[hook - NS_ROLE_HOOKS],
            luaL_typename(lua, -1));
    ns_hint(err, "%s, or nothing to leave it to the base", hint);
    push_hook(lua, question, hook);
    ns_locate(err, ns_lua_origin(lua, -2));
    ns_lua_raise(lua);
}

static int call_prefer(lua_State *lua)
{
    struct question *question = lua_touserdata(lua, 1);

    push_hook(lua, question, NS_DERIVED_PREFER);
    push_row(lua, question->offer);
    if (question->current)
        push_row(lua, question->current);
    else
        lua_pushnil(lua);
    push_packet(lua, question);
    lua_pushboolean(lua, question->answer != 0);
    lua_call(lua, 5, 1);
    if (lua_isboolean(lua, -1))
        question->answer = (size_t)lua_toboolean(lua, -1);
    else if (!lua_isnil(lua, -1))
        refuse_answer(lua, question, NS_DERIVED_PREFER, "return true or false");
    return 0;
}

/* The hook may sort its list, so a second table maps each route to its place. */
static int call_choose(lua_State *lua)
{
    enum { LIST = 2, PLACES };
    struct question *question = lua_touserdata(lua, 1);

    push_rows(lua, question->rows);
    lua_newtable(lua);
    for (lua_Integer i = 0; lua_rawgeti(lua, LIST, i + 1) != LUA_TNIL; i++) {
        lua_pushinteger(lua, i);
        lua_rawset(lua, PLACES);
    }
    push_hook(lua, question, NS_DERIVED_CHOOSE);
    lua_pushvalue(lua, LIST);
    push_packet(lua, question);
    lua_call(lua, 3, 1);
    lua_pushvalue(lua, -1);
    if (lua_rawget(lua, PLACES) != LUA_TNIL)
        question->answer = (size_t)lua_tointeger(lua, -1);
    else if (lua_pop(lua, 1), !lua_isnil(lua, -1))
        refuse_answer(lua, question, NS_DERIVED_CHOOSE, "return one of the routes in the list");
    return 0;
}

static size_t ask(struct question *question, lua_CFunction call, const char *hook)
{
    struct ns_runtime *runtime = question->instance->module->runtime;

    if (!question->instance->self)
        return question->answer;
    if (question->packet)
        question->handle = ns_slot_fill(runtime, (struct ns_packet *)question->packet, NS_HOLD_VIEW,
                                        question->instance);
    ns_protect(runtime, call, question, hook);
    if (question->packet)
        ns_slot_empty(runtime, ns_slot_find(runtime, question->handle));
    return question->answer;
}

bool ns_derived_prefer(struct ns_adhoc *routing, const struct ns_route_row *offer,
                       const struct ns_route_row *current, const struct ns_packet *message,
                       bool verdict)
{
    return ask(&(struct question){ns_instance_of(&routing->object), message, .offer = offer,
                                  .current = current, .answer = verdict},
               call_prefer, "prefer");
}

size_t ns_derived_choose(struct ns_adhoc *routing, const struct ns_route_rows *rows,
                         const struct ns_packet *packet)
{
    return ask(&(struct question){ns_instance_of(&routing->object), packet, .rows = rows},
               call_choose, "choose");
}

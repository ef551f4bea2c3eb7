#include "lua/objects.h"

#include "base/suggest.h"
#include "net/node.h"
#include "scenario/style.h"
#include "script/lua_value.h"
#include "sim/command.h"
#include "trace/record.h"
#include "wireless/radio.h"

enum { RECORD_COST = 256 }; /* about what a record leaves behind in the simulation, in bytes */

static void push_handle(lua_State *lua, struct ns_object *object)
{
    ns_lua_helper(lua, "handle");
    if (ns_model_of(object)->kind == NS_KIND_NODE) {
        lua_pushinteger(lua, ((struct ns_node *)object)->id);
    } else if (object->name) {
        lua_pushstring(lua, object->name);
    } else {
        *(struct ns_object **)lua_newuserdatauv(lua, sizeof object, 0) = object;
        luaL_setmetatable(lua, NS_LUA_OBJECT);
    }
    lua_pushstring(lua, object->name);
    lua_call(lua, 2, 1);
}

static void push_items(lua_State *lua, const struct ns_value *whole)
{
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    lua_newtable(lua);
    NS_EACH (item, whole) {
        ns_lua_push_value(lua, item);
        if (whole->type == NS_TABLE)
            lua_setfield(lua, -2, item->key);
        else
            lua_rawseti(lua, -2, item - whole->items + 1);
    }
}

void ns_lua_push_value(lua_State *lua, const struct ns_value *value)
{
    if (value->type == NS_INT)
        lua_pushinteger(lua, value->integer);
    else if (value->type == NS_REAL)
        lua_pushnumber(lua, value->real);
    else if (value->type == NS_BOOL)
        lua_pushboolean(lua, value->flag);
    else if (value->type == NS_TEXT)
        lua_pushstring(lua, value->text);
    else if (value->type == NS_OBJECT)
        push_handle(lua, value->object);
    else if (value->type == NS_NULL)
        lua_pushnil(lua);
    else
        push_items(lua, value);
}

struct ns_object *ns_lua_object(lua_State *lua, int index, enum ns_kind kind)
{
    ns_lua_raise_if_failed(lua);
    ns_lua_clear_scratch(lua);
    if (lua_isnoneornil(lua, index))
        ns_lua_refuse(lua, "check the spelling of the variable", "the %s is nil",
                      ns_kind_names[kind]);

    struct ns_value reference = ns_lua_value(lua, index);
    struct ns_object *object =
        ns_find(ns_lua_sim(lua), kind, &reference, &ns_library_of(lua)->error);

    if (!object)
        ns_lua_raise(lua);
    return object;
}

static int raise_if(lua_State *lua, int status)
{
    if (status < 0)
        ns_lua_raise(lua);
    return 0;
}

/* find(reference) gives a handle. */
static int native_find(lua_State *lua)
{
    push_handle(lua, ns_lua_object(lua, 1, NS_KIND_ANY));
    return 1;
}

static const struct ns_command *find_command(const struct ns_object *object, const char *name)
{
    for (size_t i = 0; i < object->class->commands.count; i++)
        if (strcmp(object->class->commands.items[i]->name, name) == 0)
            return object->class->commands.items[i];
    return NULL;
}

/* get(object, name) gives the value; or nil and true, if that is the name of a command. */
static int native_get(lua_State *lua)
{
    struct ns_object *object = ns_lua_object(lua, 1, NS_KIND_ANY);
    const char *name = luaL_checkstring(lua, 2);
    struct ns_value value = {0};

    if (ns_model_of(object)->kind == NS_KIND_NODE && strcmp(name, "radio") == 0) {
        struct ns_radio *radio = ns_radio_of((struct ns_node *)object);

        value = radio ? NS_OBJECT_AT(NULL, &radio->object) : value;
    } else if (!find_command(object, name)) {
        raise_if(lua, ns_get(object, name, &value, &ns_library_of(lua)->error));
    }
    ns_lua_push_value(lua, &value);
    lua_pushboolean(lua, find_command(object, name) != NULL);
    return 2;
}

/* set(object, settings) */
static int native_set(lua_State *lua)
{
    struct ns_object *object = ns_lua_object(lua, 1, NS_KIND_ANY);
    struct ns_value settings = ns_lua_value(lua, 2);

    ns_lua_need_freedom(lua, "set another object's attributes");
    luaL_argcheck(lua, settings.type == NS_TABLE, 2, "not a table of settings");
    return raise_if(lua, ns_set(object, &settings, &ns_library_of(lua)->error));
}

/* command(object, name, args) gives the result. */
static int native_command(lua_State *lua)
{
    struct ns_object *object = ns_lua_object(lua, 1, NS_KIND_ANY);
    struct ns_value args = ns_lua_value(lua, 3), result = {0};
    const struct ns_command *command = find_command(object, luaL_checkstring(lua, 2));

    if (!ns_is_random_source(object) && !(command && command->moves_no_packets))
        ns_lua_need_freedom(lua, "give a command");
    raise_if(lua, ns_command(object, luaL_checkstring(lua, 2), &args, &result,
                             &ns_library_of(lua)->error));
    ns_lua_push_value(lua, &result);
    return 1;
}

/* add(record) */
static int native_add(lua_State *lua)
{
    struct ns_library *library = ns_library_of(lua);

    ns_lua_need_freedom(lua, "add to the scenario");
    ns_lua_clear_scratch(lua);

    struct ns_value record = ns_lua_value(lua, 1);

    ns_charge_memory(ns_runtime_of(lua), RECORD_COST);
    if (ns_scenario_add(library->scenario, &record, ns_lua_where(lua), &library->error) == 0)
        return 0;
    ns_runtime_fail(ns_runtime_of(lua)); /* it may be half built, even if the error is caught */
    ns_lua_raise(lua);
}

/* show(record) adds a style, a mark or an annotation. */
static int native_show(lua_State *lua)
{
    struct ns_library *library = ns_library_of(lua);

    ns_lua_raise_if_failed(lua);
    ns_lua_clear_scratch(lua);

    struct ns_value record = ns_lua_value(lua, 1);

    if (!library->scenario->is_traced || ns_value_find(&record, "t")) /* then it is kept */
        ns_charge_memory(ns_runtime_of(lua), RECORD_COST);
    return raise_if(lua, ns_scenario_add_style(library->scenario, &record, &library->error));
}

static bool holds_object(const struct ns_value *value)
{
    NS_EACH (item, value)
        if (holds_object(item))
            return true;
    return value->type == NS_OBJECT;
}

/* record(name, facts) */
static int native_record(lua_State *lua)
{
    static const char *const taken[] = {"down", "up", "ping", "data", "monitor", "answer", NULL};
    const char *name = ns_lua_word(lua, 1, NULL);

    ns_lua_clear_scratch(lua);

    struct ns_value facts = ns_lua_value(lua, 2);

    if (ns_word_index(ns_ev_names, name) >= 0 || ns_word_index(taken, name) >= 0)
        ns_lua_refuse(lua, "choose another name", "the trace has its own records named '%s'", name);
    if (facts.type != NS_TABLE || holds_object(&facts) || ns_value_find(&facts, "ev") ||
        ns_value_find(&facts, "run") || ns_value_find(&facts, "t"))
        ns_lua_refuse(lua, "give a table of named data; ev, run and t are added to it",
                      "the facts cannot be written");
    if (!ns_lua_sim(lua)->started)
        ns_lua_refuse(lua, "write it an instant later, with self:after(0, function)",
                      "there is no trace before the run");
    ns_sim_report(ns_lua_sim(lua), name, &facts);
    return 0;
}

/* now() */
static int native_now(lua_State *lua)
{
    lua_pushnumber(lua, ns_lua_sim(lua)->now);
    return 1;
}

/* stop() */
static int native_stop(lua_State *lua)
{
    ns_lua_sim(lua)->halted = true;
    return 0;
}

void ns_open_objects(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"find", native_find},     {"get", native_get},
        {"set", native_set},       {"add", native_add},
        {"record", native_record}, {"command", native_command},
        {"now", native_now},       {"stop", native_stop},
        {"show", native_show},     {0},
    };

    luaL_setfuncs(lua, functions, 0);
    ns_lua_seal(lua, NS_LUA_OBJECT);
    lua_pop(lua, 1);
}

#include "script/native.h"

#include <lauxlib.h>

#include "base/base64.h"
#include "base/digits.h"
#include "base/json.h"
#include "base/suggest.h"
#include "script/lua_value.h"

static struct ns_native *native_of(lua_State *lua)
{
    return lua_touserdata(lua, lua_upvalueindex(1));
}

static const char *keep_file_name(struct ns_native *native, const char *name)
{
    return ns_map_key(ns_map_obtain(&native->files, name, strlen(name), 1));
}

/* The user's chunks are named "@file"; the library's, and C's, begin with "=". */
struct ns_where ns_native_where(lua_State *lua, struct ns_native *native)
{
    lua_Debug frame;

    for (int level = 0; lua_getstack(lua, level, &frame); level++)
        if (lua_getinfo(lua, "Sl", &frame) && frame.source[0] == '@')
            return (struct ns_where){keep_file_name(native, frame.source + 1), frame.currentline};
    return native->fallback;
}

static int raise_error(lua_State *lua, struct ns_native *native)
{
    ns_locate(&native->error, ns_native_where(lua, native));
    lua_pushlightuserdata(lua, &native->error);
    return lua_error(lua);
}

/* fail(cause, hint) */
static int native_fail(lua_State *lua)
{
    struct ns_native *native = native_of(lua);

    ns_fail(&native->error, "%s", luaL_checkstring(lua, 1));
    ns_hint(&native->error, "%s", luaL_optstring(lua, 2, ""));
    return raise_error(lua, native);
}

/* where() gives a file and a line; where(file, line) names them for errors that have no other. */
static int native_where(lua_State *lua)
{
    struct ns_native *native = native_of(lua);
    struct ns_where where = ns_native_where(lua, native);

    if (lua_gettop(lua) > 0)
        native->fallback = (struct ns_where){keep_file_name(native, luaL_checkstring(lua, 1)),
                                             luaL_checkinteger(lua, 2)};
    lua_pushstring(lua, where.file);
    lua_pushinteger(lua, where.line);
    return 2;
}

/* nearest(word, sorted_words) gives the hint for a word that is none of them. */
static int native_nearest(lua_State *lua)
{
    struct ns_suggestion suggestion = {.wrong = luaL_checkstring(lua, 1)};
    struct ns_error err;

    luaL_checktype(lua, 2, LUA_TTABLE);
    for (lua_Integer i = 1; lua_rawgeti(lua, 2, i) == LUA_TSTRING; i++, lua_pop(lua, 1))
        ns_suggest(&suggestion, lua_tostring(lua, -1));
    ns_suggestion_hint(&suggestion, &err);
    lua_pushstring(lua, err.hint);
    return 1;
}

/* quantity(text) gives the number, its nearest short decimal and its unit; or nothing. */
static int native_quantity(lua_State *lua)
{
    double number;
    enum ns_unit unit = ns_guess_quantity(luaL_checkstring(lua, 1), &number);

    if (unit == NS_PLAIN)
        return 0;
    lua_pushnumber(lua, number);
    lua_pushnumber(lua, ns_round_digits(number, 15));
    lua_pushstring(lua, ns_unit_name(unit));
    return 3;
}

/* base64(bytes) */
static int native_base64(lua_State *lua)
{
    size_t length;
    const char *bytes = luaL_checklstring(lua, 1, &length);
    struct ns_output text = {0};

    ns_base64_encode(bytes, length, &text);
    lua_pushstring(lua, ns_output_keep(&text, &native_of(lua)->scratch));
    return 1;
}

static struct ns_sim *open_sim(lua_State *lua, struct ns_native *native)
{
    if (!native->scenario.sim) {
        ns_fail(&native->error, "the scenario is finished");
        ns_hint(&native->error, "use sim only inside its own build function");
        raise_error(lua, native);
    }
    return native->scenario.sim;
}

/* attributes(kind, model, variant) gives the set of their names. */
static int native_attributes(lua_State *lua)
{
    struct ns_native *native = native_of(lua);
    int kind = luaL_checkoption(lua, 1, NULL, ns_kind_names);
    const struct ns_class *class =
        ns_class_find(open_sim(lua, native), (enum ns_kind)kind, lua_tostring(lua, 2),
                      lua_tostring(lua, 3), &native->error);

    if (!class)
        return raise_error(lua, native);
    lua_newtable(lua);
    for (size_t i = 0; i < class->rules.count; i++) {
        lua_pushboolean(lua, true);
        lua_setfield(lua, -2, class->rules.items[i].attr->name);
    }
    return 1;
}

/* models(kind) gives a table from each model's variant, or else its name, to its name. */
static int native_models(lua_State *lua)
{
    int kind = luaL_checkoption(lua, 1, NULL, ns_kind_names);
    const struct ns_model *const *model = open_sim(lua, native_of(lua))->models;

    for (lua_newtable(lua); *model; model++) {
        const char *words[] = {(*model)->name, (*model)->variant};

        for (size_t i = 0; (int)(*model)->kind == kind && i < 2 && words[i]; i++) {
            if (lua_getfield(lua, -1, words[i]) == LUA_TNIL) {
                lua_pushstring(lua, (*model)->name);
                lua_setfield(lua, -3, words[i]);
            }
            lua_pop(lua, 1);
        }
    }
    return 1;
}

/* The keys that say what a record is come first; the others are in alphabetical order. */
static void write_record(struct ns_native *native, const struct ns_value *record)
{
    static const char *const first[] = {"kind",   "format", "name", "model", "variant", "t",
                                        "target", "do",     "from", "to",    NULL};
    struct ns_value rest = ns_value_without(record, first, &native->scratch);

    ns_write_text(&native->pending, "{\"kind\":");
    ns_json_write(&native->pending, ns_value_find(record, "kind"));
    for (const char *const *key = first + 1; *key; key++)
        if (ns_value_find(record, *key))
            ns_json_write_members(&native->pending, NS_TABLE_OF(*ns_value_find(record, *key)));
    ns_json_write_members(&native->pending, &rest);
    ns_write_text(&native->pending, "}\n");
}

static void read_record(lua_State *lua, struct ns_native *native, struct ns_value *record)
{
    luaL_checktype(lua, 1, LUA_TTABLE);
    ns_arena_clear(&native->scratch);
    if (ns_lua_read(lua, 1, &native->scratch, record, &native->error) < 0)
        raise_error(lua, native);
}

/* runs() gives the number of scenarios written so far. */
static int native_runs(lua_State *lua)
{
    lua_pushinteger(lua, native_of(lua)->runs);
    return 1;
}

/* begin(record) */
static int native_begin(lua_State *lua)
{
    struct ns_native *native = native_of(lua);
    struct ns_value record;

    read_record(lua, native, &record);
    ns_scenario_release(&native->scenario);
    ns_output_clear(&native->pending);
    if (ns_scenario_begin(&native->scenario, &record, native->runs, ns_native_where(lua, native),
                          native->warner, &native->error) < 0)
        return raise_error(lua, native);
    write_record(native, &record);
    return 0;
}

/* add(record) */
static int native_add(lua_State *lua)
{
    struct ns_native *native = native_of(lua);
    struct ns_sim *sim = open_sim(lua, native);
    struct ns_value record;

    read_record(lua, native, &record);
    if (ns_scenario_add(&native->scenario, &record, ns_native_where(lua, native), &native->error) <
        0) {
        ns_sim_fail(sim, &native->error); /* it may be half built, even if the script goes on */
        return raise_error(lua, native);
    }
    write_record(native, &record);
    return 0;
}

/* finish() */
static int native_finish(lua_State *lua)
{
    struct ns_native *native = native_of(lua);

    open_sim(lua, native);
    if (ns_scenario_check(&native->scenario, &native->error) < 0)
        return raise_error(lua, native);
    ns_scenario_release(&native->scenario);
    ns_write(native->out, native->pending.start, ns_output_length(&native->pending));
    native->runs++;
    if (native->out->error && ns_output_flush(native->out, &native->error) < 0)
        return raise_error(lua, native);
    return 0;
}

void ns_native_push(lua_State *lua, struct ns_native *native)
{
    static const luaL_Reg functions[] = {
        {"fail", native_fail},         {"where", native_where},   {"nearest", native_nearest},
        {"quantity", native_quantity}, {"base64", native_base64}, {"attributes", native_attributes},
        {"models", native_models},     {"runs", native_runs},     {"begin", native_begin},
        {"add", native_add},           {"finish", native_finish}, {0},
    };

    luaL_newlibtable(lua, functions);
    lua_pushlightuserdata(lua, native);
    luaL_setfuncs(lua, functions, 1);
}

void ns_native_release(struct ns_native *native)
{
    ns_scenario_release(&native->scenario);
    ns_output_release(&native->pending);
    ns_arena_release(&native->scratch);
    ns_map_release(&native->files);
}

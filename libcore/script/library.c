#include "script/library.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/digits.h"
#include "base/embedded.h"
#include "base/suggest.h"
#include "script/lua_value.h"
#include "transport/tcp.h"

void ns_library_attach(struct ns_library *library, lua_State *lua)
{
    *(struct ns_library **)lua_getextraspace(lua) = library;
}

void ns_library_release(struct ns_library *library)
{
    ns_arena_release(&library->scratch);
    ns_map_release(&library->files);
}

static void load(lua_State *lua, const char *text, size_t length, const char *name)
{
    if (luaL_loadbufferx(lua, text, length, name, "t") != LUA_OK)
        lua_error(lua);
    lua_remove(lua, -2);
}

/* The user's chunks are named "@file"; the library's, and C's, begin with "=". */
void ns_library_load(lua_State *lua, const char *path)
{
    const char *text = ns_embedded_text(path);

    if (!text)
        ns_lua_refuse(lua, NULL, "%.80s is not built in", path);
    load(lua, text, strlen(text), lua_pushfstring(lua, "=%s", path));
}

static const char *keep_file_name(struct ns_library *library, const char *name)
{
    return ns_map_key(ns_map_obtain(&library->files, name, strlen(name), 1));
}

void ns_lua_load(lua_State *lua, const char *text, size_t length, const char *file)
{
    struct ns_library *library = ns_library_of(lua);
    const char *start = text + (strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);

    library->fallback = (struct ns_where){keep_file_name(library, file), 0};
    start += start[0] == '#' ? strcspn(start, "\n") : 0;
    load(lua, start, length - (size_t)(start - text), lua_pushfstring(lua, "@%s", file));
}

struct ns_where ns_lua_where(lua_State *lua)
{
    struct ns_library *library = ns_library_of(lua);
    lua_Debug frame;

    for (int level = 0; lua_getstack(lua, level, &frame); level++)
        if (lua_getinfo(lua, "Sl", &frame) && frame.source[0] == '@')
            return (struct ns_where){keep_file_name(library, frame.source + 1), frame.currentline};
    return library->fallback;
}

struct ns_where ns_lua_origin(lua_State *lua, int index)
{
    struct ns_library *library = ns_library_of(lua);
    lua_Debug function;

    lua_pushvalue(lua, index);
    lua_getinfo(lua, ">S", &function);
    if (function.source[0] != '@')
        return library->fallback;
    return (struct ns_where){keep_file_name(library, function.source + 1), function.linedefined};
}

void ns_lua_raise(lua_State *lua)
{
    struct ns_error *err = &ns_library_of(lua)->error;
    char text[NS_ERROR_TEXT];

    ns_locate(err, ns_lua_where(lua));
    lua_pushstring(lua, ns_error_text(err, text));
    lua_error(lua);
    abort(); /* lua_error() does not return, but does not say so */
}

void ns_lua_refuse(lua_State *lua, const char *hint, const char *cause, ...)
{
    struct ns_error *err = &ns_library_of(lua)->error;
    char text[NS_ERROR_PART];
    va_list args;

    va_start(args, cause);
    vsnprintf(text, sizeof text, cause, args);
    va_end(args);
    ns_fail(err, "%s", text);
    ns_hint(err, "%s", hint ? hint : "");
    ns_lua_raise(lua);
}

/* Takes Lua's own "file:line: " off a message. */
static const char *skip_place(const char *message, int64_t *line)
{
    for (const char *colon = message; (colon = strchr(colon, ':')); colon++) {
        const char *end = ns_scan_int(colon + 1, line);

        if (end && end[0] == ':' && end[1] == ' ')
            return end + 2;
    }
    *line = 0;
    return message;
}

/* Lua shortens a long file name, and may blame the library, so we place the error ourselves. */
int ns_lua_explain(lua_State *lua)
{
    struct ns_error *err = &ns_library_of(lua)->error;
    const char *message =
        lua_isstring(lua, 1) ? lua_tostring(lua, 1) : "an error that is not a text";
    char raised[NS_ERROR_TEXT];
    int64_t line;

    if (strcmp(message, ns_error_text(err, raised)) == 0)
        return 1;

    struct ns_where where = ns_lua_where(lua);

    ns_fail(err, "%s", skip_place(message, &line));
    if (where.line == 0) /* a syntax error: nothing is running */
        where.line = line;
    ns_locate(err, where);
    return 1;
}

struct ns_sim *ns_lua_sim(lua_State *lua)
{
    struct ns_sim *sim = ns_library_of(lua)->scenario->sim;

    if (!sim)
        ns_lua_refuse(lua, "use sim only inside its own build function",
                      "the scenario is finished");
    return sim;
}

struct ns_value ns_lua_value(lua_State *lua, int index)
{
    struct ns_library *library = ns_library_of(lua);
    struct ns_value value;

    if (ns_lua_read(lua, index, &library->scratch, &value, &library->error) < 0)
        ns_lua_raise(lua);
    return value;
}

/* fail(cause, hint, file, line). The place is optional. */
static int native_fail(lua_State *lua)
{
    struct ns_error *err = &ns_library_of(lua)->error;

    ns_fail(err, "%s", luaL_checkstring(lua, 1));
    ns_hint(err, "%s", luaL_optstring(lua, 2, ""));
    if (!lua_isnoneornil(lua, 3))
        ns_locate(err, (struct ns_where){luaL_checkstring(lua, 3), luaL_checkinteger(lua, 4)});
    ns_lua_raise(lua);
}

/* where() gives a file and a line; where(file, line) names them for errors that have no other. */
static int native_where(lua_State *lua)
{
    struct ns_library *library = ns_library_of(lua);
    struct ns_where where = ns_lua_where(lua);

    if (lua_gettop(lua) > 0)
        library->fallback = (struct ns_where){keep_file_name(library, luaL_checkstring(lua, 1)),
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

/* attributes(kind, model, variant) gives the set of their names. */
static int native_attributes(lua_State *lua)
{
    struct ns_library *library = ns_library_of(lua);
    int kind = luaL_checkoption(lua, 1, NULL, ns_kind_names);
    const struct ns_class *class =
        ns_class_find(ns_lua_sim(lua), (enum ns_kind)kind, lua_tostring(lua, 2),
                      lua_tostring(lua, 3), &library->error);

    if (!class)
        ns_lua_raise(lua);
    lua_createtable(lua, 0, (int)class->rules.count);
    for (size_t i = 0; i < class->rules.count; i++) {
        lua_pushboolean(lua, true);
        lua_setfield(lua, -2, class->rules.items[i].attr->name);
    }
    return 1;
}

/* kind(reference) gives the kind of that object; or nothing, if there is none. */
static int native_kind(lua_State *lua)
{
    struct ns_value reference = ns_lua_value(lua, 1);
    struct ns_error unused;
    const struct ns_object *object = ns_find(ns_lua_sim(lua), NS_KIND_ANY, &reference, &unused);

    if (object)
        lua_pushstring(lua, ns_kind_names[ns_model_of(object)->kind]);
    return object != NULL;
}

/* counts() gives the nodes and the objects that there are. */
static int native_counts(lua_State *lua)
{
    const struct ns_sim *sim = ns_lua_sim(lua);

    lua_pushinteger(lua, (lua_Integer)sim->objects[NS_KIND_NODE].count);
    lua_pushinteger(lua, sim->object_count);
    return 2;
}

/* check_room(nodes, objects) fails if the simulation may not have so many more. */
static int native_check_room(lua_State *lua)
{
    int64_t nodes = (int64_t)fmin(fmax(luaL_checknumber(lua, 1), 0), 1e18);
    int64_t objects = (int64_t)fmin(fmax(luaL_checknumber(lua, 2), 0), 1e18);

    if (ns_check_room(ns_lua_sim(lua), nodes, objects, &ns_library_of(lua)->error) < 0)
        ns_lua_raise(lua);
    return 0;
}

/* models(kind) gives a table from each model's variant, or else its name, to its name. */
static int native_models(lua_State *lua)
{
    int kind = luaL_checkoption(lua, 1, NULL, ns_kind_names);
    const struct ns_model *const *model = ns_lua_sim(lua)->models;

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

/* sink_for(variant) gives the attributes that a tcp_sink needs for that kind of sender. */
static int native_sink_for(lua_State *lua)
{
    const struct ns_class *class = ns_class_find(ns_lua_sim(lua), NS_KIND_AGENT, "tcp",
                                                 lua_tostring(lua, 1), &ns_library_of(lua)->error);

    if (!class)
        ns_lua_raise(lua);

    struct ns_value needs[NS_MOST_SINK_NEEDS];

    lua_newtable(lua);
    for (size_t i = ns_tcp_sink_needs(class->model->ops, needs); i-- > 0;) {
        lua_pushboolean(lua, needs[i].flag);
        lua_setfield(lua, -2, needs[i].key);
    }
    return 1;
}

void ns_library_push_native(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"fail", native_fail},
        {"where", native_where},
        {"nearest", native_nearest},
        {"quantity", native_quantity},
        {"attributes", native_attributes},
        {"models", native_models},
        {"kind", native_kind},
        {"counts", native_counts},
        {"check_room", native_check_room},
        {"sink_for", native_sink_for},
        {0},
    };

    lua_newtable(lua);
    luaL_setfuncs(lua, functions, 0);
}

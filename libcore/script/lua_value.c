#include "script/lua_value.h"

#include <lauxlib.h>
#include <stdlib.h>

#include "base/input.h"
#include "base/json.h"

struct conversion {
    lua_State *lua;
    struct ns_arena *arena;
    struct ns_error *err;
    int depth;
    size_t size; /* a table that is shared counts each time, so this can outgrow the Lua heap */
};

static int read_top(struct conversion *conversion, struct ns_value *value);

static int refuse(const struct conversion *conversion, const struct ns_value *value,
                  const char *what, const char *hint)
{
    ns_fail(conversion->err, "%s is %s", value->key ? value->key : "a value", what);
    return ns_hint(conversion->err, "%s", hint);
}

static const char *read_text(const struct conversion *conversion, int index)
{
    size_t length;
    const char *text = lua_tolstring(conversion->lua, index, &length);

    return strlen(text) == length ? ns_arena_text(conversion->arena, text, length) : NULL;
}

/* Counts the table's entries, and those of them that have a text for a key. */
static size_t count_entries(lua_State *lua, size_t *named)
{
    size_t count = 0;

    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1), count++)
        *named += lua_type(lua, -2) == LUA_TSTRING;
    return count;
}

static int read_items(struct conversion *conversion, struct ns_value *list, struct ns_value *items)
{
    for (size_t i = 0; i < list->count; i++) {
        if (lua_rawgeti(conversion->lua, -1, (lua_Integer)i + 1) == LUA_TNIL)
            return refuse(conversion, list, "a list with a gap", "number its items from 1");
        if (read_top(conversion, &items[i]) < 0)
            return -1;
        lua_pop(conversion->lua, 1);
    }
    return 0;
}

static int read_fields(struct conversion *conversion, struct ns_value *table,
                       struct ns_value *items)
{
    lua_State *lua = conversion->lua;
    size_t count = 0;

    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        if (!(items[count++].key = read_text(conversion, -2)))
            return refuse(conversion, table, "a table with a NUL in a key", "take it out");
    ns_sort_by_key(items, count);
    for (size_t i = 0; i < count; i++) {
        lua_pushstring(lua, items[i].key);
        lua_rawget(lua, -2);
        if (read_top(conversion, &items[i]) < 0)
            return -1;
        lua_pop(lua, 1);
    }
    return 0;
}

static int read_table(struct conversion *conversion, struct ns_value *value)
{
    size_t named = 0, count = count_entries(conversion->lua, &named);
    struct ns_value *items = ns_arena_alloc(conversion->arena, count, sizeof *items);

    if (named > 0 && named < count)
        return refuse(conversion, value, "a table with an item that has no name",
                      "write each as name = value; a decimal takes a point, not a comma");
    value->type = named == count ? NS_TABLE : NS_LIST;
    value->items = items;
    value->count = count;
    return named == count ? read_fields(conversion, value, items)
                          : read_items(conversion, value, items);
}

/* Replaces a handle on the top of the stack by what it stands for. */
static void unwrap_handle(lua_State *lua)
{
    if (luaL_getmetafield(lua, -1, "__name") == LUA_TNIL)
        return;

    bool is_handle =
        lua_type(lua, -1) == LUA_TSTRING && !strcmp(lua_tostring(lua, -1), "ns.handle");

    lua_pop(lua, 1);
    if (is_handle) {
        lua_pushliteral(lua, "ref");
        lua_rawget(lua, -2);
        lua_remove(lua, -2);
    }
}

static int refuse_type(const struct conversion *conversion, const struct ns_value *value)
{
    return refuse(conversion, value,
                  lua_isfunction(conversion->lua, -1) ? "a function" : "not data",
                  "a scenario holds numbers, texts, truth values and tables");
}

static int read_object(const struct conversion *conversion, struct ns_value *value)
{
    struct ns_object *const *box = luaL_testudata(conversion->lua, -1, NS_LUA_OBJECT);

    if (!box)
        return refuse_type(conversion, value);
    *value = NS_OBJECT_AT(value->key, *box);
    return 0;
}

static int read_top(struct conversion *conversion, struct ns_value *value)
{
    lua_State *lua = conversion->lua;
    int status;

    if (conversion->depth == NS_DEEPEST_NESTING || !lua_checkstack(lua, 8))
        return refuse(conversion, value, "nested too deeply", "a table must not contain itself");
    conversion->size += 1 + (lua_type(lua, -1) == LUA_TSTRING ? lua_rawlen(lua, -1) : 0);
    if (conversion->size > NS_LONGEST_LINE)
        return refuse(conversion, value, "too large for one record", "use several");
    if (lua_istable(lua, -1))
        unwrap_handle(lua);
    switch (lua_type(lua, -1)) {
    case LUA_TBOOLEAN:
        *value = NS_BOOL_AT(value->key, lua_toboolean(lua, -1));
        return 0;
    case LUA_TNUMBER:
        *value = lua_isinteger(lua, -1) ? NS_INT_AT(value->key, lua_tointeger(lua, -1))
                                        : NS_REAL_AT(value->key, lua_tonumber(lua, -1));
        return 0;
    case LUA_TSTRING:
        *value = NS_TEXT_AT(value->key, read_text(conversion, -1));
        return value->text ? 0 : refuse(conversion, value, "a text with a NUL", "take it out");
    case LUA_TUSERDATA:
        return read_object(conversion, value);
    case LUA_TTABLE:
        conversion->depth++;
        status = read_table(conversion, value);
        conversion->depth--;
        return status;
    default:
        return refuse_type(conversion, value);
    }
}

int ns_lua_read(lua_State *lua, int index, struct ns_arena *arena, struct ns_value *value,
                struct ns_error *err)
{
    struct conversion conversion = {lua, arena, err, 0, 0};
    int top = lua_gettop(lua);

    *value = (struct ns_value){0};
    lua_pushvalue(lua, index);

    int status = read_top(&conversion, value);

    lua_settop(lua, top);
    return status;
}

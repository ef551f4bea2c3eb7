/* Between Lua's values and ours. */
#ifndef NS_SCRIPT_LUA_VALUE_H
#define NS_SCRIPT_LUA_VALUE_H

#include <lua.h>

#include "base/error.h"
#include "base/value.h"

/* The name of the metatable of a userdata that holds a pointer to an object. */
#define NS_LUA_OBJECT "ns.object"

/* Copies the value at `index` into `arena`, with the keys of each table in order. A table whose
 * metatable is named "ns.handle" stands for its field `ref`. Raises no Lua error. */
int ns_lua_read(lua_State *lua, int index, struct ns_arena *arena, struct ns_value *value,
                struct ns_error *err);

#endif

/* What every Lua state of ours has, whether it runs a script in nsgen or a module in a simulation:
 * the library in lua/, and errors that are placed in the user's file. */
#ifndef NS_SCRIPT_LIBRARY_H
#define NS_SCRIPT_LIBRARY_H

#include <lauxlib.h>

#include "scenario/scenario.h"

/* Set `scenario`, and zero the rest. */
struct ns_library {
    struct ns_scenario *scenario;
    struct ns_arena scratch;
    struct ns_map files;      /* their names, for ns_where */
    struct ns_where fallback; /* for when no line of the user's is running */
    struct ns_error error;    /* the last that was raised */
};

static inline struct ns_library *ns_library_of(lua_State *lua)
{
    return *(struct ns_library **)lua_getextraspace(lua);
}

/* Must come first. `library` must outlive `lua`. */
void ns_library_attach(struct ns_library *library, lua_State *lua);
void ns_library_release(struct ns_library *library);

/* Pushes the module `ns.native`, with the functions that every state has. */
void ns_library_push_native(lua_State *lua);

/* Pushes the chunk of a built-in file, such as "lua/ns/flow.lua". */
void ns_library_load(lua_State *lua, const char *path);

/* Pushes the chunk of a user's program, which may begin with a byte-order mark or a #! line. */
void ns_lua_load(lua_State *lua, const char *text, size_t length, const char *file);

/* The innermost line of the user's that is running; and where the function at `index` begins. */
struct ns_where ns_lua_where(lua_State *lua);
struct ns_where ns_lua_origin(lua_State *lua, int index);

/* Raise the library's `error`; and a new one. `hint` may be NULL. */
_Noreturn void ns_lua_raise(lua_State *lua);
_Noreturn void ns_lua_refuse(lua_State *lua, const char *hint, const char *cause, ...)
    NS_PRINTF(3, 4);

/* A message handler, which leaves any error in the library's `error`. */
int ns_lua_explain(lua_State *lua);

/* Raises an error if the scenario is finished. */
struct ns_sim *ns_lua_sim(lua_State *lua);

/* Copies the value at `index` into the library's `scratch`, or raises an error. */
struct ns_value ns_lua_value(lua_State *lua, int index);

#endif

/* The module `ns.native`: what the Lua library needs from C. Each record that the library makes is
 * built into a real simulation at once, so the engine's own checks name the line of the script. */
#ifndef NS_SCRIPT_NATIVE_H
#define NS_SCRIPT_NATIVE_H

#include <lua.h>

#include "base/output.h"
#include "scenario/scenario.h"

/* Set `out` and `warner`, and zero the rest. */
struct ns_native {
    struct ns_output *out;
    struct ns_warner warner;

    struct ns_scenario scenario;
    struct ns_output pending; /* its records, which go out only if it passes its check */
    int64_t runs;
    struct ns_arena scratch;
    struct ns_map files;      /* their names, for ns_where */
    struct ns_where fallback; /* for when no line of the user's is running */
    struct ns_error error;    /* what a raised light userdata stands for */
};

/* Pushes the module. `native` must outlive `lua`. */
void ns_native_push(lua_State *lua, struct ns_native *native);

/* The innermost line of the user's that is running. */
struct ns_where ns_native_where(lua_State *lua, struct ns_native *native);

void ns_native_release(struct ns_native *native);

#endif

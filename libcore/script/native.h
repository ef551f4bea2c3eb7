/* The module `ns.native`: what nsgen's Lua needs from C. Each record that the library makes is
 * built into a real simulation at once, so the engine's own checks name the line of the script. */
#ifndef NS_SCRIPT_NATIVE_H
#define NS_SCRIPT_NATIVE_H

#include "base/output.h"
#include "script/library.h"

/* Set `out` and `host`, point the library at `scenario`, and zero the rest. */
struct ns_native {
    struct ns_library library;
    struct ns_output *out;
    struct ns_host host;

    struct ns_scenario scenario;
    struct ns_output pending; /* its records, which go out only if it passes its check */
    int64_t runs;
};

/* Pushes the module. The state must have the library of an ns_native. */
void ns_native_push(lua_State *lua);

void ns_native_release(struct ns_native *native);

#endif

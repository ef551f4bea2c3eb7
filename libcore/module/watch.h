/* Calls Lua when something happens to an object. */
#ifndef NS_MODULE_WATCH_H
#define NS_MODULE_WATCH_H

#include "module/runtime.h"

/* watch(object, event, function). The function gets a table of facts, as an event of its own. */
int ns_lua_watch(lua_State *lua);

#endif

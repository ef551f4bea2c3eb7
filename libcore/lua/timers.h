/* Calls that Lua has put off: each runs as an event of its own, and so is free to act. */
#ifndef NS_LUA_TIMERS_H
#define NS_LUA_TIMERS_H

#include "lua/runtime.h"

void ns_open_timers(lua_State *lua);

/* timer(function, argument) gives a timer that is not yet started. If the argument is a module's
 * self, the timer is that module's. */
int ns_lua_timer(lua_State *lua);

/* Pops a function and its arguments, and calls it after the events that are due now. Then it frees
 * the packet with the handle `loan`, unless that is NULL or has been passed on. */
void ns_lua_defer(lua_State *lua, int arguments, void *loan);

/* Counts an event that Lua has caused at `where` among the calls of this instant, and fails the run
 * if they are too many. */
void ns_count_event(struct ns_runtime *runtime, struct ns_where where);

#endif

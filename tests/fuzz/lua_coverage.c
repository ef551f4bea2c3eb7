/* Some parsers are in Lua, where the compiler sees no branches. The targets are linked with
 * --wrap=lua_newstate, and this tells libFuzzer which lines run. */
#include <lua.h>
#include <stdint.h>

enum { COUNTERS = 1 << 14 };

__attribute__((section("__libfuzzer_extra_counters"), used)) static uint8_t counters[COUNTERS];

lua_State *plain_new_state(lua_Alloc allocate, void *context) __asm__("__real_lua_newstate");
lua_State *watched_new_state(lua_Alloc allocate, void *context) __asm__("__wrap_lua_newstate");

static void count_line(lua_State *lua, lua_Debug *frame)
{
    lua_getinfo(lua, "S", frame);
    counters[(frame->srclen * 1021 + (size_t)frame->lastlinedefined * 31 +
              (size_t)frame->currentline) %
             COUNTERS]++;
}

lua_State *watched_new_state(lua_Alloc allocate, void *context)
{
    lua_State *lua = plain_new_state(allocate, context);

    if (lua)
        lua_sethook(lua, count_line, LUA_MASKLINE, 0);
    return lua;
}

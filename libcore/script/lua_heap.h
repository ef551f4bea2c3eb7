/* Memory for a Lua state. A large scenario is millions of small tables and strings, which malloc()
 * scatters; these come from an arena, and a free list for each size. */
#ifndef NS_SCRIPT_LUA_HEAP_H
#define NS_SCRIPT_LUA_HEAP_H

#include "base/arena.h"

enum { NS_LUA_GRAIN = 8, NS_LUA_SIZES = 48 };

/* Empty when zeroed. Release its arena after the state is closed. */
struct ns_lua_heap {
    struct ns_arena arena;
    void *unused[NS_LUA_SIZES + 1]; /* by size in grains; each block begins with the next */
};

/* A lua_Alloc, whose context is the heap. */
void *ns_lua_heap_resize(void *context, void *block, size_t old_size, size_t size);

#endif

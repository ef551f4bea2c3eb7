/* Memory that is handed out in pieces and released all at once. */
#ifndef NS_BASE_ARENA_H
#define NS_BASE_ARENA_H

#include <stddef.h>

/* Empty when zeroed. */
struct ns_arena {
    struct ns_arena_block *newest;
    size_t used;
};

/* Zeroed memory, aligned for doubles and pointers. */
void *ns_arena_alloc(struct ns_arena *arena, size_t count, size_t size);

/* The same, beginning on a cache line. */
void *ns_arena_alloc_lines(struct ns_arena *arena, size_t size);

/* A NUL-terminated copy of `length` bytes. */
char *ns_arena_text(struct ns_arena *arena, const char *text, size_t length);

/* Takes back every piece, but keeps a block for the next ones. */
void ns_arena_clear(struct ns_arena *arena);

void ns_arena_release(struct ns_arena *arena);

#endif

#include "base/arena.h"

#include <stdint.h>
#include <string.h>

#include "base/memory.h"

enum { ALIGNMENT = 8, FIRST_BLOCK = 1024, LARGEST_BLOCK = 1 << 20 };

struct ns_arena_block {
    struct ns_arena_block *older;
    size_t size;
    char bytes[];
};

static void add_block(struct ns_arena *arena, size_t needed)
{
    size_t size = arena->newest ? arena->newest->size * 2 : FIRST_BLOCK;

    if (size > LARGEST_BLOCK)
        size = LARGEST_BLOCK;
    if (size < needed)
        size = needed;

    struct ns_arena_block *block = ns_resize(NULL, 1, sizeof *block + size);

    block->older = arena->newest;
    block->size = size;
    arena->newest = block;
    arena->used = 0;
}

void *ns_arena_alloc(struct ns_arena *arena, size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size)
        ns_out_of_memory();

    size_t needed = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;

    if (!arena->newest || needed > arena->newest->size - arena->used)
        add_block(arena, needed);

    char *piece = arena->newest->bytes + arena->used;

    arena->used += needed;
    return memset(piece, 0, needed);
}

char *ns_arena_text(struct ns_arena *arena, const char *text, size_t length)
{
    return memcpy(ns_arena_alloc(arena, length + 1, 1), text, length);
}

static void free_blocks(struct ns_arena_block *block)
{
    while (block) {
        struct ns_arena_block *older = block->older;

        free(block);
        block = older;
    }
}

void ns_arena_clear(struct ns_arena *arena)
{
    if (!arena->newest)
        return;
    free_blocks(arena->newest->older);
    arena->newest->older = NULL;
    arena->used = 0;
}

void ns_arena_release(struct ns_arena *arena)
{
    free_blocks(arena->newest);
    *arena = (struct ns_arena){0};
}

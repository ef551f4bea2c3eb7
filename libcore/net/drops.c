#include "net/drops.h"

#include <string.h>

struct ns_drop_count {
    struct ns_drop_count *next;
    const char *why;
    int64_t count;
};

void ns_drops_add(struct ns_drops *drops, const char *why, int64_t count, struct ns_arena *arena)
{
    struct ns_drop_count **reason = &drops->reasons;

    while (*reason && (*reason)->why != why && strcmp((*reason)->why, why) != 0)
        reason = &(*reason)->next;
    if (!*reason) {
        *reason = ns_arena_alloc(arena, 1, sizeof **reason);
        (*reason)->why = why;
    }
    (*reason)->count += count;
    drops->total += count;
}

void ns_drops_clear(struct ns_drops *drops)
{
    for (struct ns_drop_count *reason = drops->reasons; reason; reason = reason->next)
        reason->count = 0;
    drops->total = 0;
}

struct ns_value ns_drops_table(const struct ns_drops *drops, struct ns_arena *arena)
{
    size_t count = 0;

    for (const struct ns_drop_count *reason = drops->reasons; reason; reason = reason->next)
        count += reason->count != 0;

    struct ns_value *items = ns_arena_alloc(arena, count, sizeof *items), *item = items;

    for (const struct ns_drop_count *reason = drops->reasons; reason; reason = reason->next)
        if (reason->count != 0)
            *item++ = NS_INT_AT(reason->why, reason->count);
    return (struct ns_value){.type = NS_TABLE, .key = "drops", .items = items, .count = count};
}

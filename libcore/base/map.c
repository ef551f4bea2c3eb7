#include "base/map.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct entry {
    const char *key;
    size_t length;
    char value[];
};

struct ns_map_slot {
    uint64_t hash;
    struct entry *entry;
};

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

static uint64_t hash_bytes(const unsigned char *bytes, size_t length)
{
    uint64_t hash = length, word;

    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mix(hash, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | bytes[length - 1];
    return mix(mix(hash, word), 0);
}

/* Most keys are a few words, for which a call of memcmp() costs more than the comparing. */
static bool are_equal(const char *a, const char *b, size_t length)
{
    size_t done = 0;

    while (length - done >= sizeof(uint64_t) && memcmp(a + done, b + done, sizeof(uint64_t)) == 0)
        done += sizeof(uint64_t);
    return done == length || memcmp(a + done, b + done, length - done) == 0;
}

void *ns_map_find(const struct ns_map *map, const void *key, size_t length)
{
    if (!map->slots)
        return NULL;

    uint64_t hash = hash_bytes(key, length);

    for (size_t i = hash & map->mask; map->slots[i].entry; i = (i + 1) & map->mask) {
        struct entry *entry = map->slots[i].entry;

        if (map->slots[i].hash == hash && entry->length == length &&
            are_equal(entry->key, key, length))
            return entry->value;
    }
    return NULL;
}

static void place(struct ns_map *map, struct ns_map_slot slot)
{
    size_t i = slot.hash & map->mask;

    while (map->slots[i].entry)
        i = (i + 1) & map->mask;
    map->slots[i] = slot;
}

static void grow(struct ns_map *map)
{
    struct ns_map_slot *old = map->slots;
    size_t old_count = old ? map->mask + 1 : 0, count = old ? old_count * 2 : 16;

    map->slots = ns_alloc(count, sizeof *old);
    map->mask = count - 1;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].entry)
            place(map, old[i]);
    free(old);
}

void *ns_map_add(struct ns_map *map, const void *key, size_t length, size_t value_size)
{
    struct entry *entry = ns_arena_alloc(&map->arena, 1, sizeof *entry + value_size);

    entry->key = ns_arena_text(&map->arena, key, length);
    entry->length = length;
    if (!map->slots || map->values.count * 2 > map->mask)
        grow(map);
    place(map, (struct ns_map_slot){hash_bytes(key, length), entry});
    NS_PUSH(map->values, (void *)entry->value);
    return entry->value;
}

void *ns_map_obtain(struct ns_map *map, const void *key, size_t length, size_t value_size)
{
    void *value = ns_map_find(map, key, length);

    return value ? value : ns_map_add(map, key, length, value_size);
}

const char *ns_map_key(const void *value)
{
    return NS_OWNER(value, const struct entry, value)->key;
}

void ns_map_release(struct ns_map *map)
{
    ns_arena_release(&map->arena);
    free(map->values.items);
    free(map->slots);
    *map = (struct ns_map){0};
}

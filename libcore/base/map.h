/* A hash table from byte strings to fixed-size values. Entries are never moved or removed, and are
 * listed in the order of their insertion, so nothing that we print depends on the hash. */
#ifndef NS_BASE_MAP_H
#define NS_BASE_MAP_H

#include "base/arena.h"
#include "base/memory.h"

/* Empty when zeroed. */
struct ns_map {
    struct ns_arena arena;
    NS_ARRAY(void *) values;
    struct ns_map_slot *slots;
    size_t mask;
};

/* The value stored under a key, or NULL. A struct used as a key must have no padding. */
void *ns_map_find(const struct ns_map *map, const void *key, size_t length);

/* Adds a key that is not in the map yet, and returns its zeroed value. */
void *ns_map_add(struct ns_map *map, const void *key, size_t length, size_t value_size);

/* The value stored under a key, which is added if it is missing. */
void *ns_map_obtain(struct ns_map *map, const void *key, size_t length, size_t value_size);

/* The map's NUL-terminated copy of the key of one of its values. */
const char *ns_map_key(const void *value);

void ns_map_release(struct ns_map *map);

#endif

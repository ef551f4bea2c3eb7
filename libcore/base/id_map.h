/* A hash table from packet ids to small values, for what comes and goes by the million. */
#ifndef NS_BASE_ID_MAP_H
#define NS_BASE_ID_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An entry lasts until the next addition or removal. All but `id` and `used` is the caller's. */
struct ns_id_entry {
    int64_t id;
    double first, second;
    int32_t number;
    uint16_t marks;
    bool used;
};

/* Empty when zeroed. */
struct ns_id_map {
    struct ns_id_entry *entries;
    size_t mask, count;
};

/* Returns NULL if the id is not there. */
struct ns_id_entry *ns_id_find(const struct ns_id_map *map, int64_t id);

/* Returns a cleared entry for the id, whether or not it had one. */
struct ns_id_entry *ns_id_add(struct ns_id_map *map, int64_t id);

void ns_id_remove(struct ns_id_map *map, struct ns_id_entry *entry);

void ns_id_map_release(struct ns_id_map *map);

#endif

/* Counts lost packets by reason. A reason is a word that lasts as long as the simulation. */
#ifndef NS_NET_DROPS_H
#define NS_NET_DROPS_H

#include "base/value.h"

/* Empty when zeroed. */
struct ns_drops {
    int64_t total;
    struct ns_drop_count *reasons;
};

void ns_drops_add(struct ns_drops *drops, const char *why, int64_t count, struct ns_arena *arena);

/* Forgets the counts, and keeps their memory for the next. */
void ns_drops_clear(struct ns_drops *drops);

/* A table of the counts that are not 0, under the key "drops". */
struct ns_value ns_drops_table(const struct ns_drops *drops, struct ns_arena *arena);

#endif

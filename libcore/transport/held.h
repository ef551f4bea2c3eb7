/* The ranges of bytes that a two-way TCP has received beyond a gap. */
#ifndef NS_TRANSPORT_HELD_H
#define NS_TRANSPORT_HELD_H

#include "transport/tcp_header.h"

struct ns_held_range {
    struct ns_block block; /* empty for a FIN without data */
    int64_t serial;
    bool has_fin;
};

/* Empty when zeroed. The ranges are in order, and no two touch. */
struct ns_held {
    NS_ARRAY(struct ns_held_range) list;
    int64_t serials;
};

void ns_held_add(struct ns_held *held, struct ns_block block, bool has_fin);

/* Takes out the first range, if it begins by `expected`. */
bool ns_held_take(struct ns_held *held, int64_t expected, struct ns_held_range *range);

/* Copies up to `most` blocks, the newest first, and returns how many. */
int ns_held_newest(const struct ns_held *held, struct ns_block *blocks, int most);

#endif

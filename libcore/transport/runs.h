/* A set of segments, kept as its runs of consecutive ones. */
#ifndef NS_TRANSPORT_RUNS_H
#define NS_TRANSPORT_RUNS_H

#include "transport/tcp_header.h"

struct ns_segment_run {
    struct ns_block block;
    int64_t bytes, payload; /* summed when runs join */
};

/* Empty when zeroed. The runs are in order, and no two touch. */
struct ns_runs {
    NS_ARRAY(struct ns_segment_run) list;
};

/* The first run that ends beyond `segment`, which may or may not be in it; or NULL. */
const struct ns_segment_run *ns_runs_from(const struct ns_runs *runs, int64_t segment);

/* The run that `segment` is in, or NULL. */
const struct ns_segment_run *ns_runs_find(const struct ns_runs *runs, int64_t segment);

/* Returns the run that now holds the new one. It lasts until the set changes. */
const struct ns_segment_run *ns_runs_add(struct ns_runs *runs, struct ns_segment_run run);

void ns_runs_drop_below(struct ns_runs *runs, int64_t segment);

#endif

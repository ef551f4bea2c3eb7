/* Completion time and slowdown of transfers, by their size. */
#ifndef NS_STATS_SIZES_H
#define NS_STATS_SIZES_H

#include "stats/row.h"

/* Set `study`, and zero the rest. */
struct ns_sizes {
    struct ns_study *study;
    struct ns_cells groups[NS_MOST_SIZE_EDGES + 1];
};

int ns_sizes_take(struct ns_sizes *sizes, const struct ns_record *record, struct ns_error *err);
int ns_sizes_report(struct ns_sizes *sizes, struct ns_error *err);
void ns_sizes_release(struct ns_sizes *sizes);

#endif

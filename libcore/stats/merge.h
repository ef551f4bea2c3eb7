/* Merges the rows of replications into means with confidence intervals. */
#ifndef NS_STATS_MERGE_H
#define NS_STATS_MERGE_H

#include "base/map.h"
#include "base/output.h"
#include "base/value.h"

/* Set `confidence` and `warner`, and zero the rest. */
struct ns_merger {
    double confidence;
    struct ns_warner warner;

    struct ns_map groups, words;
    struct ns_map quantiles; /* of Student's t, by the number of runs */
    struct ns_map runs; /* that have been added, each with the serial number of its first group */
    struct ns_output key;
    struct ns_arena scratch;
};

/* Takes the row of one run, which has a `replication`. Nothing of it is kept. */
void ns_merger_add(struct ns_merger *merger, const struct ns_value *row);

/* Hands over the merged rows, in the order of their first runs. */
void ns_merger_finish(struct ns_merger *merger,
                      void (*take_row)(void *context, const struct ns_value *row), void *context);

void ns_merger_release(struct ns_merger *merger);

#endif

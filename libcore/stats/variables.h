/* The statistics of followed variables. A value holds until the next, and counts by how long. */
#ifndef NS_STATS_VARIABLES_H
#define NS_STATS_VARIABLES_H

#include "base/output.h"
#include "stats/row.h"

/* Set `study`, and zero the rest. */
struct ns_variables {
    struct ns_study *study;
    struct ns_map tallies;
    struct ns_output key;
};

int ns_variables_take(struct ns_variables *variables, const struct ns_record *record,
                      struct ns_error *err);
int ns_variables_report(struct ns_variables *variables, struct ns_error *err);
void ns_variables_release(struct ns_variables *variables);

#endif

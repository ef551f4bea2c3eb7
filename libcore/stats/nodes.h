/* Nodes as subjects. A statistic of nodes gets the records that name one in `node`. */
#ifndef NS_STATS_NODES_H
#define NS_STATS_NODES_H

#include "stats/subjects.h"

struct ns_node_subject {
    struct ns_subject subject;
    int64_t id;
};

/* Whether a record tells what its node's battery has left. */
bool ns_read_energy(const struct ns_record *record, double *joules);

#endif

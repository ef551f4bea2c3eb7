/* A drawing of the network. */
#ifndef NS_PLOT_TOPOLOGY_H
#define NS_PLOT_TOPOLOGY_H

#include "plot/figure.h"
#include "trace/record.h"

enum { NS_MOST_DRAWN_NODES = 2000 };

/* Empty when zeroed. */
struct ns_topology {
    struct ns_map nodes, links;
};

/* Takes any record that has `from` and `to`. A link's totals also give its rate and its load. */
void ns_topology_add(struct ns_topology *topology, const struct ns_record *record);

int ns_topology_draw(const struct ns_topology *topology, struct ns_figure *figure,
                     struct ns_error *err);

void ns_topology_release(struct ns_topology *topology);

#endif

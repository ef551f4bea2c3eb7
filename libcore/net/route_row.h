/* A route as any protocol shows it, to a trace or to a module. */
#ifndef NS_NET_ROUTE_ROW_H
#define NS_NET_ROUTE_ROW_H

#include <math.h>
#include <stdint.h>

#include "base/memory.h"

enum { NS_ROW_LONGEST_PATH = 16, NS_ALL_DESTINATIONS = INT32_MIN };

/* Nodes are addresses. What a protocol does not keep is -1 or NAN. */
struct ns_route_row {
    int32_t destination, next_hop, hops;
    int64_t number; /* the destination's sequence number */
    double expiry, cost;
    int32_t path_length; /* of a source route, with both ends; or 0 */
    int32_t path[NS_ROW_LONGEST_PATH];
};

struct ns_route_rows {
    NS_ARRAY(struct ns_route_row) list;
};

static inline struct ns_route_row ns_route_row(int32_t destination, int32_t next_hop, int32_t hops)
{
    return (struct ns_route_row){destination,  next_hop,      hops,
                                 .number = -1, .expiry = NAN, .cost = NAN};
}

#endif

/* A node's route table in the trace. */
#ifndef NS_NET_ROUTE_REPORT_H
#define NS_NET_ROUTE_REPORT_H

#include "base/output.h"
#include "net/node.h"

/* Tells the observers. With `lines`, it writes the table there instead, as lines for ns-2's traces.
 */
int ns_report_routes(struct ns_node *node, struct ns_output *lines, struct ns_error *err);

/* The `run` of a node's command `trace_routes`. */
int ns_trace_routes(struct ns_call *call, struct ns_error *err);

#endif

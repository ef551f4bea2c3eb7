/* Queue and flow monitors that count as ns-2's do, and that a script may reset at will. */
#ifndef NS_TCL_MONITOR_H
#define NS_TCL_MONITOR_H

#include "tcl/bridge.h"

extern const struct ns_model ns_tcl_monitor_model;

/* Counts an arrival, a departure or a drop. For a new flow it calls ::nstcl::new-flow, which must
 * make a monitor. */
void ns_tcl_monitor_count(struct ns_bridge *bridge, struct ns_object *monitor,
                          const struct ns_packet_event *event);

#endif

/* The records that tell a run's nodes, links and flows, and their names. A writer with no packet
 * events tells only of those that the script has named. */
#ifndef NS_TRACE_TOPOLOGY_H
#define NS_TRACE_TOPOLOGY_H

#include "trace/writer.h"

struct ns_agent;

void ns_write_topology(const struct ns_writer *writer);

/* For `begin`: the ends of each link whose capacity varies, in scratch memory. A reader then knows
 * if a filter has taken out its `capacity_info`. */
struct ns_value ns_varying_links(struct ns_sim *sim);

/* For an agent that has been made since. Writes nothing unless it is the source of a flow. */
void ns_write_flow_info(const struct ns_writer *writer, const struct ns_agent *agent);

#endif

/* Links and nodes that fail and recover. */
#ifndef NS_NET_FAILURE_H
#define NS_NET_FAILURE_H

#include "sim/model.h"

/* `down` and `up`, for links; and the same for nodes, with their other commands. */
extern const struct ns_command ns_failure_commands[], ns_node_commands[];

#endif

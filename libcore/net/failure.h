/* Links and nodes that fail and recover. */
#ifndef NS_NET_FAILURE_H
#define NS_NET_FAILURE_H

#include "sim/model.h"

/* `down` and `up`, for links and nodes. */
extern const struct ns_command ns_failure_commands[];

#endif

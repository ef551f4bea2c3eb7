/* A packet keeps the rate at which its transmission began, as in ns-2. So a rate near zero would
 * stall a link long after the rate has risen again; outside nstcl, such a packet is sped up. */
#ifndef NS_LINK_STALL_H
#define NS_LINK_STALL_H

#include "link/link.h"

/* Must follow each change of the link's `rate`. */
void ns_link_rate_changed(struct ns_link *link);

#endif

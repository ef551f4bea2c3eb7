/* A module that does all its routing may share a channel with other protocols. They know nothing of
 * the headers that it adds to data, nor of its broadcasts of data for one node. */
#ifndef NS_LUA_MIXED_CHANNEL_H
#define NS_LUA_MIXED_CHANNEL_H

#include "wireless/adhoc.h"

/* Has a radio with another protocol get data from such modules as its agent sent it, and ignore
 * what they broadcast for other nodes. */
void ns_shield_radio(struct ns_radio *radio);

/* Marks the bytes that data has as it comes to such a module from elsewhere. */
void ns_mark_payload(const struct ns_adhoc *routing, struct ns_packet *packet);

#endif

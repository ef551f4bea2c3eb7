/* Aggregation: one packet stands for others that go to the same node. They count as in flight while
 * it does, and are delivered or lost with it, each in its own flow. */
#ifndef NS_WIRELESS_AGGREGATION_H
#define NS_WIRELESS_AGGREGATION_H

#include "wireless/radio.h"

/* Takes `absorbed`, and makes the aggregate so many bytes larger until it is delivered. Both are
 * data at the radio's node, for one other node, and are not copies of one packet. The aggregate
 * must not be full. */
void ns_air_absorb(struct ns_radio *radio, struct ns_packet *aggregate, struct ns_packet *absorbed,
                   int32_t bytes);

#endif

/* The records that describe the network and its state, as against its traffic. */
#ifndef NS_TRACE_NETWORK_RECORDS_H
#define NS_TRACE_NETWORK_RECORDS_H

#include "trace/record.h"

/* The state that a record of the kind NS_EV_OTHER sets, apart from styles and marks. */
enum ns_network_state {
    NS_NO_STATE,
    NS_LINK_STATE,
    NS_NODE_STATE,
    NS_MEMBERSHIP,
    NS_GROUP_TREES,
    NS_ANNOTATION,
    NS_ACCESS_POINT,
    NS_BASE_STATION,
    NS_ORBIT,
    NS_SATELLITE_PEER,
    NS_ISL,
    NS_ISL_STATE,
    NS_NETWORK_STATES
};

enum ns_network_state ns_network_state_of(const struct ns_record *record);

/* Whether it sets such a state, or is of the topology, a radio's place, a style or a mark. A record
 * about one flow does not count. */
bool ns_describes_network(const struct ns_record *record);

#endif

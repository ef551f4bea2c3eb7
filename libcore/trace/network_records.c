#include "trace/network_records.h"

#include "base/memory.h"
#include "trace/style.h"

enum ns_network_state ns_network_state_of(const struct ns_record *record)
{
    static const struct {
        const char *ev;
        enum ns_network_state state;
    } kinds[] = {
        {"down", NS_LINK_STATE},
        {"up", NS_LINK_STATE},
        {"node_down", NS_NODE_STATE},
        {"node_up", NS_NODE_STATE},
        {"join", NS_MEMBERSHIP},
        {"leave", NS_MEMBERSHIP},
        {"source_trees", NS_GROUP_TREES},
        {"annotation", NS_ANNOTATION},
        {"associate", NS_ACCESS_POINT},
        {"handoff", NS_ACCESS_POINT},
        {"handover", NS_BASE_STATION},
        {"satellite_info", NS_ORBIT},
        {"terminal_info", NS_ORBIT},
        {"sat_handoff", NS_SATELLITE_PEER},
        {"isl_info", NS_ISL},
        {"isl_down", NS_ISL_STATE},
        {"isl_up", NS_ISL_STATE},
    };

    for (size_t i = 0; record->ev == NS_EV_OTHER && i < NS_COUNT_OF(kinds); i++)
        if (ns_span_is(record->ev_name, kinds[i].ev))
            return kinds[i].state;
    return NS_NO_STATE;
}

bool ns_describes_network(const struct ns_record *record)
{
    const uint64_t kinds = NS_BIT(NS_EV_NODE_INFO) | NS_BIT(NS_EV_LINK_INFO) | NS_BIT(NS_EV_PLACE) |
                           NS_BIT(NS_EV_MOVE);

    return NS_BIT(record->ev) & kinds || ns_network_state_of(record) != NS_NO_STATE ||
           (ns_is_style_or_mark(record) && !ns_has(record, NS_KEY_FLOW));
}

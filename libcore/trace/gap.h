/* What an ns-2 trace does not show of a flow. A `gap` record has the flow's keys, and one of these
 * as its `why`. */
#ifndef NS_TRACE_GAP_H
#define NS_TRACE_GAP_H

enum ns_gap {
    NS_GAP_MULTICAST,   /* no line says who takes a copy */
    NS_GAP_AGENT_LINES, /* a wireless flow that has lines only below the agents */
    NS_GAP_BOTH_ENDS,   /* only links in the middle of its path are traced */
    NS_GAP_SOURCE,
    NS_GAP_DESTINATION,
    NS_GAP_PATH,           /* its packets cross links that are not traced */
    NS_GAP_VANISHED,       /* some of them were lost without a line */
    NS_GAP_MAY_VANISH,     /* some that seem to be in flight may have been lost so */
    NS_GAP_ROUTER_LINES,   /* only those would show a lack of base stations */
    NS_GAP_DEAD_SOURCE,    /* its source's battery ran out, and then sent without lines */
    NS_GAP_SATELLITE,      /* its figures are whole, but no line shows how long a frame takes */
    NS_GAP_ALOHA,          /* likewise, and the lines of its links are about copies */
    NS_GAP_SATELLITE_LOSS, /* likewise, and some of its packets seem lost without a line */
    NS_GAP_ALOHA_RELAY,    /* likewise, but a relay has passed on several copies of each */
    NS_GAP_RADIO_SENDS,    /* in a nam file, its source has sent packets that have no addresses */
    NS_GAP_RADIO_ENDS,     /* some of those have reached its destination, or it is a tunnel */
    NS_GAPS
};

/* NULL-terminated. */
extern const char *const ns_gap_names[];

#endif

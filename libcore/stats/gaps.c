#include "stats/gaps.h"

#include "trace/gap.h"

#define TRACE_ALL "trace every link with trace-all, or measure the traced ones with --by link"

static const struct {
    unsigned lacks;
    const char *cause, *hint;
} gaps[NS_GAPS] = {
    [NS_GAP_MULTICAST] = {NS_LACKS_EVERYTHING,
                          "the figures of multicast flows are null: they differ from receiver "
                          "to receiver",
                          "--multicast measures each receiver, and --by link each link"},
    [NS_GAP_AGENT_LINES] = {NS_LACKS_EVERYTHING,
                            "the figures of some flows are null: measuring a wireless flow needs "
                            "AGT lines at both its ends",
                            "give the nodes -agentTrace ON"},
    [NS_GAP_BOTH_ENDS] = {NS_LACKS_EVERYTHING,
                          "the figures of some flows are null: the trace has neither end of their "
                          "paths",
                          TRACE_ALL},
    [NS_GAP_SOURCE] = {NS_LACKS_SENDS | NS_LACKS_DROPS,
                       "the delay, loss and retransmissions of some flows are null: the trace "
                       "lacks the first link of their paths",
                       TRACE_ALL},
    [NS_GAP_DESTINATION] = {NS_LACKS_DELIVERIES | NS_LACKS_DROPS,
                            "the figures of some flows are null: their packets leave the traced "
                            "links, or find no route, and none is seen to arrive",
                            TRACE_ALL},
    [NS_GAP_PATH] = {NS_LACKS_DROPS,
                     "the loss of some flows is null: they cross links that are not traced",
                     "delivery_ratio is right; for the drops, trace every link with trace-all"},
    [NS_GAP_VANISHED] = {0,
                         "some packets were lost without a line in the trace, and so do not "
                         "count as dropped",
                         "a flow's delivery_ratio takes them into account, and its loss does not"},
    [NS_GAP_MAY_VANISH] =
        {0,
         "some packets that count as in flight may be lost: DSR drops a few at "
         "their source without a line in the trace, and a node with an empty "
         "battery drops all so",
         "a flow's delivery_ratio takes them into account, and its loss does not"},
    [NS_GAP_DEAD_SOURCE] = {0,
                            "the sources of some flows have emptied their batteries, and ns-2 "
                            "writes no line for what they send after that",
                            "sent, loss and delivery_ratio count only the packets from before; "
                            "nstcl --jsonl counts all"},
    [NS_GAP_ROUTER_LINES] =
        {NS_LACKS_DROPS,
         "the loss of some flows is null: a node that finds no base station "
         "drops packets without a line",
         "delivery_ratio is right; for the drops, give the nodes -routerTrace ON"},
    [NS_GAP_SATELLITE_LOSS] = {NS_LACKS_DROPS,
                               "the loss of some flows is null: at a hand-off or under ALOHA, a "
                               "packet can be lost without a line in the trace",
                               "delivery_ratio is right; for the drops, use nstcl --jsonl"},
    [NS_GAP_ALOHA_RELAY] = {NS_LACKS_DROPS,
                            "the loss of some flows, and the queues, are null: the trace does not "
                            "tell apart the copies of a packet that ALOHA has sent to a relay",
                            "delivery_ratio is right; for the rest, use nstcl --jsonl"},
    [NS_GAP_RADIO_SENDS] = {NS_LACKS_SEND_RECORDS | NS_LACKS_DROPS,
                            "the loss and retransmissions of some flows are null: a nam file does "
                            "not say to which flow a packet belongs that never reached a wire",
                            "use the file of trace-all"},
    [NS_GAP_RADIO_ENDS] = {NS_LACKS_EVERYTHING,
                           "the figures of some flows are null: a nam file does not say to which "
                           "flow a packet belongs that went only by radio or tunnel",
                           "use the file of trace-all"},
};

unsigned ns_take_gap(const struct ns_analysis *analysis, const struct ns_record *gap,
                     unsigned needed)
{
    size_t kind = 0;

    while (kind < NS_GAPS && !(ns_has(gap, NS_KEY_WHY) && ns_span_is(gap->why, ns_gap_names[kind])))
        kind++;
    if (kind == NS_GAPS || !gaps[kind].cause)
        return 0;
    if ((gaps[kind].lacks ? gaps[kind].lacks : NS_LACKS_DROPS) & needed) /* or it only warns */
        ns_analysis_warn(analysis, gaps[kind].cause, gaps[kind].hint);
    return gaps[kind].lacks;
}

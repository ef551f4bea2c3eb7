/* What the reader of an ns-2 trace remembers of its flows, and of the packets in flight. */
#ifndef NS_TRACE_NS2_FLOWS_H
#define NS_TRACE_NS2_FLOWS_H

#include "base/id_map.h"
#include "base/map.h"
#include "trace/record.h"
#include "transport/runs.h"

/* What a TCP receiver would know. ns-2 does not say what a header is, or what `seq` counts. */
struct ns_ns2_stream {
    bool has_begun;
    bool counts_bytes; /* as FullTcp does; the others count segments */
    int64_t header;    /* 40 bytes, unless segment 0 shows that the sender has no SYN */
    int64_t highest_sent, its_payload;
    int64_t expected;
    struct ns_runs beyond_gap;
};

struct ns_ns2_flow {
    struct ns_ns2_flow_key {
        int64_t id; /* -1 in the old wireless layout */
        int64_t src, sport, dst, dport;
        int64_t is_ack;
    } key;
    const char *type;
    struct ns_ns2_stream stream;
    int64_t highest_uid;               /* of those sent */
    double longest_delay, longest_hop; /* the second only by satellite */

    bool is_wireless, is_multicast;
    bool is_by_satellite, is_relayed; /* the second: it has such a hop after its first */
    bool has_sends, has_deliveries;
    bool leaves_trace; /* a packet was last seen at a node, which did nothing with it */
    bool skips_a_link; /* a packet turned up at a node that no line had brought it to */
    bool loses_unseen; /* a packet has had no line for too long */
    bool may_lose_unseen;
    bool may_lack_sends, may_lack_deliveries; /* a nam file has such lines without addresses */
};

struct ns_ns2_packet {
    struct ns_ns2_flow *flow;
    double sent, last_seen;
    int64_t from, to;  /* the link of its last line; or twice the node that it has reached */
    int32_t size;      /* when it was sent */
    bool has_copies;   /* it has been on two links at once */
    bool may_vanish;   /* DSR has sent it off without a route, and no relay has had it yet */
    bool is_delivered; /* it is a broadcast, kept a while for its other receivers */

    /* A sender may give up on a frame that did get through, and then the packet is delivered after
     * all. So on such media a dropped packet is remembered for a while, with the reason. */
    const char *dropped_for;
};

/* Empty when zeroed. */
struct ns_ns2_flows {
    struct ns_map flows, words, sent_types;
    struct ns_map by_ends; /* pointers to the first `indexed` flows, under keys without the id */
    size_t indexed;
    struct ns_id_map uids; /* `number` is an index into `packets` */
    NS_ARRAY(struct ns_ns2_packet) packets;
    NS_ARRAY(int32_t) unused;
    double forgot_at;
    uint64_t fingerprint; /* of the sendings and deliveries of data; 0 while there is none */
};

struct ns_ns2_flow *ns_ns2_flow_of(struct ns_ns2_flows *known, const struct ns_record *record);

/* Returns NULL unless the packet is in flight. It lasts until the next is sent. */
static inline struct ns_ns2_packet *ns_ns2_packet(const struct ns_ns2_flows *known, int64_t uid)
{
    const struct ns_id_entry *entry = ns_id_find(&known->uids, uid);

    return entry ? &known->packets.items[entry->number] : NULL;
}

/* Notes that the record is the sending of a packet. Returns NULL for a multicast one. */
struct ns_ns2_packet *ns_ns2_send(struct ns_ns2_flows *known, struct ns_ns2_flow *flow,
                                  const struct ns_record *record);

/* Completes the record of a delivery, and forgets the packet, which may be NULL. */
void ns_ns2_deliver(struct ns_ns2_flows *known, struct ns_ns2_packet *packet,
                    struct ns_record *record, int64_t size);

/* Notes the record's drop. Unless the packet `may_arrive` all the same, it is forgotten. */
void ns_ns2_drop(struct ns_ns2_flows *known, struct ns_ns2_packet *packet, struct ns_record *record,
                 bool may_arrive);

/* Whether an agent has sent a packet of this type. */
bool ns_ns2_is_data_type(const struct ns_ns2_flows *known, struct ns_span type);

void ns_ns2_flows_release(struct ns_ns2_flows *known);

/* A difference of two times of a trace, without the noise of the subtraction. */
static inline double ns_ns2_elapsed(double from, double to)
{
    return (double)(int64_t)((to - from) * 1e9 + 0.5) / 1e9;
}

#endif

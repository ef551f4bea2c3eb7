/* DSR as ns-2 has it, with flow state. It departs from RFC 4728 in many details.
 *
 * A function that is given a packet without `const` takes it, unless it says otherwise. */
#ifndef NS_ROUTING_DSR_H
#define NS_ROUTING_DSR_H

#include "routing/dsr_cache.h"
#include "routing/dsr_flow_table.h"
#include "routing/dsr_packet.h"
#include "wireless/adhoc_access.h"

enum {
    NS_DSR_BUFFER_SLOTS = 64,
    NS_DSR_REQUEST_ENTRIES = 128,
    NS_DSR_SHORTENED_ROUTES = 10,
    NS_DSR_OVERHEARD_IDS = 1024,
};

/* Where packets wait for a route. Each has the time of its entry as `queued_at`. */
struct ns_dsr_send_buffer {
    uint64_t occupied; /* a bit for each slot */
    struct ns_timer timer;
    double timeout;
    struct ns_packet *slots[NS_DSR_BUFFER_SLOTS];
};

/* An entry for each node that this one has searched for, or has had a request from. */
struct ns_dsr_request_table {
    int count, next; /* once it is full, the oldest entry is the next to be used */
    int32_t nodes[NS_DSR_REQUEST_ENTRIES];
    struct ns_dsr_request_entry {
        int32_t last_request;
        int8_t searches; /* since the last reply */
        bool owes_flood;
        double searched_at, asked_at;
    } entries[NS_DSR_REQUEST_ENTRIES];
};

struct ns_dsr_overhearing {
    uint32_t ids[NS_DSR_OVERHEARD_IDS]; /* of the packets, each at its remainder */
    int next;
    struct {
        struct ns_dsr_path route;
        double at;
    } shortened[NS_DSR_SHORTENED_ROUTES];
};

struct ns_dsr {
    struct ns_adhoc routing;
    uint32_t header;
    struct ns_dsr_send_buffer buffer;
    double request_period, max_request_period;
    int64_t request_ttl, buffered, salvaged;
    int32_t requests_sent, flows_begun;

    /* The last broken link that it has been told of, which its next requests pass on. */
    bool has_error;
    struct ns_dsr_link error;
    double error_at;

    struct ns_dsr_flow_table flows;
    struct ns_dsr_cache cache;
    struct ns_dsr_request_table requests;
    struct ns_dsr_overhearing overhearing;
};

static inline struct ns_sim *ns_dsr_sim(const struct ns_dsr *self)
{
    return self->routing.object.sim;
}

static inline int32_t ns_dsr_here(const struct ns_dsr *self)
{
    return self->routing.radio->address;
}

static inline struct ns_dsr_header *ns_dsr_header_of(const struct ns_dsr *self,
                                                     const struct ns_packet *packet)
{
    return (struct ns_dsr_header *)(void *)((char *)packet + self->header);
}

/* The ends of a packet's way among the radios. For data, either may be a gateway. */

static inline int32_t ns_dsr_source(const struct ns_dsr *self, const struct ns_packet *packet)
{
    return ns_air_of(self->routing.radio, packet)->entered_at;
}

static inline int32_t ns_dsr_target(const struct ns_dsr *self, const struct ns_packet *packet)
{
    return ns_adhoc_target(&self->routing, packet);
}

/* These two leave the packet with the caller. A packet's size is not always right for its header,
 * so each caller says when a header is added or taken off. */

static inline void ns_dsr_grow(const struct ns_dsr *self, struct ns_packet *packet, int32_t bytes)
{
    packet->size += bytes;
    ns_air_of(self->routing.radio, packet)->added += bytes;
}

static inline void ns_dsr_uncount_header(const struct ns_dsr *self, struct ns_packet *packet)
{
    ns_dsr_grow(self, packet, -ns_dsr_header_size(ns_dsr_header_of(self, packet)));
}

/* dsr.c */

/* A control packet from this node, with the next packet id and an empty header. */
struct ns_packet *ns_dsr_new_packet(struct ns_dsr *self, enum ns_dsr_message message, int32_t to);

/* A copy that is no flow's, from this node's DSR to another's, and without the parts of a flow. */
struct ns_packet *ns_dsr_readdress(struct ns_dsr *self, const struct ns_packet *packet, int32_t to);

/* Such a copy with a new id, and of the header only the route and the errors. */
struct ns_packet *ns_dsr_convert(struct ns_dsr *self, const struct ns_packet *packet,
                                 enum ns_dsr_message message, int32_t to);

/* Sends a packet by a path from the cache, or buffers it. Its size must not count its header. */
void ns_dsr_route(struct ns_dsr *self, struct ns_packet *packet);

/* Sends it along a path that begins here; with flow state if it may have that. */
void ns_dsr_send(struct ns_dsr *self, struct ns_packet *packet, const struct ns_dsr_path *path,
                 double delay);

/* Hands it down to a neighbour, with a request for a report if that fails. */
void ns_dsr_hand_down(struct ns_dsr *self, struct ns_packet *packet, int32_t next_hop,
                      double delay);

/* Sends it on along its route, in which the pointer marks this node. */
void ns_dsr_relay(struct ns_dsr *self, struct ns_packet *packet);

/* Returns false if it has dropped the packet. */
bool ns_dsr_count_down_ttl(struct ns_dsr *self, struct ns_packet *packet);

/* Caches the rest of a path after this node, if it is in it. Returns its position, or -1. */
int32_t ns_dsr_learn(struct ns_dsr *self, const struct ns_dsr_path *path);

/* dsr_buffer.c */

void ns_dsr_buffer_start(struct ns_dsr *self);
void ns_dsr_buffer_put(struct ns_dsr *self, struct ns_packet *packet);

/* Sends every buffered packet for which the cache has a path. */
void ns_dsr_buffer_release(struct ns_dsr *self);

void ns_dsr_buffer_flush(struct ns_adhoc *routing, const char *why);

/* dsr_search.c */

/* Sends a request for a packet's target, if one is due. Returns false if the caller must drop the
 * packet, for it is another node's, and the neighbours have been asked in vain. */
bool ns_dsr_try_search(struct ns_dsr *self, const struct ns_packet *packet);

/* A request for another node; one for this node; and a reply for this node. */
void ns_dsr_hear_request(struct ns_dsr *self, const struct ns_packet *request);
void ns_dsr_answer_request(struct ns_dsr *self, const struct ns_packet *request);
void ns_dsr_accept_reply(struct ns_dsr *self, const struct ns_packet *reply);

/* Offers a path to the node at which `back` ends, and caches `back`. */
void ns_dsr_send_reply(struct ns_dsr *self, int32_t request_number,
                       const struct ns_dsr_path *offered, const struct ns_dsr_path *back);

/* dsr_flows.c */

/* At the source, and at a relay of a packet without a route. */
void ns_dsr_send_in_flow(struct ns_dsr *self, struct ns_packet *packet,
                         const struct ns_dsr_path *path, double delay);
void ns_dsr_relay_in_flow(struct ns_dsr *self, struct ns_packet *packet);

/* At a relay: remembers the flow that a packet sets up. */
void ns_dsr_record_flow(struct ns_dsr *self, const struct ns_packet *packet);

/* The flow in a packet's tag, or else the default one; or NULL. */
struct ns_dsr_flow *ns_dsr_flow_of(const struct ns_dsr *self, const struct ns_packet *packet);

/* Acts on the flow errors, if any, of a packet for this node. */
void ns_dsr_accept_flow_errors(struct ns_dsr *self, const struct ns_packet *packet);

/* dsr_failures.c */

void ns_dsr_on_link_failure(struct ns_adhoc *routing, struct ns_packet *packet);

/* Cuts the cached paths at a link, and ends the node's own flows over it. */
void ns_dsr_forget_link(struct ns_dsr *self, struct ns_dsr_link link);

/* Finds another way for a packet whose own is broken. */
void ns_dsr_rescue(struct ns_adhoc *routing, struct ns_packet *packet);

/* Acts on a packet's link errors, if any. A copy that is passed on is larger by `framing`. */
void ns_dsr_heed_link_errors(struct ns_dsr *self, const struct ns_packet *packet, int32_t framing);

/* dsr_overhear.c */

void ns_dsr_overhear(struct ns_adhoc *routing, const struct ns_packet *packet);

/* dsr_access.c and dsr_fields.c: for a module whose base it is */

extern const struct ns_adhoc_access ns_dsr_access;
extern const struct ns_message_field ns_dsr_fields[];

bool ns_dsr_ask_module(struct ns_dsr *self, struct ns_packet *packet, struct ns_dsr_path *path);

/* Gives the path that a module chooses for a packet, which stays with the caller. Returns false if
 * that leaves the choice to DSR. */
static inline bool ns_dsr_has_chosen_path(struct ns_dsr *self, struct ns_packet *packet,
                                          struct ns_dsr_path *path)
{
    return ns_adhoc_has_choose(&self->routing) && ns_dsr_ask_module(self, packet, path);
}

int ns_dsr_kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet);
struct ns_packet *ns_dsr_forge(struct ns_adhoc *routing, int kind);
struct ns_numbers ns_dsr_get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                             int field, struct ns_arena *arena);
void ns_dsr_set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                struct ns_numbers value);
int ns_dsr_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                    struct ns_error *err);

#endif

/* What AODV and AOMDV have in common: their packets, a table of routes, and the search in widening
 * rings. Each has routes of its own kind, and its own rules for what it hears. */
#ifndef NS_ROUTING_AODV_COMMON_H
#define NS_ROUTING_AODV_COMMON_H

#include "routing/route_buffer.h"
#include "routing/seen_requests.h"
#include "wireless/adhoc_access.h"

enum { NS_AODV_DIAMETER = 30, NS_AODV_UNREACHABLE = 255, NS_AODV_IP_BYTES = 20 };

/* Seconds: of a route that is used or offered; and of one that a request has left behind. */
enum { NS_AODV_LIFE = 10, NS_AODV_REVERSE_LIFE = 6 };

#define NS_AODV_HOUSEKEEPING_INTERVAL 0.5
#define NS_AODV_GUESSED_HOP_TIME 0.03

enum ns_aodv_message { NS_AODV_REQUEST, NS_AODV_REPLY, NS_AODV_ERROR, NS_AODV_HELLO };

/* The transport header of their packets. An error's content is its `hops` destinations. */
struct ns_aodv_header {
    int message; /* an ns_aodv_message */
    int64_t hops, origin, target;
    int64_t id, origin_number, target_number;
    double lifetime;
    union {
        double asked_at;   /* AODV */
        int64_t first_hop; /* AOMDV */
    };
};

struct ns_aodv_destination {
    int32_t node;
    uint32_t number;
};

extern const struct ns_packet_type ns_aodv_type, ns_aomdv_type;

/* The numbers in which the two differ. */
struct ns_aodv_variant {
    const struct ns_packet_type *type;
    int32_t bytes[NS_AODV_HELLO + 1]; /* by message; of an error, without its destinations */
    int32_t first_hop_count;          /* in a new request */
    double longest_search;            /* caps a wait, and is the rest after giving up */
};

struct ns_aodv {
    struct ns_adhoc routing;
    const struct ns_aodv_variant *variant;
    uint32_t header, number, request_id;
    struct ns_seen_requests seen;
    struct ns_id_map index;
    NS_ARRAY(void *) routes; /* the oldest first; none is ever removed */
    struct ns_route_buffer buffer;
    struct ns_timer housekeeping;
    NS_ARRAY(struct ns_aodv_destination) unreachable; /* for the next error */
};

/* The parent of both models. Their `init` and `release` must call these. */
extern const struct ns_model ns_aodv_common_model;

void ns_aodv_init(struct ns_aodv *self, const struct ns_aodv_variant *variant,
                  void (*on_housekeeping)(struct ns_timer *timer));
void ns_aodv_release(struct ns_aodv *self);

/* Returns NULL if there is no entry. */
static inline void *ns_aodv_find(const struct ns_aodv *self, int32_t node)
{
    const struct ns_id_entry *entry = ns_id_find(&self->index, node);

    return entry ? self->routes.items[entry->number] : NULL;
}

/* Returns a zeroed route of so many bytes, for a node that has none yet. */
void *ns_aodv_add_route(struct ns_aodv *self, int32_t node, size_t size);

static inline struct ns_aodv_header *ns_aodv_header_of(const struct ns_aodv *self,
                                                       struct ns_packet *packet)
{
    return ns_packet_header(packet, self->header);
}

struct ns_packet *ns_aodv_new_message(struct ns_aodv *self, int32_t to, int32_t ttl,
                                      struct ns_aodv_header header);

/* A copy of a packet that has been heard, with its TTL counted down. */
struct ns_packet *ns_aodv_copy_to_pass_on(struct ns_aodv *self, const struct ns_packet *packet);

/* Takes such a copy of a request. It goes on as this node's, asking for at least `known_number`. */
void ns_aodv_pass_request_on(struct ns_aodv *self, struct ns_packet *copy, uint32_t known_number);

/* Broadcasts `unreachable`, if it has any, and empties it. */
void ns_aodv_send_error(struct ns_aodv *self, bool is_relayed);

/* The destination with this index in an error, or zeros if it lists fewer. */
struct ns_aodv_destination ns_aodv_listed(const struct ns_packet *error, int64_t index);

/* A node's search for one destination. `last_hops` begins as NS_AODV_UNREACHABLE, so the first
 * search is a full flood. */
struct ns_aodv_search {
    int32_t last_ttl, last_hops, floods;
    double deadline;
};

enum ns_aodv_search_step { NS_AODV_WAITS, NS_AODV_ASKS, NS_AODV_GIVES_UP };

/* Unless the last request may still be answered, sends another; or gives up, and drops the packets
 * that wait for the target. `hop_time` is the seconds that a hop is taken to last. */
enum ns_aodv_search_step ns_aodv_try_search(struct ns_aodv *self, struct ns_aodv_search *search,
                                            struct ns_aodv_destination target, double hop_time);

/* Draws the delay of a broadcast. */
double ns_aodv_jitter(const struct ns_aodv *self);

/* aodv_fields.c: the parts of a struct ns_adhoc_access that are about messages. */

extern const struct ns_message_field ns_aodv_fields[], ns_aomdv_fields[];

int ns_aodv_kind_of(const struct ns_adhoc *routing, const struct ns_packet *packet);
struct ns_packet *ns_aodv_forge(struct ns_adhoc *routing, int kind);
struct ns_numbers ns_aodv_get(const struct ns_adhoc *routing, const struct ns_packet *packet,
                              int field, struct ns_arena *arena);
void ns_aodv_set(struct ns_adhoc *routing, struct ns_packet *packet, int field,
                 struct ns_numbers value);
int ns_aodv_complete(struct ns_adhoc *routing, struct ns_packet *packet, int32_t receiver,
                     struct ns_error *err);

#endif

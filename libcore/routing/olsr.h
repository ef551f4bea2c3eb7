/* OLSR (RFC 3626), for nodes with one interface. HELLO messages tell each node of those within two
 * hops. It chooses relays that reach them all, and only relays flood TC messages, which list the
 * nodes that have chosen them. Section numbers are the RFC's.
 *
 * No tuple has a timer: each counts while its time is later than now. Relays and routes follow from
 * the tuples alone, and are worked out when they are needed. */
#ifndef NS_ROUTING_OLSR_H
#define NS_ROUTING_OLSR_H

#include "routing/olsr_packet.h"
#include "wireless/adhoc_access.h"

enum { NS_OLSR_WILL_NEVER = 0, NS_OLSR_WILL_ALWAYS = 7 };

/* A link that another node has advertised. */
struct ns_olsr_tuple {
    struct ns_olsr_node *node;
    double until;
};

typedef NS_ARRAY(struct ns_olsr_tuple) ns_olsr_tuples;

struct ns_olsr_duplicate {
    uint16_t id;
    double until;
};

/* A module has set it, and it goes before the route that OLSR works out. */
struct ns_olsr_given_route {
    int32_t next_hop, hops;
    double until;
};

/* What is known of one address. */
struct ns_olsr_node {
    int32_t address;
    uint16_t ansn;
    ns_olsr_tuples advertised; /* in its TCs */
    NS_ARRAY(struct ns_olsr_duplicate) duplicates;
    struct ns_olsr_link *link; /* or NULL if it has never been a neighbour */

    int32_t next_hop, hops; /* there is a route unless `hops` is 0 */
    int32_t providers; /* while relays are chosen: the neighbours that reach it, if no relay does */
    uint32_t place;    /* while a message is read: among the tuples that it changes */
    bool is_on_way;    /* while routes are listed: a shortest path to their destination has it */

    bool is_removed; /* a module has removed its route, and no message has told of it since */
    struct ns_olsr_given_route given;
};

/* A link tuple, with all else that is known of that neighbour. */
struct ns_olsr_link {
    struct ns_olsr_node *node;
    double until, symmetric_since, symmetric_until, heard_until, lost_until;
    double selector_until;   /* it has chosen this node as a relay */
    ns_olsr_tuples two_hops; /* its own neighbours */
    uint8_t willingness;
    bool is_relay, is_listed; /* the second: among the `links` */
};

struct ns_olsr {
    struct ns_adhoc routing;
    struct ns_id_map places; /* by address: `number` is a place in `nodes` */
    NS_ARRAY(struct ns_olsr_node *) nodes;
    NS_ARRAY(struct ns_olsr_link *) links;  /* in order of address; some may have expired */
    NS_ARRAY(struct ns_olsr_node *) routes; /* the nearest first */
    struct ns_route_rows choices;           /* for a module */
    double routes_until;                    /* they hold before then */

    struct ns_timer hello_timer, tc_timer, output_timer;
    NS_ARRAY(int32_t) advertised; /* in the last TC */
    double advertised_until;      /* others may hold a link from a TC of this node */
    NS_ARRAY(uint8_t) output;     /* messages that wait to be passed on */
    uint16_t packet_number, message_id, ansn;
    uint32_t header;

    double hello_interval, tc_interval;
    int64_t willingness;
    bool heed_failures, prefer_selectors;
};

extern const struct ns_model ns_olsr_model;
extern const struct ns_adhoc_access ns_olsr_access;

static inline double ns_olsr_now(const struct ns_olsr *self)
{
    return self->routing.object.sim->now;
}

/* NEIGHB_HOLD_TIME */
static inline double ns_olsr_hold_time(const struct ns_olsr *self)
{
    return 3 * self->hello_interval;
}

/* Both accept NULL. */
static inline bool ns_olsr_is_symmetric(const struct ns_olsr_link *link, double now)
{
    return link && link->symmetric_until > now;
}

static inline bool ns_olsr_is_selector(const struct ns_olsr_link *link, double now)
{
    return ns_olsr_is_symmetric(link, now) && link->selector_until > now;
}

/* olsr.c: the way of data */

/* Ends the link, and gives the packets that wait for that neighbour another route. */
void ns_olsr_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour);

/* olsr_sets.c: what a node learns */

/* Returns NULL if nothing is known of the address. */
struct ns_olsr_node *ns_olsr_find(const struct ns_olsr *self, int32_t address);
struct ns_olsr_node *ns_olsr_obtain(struct ns_olsr *self, int32_t address);

void ns_olsr_hear(struct ns_adhoc *routing, const struct ns_packet *packet);

/* The link layer could not reach this neighbour (section 13). */
void ns_olsr_lose_link(struct ns_olsr *self, int32_t neighbour);

void ns_olsr_release_sets(struct ns_olsr *self);

/* olsr_relays.c */

/* Sets `is_relay` of every link. */
void ns_olsr_choose_relays(struct ns_olsr *self);

/* olsr_routes.c */

/* Brings `routes`, and the route of every node, up to date. */
void ns_olsr_update_routes(struct ns_olsr *self);

/* Both need that. The first gives the route in use, with 0 hops if there is none, and accepts NULL.
 * The second appends that, and then all others that are as short. */
struct ns_route_row ns_olsr_route_to(const struct ns_olsr *self, const struct ns_olsr_node *node);
void ns_olsr_list_routes(struct ns_olsr *self, int32_t destination, struct ns_route_rows *rows);

/* olsr_output.c: what a node sends */

void ns_olsr_start(struct ns_adhoc *routing);

/* Sends on a message that has come in this packet: after a jitter, or sooner with another. */
void ns_olsr_pass_on(struct ns_olsr *self, const struct ns_olsr_message *message,
                     const struct ns_packet *packet);

/* Makes that the packet's only message. It keeps its number and its tags. */
void ns_olsr_put_message(const struct ns_olsr *self, struct ns_packet *packet,
                         const struct ns_olsr_message *message);

/* A message like the node's next of that kind, with as many neighbours as fit. */
struct ns_packet *ns_olsr_forge(struct ns_adhoc *routing, int kind);

/* What a HELLO would say of a link that has not expired, by the last choice of relays. */
enum ns_olsr_status ns_olsr_status_of(const struct ns_olsr_link *link, double now);

/* olsr_tables.c */

/* The node's sets and routes as they are now, in `arena`. Nodes are named by their ids. */
struct ns_value ns_olsr_tables(struct ns_olsr *self, struct ns_arena *arena);

#endif

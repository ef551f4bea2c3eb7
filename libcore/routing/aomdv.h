/* AOMDV (Marina and Das, 2001) as ns-2 has it: AODV with several link-disjoint paths to each
 * destination, of which only the oldest is used. Only missing HELLO messages tell of a break. */
#ifndef NS_ROUTING_AOMDV_H
#define NS_ROUTING_AOMDV_H

#include "routing/aodv_common.h"

/* Advertised hops that are not fixed yet. A new route has NS_AODV_UNREACHABLE instead. */
enum { NS_AOMDV_OPEN = 16383 };

struct ns_aomdv_path {
    int32_t next_hop, last_hop; /* the nodes next to this one, and to the destination */
    int32_t hops;
    double expiry;
};

struct ns_aomdv_route {
    int32_t node;
    uint32_t number, highest_in_errors;
    int32_t advertised_hops; /* only offers from nearer nodes are taken, which rules out loops */
    NS_ARRAY(struct ns_aomdv_path) paths; /* the oldest first; the route is up if there is one */
    bool announces_loss;                  /* others may rely on it */
    bool is_neighbour;
    double neighbour_expiry;
    struct ns_aodv_search search;
};

struct ns_aomdv {
    struct ns_aodv aodv;
    int64_t max_paths, max_extra_hops;
    NS_ARRAY(struct ns_aomdv_route *) neighbours; /* the oldest first */
    struct ns_timer hello, neighbour_check;
};

extern const struct ns_model ns_aomdv_model;

static inline bool ns_aomdv_is_up(const struct ns_aomdv_route *route)
{
    return route && route->paths.count > 0;
}

/* aomdv_paths.c: a route's paths. */

/* Makes an entry if there is none. */
struct ns_aomdv_route *ns_aomdv_obtain(struct ns_aomdv *self, int32_t node);

enum ns_aomdv_verdict {
    NS_AOMDV_TAKEN,       /* the path is in the route now, or was already */
    NS_AOMDV_REFUSED,     /* it is outdated or too long, or might make a loop */
    NS_AOMDV_NO_ROOM,     /* the route has all the paths that it may */
    NS_AOMDV_NOT_DISJOINT /* it shares its next hop or its last hop with another */
};

/* Offers a route a path, with the destination's sequence number. */
enum ns_aomdv_verdict ns_aomdv_offer(const struct ns_aomdv *self, struct ns_aomdv_route *route,
                                     uint32_t number, struct ns_aomdv_path path);

/* Fixes the advertised hops of a route that is up, and returns them. */
int32_t ns_aomdv_advertise(struct ns_aomdv_route *route);

/* Each returns true if it has removed a path. */
bool ns_aomdv_remove_path(struct ns_aomdv_route *route, int32_t next_hop);
bool ns_aomdv_remove_expired_paths(struct ns_aomdv_route *route, double now);

/* For a route that has lost its last path. Its number becomes this, or the highest in errors. */
void ns_aomdv_take_down(struct ns_aomdv_route *route, uint32_t number);

/* aomdv.c: the way of data. */

/* Takes a packet, and sends it along a route that is up. */
void ns_aomdv_forward(struct ns_aomdv *self, struct ns_aomdv_route *route,
                      struct ns_packet *packet);

/* Ends the search for a route that is up, and sends the packets that waited for it. */
void ns_aomdv_end_search(struct ns_aomdv *self, struct ns_aomdv_route *route);

/* aomdv_access.c: for a module whose base it is. */

extern const struct ns_adhoc_access ns_aomdv_access;

/* The index of the path that the module chooses for data. */
size_t ns_aomdv_ask_module(struct ns_aomdv *self, const struct ns_aomdv_route *route,
                           const struct ns_packet *packet);

/* aomdv_discovery.c: requests and replies. */

void ns_aomdv_hear_request(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender);
void ns_aomdv_hear_reply(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender);

/* aomdv_maintenance.c: HELLO messages, lost neighbours and errors. */

void ns_aomdv_hear_hello(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender);
void ns_aomdv_hear_error(struct ns_aomdv *self, const struct ns_packet *packet, int32_t sender);

/* Removes the paths through a neighbour, and finds others for what is queued for it. */
void ns_aomdv_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour);

/* The timers. Each arms itself again. */
void ns_aomdv_on_hello_timer(struct ns_timer *timer);
void ns_aomdv_on_neighbour_check(struct ns_timer *timer);

#endif

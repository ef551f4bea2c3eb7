/* AODV (RFC 3561) as ns-2 has it: no HELLO messages, so only the MAC tells of a break. */
#ifndef NS_ROUTING_AODV_H
#define NS_ROUTING_AODV_H

#include "routing/aodv_common.h"

#define NS_AODV_RELEASE_SPACING 0.01 /* so that ARP can answer before the second packet */

struct ns_aodv_route {
    int32_t node, next_hop, hops;
    enum { NS_AODV_DOWN, NS_AODV_UP, NS_AODV_REPAIRING } status;
    uint32_t number;
    double expiry;
    NS_ARRAY(int32_t) precursors;

    struct ns_aodv_search search;
    int32_t samples;
    double latencies[3]; /* of our searches, for each hop */
};

/* aodv.c */

/* Makes an entry if there is none. */
struct ns_aodv_route *ns_aodv_obtain(struct ns_aodv *self, int32_t node);

void ns_aodv_invalidate(struct ns_aodv_route *route);

/* Takes a packet, and sends it along a route that has a next hop. */
void ns_aodv_forward(struct ns_aodv *self, struct ns_aodv_route *route, struct ns_packet *packet,
                     double delay);

/* Sends the buffered packets for a route's node, so far apart. */
void ns_aodv_release_buffered(struct ns_aodv *self, struct ns_aodv_route *route, double spacing);

/* Breaks the routes through a neighbour, and drops what is queued for it. */
void ns_aodv_lose_neighbour(struct ns_adhoc *routing, int32_t neighbour);

/* aodv_access.c */

extern const struct ns_adhoc_access ns_aodv_access;

struct ns_route_row ns_aodv_row(const struct ns_aodv_route *route);

/* aodv_messages.c */

void ns_aodv_end_search(struct ns_aodv_route *route);

/* Returns true if it has given up, and dropped the packets that waited for the route. */
bool ns_aodv_search(struct ns_aodv *self, struct ns_aodv_route *route);

void ns_aodv_hear(struct ns_adhoc *routing, const struct ns_packet *packet);

#endif

/* What distance-vector and link-state routing share. A speaker is the protocol at one node: an
 * agent, its neighbours, and a table that chooses between a learned route and the direct link. */
#ifndef NS_ROUTING_SPEAKER_H
#define NS_ROUTING_SPEAKER_H

#include "net/agent.h"
#include "routing/static.h"
#include "sim/timer.h"

enum { NS_NO_NEIGHBOUR = UINT16_MAX };

struct ns_neighbour {
    struct ns_link *link;
    struct ns_flow *totals; /* of the messages to it, once there has been one */
    size_t handle;          /* the number that an ns-2 script would know the link by */
    bool is_up;             /* when the speaker last looked */
};

struct ns_speaker_route {
    uint16_t *hops; /* indexes of neighbours; without multipath there is room for one */
    uint16_t count; /* 0 if there is no route */
    bool is_direct;
    double metric;
};

struct ns_destination {
    struct ns_speaker_route learned, in_use;
    struct ns_rotation *rotation; /* NULL until the route in use first has several next hops */
    uint16_t neighbour;           /* its own index among them, or NS_NO_NEIGHBOUR */
};

struct ns_speaker {
    struct ns_agent agent;
    struct ns_speakers *protocol;
    struct ns_neighbour *neighbours; /* in order of id */
    uint16_t neighbour_count;
    struct ns_destination *table; /* by id */
    struct ns_timer timer;        /* of its periodic messages */
};

/* The routing model of such a protocol begins with this. */
struct ns_speakers {
    struct ns_static shortest; /* only to check, before the run, that there are paths */
    bool multipath;
    int64_t preference, direct_preference;
    struct ns_speaker **at; /* by node, once the run has started */
    size_t node_count;
};

/* The parent of those models. */
extern const struct ns_model ns_speakers_model;

/* Gives each node a speaker of the agent model `model`, with only direct routes, and starts its
 * timer. Returns false, having failed the run, if it cannot. */
bool ns_speakers_start(struct ns_speakers *protocol, const struct ns_model *model,
                       void (*on_timer)(struct ns_timer *timer));

/* The `resolve` of a router, by the routes in use. */
bool ns_speakers_resolve(struct ns_router *router, struct ns_route_entry *entry);

/* Its `measure`. A speaker knows the cost of a route, but not its hops. */
void ns_speakers_measure(struct ns_router *router, struct ns_node *node, struct ns_route_row *row);

/* A packet for the speaker at a node. ns_speaker_send() takes it, and routes it as data. */
struct ns_packet *ns_speaker_new_packet(struct ns_speaker *speaker, size_t to, int64_t size);
void ns_speaker_send(struct ns_speaker *speaker, size_t to, struct ns_packet *packet);

/* Sets its timer, as ns-2 does by way of the time itself. */
void ns_speaker_wait(struct ns_speaker *speaker, double seconds);

/* Chooses the route in use for one destination. Returns whether it has changed. */
bool ns_speaker_choose(struct ns_speaker *speaker, size_t destination);

static inline size_t ns_neighbour_id(const struct ns_speaker *speaker, size_t neighbour)
{
    return (size_t)speaker->neighbours[neighbour].link->to->id;
}

static inline bool ns_speaker_route_has(const struct ns_speaker_route *route, uint16_t neighbour)
{
    for (uint16_t i = 0; i < route->count; i++)
        if (route->hops[i] == neighbour)
            return true;
    return false;
}

#endif

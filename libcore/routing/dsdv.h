/* DSDV (Perkins and Bhagwat, SIGCOMM 1994) as ns-2 has it: every node advertises its table now and
 * then, and changes in between. A new route is held back until better ones have had time to come.
 */
#ifndef NS_ROUTING_DSDV_H
#define NS_ROUTING_DSDV_H

#include "wireless/adhoc_access.h"

enum { NS_DSDV_UNREACHABLE = 250, NS_DSDV_IP_HEADER = 20, NS_DSDV_TTL = 32 };

enum { NS_DSDV_WEEK = 604800 }; /* the embargo of an entry that is not to be advertised */

#define NS_DSDV_JITTER 0.01 /* the longest delay of a broadcast */

/* What an update's content is made of. */
struct ns_dsdv_advertisement {
    int32_t node, metric;
    uint32_t number;
};

/* Few entries need a timer at any time, so these come from a pool. */
struct ns_dsdv_timer {
    struct ns_timer timer;
    struct ns_dsdv *owner;
    struct ns_dsdv_entry *entry;
    struct ns_dsdv_timer *next_spare;
};

struct ns_dsdv_entry {
    struct ns_dsdv_advertisement route;
    int32_t next_hop, advertised_metric, buffered;
    bool has_new_number, has_new_metric;
    double settling, first_heard, replaced;
    double embargo;                /* it is not advertised before then */
    struct ns_dsdv_timer *trigger; /* of an update; or NULL */
    struct ns_dsdv_timer *silence; /* of a neighbour, until it counts as lost; or NULL */
    struct ns_fifo buffer;
};

struct ns_dsdv {
    struct ns_adhoc routing;
    NS_ARRAY(int32_t) addresses;              /* in order */
    NS_ARRAY(struct ns_dsdv_entry *) entries; /* in the same order */
    struct ns_dsdv_entry *own;
    uint32_t number, header;
    struct ns_timer periodic;
    double last_update;
    struct ns_dsdv_timer *spare_timers;
    NS_ARRAY(struct ns_dsdv_advertisement) listed;

    double period, settling_time, settling_weight;
    int64_t periods_of_silence, buffer_limit, update_ttl;
    bool heed_failures, random;
};

extern const struct ns_packet_type ns_dsdv_type;

/* dsdv.c: the table, and the way of data */

/* Whether the node's address is its place in the table, as it is once all before it are known. */
static inline bool ns_dsdv_is_in_own_place(const struct ns_dsdv *self, int32_t node)
{
    return (size_t)node < self->addresses.count && self->addresses.items[node] == node;
}

/* Makes the entry if need be: one that has no route, and is not advertised. */
struct ns_dsdv_entry *ns_dsdv_obtain(struct ns_dsdv *self, int32_t node, bool *is_new);

/* Takes data, as from an agent or a neighbour. */
void ns_dsdv_route(struct ns_adhoc *routing, struct ns_packet *packet);

/* dsdv_updates.c: the sending of updates */

/* A random part of `most`, if the protocol draws at all. */
double ns_dsdv_up_to(const struct ns_dsdv *self, double most);

/* Arms the timer at `place`, which is taken from the pool if it is NULL; and gives one back. */
void ns_dsdv_arm(struct ns_dsdv *self, struct ns_dsdv_entry *entry, struct ns_dsdv_timer **place,
                 void (*expire)(struct ns_timer *timer), double delay);
void ns_dsdv_disarm(struct ns_dsdv_timer **place);

/* Has the entry cause an update after a delay, in place of any that it was to cause. */
void ns_dsdv_trigger(struct ns_dsdv *self, struct ns_dsdv_entry *entry, double delay);

struct ns_packet *ns_dsdv_new_update(struct ns_dsdv *self,
                                     const struct ns_dsdv_advertisement *listed, size_t count);

uint32_t ns_dsdv_add_header(struct ns_sim *sim);
void ns_dsdv_start(struct ns_adhoc *routing);

/* dsdv_receive.c */

void ns_dsdv_hear(struct ns_adhoc *routing, const struct ns_packet *packet);

/* Every route through the neighbour is broken. */
void ns_dsdv_lose_neighbour(struct ns_dsdv *self, struct ns_dsdv_entry *neighbour);

/* Each packet that waits counts as a new arrival: it gets another header, or loses more TTL. */
void ns_dsdv_route_buffered(struct ns_dsdv *self, struct ns_dsdv_entry *entry);

/* dsdv_access.c: for a module whose base it is */

extern const struct ns_adhoc_access ns_dsdv_access;

struct ns_route_row ns_dsdv_row(struct ns_dsdv_advertisement route, int32_t via);

#endif

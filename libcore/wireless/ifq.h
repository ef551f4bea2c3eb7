/* The interface queue: any queue model, between a radio's link layer and its MAC. */
#ifndef NS_WIRELESS_IFQ_H
#define NS_WIRELESS_IFQ_H

#include "base/id_map.h"
#include "net/interface.h"
#include "wireless/air.h"

struct ns_ifq {
    int64_t length;   /* the queue's `waiting`, as a variable of the radio */
    bool is_busy;     /* the MAC has not yet found the queue empty since it took a packet */
    bool is_paused;   /* the radio has been told to sleep, which it does when the MAC next asks */
    bool is_poll_due; /* it has woken, and an event will tell the MAC */
    double idle_since;
    uint32_t arrivals;
    struct ns_id_map purges; /* by next hop: `number` is `arrivals` at its last purge */
};

/* Takes a packet, and tells the MAC. */
void ns_ifq_give(struct ns_radio *radio, struct ns_packet *packet);

/* Returns NULL if the queue has nothing to send now. */
struct ns_packet *ns_ifq_take(struct ns_radio *radio);

/* Drops the packets that now wait for a neighbour, or gives them to the routing's `on_purged`. If
 * the discipline has lists of its own and no `extract`, that happens as it gives them up. */
void ns_ifq_purge(struct ns_radio *radio, int32_t next_hop);

/* The same, but `take` gets each packet that would be dropped at once. */
void ns_ifq_withdraw(struct ns_radio *radio, int32_t next_hop, ns_air_action *take);

/* Drops all that the queue will give up now. */
void ns_ifq_drop_all(struct ns_radio *radio, const char *why);

/* The `wake` of the radio's interface. */
void ns_ifq_wake(struct ns_interface *interface);

#endif

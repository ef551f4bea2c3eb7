/* One direction of a link: a queue, a transmitter and a wire.
 *
 * ns-2 schedules two events for each packet: its arrival, and the end of its transmission. Here the
 * second is queued only if a packet is waiting for it, but takes its tie number when ns-2's would.
 */
#ifndef NS_LINK_LINK_H
#define NS_LINK_LINK_H

#include "net/drops.h"
#include "net/forward.h"

struct ns_rate_since {
    double rate, since;
};

struct ns_link {
    struct ns_object object;
    uint64_t ends; /* the ids of both nodes, for the fingerprint */
    int32_t on_wire;
    bool is_plain;   /* it is up, and has no error model, stage, mtu or intercept */
    bool is_through; /* and its queue need not see a packet that finds it idle */

    double rate, delay;
    double free_at; /* when the last transmission ends */
    uint64_t free_tie;
    int64_t sent, bytes;
    double busy; /* the seconds of all transmissions begun */
    union {
        struct ns_interface interface; /* its sending end */
        struct {                       /* the same, in a link's words */
            struct ns_queue *queue;
            const struct ns_interface_ops *ops;
            struct ns_node *from, *to;
        };
    };

    struct ns_event freed;
    double wait_sum;
    struct ns_drops drops;
    int64_t lost_on_wire; /* of the packets sent */
    struct ns_loss *entry_losses, *exit_losses;
    struct ns_stage *stage; /* or NULL */
    bool is_up;
    int64_t failure_models;  /* that act on it */
    struct ns_link *reverse; /* set on the first direction of a duplex link */
    double cost;
    int64_t mtu; /* or 0 */
    bool duplex; /* whoever makes the link makes `reverse` too */

    /* For ns-2's scripts */
    struct ns_link *twin; /* fails with it, as `reverse` does */
    struct ns_tap *taps;
    bool hides_errors;     /* from those */
    bool hides_collisions; /* of a LAN's station: ns-2's trace has no `c` lines for it */

    /* Optional, for a link to or from a LAN: takes what is offered, in place of ns_link_admit(). */
    void (*intercept)(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet);

    const struct ns_capacity *capacity; /* its stage, if that makes its capacity vary; or NULL */

    struct { /* for link/stall.h */
        struct ns_rate_since latest, sending;
        uint64_t sending_tie; /* of the end of the transmission that `sending` is about */
    } rates;
};

extern const struct ns_model ns_link_model;

/* Both return NULL if there is no such link, and the second fails then. */
static inline struct ns_link *ns_link_to(const struct ns_node *from, const struct ns_node *to)
{
    return ns_link_of(ns_interface_to(from, to));
}

struct ns_link *ns_link_between(const struct ns_node *from, const struct ns_node *to,
                                struct ns_error *err);

/* Before the check: the simulation keeps the link, but no packet will use it. */
void ns_link_remove(struct ns_link *link);

/* Sends the packets of an entry down a link that leaves its node; or each flow down one of several.
 */
static inline void ns_route_over(struct ns_route_entry *entry, struct ns_link *link)
{
    ns_route_forward(entry, &link->interface, link->to);
}

void ns_route_over_any(struct ns_route_entry *entry, struct ns_link *const *links, size_t count);

/* Must follow any change to what `is_plain` and `is_through` sum up. */
void ns_link_review(struct ns_link *link);

/* Going down drops all that the link holds. Routing is not told. */
void ns_link_set_up(struct ns_link *link, bool up);

/* For a stage: takes a packet whose last bit has just left; and asks for the next. */
void ns_link_propagate(struct ns_link *link, struct ns_packet *packet);
void ns_link_resume(struct ns_link *link);

/* For a queue, outside its ops: it has discarded packets, or will now give one that it held back.
 */
void ns_link_wake(struct ns_link *link);

/* Takes a packet. */
void ns_link_offer(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet);

/* The same, past the link's `intercept`. */
void ns_link_admit(struct ns_sim *sim, struct ns_link *link, struct ns_packet *packet);

/* Takes a packet that has left the queue, and is lost. */
void ns_link_lose(struct ns_link *link, struct ns_packet *packet, const char *why);

/* Sets up the events of a new link. */
void ns_link_init_events(struct ns_link *link);

#endif

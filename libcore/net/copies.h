/* The one place that accounts for copies of a packet, so that sent = delivered + dropped + in
 * flight.
 *
 * A medium may make several copies of a packet for one receiver: a sender gives up on a frame that
 * did get through, or floods. Such a packet is delivered once and lost once, whatever becomes of
 * the other copies. The copies of a packet for a group count each for itself. A broadcast is
 * delivered to each receiver, and lost only if it reaches none. */
#ifndef NS_NET_COPIES_H
#define NS_NET_COPIES_H

#include "net/flow.h"
#include "net/network.h"

/* The header of a packet that is not the only copy. */
struct ns_copy {
    struct ns_copies *all;
    const char *revived; /* at its agent: why it had counted as lost, or NULL */
    int32_t hops;        /* by radio, when it last left the radios */
    bool is_repeat;      /* at its agent: another copy has been delivered */
    bool is_spare;       /* another copy has got through, so losing this one loses nothing */
    uint16_t absorption; /* the number of the last that it carries, among all its copies'; or 0 */
};

/* A medium that makes copies must call this before there are packets. */
void ns_copies_enable(struct ns_sim *sim);

static inline struct ns_copy *ns_copy_of(const struct ns_sim *sim, const struct ns_packet *packet)
{
    return (struct ns_copy *)(void *)((char *)packet + sim->network->copy_header);
}

/* From now on the packet's copies are counted, if they are not already. It must have totals. */
void ns_copies_begin(struct ns_sim *sim, struct ns_packet *packet);

/* Ends the counting, if this is the only copy left and no other has come to anything. */
void ns_copies_end(struct ns_sim *sim, struct ns_packet *packet);

/* Another copy for the same receiver. */
struct ns_packet *ns_copy(struct ns_sim *sim, const struct ns_packet *packet);

/* Another copy of a packet for a group. */
struct ns_packet *ns_copy_for_group(struct ns_sim *sim, const struct ns_packet *packet);

/* The copies are about to go several ways at once. It will count as lost only with the last. */
void ns_copies_spread(const struct ns_sim *sim, const struct ns_packet *packet);

/* Takes a packet that has been absorbed by another, which has now been delivered; or else, with
 * NULL for that, has been lost. It must not pass the packet on before it returns. */
typedef void ns_absorbed_taker(struct ns_packet *absorbed, struct ns_packet *delivered,
                               const char *why);

/* Whether it can absorb no more packets. */
bool ns_copies_are_full(const struct ns_sim *sim, const struct ns_packet *packet);

/* Keeps `absorbed` until `packet` or a later copy of it is delivered, or no copy is left. */
void ns_copies_absorb(const struct ns_sim *sim, const struct ns_packet *packet,
                      struct ns_packet *absorbed, ns_absorbed_taker *take);

/* Whether the packet has been spread, and this copy is the last hope of it. */
bool ns_copy_is_last(const struct ns_sim *sim, const struct ns_packet *packet);

/* Whether another copy has been delivered, or has made the packet count as lost. */
bool ns_copy_is_settled(const struct ns_sim *sim, const struct ns_packet *packet);

/* Frees a copy that has done its work. ns_drop() takes one that has not. */
void ns_copy_free(struct ns_sim *sim, struct ns_packet *packet);

/* For the node's own code, as a counted copy ends. The first returns whether its flow loses the
 * packet by that; a wired loss does not wait for the other copies. The second may give it other
 * totals, which count for nothing. */
bool ns_copy_lost(struct ns_sim *sim, struct ns_packet *packet, const char *why, bool is_wired);
void ns_copy_arrived(struct ns_sim *sim, struct ns_packet *packet);

/* In place of the last, for a broadcast, which no receiver takes for a repeat. */
void ns_copy_received(struct ns_sim *sim, struct ns_packet *packet);

#endif

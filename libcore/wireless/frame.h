/* One transmission. All who sense it share it, and its packet. */
#ifndef NS_WIRELESS_FRAME_H
#define NS_WIRELESS_FRAME_H

#include "wireless/sweep.h"

/* All but the first belong to 802.11's infrastructure mode. */
enum ns_frame_form { NS_PLAIN_FRAME, NS_BETWEEN_ACCESS_POINTS, NS_MANAGEMENT_FRAME };

struct ns_frame {
    struct ns_radio *sender;
    struct ns_sim *sim;

    /* The MAC sets these. */
    const struct ns_packet_type *type;
    struct ns_packet *packet; /* NULL in a frame of the MAC's own, such as an RTS */
    int32_t receiver, size;
    int32_t duration; /* a field of the MAC's header, in microseconds */
    int64_t number;   /* of the packet, at its sender */
    double airtime;

    struct ns_packet *message; /* or NULL: what such a frame says to MACs of its sender's model */

    bool is_corrupt; /* by its sender's error model */
    uint8_t form;    /* an ns_frame_form */

    /* Its first bit at each candidate; its last bit at those who follow it; and, if it is a
     * broadcast, its packet at the top of each link layer. Each holds a reference while it lasts.
     */
    struct ns_sweep starts, ends, deliveries;
    int64_t references;
    struct ns_frame *next_spare;

    uint64_t header[3]; /* for a MAC that needs more fields */
};

/* The caller has the one reference, which ns_phy_send() takes. */
struct ns_frame *ns_frame_new(struct ns_radio *sender);
void ns_frame_release(struct ns_frame *frame);

#endif

/* A radio's medium access control decides when a packet goes out, and what becomes of the frames
 * that the radio senses. A MAC is an ops table; the functions here are its tools. */
#ifndef NS_WIRELESS_MAC_H
#define NS_WIRELESS_MAC_H

#include "wireless/frame.h"
#include "wireless/radio.h"

struct ns_mac {
    struct ns_object object;
    const struct ns_mac_ops *ops;
    struct ns_radio *radio;
    struct ns_packet *packet; /* that it is sending, or NULL */
    int64_t number;           /* of that packet */

    /* Optional: sees a packet that goes to the queue, and may give it another receiver. */
    void (*readdress)(const struct ns_mac *mac, struct ns_air *air);

    /* Its model's `configure` must set these. */
    double rate;     /* of data, in bit/s, for the queues that need to know */
    int32_t framing; /* the bytes that it adds to a packet */
};

/* A frame is only lent. A radio that is down, asleep or without energy senses none that begins
 * then. */
struct ns_mac_ops {
    /* Optional: the radio senses a frame, where it sensed none; or it senses none any more. */
    void (*carrier)(struct ns_mac *mac, bool is_busy);

    /* The first bit of a frame has come, whoever it is for. It is not readable if it is too weak,
     * or an error model has hit it. Returns whether the MAC needs to be told of its end. */
    bool (*frame_starts)(struct ns_mac *mac, struct ns_frame *frame, double power,
                         bool is_readable);

    /* The last bit of each such frame; with `carrier`, that of every frame. */
    void (*frame_ends)(struct ns_mac *mac, struct ns_frame *frame, double power);

    /* The queue may have a packet now, for ns_mac_take(). */
    void (*poll)(struct ns_mac *mac);

    /* Optional, if they are not 802.11's: rewrites the four fields of its header that ns-2's lines
     * show. They come as the duration, the two MAC addresses and the protocol. */
    void (*ns2_fields)(int32_t fields[4]);

    /* Optional: in place of ns_battery_pay(), for a MAC that keeps the battery's accounts too. */
    void (*pay)(struct ns_mac *mac, double airtime, bool is_sending);

    /* It calls ns_phy_incoming_loss() itself, for the frames that it has read. */
    bool applies_losses;

    /* Optional, for speed alone: ns_run_starts() and ns_run_ends() of arrivals.h with this table.
     */
    void (*run_starts)(struct ns_sim *sim, struct ns_event *event);
    void (*run_ends)(struct ns_sim *sim, struct ns_event *event);
};

/* The parent of every MAC. */
extern const struct ns_model ns_mac_model;

/* Whether a frame is from a MAC of the same model. It can read no other. */
static inline bool ns_mac_understands(const struct ns_mac *mac, const struct ns_frame *frame)
{
    return frame->sender->mac->object.class == mac->object.class;
}

static inline bool ns_mac_is_addressed(const struct ns_mac *mac, const struct ns_frame *frame)
{
    return frame->receiver == mac->radio->address || frame->receiver == NS_BROADCAST;
}

/* Takes the queue's next packet as `packet`. Returns false if it has one already, or none waits. */
bool ns_mac_take(struct ns_mac *mac);

/* A frame with a copy of `packet`. The caller sets its airtime, and gives it to ns_mac_send(). */
struct ns_frame *ns_mac_data_frame(struct ns_mac *mac);

/* Takes a frame, reports it, and starts to transmit it. */
void ns_mac_send(struct ns_frame *frame);

/* Each of these lets go of `packet`: it has been sent, and counts as lost unless it is received; or
 * it has not got through, and the routing is told. */
void ns_mac_succeed(struct ns_mac *mac);
void ns_mac_fail(struct ns_mac *mac, const char *why);

/* A frame with a packet has been received whole, whoever it is for. This shows it to those who
 * listen in: the routing, and if it is for another node, the overhearing hooks. */
void ns_mac_overhear(struct ns_mac *mac, const struct ns_frame *frame);

/* Such a frame is for this node or for all, and goes up. */
void ns_mac_pass_up(struct ns_mac *mac, struct ns_frame *frame);

/* The packet of a unicast frame has got through. Only a MAC that keeps it need call this. */
void ns_mac_note_arrival(const struct ns_frame *frame);

/* Reports a frame for this node that the MAC has read, and will not take. */
void ns_mac_refuse(const struct ns_mac *mac, const struct ns_frame *frame, const char *why);

/* A packet that stands for a frame of a MAC's own. Free it with ns_air_free(). */
struct ns_packet *ns_frame_as_packet(const struct ns_frame *frame);

/* `is_framed` says whether a data frame is shown with the MAC's bytes. */
void ns_mac_report(const struct ns_radio *radio, enum ns_packet_step step,
                   const struct ns_frame *frame, bool is_framed, const char *why);

#endif

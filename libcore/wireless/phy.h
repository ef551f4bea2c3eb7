/* The physical layer puts frames on the channel, and tells the MAC of those that it senses. It
 * decides only whether a frame is strong enough, and whether an error model spoils it. */
#ifndef NS_WIRELESS_PHY_H
#define NS_WIRELESS_PHY_H

#include "loss/loss.h"

struct ns_frame;
struct ns_radio;

struct ns_phy {
    /* What the channel needs of a receiver. `height` is that of the antenna above the ground. */
    bool is_plain;  /* a frame needs nothing here but to be shown to the MAC */
    bool is_silent; /* its node is down, or its battery empty */
    bool is_deaf;   /* it is silent or asleep */
    bool is_down, is_asleep;
    bool has_new_power; /* `radiated` is still that of its last frame */
    double cs_threshold, rx_threshold, capture_threshold;
    double antenna_x, antenna_y, height, rx_gain, wavelength, system_loss;

    double tx_power, tx_gain, frequency, antenna_height;
    double radiated; /* the power with the gain */
    double range, sense_range;
    int32_t frames_sensed;     /* now; counted only for a MAC that has `carrier` */
    struct ns_loss *losses[2]; /* by direction */
    int64_t frames_sent;
};

/* Works out the thresholds from the ranges in `settings`, or else the ranges from them. */
int ns_phy_configure(struct ns_radio *radio, const struct ns_value *settings, struct ns_error *err);

/* Must follow a change to `is_down`, to the radio's height, or to whether its battery has charge.
 */
void ns_phy_review(struct ns_radio *radio);

/* A radio that is asleep senses no frame that begins, and draws `sleep_draw` between frames. A
 * frame that has begun is finished, and it can still send. A change costs a transition, unless it
 * `is_free`, and takes no time. */
void ns_phy_set_asleep(struct ns_radio *radio, bool is_asleep, bool is_free);

/* For the frames that it sends from now on. The channel's reach grows as needed. */
void ns_phy_set_power(struct ns_radio *radio, double watts);

/* The least power with which a radio like this one decodes its frames at a distance. */
double ns_phy_power_for(const struct ns_radio *radio, double metres);

/* Adds an error model whose `radio` is set. It sees every frame, with its full size. A frame that
 * it hits is unreadable: at this radio if it is incoming, and at all if it is outgoing. */
int ns_phy_add_loss(struct ns_loss *loss, struct ns_error *err);

/* Shows a frame to the incoming error models. Returns the first that hits it, or NULL. */
const struct ns_loss *ns_phy_incoming_loss(const struct ns_radio *radio,
                                           const struct ns_frame *frame);

/* For the MAC: takes a frame, whose first bit leaves its sender now. */
void ns_phy_send(struct ns_frame *frame);

/* For the channel, unless the layer `is_plain`: the first and the last bit of a frame have come.
 * The first returns whether the radio is to be told of the end. */
bool ns_phy_frame_starts(struct ns_radio *radio, struct ns_frame *frame, double power);
void ns_phy_frame_ends(struct ns_radio *radio, struct ns_frame *frame, double power);

#endif

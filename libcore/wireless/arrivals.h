/* The events that take a frame's first bit, and its last, from receiver to receiver.
 *
 * They are inline so that a MAC can have copies with its own operations compiled in; see
 * `run_starts` in mac.h. `usual` is then that MAC's ops table, and otherwise NULL. */
#ifndef NS_WIRELESS_ARRIVALS_H
#define NS_WIRELESS_ARRIVALS_H

#include "wireless/mac.h"
#include "wireless/power.h"

struct ns_arrivals {
    struct ns_frame *frame;
    const struct ns_mac_ops *usual;
};

/* These two skip a physical layer that has nothing to add. */

static NS_ALWAYS_INLINE void ns_start_at(void *context, const struct ns_visit *visit)
{
    const struct ns_arrivals *arrivals = context;
    struct ns_frame *frame = arrivals->frame;
    struct ns_radio *radio = visit->radio;
    struct ns_mac *mac = radio->mac;
    double power = visit->power;
    bool follows;

    if (radio->phy.is_plain && power >= radio->phy.cs_threshold && !frame->is_corrupt) {
        bool is_readable = power >= radio->phy.rx_threshold;

        follows = arrivals->usual && mac->ops == arrivals->usual
                      ? arrivals->usual->frame_starts(mac, frame, power, is_readable)
                      : mac->ops->frame_starts(mac, frame, power, is_readable);
    } else {
        if (radio->phy.is_deaf)
            return;
        if (isnan(power))
            power = ns_power_on_arrival(frame->sender, radio, visit->time);
        follows = power >= radio->phy.cs_threshold && ns_phy_frame_starts(radio, frame, power);
    }
    if (follows && ns_sweep_add(frame->sim, &frame->ends, radio, frame->airtime, power))
        frame->references++;
}

static NS_ALWAYS_INLINE void ns_end_at(void *context, const struct ns_visit *visit)
{
    const struct ns_arrivals *arrivals = context;
    struct ns_radio *radio = visit->radio;

    if (!radio->phy.is_plain)
        ns_phy_frame_ends(radio, arrivals->frame, visit->power);
    else if (arrivals->usual && radio->mac->ops == arrivals->usual)
        arrivals->usual->frame_ends(radio->mac, arrivals->frame, visit->power);
    else
        radio->mac->ops->frame_ends(radio->mac, arrivals->frame, visit->power);
}

static NS_ALWAYS_INLINE void ns_run_starts(struct ns_sim *sim, struct ns_event *event,
                                           const struct ns_mac_ops *usual)
{
    struct ns_frame *frame = NS_OWNER(event, struct ns_frame, starts.event);

    if (ns_sweep_run(sim, &frame->starts, ns_start_at, &(struct ns_arrivals){frame, usual}))
        ns_frame_release(frame);
}

static NS_ALWAYS_INLINE void ns_run_ends(struct ns_sim *sim, struct ns_event *event,
                                         const struct ns_mac_ops *usual)
{
    struct ns_frame *frame = NS_OWNER(event, struct ns_frame, ends.event);

    if (ns_sweep_run(sim, &frame->ends, ns_end_at, &(struct ns_arrivals){frame, usual}))
        ns_frame_release(frame);
}

#endif

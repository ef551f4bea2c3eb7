/* The radio of 802.15.4: it listens, sends or is off. It follows one frame at a time, and sums the
 * powers of all. */
#include "wireless/adhoc.h"
#include "wpan/wpan.h"

static bool is_reading(const struct ns_wpan_transceiver *trx)
{
    return trx->followed && !trx->is_spoilt;
}

static void turn_round(struct ns_wpan *self, enum ns_wpan_mode mode)
{
    self->transceiver.mode = NS_WPAN_OFF;
    self->transceiver.turning_to = mode;
    ns_wpan_arm(self, &self->transceiver.turnaround, NS_WPAN_TURNAROUND);
}

static void enter(struct ns_wpan *self, enum ns_wpan_mode mode)
{
    self->transceiver.mode = mode;
    ns_wpan_mode_is_set(self);
}

static void on_turned_round(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, transceiver.turnaround);

    enter(self, self->transceiver.turning_to);
}

static void withdraw_request(struct ns_wpan_transceiver *trx)
{
    trx->postponed = NS_WPAN_NO_MODE;
    ns_timer_cancel(&trx->turnaround);
}

void ns_wpan_request_mode(struct ns_wpan *self, enum ns_wpan_mode mode)
{
    struct ns_wpan_transceiver *trx = &self->transceiver;

    withdraw_request(trx);
    if (mode == trx->mode)
        ns_wpan_mode_is_set(self);
    else if ((mode != NS_WPAN_SENDING && trx->own_frame.pending) ||
             (mode != NS_WPAN_LISTENING && is_reading(trx)))
        trx->postponed = mode;
    else if (mode == NS_WPAN_OFF || trx->mode == NS_WPAN_OFF)
        enter(self, mode);
    else
        turn_round(self, mode);
}

static void carry_out_postponed(struct ns_wpan *self)
{
    enum ns_wpan_mode mode = self->transceiver.postponed;

    self->transceiver.postponed = NS_WPAN_NO_MODE;
    if (mode == NS_WPAN_OFF)
        enter(self, mode);
    else if (mode != NS_WPAN_NO_MODE)
        turn_round(self, mode);
}

static void give_up_frames(struct ns_wpan *self)
{
    self->transceiver.is_spoilt = true;
    ns_timer_cancel(&self->transceiver.own_frame);
    self->sender.going_out = NS_WPAN_NOTHING;
}

void ns_wpan_force_mode(struct ns_wpan *self, enum ns_wpan_mode mode)
{
    withdraw_request(&self->transceiver);
    give_up_frames(self);
    self->transceiver.mode = mode;
}

void ns_wpan_set_channel(struct ns_wpan *self, uint8_t channel)
{
    if (channel == self->transceiver.channel)
        return;
    give_up_frames(self);
    self->transceiver.channel = channel;
}

bool ns_wpan_sample_channel(struct ns_wpan *self)
{
    const struct ns_wpan_transceiver *trx = &self->transceiver;

    if (self->mac.radio->battery.is_present)
        ns_wpan_pay_for_assessment(self);
    return trx->on_air[trx->channel].count > 0 || trx->own_frame.pending;
}

static void on_own_frame_over(struct ns_timer *timer)
{
    struct ns_wpan *self = NS_OWNER(timer, struct ns_wpan, transceiver.own_frame);

    ns_wpan_frame_is_sent(self);
    carry_out_postponed(self);
}

static bool notices(const struct ns_wpan *self, const struct ns_frame *frame)
{
    return frame->sender->mac->ops == self->mac.ops && !self->is_down &&
           !(self->receiver.cut_off.count > 0 &&
             ns_id_find(&self->receiver.cut_off, frame->sender->address));
}

/* ns-2 shows its routing each packet that the radio senses, at the first bit. */
static void overhear(struct ns_mac *mac, const struct ns_frame *frame, bool is_readable)
{
    struct ns_adhoc *routing = mac->radio->routing;

    if (is_readable)
        ns_mac_overhear(mac, frame);
    else if (routing->ops->overhear && frame->type != &ns_arp_type)
        routing->ops->overhear(routing, frame->packet);
}

/* ns-2 does not weaken such a frame on its way, so it drowns any that follows after waking. */
static void sense_while_deaf(struct ns_wpan_transceiver *trx, struct ns_frame *frame, double power)
{
    double excess = frame->sender->phy.tx_power - power;

    trx->on_air[ns_wpan_header_of(frame).channel].power += excess;
    NS_PUSH(trx->unweakened, (struct ns_wpan_excess){frame, excess});
}

static double take_excess(struct ns_wpan_transceiver *trx, const struct ns_frame *frame)
{
    for (size_t i = 0; i < trx->unweakened.count; i++) {
        const struct ns_wpan_excess found = trx->unweakened.items[i];

        if (found.frame == frame) {
            trx->unweakened.items[i] = trx->unweakened.items[--trx->unweakened.count];
            return found.watts;
        }
    }
    return 0;
}

bool ns_wpan_frame_starts(struct ns_mac *mac, struct ns_frame *frame, double power,
                          bool is_readable)
{
    struct ns_wpan *self = (struct ns_wpan *)mac;
    struct ns_wpan_transceiver *trx = &self->transceiver;

    if (!notices(self, frame))
        return false;

    uint8_t channel = ns_wpan_header_of(frame).channel;
    double sum = trx->on_air[channel].power += power;

    trx->on_air[channel].count++;
    if (NS_RARELY(self->doze.is_deaf)) {
        sense_while_deaf(trx, frame, power);
        return true;
    }
    if (frame->packet)
        overhear(mac, frame, is_readable);
    if (channel != trx->channel)
        return true;
    if (trx->mode == NS_WPAN_LISTENING && (!trx->followed || power > trx->followed_power) &&
        (frame->receiver == mac->radio->address || frame->receiver == NS_BROADCAST)) {
        trx->followed = frame;
        trx->followed_power = power;
        trx->is_spoilt = !is_readable;
        trx->peak = sum;
    } else if (sum > trx->peak) {
        trx->peak = sum;
    }
    return true;
}

void ns_wpan_frame_ends(struct ns_mac *mac, struct ns_frame *frame, double power)
{
    struct ns_wpan *self = (struct ns_wpan *)mac;
    struct ns_wpan_transceiver *trx = &self->transceiver;
    uint8_t channel = ns_wpan_header_of(frame).channel;
    double rest = trx->on_air[channel].power - (power + take_excess(trx, frame));

    trx->on_air[channel].power = --trx->on_air[channel].count > 0 ? rest : 0;
    if (trx->followed != frame)
        return;

    double interference = trx->peak - power;

    trx->followed = NULL;
    if (!trx->is_spoilt && !self->is_down && !mac->radio->phy.is_down)
        ns_wpan_receive(self, frame,
                        interference > 0 &&
                            power / interference < mac->radio->phy.capture_threshold);
    if (!trx->own_frame.pending)
        carry_out_postponed(self);
}

void ns_wpan_transceiver_init(struct ns_wpan *self)
{
    self->transceiver.postponed = NS_WPAN_NO_MODE;
    ns_timer_init(&self->transceiver.turnaround, on_turned_round);
    ns_timer_init(&self->transceiver.own_frame, on_own_frame_over);
}

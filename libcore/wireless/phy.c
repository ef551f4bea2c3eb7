#include "wireless/phy.h"

#include "wireless/channel.h"
#include "wireless/mac.h"

#define SENSE_OVER_RANGE 2.2 /* as with the default thresholds */
#define LONGEST_UNICAST 600

static int refuse_both(const char *range, const char *threshold, struct ns_error *err)
{
    ns_fail(err, "radio %s and %s conflict", range, threshold);
    return ns_hint(err, "give one of them; each sets the other");
}

/* A range is that between two radios like this one. */
static int settle_ranges(struct ns_radio *radio, const struct ns_value *settings,
                         struct ns_error *err)
{
    struct ns_phy *phy = &radio->phy;
    const struct ns_propagation *model = radio->channel->propagation;
    bool has_range = ns_value_find(settings, "range"),
         has_sense = ns_value_find(settings, "sense_range");
    bool has_cs = ns_value_find(settings, "cs_threshold");

    if (has_range && ns_value_find(settings, "rx_threshold"))
        return refuse_both("range", "rx_threshold", err);
    if (has_sense && has_cs)
        return refuse_both("sense_range", "cs_threshold", err);
    if (has_range && !has_sense && !has_cs)
        phy->sense_range = SENSE_OVER_RANGE * phy->range;
    if (has_range)
        phy->rx_threshold = model->ops->median_power(model, phy, phy, phy->range);
    else
        phy->range = ns_propagation_range(model, phy, phy, phy->rx_threshold);
    if (has_sense || (has_range && !has_cs))
        phy->cs_threshold = model->ops->median_power(model, phy, phy, phy->sense_range);
    else
        phy->sense_range = ns_propagation_range(model, phy, phy, phy->cs_threshold);
    return 0;
}

static void warn_of_ranges(const struct ns_radio *radio, const struct ns_value *settings)
{
    const struct ns_phy *phy = &radio->phy;
    struct ns_error warning;

    if (radio->channel->radios.items[0] != radio)
        return;
    if (phy->cs_threshold > phy->rx_threshold) {
        ns_fail(&warning, "the radio senses only %.4g m of its range of %.4g m", phy->sense_range,
                phy->range);
        ns_hint(&warning, "it receives nothing that it does not sense");
    } else if (ns_value_find(settings, "range") && phy->range > LONGEST_UNICAST) {
        ns_fail(&warning, "beyond %d m only broadcasts get through", LONGEST_UNICAST);
        ns_hint(&warning, "as in ns-2, the MAC does not wait for answers from farther off");
    } else {
        return;
    }
    ns_object_warn(&radio->object, &warning);
}

int ns_phy_configure(struct ns_radio *radio, const struct ns_value *settings, struct ns_error *err)
{
    struct ns_phy *phy = &radio->phy;

    phy->radiated = phy->tx_power * phy->tx_gain;
    phy->wavelength = NS_SPEED_OF_LIGHT / phy->frequency;
    ns_phy_review(radio);
    if (settle_ranges(radio, settings, err) < 0)
        return -1;
    warn_of_ranges(radio, settings);
    return 0;
}

static void review_state(struct ns_radio *radio)
{
    struct ns_phy *phy = &radio->phy;

    phy->is_silent = phy->is_down || (radio->battery.is_present && radio->battery.left <= 0);
    phy->is_deaf = phy->is_silent || phy->is_asleep;
    phy->is_plain = !phy->is_deaf && !radio->battery.is_present && !phy->losses[NS_INCOMING] &&
                    !radio->mac->ops->carrier;
}

void ns_phy_review(struct ns_radio *radio)
{
    struct ns_phy *phy = &radio->phy;

    phy->height = radio->mobility.stored.z + phy->antenna_height;
    radio->channel->list.version++;
    radio->channel->flat.is_known = false;
    review_state(radio);
}

void ns_phy_set_asleep(struct ns_radio *radio, bool is_asleep, bool is_free)
{
    bool pays = radio->battery.is_present && !is_free && radio->object.sim->started;

    if (radio->phy.is_asleep == is_asleep)
        return;
    if (pays)
        ns_battery_pay_transition(radio);
    else if (radio->battery.is_present)
        ns_battery_settle(radio);
    NS_ASSIGN(radio, phy.is_asleep, is_asleep);
    review_state(radio);
    if (pays)
        ns_battery_change_state(radio);
    else
        ns_battery_review(radio);
    ns_sim_remember(radio->object.sim, (uint64_t)radio->id << 32 ^ is_asleep);
}

void ns_phy_set_power(struct ns_radio *radio, double watts)
{
    struct ns_phy *phy = &radio->phy;
    const struct ns_propagation *model = radio->channel->propagation;

    if (radio->channel->reach == 0)
        ns_channel_fix_reach(radio);
    NS_ASSIGN(radio, phy.tx_power, watts);
    phy->has_new_power = true;

    struct ns_phy next = *phy;

    next.radiated = watts * phy->tx_gain;
    phy->range = ns_propagation_range(model, &next, &next, phy->rx_threshold);
    phy->sense_range = ns_propagation_range(model, &next, &next, phy->cs_threshold);
    if (phy->sense_range > radio->channel->reach * 1.001) {
        radio->channel->reach = phy->sense_range;
        radio->channel->list.version++;
    }
}

double ns_phy_power_for(const struct ns_radio *radio, double metres)
{
    const double margin = 1 + 1e-9; /* against rounding */
    const struct ns_propagation *model = radio->channel->propagation;
    struct ns_phy unit = radio->phy;

    unit.tx_power = 1;
    unit.radiated = unit.tx_gain;
    return margin * fmax(unit.rx_threshold, unit.cs_threshold) /
           model->ops->median_power(model, &unit, &unit, metres);
}

/* The power at a receiver may be worked out only when the first bit arrives. */
static NS_NOINLINE void take_new_power(struct ns_radio *radio)
{
    radio->phy.has_new_power = false;
    radio->phy.radiated = radio->phy.tx_power * radio->phy.tx_gain;
    radio->candidates.version = radio->channel->list.version - 1;
    radio->channel->flat.is_known = false;
}

int ns_phy_add_loss(struct ns_loss *loss, struct ns_error *err)
{
    struct ns_radio *radio = (struct ns_radio *)loss->radio;

    if (loss->mark) {
        ns_fail(err, "an error model at a radio cannot mark frames");
        return ns_hint(err, "leave out mark, or give the radio a queue that marks");
    }
    if (loss->hides_frames && loss->direction == NS_OUTGOING) {
        ns_fail(err, "an outgoing error model cannot hide frames");
        return ns_hint(err, "put it at the receiver, as an incoming one");
    }
    loss->next = radio->phy.losses[loss->direction];
    radio->phy.losses[loss->direction] = loss;
    ns_phy_review(radio);
    return 0;
}

/* Returns the first of the models that hits the frame, or NULL. */
static NS_NOINLINE const struct ns_loss *find_hit(struct ns_loss *chain,
                                                  const struct ns_frame *frame)
{
    struct ns_pool *pool = &frame->sender->object.sim->packets;
    struct ns_packet *whole =
        frame->packet ? ns_packet_copy(pool, frame->packet) : ns_frame_as_packet(frame);

    whole->size = frame->size;

    const struct ns_loss *hitter = ns_first_to_lose(chain, whole);

    ns_packet_free(pool, whole);
    return hitter;
}

const struct ns_loss *ns_phy_incoming_loss(const struct ns_radio *radio,
                                           const struct ns_frame *frame)
{
    return radio->phy.losses[NS_INCOMING] ? find_hit(radio->phy.losses[NS_INCOMING], frame) : NULL;
}

static void pay(struct ns_radio *radio, const struct ns_frame *frame, bool is_sending)
{
    if (radio->mac->ops->pay)
        radio->mac->ops->pay(radio->mac, frame->airtime, is_sending);
    else
        ns_battery_pay(radio, frame->airtime, is_sending);
}

void ns_phy_send(struct ns_frame *frame)
{
    struct ns_radio *sender = frame->sender;
    struct ns_phy *phy = &sender->phy;

    if (NS_RARELY(phy->losses[NS_OUTGOING]) && !phy->is_down &&
        !ns_vanishes_at(sender, NS_TRANSMIT))
        frame->is_corrupt = find_hit(phy->losses[NS_OUTGOING], frame);
    if (phy->is_silent) {
        ns_frame_release(frame);
        return;
    }
    if (NS_RARELY(phy->has_new_power))
        take_new_power(sender);
    phy->frames_sent++;
    ns_sim_remember(sender->object.sim, (uint64_t)sender->id << 32 ^ (uint64_t)frame->size);
    if (sender->battery.is_present)
        pay(sender, frame, true);
    ns_channel_send(frame);
}

bool ns_phy_frame_starts(struct ns_radio *radio, struct ns_frame *frame, double power)
{
    struct ns_phy *phy = &radio->phy;
    struct ns_mac *mac = radio->mac;

    if (radio->battery.is_present)
        pay(radio, frame, false);

    const struct ns_loss *hitter =
        mac->ops->applies_losses ? NULL : ns_phy_incoming_loss(radio, frame);

    if (hitter && hitter->hides_frames)
        return false;
    if (mac->ops->carrier && phy->frames_sensed++ == 0)
        mac->ops->carrier(mac, true);
    return mac->ops->frame_starts(mac, frame, power,
                                  power >= phy->rx_threshold && !frame->is_corrupt && !hitter) ||
           mac->ops->carrier;
}

void ns_phy_frame_ends(struct ns_radio *radio, struct ns_frame *frame, double power)
{
    struct ns_mac *mac = radio->mac;

    mac->ops->frame_ends(mac, frame, power);
    if (mac->ops->carrier && --radio->phy.frames_sensed == 0)
        mac->ops->carrier(mac, false);
}

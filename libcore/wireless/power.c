#include "wireless/power.h"

#include "wireless/channel.h"

static struct ns_position antenna_of(const struct ns_radio *radio, bool is_on_ground)
{
    const struct ns_position *node = &radio->mobility.stored;

    return (struct ns_position){node->x + radio->phy.antenna_x, node->y + radio->phy.antenna_y,
                                is_on_ground ? node->z : radio->phy.height};
}

static NS_NOINLINE double general_power(struct ns_radio *sender, struct ns_radio *receiver,
                                        double time)
{
    struct ns_channel *channel = sender->channel;
    struct ns_propagation *model = channel->propagation;
    const struct ns_propagation_ops *ops = model->ops;
    bool is_on_ground = ops->measures_on_ground;

    ns_channel_refresh(is_on_ground ? receiver : sender, time);
    ns_channel_refresh(is_on_ground ? sender : receiver, time);

    double distance =
        ns_distance(antenna_of(sender, is_on_ground), antenna_of(receiver, is_on_ground));
    double power = ops->draw_power
                       ? ops->draw_power(model, &sender->phy, &receiver->phy, distance)
                       : ops->median_power(model, &sender->phy, &receiver->phy, distance);

    if (NS_RARELY(channel->power_listener))
        channel->power_listener->on_power(channel->power_listener, sender, receiver, distance,
                                          power);
    return power;
}

static bool is_like(const struct ns_radio *radio, const struct ns_radio *other)
{
    const struct ns_phy *a = &radio->phy, *b = &other->phy;

    return a->antenna_x == 0 && a->antenna_y == 0 && a->height == b->height &&
           radio->mobility.stored.z == other->mobility.stored.z && a->radiated == b->radiated &&
           a->rx_gain == b->rx_gain && a->wavelength == b->wavelength &&
           a->system_loss == b->system_loss;
}

static NS_NOINLINE void survey(struct ns_channel *channel)
{
    const struct ns_radio *first = channel->radios.items[0];
    bool holds =
        ns_model_of(&channel->propagation->object) == &ns_two_ray_model && !channel->power_listener;

    for (size_t i = 0; holds && i < channel->radios.count; i++)
        holds = is_like(channel->radios.items[i], first);
    channel->flat = (struct ns_flat_ground){
        true, holds, ns_two_ray_crossover(&first->phy, &first->phy),
        ns_two_ray_numerator(&first->phy, &first->phy), first->phy.system_loss};
}

static bool is_flat(struct ns_channel *channel)
{
    if (NS_RARELY(!channel->flat.is_known))
        survey(channel);
    return channel->flat.holds;
}

static NS_ALWAYS_INLINE double flat_power(struct ns_flat_ground flat, const struct ns_radio *sender,
                                          ns_pair from, const struct ns_radio *receiver)
{
    ns_pair apart = from - ns_ground_place(&receiver->mobility), squares = apart * apart;
    double d = sqrt(squares[0] + squares[1]);

    if (d > flat.crossover)
        return flat.numerator / (d * d * d * d * flat.loss);

    const struct ns_propagation *model = sender->channel->propagation;

    return model->ops->median_power(model, &sender->phy, &receiver->phy, d);
}

double ns_power_on_arrival(struct ns_radio *sender, struct ns_radio *receiver, double time)
{
    if (!is_flat(sender->channel))
        return general_power(sender, receiver, time);
    ns_channel_refresh(receiver, time);
    ns_channel_refresh(sender, time);
    return flat_power(sender->channel->flat, sender, ns_ground_place(&sender->mobility), receiver);
}

/* Whether the sender neither nears its goal nor meets another radio's x by then, in which case the
 * order of its refreshes among theirs cannot matter. */
static bool has_clear_way(const struct ns_radio *sender, double until)
{
    const struct ns_mobility *self = &sender->mobility;
    double room = 1e-6 + 4 * sender->channel->list.top_speed * (until - self->stamp);

    return until <= self->nears_goal_at && self->listed[-1].x < self->stored.x - room &&
           self->listed[1].x > self->stored.x + room;
}

/* The sender's position stays in registers meanwhile. */
void ns_work_out_powers(struct ns_radio *sender, struct ns_sweep *starts)
{
    if (!is_flat(sender->channel) || !has_clear_way(sender, starts->end[-1].time))
        return;

    const struct ns_flat_ground flat = sender->channel->flat;
    struct ns_mobility *own = &sender->mobility;
    const ns_pair direction = {own->ux, own->uy};
    const double speed = own->speed;
    ns_pair place = ns_ground_place(own);
    double stamp = own->stamp;
    struct ns_visit *kept = starts->next;

    for (const struct ns_visit *visit = kept, *end = starts->end; visit < end; visit++) {
        struct ns_radio *radio = visit->radio;
        double time = visit->time, step = speed * (time - stamp);

        if (NS_RARELY(radio->phy.is_deaf))
            continue;
        ns_channel_refresh(radio, time);
        place += direction * step;
        stamp = time;

        double power = flat_power(flat, sender, place, radio);

        *kept = (struct ns_visit){time, visit->tie, radio, power};
        kept += power >= radio->phy.cs_threshold;
    }
    own->stored.x = own->listed->x = place[0];
    own->stored.y = own->listed->y = place[1];
    own->stamp = stamp;
    starts->end = kept;
}

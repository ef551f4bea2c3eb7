/* Where a radio is, and how it moves.
 *
 * As in ns-2, a radio has a stored position, which changes only when it is *refreshed*. Rounding
 * accumulates from one refresh to the next, and the channel picks receivers by stored positions, so
 * results depend on when that happens. To look at a position, use ns_position_at(). */
#ifndef NS_WIRELESS_MOBILITY_H
#define NS_WIRELESS_MOBILITY_H

#include "sim/timer.h"

struct ns_radio;

struct ns_position {
    double x, y, z;
};

/* A straight leg, after which the node rests. */
struct ns_motion {
    double ux, uy; /* the direction, of length 1 or 0 */
    double speed, goal_x, goal_y;
};

/* A radio in its channel's list, with a copy of its stored position. */
struct ns_listed_radio {
    double x, y;
    struct ns_radio *radio;
};

/* What each refresh needs comes last. */
struct ns_mobility {
    struct ns_position place; /* as its attributes were last set or read */
    struct ns_timer next_random_leg;
    struct ns_motion leg;
    bool is_moving;
    double ux, uy, speed; /* those of the leg while it is moving, and otherwise 0 */
    double stamp;         /* the time of the last refresh */
    double nears_goal_at; /* before then no coordinate can pass that of the goal */
    struct ns_listed_radio *listed;
    struct ns_position stored;
};

static inline double ns_distance(struct ns_position a, struct ns_position b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}

static inline ns_pair ns_ground_place(const struct ns_mobility *self)
{
    return (ns_pair){self->stored.x, self->stored.y};
}

/* What a refresh would store now. It changes nothing. */
struct ns_position ns_position_at(const struct ns_radio *radio, double now);

void ns_radio_refresh(struct ns_radio *radio, double now);

/* The same, for the channel once its list is sorted. Returns false, having done nothing, if the
 * radio is near its goal or passing another; ns_radio_refresh() must then do it. */
static inline bool ns_mobility_try_refresh(struct ns_mobility *self, double now)
{
    struct ns_listed_radio *listed = self->listed;
    double step = self->speed * (now - self->stamp);
    ns_pair place = ns_ground_place(self) + (ns_pair){self->ux, self->uy} * step;

    if (NS_RARELY(now > self->nears_goal_at || place[0] < listed[-1].x || place[0] > listed[1].x))
        return false;
    self->stored.x = listed->x = place[0];
    self->stored.y = listed->y = place[1];
    self->stamp = now;
    return true;
}

void ns_radio_report_place(const struct ns_radio *radio);

/* Puts the radio somewhere, at rest. */
void ns_radio_place(struct ns_radio *radio, struct ns_position position);

/* Changes only the stored position, as a script of ns-2 does: the radio keeps its leg, and its
 * place in the channel's list. */
void ns_radio_store_position(struct ns_radio *radio, struct ns_position position);

void ns_radio_head_for(struct ns_radio *radio, double x, double y, double speed);

/* The expiry of `next_random_leg`: a new goal and speed now, and every 30 s. The channel must have
 * a width and a height. */
void ns_radio_wander(struct ns_timer *timer);

#endif

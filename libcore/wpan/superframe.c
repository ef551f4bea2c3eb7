#include "wpan/superframe.h"

#include <math.h>

#define ONE_WAY 0.0000005 /* that an exchange allows a frame */

enum { MOST_MISSED_BEACONS = 4 };

struct ns_superframe ns_superframe_of(const struct ns_wpan_header *beacon, int32_t size,
                                      double start)
{
    int32_t symbols = 2 * (size + 6) + ns_wpan_gap(size);

    return (struct ns_superframe){.is_known = beacon->beacon_order != NS_WPAN_NO_BEACONS,
                                  .interval = NS_WPAN_BASE_SUPERFRAME << beacon->beacon_order,
                                  .active = NS_WPAN_BASE_SUPERFRAME << beacon->superframe_order,
                                  .lead = (symbols + NS_WPAN_SLOT - 1) / NS_WPAN_SLOT,
                                  .start = start * 62500.0 / 62500.0};
}

double ns_superframe_latest_start(const struct ns_superframe *superframe, double now)
{
    double start = superframe->start, interval = ns_wpan_seconds(superframe->interval);

    while (start + interval < now)
        start += interval;
    return start;
}

/* A slotted access ends at this very moment too, so the last bit decides whether a node stalls. */
double ns_superframe_until_next(const struct ns_superframe *superframe, double now)
{
    double turnaround = ns_wpan_seconds(NS_WPAN_TURNAROUND);
    double interval = ns_wpan_seconds(superframe->interval);
    double wait = interval - (now - ns_superframe_latest_start(superframe, now)) - turnaround;

    return wait < turnaround ? wait + interval : wait;
}

double ns_superframe_align(const struct ns_superframe *superframe, double now, double wait)
{
    double slot = ns_wpan_seconds(NS_WPAN_SLOT);
    double past_boundary = fmod(now + wait - superframe->start, slot);

    return past_boundary > 1e-6 ? wait + (slot - past_boundary) : wait;
}

/* The end of another node's active part, or infinity if it sets no limit. */
static double foreign_limit(const struct ns_superframe *superframe, double now)
{
    if (!superframe->is_known)
        return INFINITY;

    double end = ns_superframe_active_end(superframe);
    double interval = ns_wpan_seconds(superframe->interval);

    if (end + MOST_MISSED_BEACONS * interval < now)
        return INFINITY;
    while (end < now)
        end += interval;
    return end;
}

static double own_limit(const struct ns_superframe *own, double now)
{
    return own->is_known && ns_superframe_active_end(own) >= now ? ns_superframe_active_end(own)
                                                                 : INFINITY;
}

static double limit_with_ack(const struct ns_superframes *known, double now)
{
    if (known->own.is_known && known->coordinators.is_known)
        return fmin(ns_superframe_active_end(&known->own),
                    foreign_limit(&known->coordinators, now));
    if (known->own.is_known)
        return own_limit(&known->own, now);
    return foreign_limit(known->coordinators.is_known ? &known->coordinators : &known->overheard,
                         now);
}

bool ns_superframes_fit(const struct ns_superframes *known, double now, double frame_end,
                        int32_t size, bool wants_ack)
{
    double gap = ns_wpan_seconds(ns_wpan_gap(size));

    if (wants_ack)
        return frame_end + ns_wpan_seconds(NS_WPAN_ACK_WAIT) + 2 * ONE_WAY + gap <=
               limit_with_ack(known, now);

    double turned_round = frame_end + ONE_WAY + ns_wpan_seconds(NS_WPAN_TURNAROUND);

    return frame_end <= own_limit(&known->own, now) &&
           turned_round <= foreign_limit(&known->overheard, now) &&
           turned_round + gap <= foreign_limit(&known->coordinators, now);
}

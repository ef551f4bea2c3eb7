/* The times that a beacon sets. Each sum keeps ns-2's order of terms. */
#ifndef NS_WPAN_SUPERFRAME_H
#define NS_WPAN_SUPERFRAME_H

#include "wpan/frame.h"

struct ns_superframe {
    bool is_known;
    int32_t interval, active; /* in symbols */
    int32_t lead;             /* the slots that the beacon and its gap take */
    double start;
};

/* Those that a node knows: its own, its coordinator's, and the last that it heard from anybody. */
struct ns_superframes {
    struct ns_superframe own, coordinators, overheard;
};

/* That of a beacon of `size` bytes. It is not known if the beacon is not periodic. */
struct ns_superframe ns_superframe_of(const struct ns_wpan_header *beacon, int32_t size,
                                      double start);

/* The start of the superframe that is in progress, if beacons have been missed. */
double ns_superframe_latest_start(const struct ns_superframe *superframe, double now);

/* The time until a turnaround before the next beacon that is not imminent. */
double ns_superframe_until_next(const struct ns_superframe *superframe, double now);

/* Lengthens a wait that begins now, so that it ends on the boundary of a slot. */
double ns_superframe_align(const struct ns_superframe *superframe, double now, double wait);

static inline double ns_superframe_active_end(const struct ns_superframe *superframe)
{
    return superframe->start + ns_wpan_seconds(superframe->active);
}

/* Whether an exchange with a frame of `size` bytes, which ends at `frame_end`, is over in time. */
bool ns_superframes_fit(const struct ns_superframes *known, double now, double frame_end,
                        int32_t size, bool wants_ack);

#endif

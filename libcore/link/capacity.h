/* The stage of a link whose capacity follows a schedule. Capacity that finds no packet is lost. */
#ifndef NS_LINK_CAPACITY_H
#define NS_LINK_CAPACITY_H

#include "link/schedule.h"
#include "link/stage.h"

struct ns_capacity {
    struct ns_stage stage;
    struct ns_schedule schedule;

    double used_until;        /* the position in the schedule of the last packet's last bit */
    struct ns_packet *packet; /* that is being sent, or NULL */
    double began_at, busy;    /* its start, and the seconds of all before it */
    struct ns_timer sent;
};

/* How long a packet would take, if it began now. */
double ns_capacity_duration(const struct ns_capacity *capacity, const struct ns_packet *packet);

/* So far: the bits offered and sent, and the seconds in which a packet was being sent. */
struct ns_capacity_totals {
    double offered, bits, busy;
};

struct ns_capacity_totals ns_capacity_totals(const struct ns_capacity *capacity);

#endif

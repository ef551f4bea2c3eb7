/* A stage stands between a link's queue and its wire, as ARQ does. It times the transmission and
 * applies the link's `exit_losses` itself, and gets no further packet until it calls
 * ns_link_resume(). */
#ifndef NS_LINK_STAGE_H
#define NS_LINK_STAGE_H

#include "link/link.h"
#include "sim/timer.h"

struct ns_stage {
    struct ns_object object;
    const struct ns_stage_ops *ops;
    struct ns_node *from, *to;
    struct ns_link *link;
    bool is_busy;
    struct ns_timer *transmission; /* optional: ends one at the link's rate; see link/stall.h */
};

struct ns_stage_ops {
    /* Takes a packet, to give to ns_link_propagate() or ns_link_lose(). */
    void (*send)(struct ns_stage *stage, struct ns_packet *packet);

    /* The link has failed: the stage must lose what it holds, and forget what it was doing. */
    void (*abandon)(struct ns_stage *stage);
};

/* The parent of every stage. */
extern const struct ns_model ns_stage_model;

#endif

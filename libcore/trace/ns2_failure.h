/* A link that fails drops what it holds, and ns-2 announces the failure only after those lines. So
 * the record of a drop on a link waits here until a later line shows what it was for. */
#ifndef NS_TRACE_NS2_FAILURE_H
#define NS_TRACE_NS2_FAILURE_H

#include "base/memory.h"
#include "trace/record.h"

/* Drops on one link at one time. Empty when zeroed. */
struct ns_held_drops {
    NS_ARRAY(struct ns_record) records;
    struct ns_arena texts;
    bool begins_with_arrival; /* the first is of the packet that had just joined the queue */
};

static inline bool ns_may_be_lost_to_failure(const struct ns_record *record)
{
    return record->ev == NS_EV_DROP && ns_has(record, NS_KEY_FROM) &&
           (ns_span_is(record->why, "queue") || ns_span_is(record->why, "link"));
}

void ns_hold_drop(struct ns_held_drops *held, const struct ns_record *drop, bool is_of_arrival);

/* Takes the record that follows one or more held drops, and returns whether they have to wait on.
 * If it is the failure of their link, they get the reason `link_failed`. */
bool ns_held_drops_wait(struct ns_held_drops *held, const struct ns_record *next);

void ns_held_drops_clear(struct ns_held_drops *held);
void ns_held_drops_release(struct ns_held_drops *held);

#endif

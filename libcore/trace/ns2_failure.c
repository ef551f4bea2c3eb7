#include "trace/ns2_failure.h"

#include <math.h>

#include "trace/ns2_reader.h"

enum { MOST_HELD = 1000000 }; /* more than any queue holds */

static void keep_text(struct ns_held_drops *held, struct ns_record *record, enum ns_key key)
{
    struct ns_span *span = ns_record_field(record, key);

    if (ns_has(record, key))
        span->text = ns_arena_text(&held->texts, span->text, span->length);
}

void ns_hold_drop(struct ns_held_drops *held, const struct ns_record *drop, bool is_of_arrival)
{
    struct ns_record copy = *drop;

    if (held->records.count == 0)
        held->begins_with_arrival = is_of_arrival;
    keep_text(held, &copy, NS_KEY_TYPE);
    keep_text(held, &copy, NS_KEY_FLAGS);
    NS_PUSH(held->records, copy);
}

/* A failure empties a queue from its head. So if the newest packet goes first, and others follow
 * from the queue, that one had found it full. */
static void blame_failure(struct ns_held_drops *held)
{
    struct ns_record *drops = held->records.items;
    bool has_overflow =
        held->begins_with_arrival && held->records.count > 1 && ns_span_is(drops[1].why, "queue");

    for (size_t i = has_overflow ? 1 : 0; i < held->records.count; i++)
        drops[i].why = NS_SPAN("link_failed");
}

/* A trace rounds the time of a packet's line, but not that of a failure. */
bool ns_held_drops_wait(struct ns_held_drops *held, const struct ns_record *next)
{
    const struct ns_record *first = &held->records.items[0];

    if (!ns_has(next, NS_KEY_FROM) || !ns_has(next, NS_KEY_TO) || next->from != first->from ||
        next->to != first->to || fabs(next->t - first->t) > NS_NS2_WIRED_TICK)
        return false;
    if (next->ev == NS_EV_OTHER && ns_span_is(next->ev_name, "down"))
        blame_failure(held);
    return ns_may_be_lost_to_failure(next) && held->records.count < MOST_HELD;
}

void ns_held_drops_clear(struct ns_held_drops *held)
{
    held->records.count = 0;
    ns_arena_clear(&held->texts);
}

void ns_held_drops_release(struct ns_held_drops *held)
{
    free(held->records.items);
    ns_arena_release(&held->texts);
    *held = (struct ns_held_drops){0};
}

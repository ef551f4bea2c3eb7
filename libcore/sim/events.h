/* The pending events, in order of time and then of tie number.
 *
 * Most events are near, and go on a wheel: a ring of short slots of time, sized so that a slot
 * seldom holds more than one. The far ones, and those that would crowd a slot, go in a heap. The
 * next event is the earlier of the two firsts, so how the wheel is tuned never changes the order.
 */
#ifndef NS_SIM_EVENTS_H
#define NS_SIM_EVENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/compiler.h"

struct ns_sim;

/* Lives inside its owner, which finds itself with NS_OWNER. Not queued when zeroed. */
struct ns_event {
    double time;
    uint64_t tie;
    struct ns_event *next; /* in its slot */
    void (*fire)(struct ns_sim *sim, struct ns_event *event);
    size_t place; /* one of these: */
};
enum { NS_NOT_QUEUED, NS_ON_WHEEL, NS_IN_HEAP /* plus its index there */ };

struct ns_heap_entry {
    double time;
    struct ns_event *event;
};

/* An event's slot number is (time - origin) * scale, and its place in the ring is that & mask.
 * Every event on the wheel has a slot number from `first` to below `horizon`. */
struct ns_events {
    double origin, scale, horizon;
    uint64_t first, mask;
    struct ns_event **slots;
    uint64_t *occupied; /* a bit for each slot */
    size_t on_wheel;

    struct ns_heap_entry *heap; /* heap[0].time is infinite while the heap is empty */
    size_t in_heap, heap_capacity;
};

void ns_events_init(struct ns_events *events);
void ns_events_release(struct ns_events *events);

/* Fits the wheel to the present load. `gap` is the recent mean time between events. */
void ns_events_tune(struct ns_events *events, double now, double gap);

/* Does nothing if the event is not queued. */
void ns_events_remove(struct ns_events *events, struct ns_event *event);

/* The slow paths of the two functions below. */
void ns_events_push_heap(struct ns_events *events, struct ns_event *event);
void ns_events_push_shared(struct ns_events *events, struct ns_event *event, uint64_t index);
struct ns_event *ns_events_pop_heap(struct ns_events *events);

static inline size_t ns_events_count(const struct ns_events *events)
{
    return events->on_wheel + events->in_heap;
}

static inline bool ns_event_before(const struct ns_event *a, const struct ns_event *b)
{
    return a->time < b->time || (a->time == b->time && a->tie < b->tie);
}

/* The event must not be queued, nor earlier than the one last popped. */
static inline void ns_events_push(struct ns_events *events, struct ns_event *event)
{
    double position = (event->time - events->origin) * events->scale;

    if (NS_RARELY(!(position < events->horizon))) {
        ns_events_push_heap(events, event);
        return;
    }

    uint64_t slot = (uint64_t)(int64_t)position, index = slot & events->mask;
    uint64_t *bits = &events->occupied[index / 64], bit = (uint64_t)1 << index % 64;

    if (NS_RARELY(slot < events->first))
        events->first = slot;
    if (NS_RARELY(*bits & bit)) { /* the bits are in the cache; the slot seldom is */
        ns_events_push_shared(events, event, index);
        return;
    }
    event->next = NULL;
    event->place = NS_ON_WHEEL;
    events->slots[index] = event;
    *bits |= bit;
    events->on_wheel++;
}

/* The number of the first slot that has an event. There must be one. */
static inline uint64_t ns_events_first_slot(struct ns_events *events)
{
    uint64_t slot = events->first, mask = events->mask;
    uint64_t ahead = events->occupied[(slot & mask) / 64] >> slot % 64;

    while (!ahead) {
        slot = (slot | 63) + 1;
        ahead = events->occupied[(slot & mask) / 64];
    }
    return events->first = slot + ns_trailing_zeros(ahead);
}

/* Infinite if there is no event. */
static inline double ns_events_next_time(struct ns_events *events)
{
    double in_heap = events->heap[0].time;

    if (events->on_wheel == 0)
        return in_heap;

    double on_wheel = events->slots[ns_events_first_slot(events) & events->mask]->time;

    return on_wheel < in_heap ? on_wheel : in_heap;
}

/* Returns NULL if there is no event. */
static inline struct ns_event *ns_events_pop(struct ns_events *events)
{
    if (NS_RARELY(events->on_wheel == 0))
        return ns_events_pop_heap(events);

    uint64_t slot = ns_events_first_slot(events), mask = events->mask;
    uint64_t index = slot & mask;
    struct ns_event *event = events->slots[index];

    if (NS_RARELY(events->heap[0].time <= event->time) &&
        ns_event_before(events->heap[0].event, event))
        return ns_events_pop_heap(events);
    events->slots[index] = event->next;
    events->occupied[index / 64] ^= (uint64_t)(event->next == NULL) << index % 64;
    events->on_wheel--;
    events->horizon = (double)(int64_t)(slot + mask + 1);
    event->place = NS_NOT_QUEUED;
    return event;
}

#endif

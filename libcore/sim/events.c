#include "sim/events.h"

#include <math.h>

#include "base/memory.h"

enum {
    CHILDREN = 4,         /* of a place in the heap */
    LONGEST_WALK = 8,     /* along the events of one slot */
    SLOTS_PER_GAP = 8,    /* so that few events share a slot */
    SLOTS_PER_EVENT = 32, /* so that the ring spans several times the mean wait of an event */
    FEWEST_SLOTS = 256,
    MOST_SLOTS = 1 << 20,
};

#define LAST_SLOT_NUMBER 1e15 /* doubles count exactly up to here */

void ns_events_init(struct ns_events *events)
{
    *events = (struct ns_events){.heap = NS_NEW(struct ns_heap_entry), .heap_capacity = 1};
    events->heap[0].time = INFINITY;
}

void ns_events_release(struct ns_events *events)
{
    free(events->slots);
    free(events->occupied);
    free(events->heap);
}

static bool entry_before(struct ns_heap_entry a, struct ns_heap_entry b)
{
    return NS_RARELY(a.time == b.time) ? a.event->tie < b.event->tie : a.time < b.time;
}

static void put(struct ns_events *events, size_t index, struct ns_heap_entry entry)
{
    events->heap[index] = entry;
    entry.event->place = NS_IN_HEAP + index;
}

static void sift_up(struct ns_events *events, size_t hole, struct ns_heap_entry entry)
{
    while (hole > 0 && entry_before(entry, events->heap[(hole - 1) / CHILDREN])) {
        put(events, hole, events->heap[(hole - 1) / CHILDREN]);
        hole = (hole - 1) / CHILDREN;
    }
    put(events, hole, entry);
}

void ns_events_push_heap(struct ns_events *events, struct ns_event *event)
{
    events->heap =
        ns_reserve(events->heap, &events->heap_capacity, events->in_heap + 1, sizeof *events->heap);
    sift_up(events, events->in_heap++, (struct ns_heap_entry){event->time, event});
}

/* Sinks the hole to the bottom and fills it with the last entry, which seldom has far to rise. */
static void remove_from_heap(struct ns_events *events, size_t hole)
{
    const struct ns_heap_entry *heap = events->heap;
    size_t count = --events->in_heap;

    heap[hole].event->place = NS_NOT_QUEUED;
    if (count == 0)
        events->heap[0].time = INFINITY;
    if (hole == count)
        return;
    for (size_t child = hole * CHILDREN + 1; child < count; child = hole * CHILDREN + 1) {
        size_t least = child, end = child + CHILDREN < count ? child + CHILDREN : count;

        while (++child < end)
            least = entry_before(heap[child], heap[least]) ? child : least;
        put(events, hole, heap[least]);
        hole = least;
    }
    sift_up(events, hole, heap[count]);
}

void ns_events_push_shared(struct ns_events *events, struct ns_event *event, uint64_t index)
{
    struct ns_event **link = &events->slots[index];

    for (int walked = 0; *link && ns_event_before(*link, event); link = &(*link)->next) {
        if (++walked == LONGEST_WALK) {
            ns_events_push_heap(events, event);
            return;
        }
    }
    event->next = *link;
    event->place = NS_ON_WHEEL;
    *link = event;
    events->on_wheel++;
}

/* Empties the wheel, and returns its events as a list. */
static struct ns_event *unload_wheel(struct ns_events *events)
{
    struct ns_event *list = NULL;

    for (size_t word = 0; events->on_wheel > 0; word++) {
        for (uint64_t *bits = &events->occupied[word]; *bits; *bits &= *bits - 1) {
            struct ns_event **slot = &events->slots[word * 64 + ns_trailing_zeros(*bits)];

            for (struct ns_event *event; (event = *slot); events->on_wheel--) {
                *slot = event->next;
                event->next = list;
                list = event;
            }
        }
    }
    return list;
}

static void rebuild_wheel(struct ns_events *events, double now, double scale, size_t slots)
{
    struct ns_event *list = unload_wheel(events);

    if (slots != events->mask + 1) {
        free(events->slots);
        free(events->occupied);
        events->slots = ns_alloc(slots, sizeof(struct ns_event *));
        events->occupied = ns_alloc(slots / 64, sizeof *events->occupied);
    }
    events->origin = now;
    events->scale = scale;
    events->first = 0;
    events->mask = slots - 1;
    events->horizon = (double)slots;
    for (struct ns_event *event; (event = list);) {
        list = event->next;
        ns_events_push(events, event);
    }
}

void ns_events_tune(struct ns_events *events, double now, double gap)
{
    double scale = SLOTS_PER_GAP / gap;
    size_t slots = FEWEST_SLOTS;

    if (!isfinite(scale))
        return;
    while (slots < MOST_SLOTS && slots < ns_events_count(events) * SLOTS_PER_EVENT)
        slots *= 2;

    bool ring_fits = slots <= events->mask + 1 && slots * 4 > events->mask + 1;

    if (!ring_fits || scale > events->scale * 1.5 || scale < events->scale / 1.5)
        rebuild_wheel(events, now, scale, slots);
}

/* Keeps the wheel abreast of the clock while the events come from the heap. */
static void turn_wheel(struct ns_events *events, double now)
{
    double position = (now - events->origin) * events->scale;

    if (!events->slots)
        return;
    if (position > LAST_SLOT_NUMBER) {
        rebuild_wheel(events, now, events->scale, events->mask + 1);
        return;
    }

    uint64_t slot = (uint64_t)position;

    events->first = slot > events->first ? slot : events->first;
    events->horizon = (double)(slot + events->mask + 1);
}

struct ns_event *ns_events_pop_heap(struct ns_events *events)
{
    if (events->in_heap == 0)
        return NULL;

    struct ns_event *event = events->heap[0].event;

    remove_from_heap(events, 0);
    turn_wheel(events, event->time);
    return event;
}

static void remove_from_wheel(struct ns_events *events, struct ns_event *event)
{
    uint64_t index = (uint64_t)((event->time - events->origin) * events->scale) & events->mask;
    struct ns_event **link = &events->slots[index];

    while (*link != event)
        link = &(*link)->next;
    *link = event->next;
    if (!events->slots[index])
        events->occupied[index / 64] &= ~((uint64_t)1 << index % 64);
    events->on_wheel--;
    event->place = NS_NOT_QUEUED;
}

void ns_events_remove(struct ns_events *events, struct ns_event *event)
{
    if (event->place == NS_ON_WHEEL)
        remove_from_wheel(events, event);
    else if (event->place >= NS_IN_HEAP)
        remove_from_heap(events, event->place - NS_IN_HEAP);
}

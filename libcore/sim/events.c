#include "sim/events.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
    CHILDREN = 4,         /* of a place in the heap */
    MOST_PER_BUCKET = 48, /* on average */
    BUCKETS_PER_WAIT = 8, /* at least, so that few events are due within the present bucket */
    WAITS_PER_RING = 4,   /* at least, so that few are beyond the horizon */
    FEWEST_BUCKETS = 32,
    MOST_BUCKETS = 1 << 14,
    TOO_FEW_TO_COUNT = 6,
};

#define LAST_TICK 1e15 /* doubles count exactly up to here */

static double tick_of(const struct ns_events *events, double time)
{
    return (time - events->origin) * events->scale;
}

static bool entry_before(struct ns_entry a, struct ns_entry b)
{
    return NS_RARELY(a.time == b.time) ? a.event->tie < b.event->tie : a.time < b.time;
}

/* Makes room in the agenda for so many entries, which the caller fills in. */
static struct ns_entry *open_agenda(struct ns_events *events, size_t count)
{
    events->next = events->agenda + NS_AGENDA_SLACK;
    events->end = events->next + count;
    for (int i = 0; i <= NS_FORESIGHT; i++)
        events->end[i] = (struct ns_entry){INFINITY, &events->nothing};
    return events->next;
}

void ns_events_init(struct ns_events *events)
{
    *events = (struct ns_events){
        .heap = NS_NEW(struct ns_entry), .heap_capacity = 1, .unfiled = events->inbox};
    events->heap[0].time = INFINITY;
    events->filing_from = INFINITY;
    open_agenda(events, 0);
}

void ns_events_release(struct ns_events *events)
{
    free(events->counts);
    free(events->buckets);
    free(events->heap);
}

static void put(struct ns_events *events, size_t index, struct ns_entry entry)
{
    events->heap[index] = entry;
    entry.event->place = NS_IN_HEAP + index;
}

static void sift_up(struct ns_events *events, size_t hole, struct ns_entry entry)
{
    while (hole > 0 && entry_before(entry, events->heap[(hole - 1) / CHILDREN])) {
        put(events, hole, events->heap[(hole - 1) / CHILDREN]);
        hole = (hole - 1) / CHILDREN;
    }
    put(events, hole, entry);
}

static NS_NOINLINE void push_heap(struct ns_events *events, struct ns_event *event)
{
    events->heap =
        ns_reserve(events->heap, &events->heap_capacity, events->in_heap + 1, sizeof *events->heap);
    sift_up(events, events->in_heap++, (struct ns_entry){event->time, event});
}

/* Sinks the hole to the bottom and fills it with the last entry, which seldom has far to rise. */
static void remove_from_heap(struct ns_events *events, size_t hole)
{
    const struct ns_entry *heap = events->heap;
    size_t count = --events->in_heap;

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

static void push_agenda(struct ns_events *events, struct ns_event *event)
{
    struct ns_entry entry = {event->time, event}, *later = events->next;

    if (later == events->agenda) {
        push_heap(events, event);
        return;
    }
    for (events->next--; later->time < entry.time; later++)
        later[-1] = *later;
    for (; later->time == entry.time && later->event->tie < event->tie; later++)
        later[-1] = *later;
    later[-1] = entry;
}

/* None of the entries may belong on the agenda. */
static void file(struct ns_events *events, const struct ns_entry *entry, const struct ns_entry *end)
{
    const double origin = events->origin, scale = events->scale, horizon = events->horizon;
    const uint64_t mask = events->mask;
    uint32_t *counts = events->counts;
    struct ns_entry(*buckets)[NS_BUCKET_ROOM] = events->buckets;

    events->in_buckets += (size_t)(end - entry);
    for (; entry < end; entry++) {
        double tick = (entry->time - origin) * scale;
        uint64_t index;

        if (NS_RARELY(!(tick < horizon) ||
                      counts[index = (uint64_t)(int64_t)tick / NS_BUCKET_TICKS & mask] ==
                          NS_BUCKET_ROOM)) {
            events->in_buckets--;
            push_heap(events, entry->event);
        } else {
            buckets[index][counts[index]++] = *entry;
        }
    }
}

static void empty_inbox(struct ns_events *events)
{
    file(events, events->inbox, events->unfiled);
    events->unfiled = events->inbox;
}

static double end_of_agenda(const struct ns_events *events)
{
    return (double)(int64_t)((events->current + 1) * NS_BUCKET_TICKS);
}

NS_NOINLINE void ns_events_push_slowly(struct ns_events *events, struct ns_event *event)
{
    struct ns_entry entry = {event->time, event};

    if (tick_of(events, entry.time) < end_of_agenda(events)) {
        push_agenda(events, event);
    } else {
        empty_inbox(events);
        file(events, &entry, &entry + 1);
    }
}

/* A counting sort, which has no branch to guess. It adds up eight counts in each word. */
static void sort_by_tick(const struct ns_events *events, const struct ns_entry *bucket,
                         size_t count, struct ns_entry *sorted)
{
    union {
        uint8_t bytes[NS_BUCKET_TICKS];
        uint64_t words[NS_BUCKET_TICKS / 8];
    } places;
    uint8_t ticks[NS_BUCKET_ROOM], ranks[NS_BUCKET_ROOM];
    uint64_t earlier = 0;

    NS_UNROLL for (size_t i = 0; i < NS_BUCKET_TICKS; i += 32) memset(places.bytes + i, 0, 32);
    for (size_t i = 0; i < count; i++) {
        uint8_t tick = (uint8_t)(int64_t)tick_of(events, bucket[i].time);

        NS_PREFETCH(bucket[i].event);
        ticks[i] = tick;
        ranks[i] = places.bytes[tick]++;
    }
    NS_UNROLL for (size_t i = 0; i < NS_BUCKET_TICKS / 8; i++)
    {
        uint64_t counts = places.words[i], total = (counts + earlier) * 0x0101010101010101U;

        places.words[i] = total - counts;
        earlier = total >> 56;
    }
    for (size_t i = 0; i < count; i++)
        sorted[places.bytes[ticks[i]] + ranks[i]] = bucket[i];
}

static void finish_sorting(struct ns_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (!NS_RARELY(entries[i].time <= entries[i - 1].time))
            continue;

        struct ns_entry entry = entries[i], *hole = &entries[i];

        for (; hole > entries && entry_before(entry, hole[-1]); hole--)
            *hole = hole[-1];
        *hole = entry;
    }
}

static void take_up_bucket(struct ns_events *events, size_t index)
{
    size_t count = events->counts[index];
    struct ns_entry *agenda = open_agenda(events, count);

    if (count <= TOO_FEW_TO_COUNT)
        memcpy(agenda, events->buckets[index], count * sizeof *agenda);
    else
        sort_by_tick(events, events->buckets[index], count, agenda);
    finish_sorting(agenda, count);
    events->counts[index] = 0;
    events->in_buckets -= count;
}

static void set_current(struct ns_events *events, uint64_t bucket)
{
    events->current = bucket;
    events->horizon = (double)(int64_t)((bucket + events->mask + 1) * NS_BUCKET_TICKS);
    events->filing_from = events->origin + (end_of_agenda(events) + 0.5) / events->scale;
    if (!(tick_of(events, events->filing_from) >= end_of_agenda(events))) /* by rounding */
        events->filing_from = INFINITY;
}

/* Turns the ring to its next events, but not beyond the first of the heap. */
NS_NOINLINE void ns_events_refill(struct ns_events *events)
{
    empty_inbox(events);

    double tick = tick_of(events, events->heap[0].time);
    uint64_t last = tick < LAST_TICK ? (uint64_t)(int64_t)tick / NS_BUCKET_TICKS : UINT64_MAX;
    uint64_t bucket = events->current;

    if (events->in_buckets == 0) {
        if (events->counts && last > bucket && last != UINT64_MAX)
            set_current(events, last);
        return;
    }
    while (bucket < last && events->counts[bucket & events->mask] == 0)
        bucket++;
    set_current(events, bucket);
    take_up_bucket(events, bucket & events->mask);
}

NS_NOINLINE struct ns_event *ns_events_pop_slowly(struct ns_events *events)
{
    struct ns_event *event;

    if (events->next == events->end)
        ns_events_refill(events);
    if (events->next < events->end &&
        (events->in_heap == 0 || entry_before(*events->next, events->heap[0]))) {
        event = events->next++->event;
    } else if (events->in_heap > 0) {
        event = events->heap[0].event;
        remove_from_heap(events, 0);
    } else {
        return NULL;
    }
    event->place = NS_NOT_QUEUED;
    return event;
}

/* Copies the entries that are not in the heap. */
static size_t list_calendar(struct ns_events *events, struct ns_entry *list)
{
    empty_inbox(events);

    size_t count = (size_t)(events->end - events->next), total = count + events->in_buckets;

    memcpy(list, events->next, count * sizeof *list);
    for (size_t i = 0; count < total; count += events->counts[i++])
        memcpy(list + count, events->buckets[i], events->counts[i] * sizeof *list);
    return count;
}

static void rebuild(struct ns_events *events, double now, double scale, size_t buckets)
{
    struct ns_entry *list = ns_resize(NULL, ns_events_count(events), sizeof *list);
    size_t count = list_calendar(events, list);

    if (buckets != events->mask + 1) {
        free(events->buckets);
        events->buckets = ns_alloc_pages(buckets * sizeof *events->buckets);
    }
    free(events->counts);
    events->counts = ns_alloc(buckets, sizeof *events->counts);
    events->in_buckets = 0;
    events->origin = now;
    events->scale = scale;
    events->mask = buckets - 1;
    set_current(events, 0);
    open_agenda(events, 0);
    for (size_t i = 0; i < count; i++)
        ns_events_push(events, list[i].event);
    free(list);
}

/* By Little's law, an event waits as many gaps as there are events. */
void ns_events_tune(struct ns_events *events, double now, double gap)
{
    double wait = (double)ns_events_count(events);
    double per_bucket = fmin(fmax(wait / BUCKETS_PER_WAIT, 4), MOST_PER_BUCKET);
    double scale = NS_BUCKET_TICKS / (per_bucket * gap);
    size_t buckets = FEWEST_BUCKETS;

    if (!isfinite(scale))
        return;
    while (buckets < MOST_BUCKETS && (double)buckets * per_bucket < wait * WAITS_PER_RING)
        buckets *= 2;

    bool ring_fits = buckets <= events->mask + 1 && buckets * 4 > events->mask + 1;

    if (!ring_fits || scale > events->scale * 1.3 || scale < events->scale / 1.3 ||
        tick_of(events, now) > LAST_TICK / 2)
        rebuild(events, now, scale, buckets);
}

static void remove_from_calendar(struct ns_events *events, const struct ns_event *event)
{
    uint64_t bucket = (uint64_t)tick_of(events, event->time) / NS_BUCKET_TICKS;
    bool is_on_agenda = bucket <= events->current;
    struct ns_entry *first = is_on_agenda ? events->next : events->buckets[bucket & events->mask];
    size_t index = 0;

    while (first[index].event != event)
        index++;
    if (is_on_agenda) {
        memmove(++events->next, first, index * sizeof *first);
    } else {
        first[index] = first[--events->counts[bucket & events->mask]];
        events->in_buckets--;
    }
}

void ns_events_remove(struct ns_events *events, struct ns_event *event)
{
    if (event->place == NS_IN_CALENDAR)
        empty_inbox(events);
    if (event->place == NS_IN_CALENDAR) /* still */
        remove_from_calendar(events, event);
    else if (event->place >= NS_IN_HEAP)
        remove_from_heap(events, event->place - NS_IN_HEAP);
    event->place = NS_NOT_QUEUED;
}

static int compare_entries(const void *first, const void *second)
{
    const struct ns_entry *a = first, *b = second;

    return entry_before(*b, *a) - entry_before(*a, *b);
}

struct ns_entry *ns_events_extract(struct ns_events *events,
                                   bool (*is_wanted)(const struct ns_event *, const void *),
                                   const void *context, size_t *count)
{
    size_t total = ns_events_count(events);
    struct ns_entry *list = ns_resize(NULL, total, sizeof *list);

    size_t listed = list_calendar(events, list);

    memcpy(list + listed, events->heap, events->in_heap * sizeof *list);
    *count = 0;
    for (size_t i = 0; i < total; i++) {
        if (is_wanted(list[i].event, context)) {
            ns_events_remove(events, list[i].event);
            list[(*count)++] = list[i];
        }
    }
    qsort(list, *count, sizeof *list, compare_entries);
    return list;
}

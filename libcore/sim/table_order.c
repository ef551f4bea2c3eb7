#include "sim/table_order.h"

#include <string.h>

enum { FIRST_BINS = 4, GROWTH = 4, FULL_LOAD = 3 };

void ns_table_order_add(struct ns_table_order *order, const char *key, void *item)
{
    unsigned hash = 0;

    for (; *key; key++)
        hash = 9 * hash + (unsigned char)*key;
    NS_PUSH(order->entries, (struct ns_table_entry){item, hash});
}

/* Puts each entry in turn at the front of its bin, and reads the bins back in order. */
static void distribute(struct ns_table_entry *entries, size_t count, size_t bins)
{
    struct ns_table_entry *sorted = ns_alloc(count, sizeof *sorted);
    size_t *ends = ns_alloc(bins, sizeof *ends);

    for (size_t i = 0; i < count; i++)
        ends[entries[i].hash % bins]++;
    for (size_t bin = 1; bin < bins; bin++)
        ends[bin] += ends[bin - 1];
    for (size_t i = 0; i < count; i++)
        sorted[--ends[entries[i].hash % bins]] = entries[i];
    memcpy(entries, sorted, count * sizeof *sorted);
    free(sorted);
    free(ends);
}

/* A full table is emptied, in its own order, into one with more bins; later keys then follow. */
void ns_table_order_sort(struct ns_table_order *order)
{
    size_t count = order->entries.count, bins = FIRST_BINS;

    for (; count >= bins * FULL_LOAD; bins *= GROWTH)
        distribute(order->entries.items, bins * FULL_LOAD, bins);
    if (count > 0)
        distribute(order->entries.items, count, bins);
}

/* ns-2 visits nodes and links in the order of a Tcl hash table, and that order shows in traces. */
#ifndef NS_SIM_TABLE_ORDER_H
#define NS_SIM_TABLE_ORDER_H

#include "base/memory.h"

struct ns_table_entry {
    void *item;
    unsigned hash;
};

/* Empty when zeroed, and released with free(entries.items). */
struct ns_table_order {
    NS_ARRAY(struct ns_table_entry) entries;
};

/* Adds an item under a key that no other has. */
void ns_table_order_add(struct ns_table_order *order, const char *key, void *item);

/* Rearranges the entries, from the order of their adding into the order that ns-2 visits them. */
void ns_table_order_sort(struct ns_table_order *order);

#endif

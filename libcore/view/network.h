/* The records that say what the network is, where its nodes are and how they look. They go to the
 * page as they are. Of those before the animated part, only the last about each thing is kept. */
#ifndef NS_VIEW_NETWORK_H
#define NS_VIEW_NETWORK_H

#include "view/events.h"

struct ns_view_note {
    char *json;
    uint64_t order;
};

/* Set `window`, and zero the rest. */
struct ns_view_network {
    struct ns_view_window *window;
    NS_ARRAY(struct ns_view_note) notes;
    struct ns_map latest; /* by what a note is about: its index + 1 */
    struct ns_id_map
        places; /* by node: `first` and `second` are x and y; `marks`, if it has legs */
    struct ns_id_map energies; /* by node: `first` is what it began with, `second` the last noted */
    uint64_t taken, annotations;
    size_t bytes;
    bool has_packets;
    struct ns_output text;
    struct ns_arena scratch;
};

/* Takes any record. Fails if the network is too large for a page. */
int ns_view_network_take(struct ns_view_network *network, const struct ns_record *record,
                         struct ns_error *err);

/* ns-2's lines of energy are read as a variable. */
static inline bool ns_view_is_energy(const struct ns_record *record)
{
    return record->ev == NS_EV_VAR && ns_has(record, NS_KEY_NODE) && ns_has(record, NS_KEY_NAME) &&
           ns_has(record, NS_KEY_VALUE) && ns_span_is(record->name, "energy");
}

/* Writes `,"records":[...]`. */
void ns_view_network_write(struct ns_view_network *network, struct ns_output *out);

void ns_view_network_release(struct ns_view_network *network);

#endif

/* The packets' events and the variables' samples in the part of a run that is animated.
 *
 * An event that begins a state, such as a wait in a queue, is told how many events later that
 * state ends. So the store also keeps the earlier events whose states reach into the part, and the
 * later ones that end its states. */
#ifndef NS_VIEW_EVENTS_H
#define NS_VIEW_EVENTS_H

#include "base/id_map.h"
#include "view/names.h"

enum { NS_VIEW_MOST_EVENTS = 1200000 };

/* What many events have in common. A number that the record lacks is -1, and a word 0. */
struct ns_view_stream {
    int32_t flow, src, sport, dst, dport;
    uint16_t type, message;
};

struct ns_view_event {
    double t, uid;
    double value;   /* a packet's sequence number, or a variable's value */
    int32_t kind;   /* an ns_ev, up to NS_EV_VAR */
    int32_t at, to; /* a link's ends; or a node, and its next hop; or a variable */
    int32_t size, qlen;
    float tx;      /* 0 if unknown */
    int32_t ends;  /* 0 if it begins no state, or the end is unknown */
    int32_t words; /* why << 16 | flags */
    int32_t place; /* an ns_view_place */
    struct ns_view_stream stream;
};

enum ns_view_place { NS_ON_LINK, NS_AT_NODE, NS_AT_RADIO };

/* The animated part. */
struct ns_view_window {
    double from, to;
    bool is_full; /* `to` is where there was no more room */
};

/* Set `window`, and zero the rest. */
struct ns_view_events {
    struct ns_view_window *window;
    NS_ARRAY(struct ns_view_event) list;
    struct ns_id_map open[3]; /* waits, crossings and values; `number` is the event's index */
    bool has_begun;
};

/* `subject` is the number of the packet's flow, or of the variable. */
void ns_view_events_take(struct ns_view_events *events, struct ns_view_names *names,
                         const struct ns_record *record, int32_t subject);

/* After the last record. */
void ns_view_events_finish(struct ns_view_events *events);

void ns_view_events_release(struct ns_view_events *events);

#endif

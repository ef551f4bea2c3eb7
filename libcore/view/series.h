/* What the charts show of a whole run, however long: each series has a fixed number of bins, whose
 * width doubles whenever the run outgrows them. */
#ifndef NS_VIEW_SERIES_H
#define NS_VIEW_SERIES_H

#include "view/names.h"

enum ns_series_kind {
    NS_SERIES_EVENTS, /* sums */
    NS_SERIES_DROPS,
    NS_SERIES_FAILURES,
    NS_SERIES_THROUGHPUT, /* the bytes that a flow delivers */
    NS_SERIES_SEQUENCE,   /* ranges: of the numbers that a flow sends */
    NS_SERIES_QUEUE,
    NS_SERIES_VARIABLE,
    NS_SERIES_KINDS
};

/* Set `origin` and `has_queues`, and zero the rest. */
struct ns_view_series {
    double origin, width; /* of the bins, in seconds */
    bool has_queues;      /* no filter has taken out a change of their lengths */
    size_t used;
    struct ns_map of[NS_SERIES_KINDS];
    size_t with_bins[NS_SERIES_KINDS];
};

/* `subject` is the number of the packet's flow, or of the variable. */
void ns_view_series_take(struct ns_view_series *all, const struct ns_record *record,
                         int32_t subject);

/* Writes `,"bins":{...},"series":[...],"links":[...]`, with the largest few series of each kind,
 * and every link that has had a packet. */
void ns_view_series_write(struct ns_view_series *all, struct ns_output *out);

void ns_view_series_release(struct ns_view_series *all);

#endif

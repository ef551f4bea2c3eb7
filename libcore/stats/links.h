/* Links as subjects: each is one direction between two nodes, with its queue. */
#ifndef NS_STATS_LINKS_H
#define NS_STATS_LINKS_H

#include "stats/statistic.h"
#include "trace/gap.h"

#define NS_LINK_KEYS (NS_BIT(NS_KEY_T) | NS_BIT(NS_KEY_FROM) | NS_BIT(NS_KEY_TO))

struct ns_link_subject {
    struct ns_subject subject;
    int64_t from, to;
    bool has_departures;

    bool varies;                        /* its capacity does */
    const struct ns_schedule *schedule; /* or NULL, if the trace lacks it */
    struct ns_period early;             /* a transmission that came before that, as context */
    int64_t early_size;
    bool has_offered;
    double offered; /* bits, by its totals */
};

/* The link between a record's ends, or NULL if nothing has been put on it. */
void *ns_find_link(struct ns_subjects *links, const struct ns_record *record);

/* Whether a `gap` record is of this kind. */
static inline bool ns_is_gap(const struct ns_record *record, enum ns_gap gap)
{
    return ns_has(record, NS_KEY_WHY) && ns_span_is(record->why, ns_gap_names[gap]);
}

/* Whether it is any of those that a flow by satellite has, from `first` on. */
static inline bool ns_is_satellite_gap(const struct ns_record *record, enum ns_gap first)
{
    while (first <= NS_GAP_ALOHA_RELAY && !ns_is_gap(record, first))
        first++;
    return first <= NS_GAP_ALOHA_RELAY;
}

/* When the packet of a `deq` record is being sent. That takes no time if the rate is unknown. */
static inline struct ns_period ns_transmission_of(const struct ns_record *deq,
                                                  const struct ns_query *query)
{
    double seconds = ns_has(deq, NS_KEY_TX) ? deq->tx
                     : query->link_rate > 0 ? 8 * (double)deq->size / query->link_rate
                                            : 0;

    return (struct ns_period){deq->t, deq->t + seconds};
}

/* The `more_records` of a measure that times transmissions. A `stall_end` record ends the last one
 * at its `t`, and what is left of the packet then takes its `tx`. */
uint64_t ns_stall_records(const struct ns_analysis *analysis);

#endif

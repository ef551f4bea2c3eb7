/* What a link whose capacity varies has sent in each window. A packet's bits leave when the
 * schedule offers them, and not evenly over its transmission. */
#ifndef NS_STATS_VARYING_H
#define NS_STATS_VARYING_H

#include "link/schedule.h"
#include "stats/links.h"

/* From the time `since`, the link uses all capacity up to the position `until`. */
struct ns_backlog {
    double since, until;
};

static inline const struct ns_link_subject *ns_link_subject_of(const struct ns_subject *subject)
{
    return (const struct ns_link_subject *)subject;
}

/* Both add bits to the present subject's cells, each a double. Its link must have a schedule. The
 * first takes a `deq` record, and the second counts up to a time. */
void ns_backlog_add(const struct ns_tally *tally, struct ns_backlog *backlog,
                    const struct ns_record *deq);
void ns_backlog_count(const struct ns_tally *tally, struct ns_backlog *backlog, double time);

/* The bits offered in a result's period, or NaN with a warning. Its link must vary. */
double ns_bits_offered(const struct ns_result *result);

#endif

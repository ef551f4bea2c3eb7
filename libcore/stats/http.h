/* The statistics of web traffic, with a row for each of its sources. */
#ifndef NS_STATS_HTTP_H
#define NS_STATS_HTTP_H

#include "stats/row.h"

#define NS_HTTP_RECORDS (NS_BIT(NS_EV_REQUEST) | NS_BIT(NS_EV_RESPONSE))

/* Set `study`, and zero the rest. */
struct ns_http {
    struct ns_study *study;
    struct ns_map tallies;
};

int ns_http_take(struct ns_http *http, const struct ns_record *record, struct ns_error *err);
int ns_http_report(struct ns_http *http, struct ns_error *err);
void ns_http_release(struct ns_http *http);

#endif

/* Reads traces or rows, and prints results: the work of nsstat. */
#ifndef NS_STATS_STAT_H
#define NS_STATS_STAT_H

#include "stats/printer.h"
#include "stats/query.h"

struct ns_stat_options {
    struct ns_files files;
    struct ns_query query; /* has passed ns_query_check() */
    enum ns_row_format format;
    struct ns_warner warner, complainer;
};

/* Returns an ns_wholeness, or -1. JSON output ends with an `error` record after any failure. */
int ns_stat(const struct ns_stat_options *options, struct ns_output *out, struct ns_error *err);

#endif

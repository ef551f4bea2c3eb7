/* Reads traces or rows, and prints results: the work of nsstat. */
#ifndef NS_STATS_STAT_H
#define NS_STATS_STAT_H

#include <signal.h>

#include "stats/printer.h"
#include "stats/query.h"

enum ns_interruption {
    NS_UNINTERRUPTED,
    NS_INTERRUPTED, /* what the input still has is read */
    NS_STOPPED,     /* and now no more */
};

struct ns_stat_options {
    struct ns_files files;
    struct ns_query query; /* has passed ns_query_check() */
    enum ns_row_format format;
    struct ns_warner warner, complainer;

    /* Optional, and for a signal's handler to set. The results are then those of the runs that have
     * finished, marked as a part. */
    const volatile sig_atomic_t *interruption;
};

/* Returns an ns_wholeness, or -1. JSON output ends with an `error` record after any failure. */
int ns_stat(const struct ns_stat_options *options, struct ns_output *out, struct ns_error *err);

struct ns_row_taker {
    void (*take)(void *context, const struct ns_value *row);
    void *context;
};

/* For a program that reads a trace itself, and passes on the runs and the records that this handler
 * wants, context included. `query` must be `per_run`, and last until the handler is closed. */
struct ns_trace_handler *ns_stat_open(const struct ns_query *query, struct ns_row_taker taker,
                                      struct ns_warner warner);
void ns_stat_close(struct ns_trace_handler *handler);

#endif

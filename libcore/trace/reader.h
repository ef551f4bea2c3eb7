/* Reads traces, ours or ns-2's, nam files, and rows of results. It tells them apart line by line,
 * and hands the caller whole runs: a `begin`, records, and an `end`, even if the input lacks the
 * two. */
#ifndef NS_TRACE_READER_H
#define NS_TRACE_READER_H

#include "base/files.h"
#include "base/fingerprint.h"
#include "trace/record.h"

/* The ways in which a filter has chosen among the records of the kinds that it kept. */
enum ns_narrowing {
    NS_BY_FLOW,
    NS_BY_PACKET,
    NS_BY_PLACE,
    NS_BY_TIME,
    NS_BY_OTHER,
    NS_BY_SAMPLE, /* only some of a variable's values are left */
    NS_NARROWINGS
};

/* NULL-terminated. */
extern const char *const ns_narrowing_names[];

enum ns_run_origin {
    NS_RUN_DECLARED, /* by a `begin` record */
    NS_RUN_LOOSE,    /* records with none */
    NS_RUN_NS2,      /* lines of ns-2's trace, or of a nam file */
};

enum ns_run_state { NS_RUN_OPEN, NS_RUN_COMPLETE, NS_RUN_CUT, NS_RUN_FAILED };

struct ns_run {
    enum ns_run_origin origin;
    enum ns_run_state state;
    const struct ns_value *begin; /* the record, or one that stands for it */
    int64_t number;
    unsigned steps;      /* the packet events that it says it has */
    unsigned narrowed;   /* a bit for each narrowing */
    bool excluded;       /* a filter has taken out everything */
    bool from_ns2;       /* now, or before nsfilter converted it */
    bool is_silent;      /* known at the end: it has made no packet */
    double t_from, t_to; /* the time that the records cover; `t_to` is known at the end */
    struct ns_where where;
    bool has_context; /* the filter that cut its time has kept what matters from outside */

    /* Of ns-2's lines, known at the end; empty if they show no packet's sending or delivery. */
    char fingerprint[NS_FINGERPRINT_TEXT];

    bool from_nam; /* and so `from_ns2`; it has the rates of links, but no addresses at radios */
};

/* A hook that returns -1 stops the reading. An error with no place gets that of the line. */
struct ns_trace_handler {
    uint64_t wanted; /* a bit for each ns_ev; `begin` may change it. Others may be skipped. */
    int (*begin)(struct ns_trace_handler *handler, const struct ns_run *run, struct ns_error *err);
    int (*record)(struct ns_trace_handler *handler, const struct ns_record *record,
                  struct ns_error *err);

    /* `end` is the record that ended the run, or NULL. */
    int (*end)(struct ns_trace_handler *handler, const struct ns_run *run,
               const struct ns_record *end, struct ns_error *err);

    struct ns_warner warner;
    struct ns_warner complainer; /* is told of each cut, and of each `error` record */

    /* Whether `record` also gets the context: the `gap` records of an ns-2 trace, and what a filter
     * has kept from before and after its window. Those have `is_context`, and their true times.
     * What a filter of packets has kept of the network comes so too, at the end of the run. */
    bool wants_context;

    /* If set, the record of a packet or a variable need have no `table`, whatever its keys. That is
     * much faster where it has keys that are not in ns_keys. */
    bool skips_unknown_keys;

    /* Whether ns-2's ordinary traces also give `annotation` records, and `style` records that say
     * where satellites and their terminals are. A nam file gives its own in any case. */
    bool wants_styles;
};

/* How whole the input was. The worst that applies. */
enum ns_wholeness { NS_WHOLE, NS_CUT, NS_FAILED_UPSTREAM };

/* Returns an ns_wholeness, or -1. Rows and `error` records reach `record` outside any run. */
int ns_read_trace(struct ns_files files, struct ns_trace_handler *handler, struct ns_error *err);

#endif

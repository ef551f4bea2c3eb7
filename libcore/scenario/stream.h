/* Cuts a stream of records into scenarios. It parses as little as it can, and leaves the rest to
 * the threads that run them. */
#ifndef NS_SCENARIO_STREAM_H
#define NS_SCENARIO_STREAM_H

#include "base/files.h"
#include "scenario/scenario.h"

struct ns_stored_line {
    const char *text;
    size_t length;
    struct ns_where where;
};

/* The lines of one scenario. Empty when zeroed. */
struct ns_scenario_text {
    NS_ARRAY(struct ns_stored_line) lines;
    struct ns_arena arena;
    int64_t place;    /* in the stream, from 0 */
    bool is_followed; /* by another scenario */
};

/* Set `files` and `limits`, and zero the rest. */
struct ns_stream {
    struct ns_files files;
    struct ns_limits limits;
    struct ns_scenario_text ahead; /* the next scenario, as far as it has been read */
    int64_t scenarios;
    bool ended, failed;
    struct ns_error error; /* if `failed`; it is told after the scenario before it */
};

/* Returns 1 with a text that the caller must release, 0 at the end, or -1. After -1 it returns 0.
 * A stream without any scenario is an error. So is one that ends within a scenario, and then the
 * error is `cut_off`. */
int ns_stream_next(struct ns_stream *stream, struct ns_scenario_text *text, struct ns_error *err);

void ns_stream_close(struct ns_stream *stream);

/* Builds and checks a scenario, which must be zeroed before, and released after. */
int ns_scenario_load(struct ns_scenario *scenario, const struct ns_scenario_text *text,
                     const struct ns_host *host, struct ns_error *err);

/* Runs a file of Lua in a scenario that has been begun, as a `lua` record does. */
int ns_scenario_load_module(struct ns_scenario *scenario, const char *path, struct ns_error *err);

/* Builds a scenario that knows the modules in `files`: those whose names end in .lua, or else those
 * of the first scenario in them. As above, it must be released. */
int ns_scenario_load_models(struct ns_scenario *scenario, const struct ns_files *files,
                            const struct ns_host *host, struct ns_error *err);

void ns_scenario_text_release(struct ns_scenario_text *text);

#endif

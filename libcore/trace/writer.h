/* A writer is an observer that turns what happens in one run into a trace. */
#ifndef NS_TRACE_WRITER_H
#define NS_TRACE_WRITER_H

#include "base/output.h"
#include "sim/sim.h"

struct ns_writer {
    struct ns_observer observer;
    struct ns_output *out;
    struct ns_sim *sim;
    int64_t run;
    unsigned steps;     /* that the user has chosen */
    const char *links;  /* to capture: names, or pairs of ids as in 2-3, with commas; or NULL */
    bool shows_headers; /* the fields of each packet's header, in JSON */

    const struct ns_writer *next_jsonl; /* of the same scenario, or NULL */

    /* The styles, marks and annotations from before the run, each under the name of its kind. The
     * observer gets them after `begin`, which may look at them already. */
    const struct ns_values *first_styles;
};

struct ns_trace_format {
    const char *name;
    bool holds_one_run;
    size_t size; /* of its writer's struct, which begins with ns_writer */

    /* Sets the hooks of a zeroed writer whose other fields, and the observer's steps, are set, and
     * writes what comes before the first event. `header` is a table of the scenario's name, seed
     * and so on. It may fail the run. */
    void (*begin)(struct ns_writer *writer, struct ns_sim *sim, const struct ns_value *header);

    void (*release)(struct ns_writer *writer); /* optional */

    /* Marks the trace as failed, so that the next program of the pipe fails too. `run` is negative
     * if the failure belongs to no one run. */
    void (*error)(struct ns_output *out, int64_t run, double now, const char *message);
};

extern const struct ns_trace_format ns_jsonl_format, ns_ns2_format, ns_ns2_new_format,
    ns_nam_format, ns_pcap_format;

/* Returns NULL if there is no such format. */
const struct ns_trace_format *ns_trace_format_named(const char *name, struct ns_error *err);

/* Adds the steps that one word stands for: a step's name, `all`, `none`, or `var` (also none). */
int ns_add_steps(const char *word, unsigned *steps, struct ns_error *err);

/* A list of the names of a set of steps, under the key "events". */
struct ns_value ns_steps_list(unsigned steps, struct ns_value items[NS_PACKET_STEPS]);

/* Writes one record of our own format: `ev`, `run` and `t`, and then the items of `facts`. */
void ns_write_record(struct ns_output *out, const char *ev, int64_t run, double t,
                     const struct ns_value *facts);

/* The whole output of a shard that has nothing to tell. An empty one would look like that of a
 * program that was killed. */
void ns_write_no_runs(struct ns_output *out);

#endif

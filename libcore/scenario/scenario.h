/* Builds a simulation from scenario records, one at a time. nsrun gets them from JSON; nsgen gets
 * them from Lua, and builds only to check them. */
#ifndef NS_SCENARIO_SCENARIO_H
#define NS_SCENARIO_SCENARIO_H

#include "sim/sim.h"

struct ns_scenario;
struct ns_writer;

/* What a program lends to its scenarios. */
struct ns_host {
    struct ns_warner warner;
    struct ns_limits limits;

    /* Runs the source of a `lua` record, which may name its `file`. Those records are refused
     * if this is NULL. */
    int (*run_lua)(struct ns_scenario *scenario, const char *source, const char *file,
                   struct ns_error *err);
    int64_t lua_memory, lua_instructions; /* its limits; 0 for the usual ones */
    void (*print)(const char *line);      /* for its `print`; optional */

    /* Optional, and used in place of `print`. */
    void (*print_to)(void *context, const char *line);
    void *print_context;
};

static inline void ns_host_print(const struct ns_host *host, const char *line)
{
    if (host->print_to)
        host->print_to(host->print_context, line);
    else if (host->print)
        host->print(line);
}

struct ns_scenario {
    struct ns_sim *sim;
    struct ns_host host;
    struct ns_runtime *runtime; /* for `run_lua` */
    struct ns_where where;      /* of its first record */

    /* From that record */
    int64_t format, run, runs, seed, replication;
    const char *name;
    const struct ns_value *params, *units;

    unsigned steps; /* that the trace is to have */
    bool shows_headers;
    double until;
    int64_t run_line; /* of its `run` record, once there is one */
    bool has_run;
    NS_ARRAY(struct ns_object *) unchecked; /* made since the check */
    const struct ns_writer *jsonl;          /* is told of new flows; or NULL */
    struct ns_values first_styles;          /* for the writers: see ns_scenario_show() */
    bool is_traced;                         /* a writer has begun */
};

/* Starts from a `scenario` record, which is number `place` of its stream. Whatever this returns,
 * the scenario must be released. In all these calls, `where` names a file for as long as that. */
int ns_scenario_begin(struct ns_scenario *scenario, const struct ns_value *record, int64_t place,
                      struct ns_where where, const struct ns_host *host, struct ns_error *err);

/* Takes any later record. Nothing of `record` is kept. Once the simulation has started, it refuses
 * those that would change the network's shape. */
int ns_scenario_add(struct ns_scenario *scenario, const struct ns_value *record,
                    struct ns_where where, struct ns_error *err);

/* Whether ns_scenario_add() knows this kind. */
bool ns_is_record_kind(const char *kind);

/* After the last record: fails unless the simulation is ready to run. */
int ns_scenario_check(struct ns_scenario *scenario, struct ns_error *err);

/* Checks the objects that records have made since the simulation started. */
int ns_scenario_check_new(struct ns_scenario *scenario, struct ns_error *err);

/* Reads a record that makes no object into a plain struct, whose texts are in `scratch`. */
int ns_scenario_read(struct ns_scenario *scenario, const struct ns_attr *attrs,
                     const struct ns_value *record, void *fields, struct ns_error *err);

/* The table that a trace's `begin` record has of the scenario. */
struct ns_value ns_scenario_header(const struct ns_scenario *scenario);

void ns_scenario_release(struct ns_scenario *scenario);

#endif

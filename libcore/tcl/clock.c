/* The verbs that schedule scripts, and that start and end the run. */
#include "tcl/bridge.h"
#include "tcl/channels.h"

struct scheduled_script {
    struct ns_event event;
    struct ns_bridge *bridge;
    Tcl_Obj *script, *place;
    Tcl_HashEntry *entry;
};

static const struct ns_tracing tracing = {.format = &ns_jsonl_format};

static void forget(struct scheduled_script *scheduled)
{
    Tcl_DecrRefCount(scheduled->script);
    Tcl_DecrRefCount(scheduled->place);
    free(scheduled);
}

static void run_script(struct ns_sim *sim, struct ns_event *event)
{
    struct scheduled_script *scheduled = (struct scheduled_script *)event;

    (void)sim;
    Tcl_DeleteHashEntry(scheduled->entry);
    ns_bridge_eval(scheduled->bridge, scheduled->script, scheduled->place);
    forget(scheduled);
}

/* after delay script place gives an id. */
static int after(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    const struct ns_sim *sim = bridge->sim;
    double delay;
    int is_new;

    if (ns_tcl_real(args[0], &delay, err) < 0 ||
        ns_limit_check(&sim->limits, NS_LIMIT_EVENTS, (int64_t)ns_events_count(&sim->events) + 1,
                       err) < 0 ||
        (sim->now + delay <= sim->now &&
         ns_bridge_count(bridge, &bridge->instant.scheduled, err) < 0))
        return -1;

    struct scheduled_script *scheduled = NS_NEW(struct scheduled_script);

    *scheduled = (struct scheduled_script){{.fire = run_script}, bridge, args[1], .place = args[2]};
    Tcl_IncrRefCount(args[1]);
    Tcl_IncrRefCount(args[2]);
    ns_sim_schedule(bridge->sim, &scheduled->event, fmax(delay, 0));
    scheduled->entry =
        Tcl_CreateHashEntry(&bridge->scheduled, (char *)&scheduled->event.tie, &is_new);
    Tcl_SetHashValue(scheduled->entry, scheduled);
    return ns_tcl_return(bridge, NS_INT_AT(NULL, (int64_t)scheduled->event.tie));
}

/* cancel id */
static int cancel(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    int64_t id;
    Tcl_HashEntry *entry = ns_tcl_integer(args[0], 0, INT64_MAX, &id, err) < 0
                               ? NULL
                               : Tcl_FindHashEntry(&bridge->scheduled, (char *)&id);

    if (entry) {
        struct scheduled_script *scheduled = Tcl_GetHashValue(entry);

        Tcl_DeleteHashEntry(entry);
        ns_events_remove(&bridge->sim->events, &scheduled->event);
        forget(scheduled);
    }
    return 0;
}

/* now */
static int now(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    return ns_tcl_return(bridge, NS_REAL_AT(NULL, bridge->sim->now));
}

/* is_stalled tells whether events have long caused each other at this instant. */
static int is_stalled(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    enum { MANY = 10000 };

    (void)args;
    (void)err;
    return ns_tcl_return(bridge, NS_BOOL_AT(NULL, bridge->instant.scheduled > MANY));
}

static void watch_output(struct ns_observer *observer, struct ns_sim *sim)
{
    struct ns_output *out = ((struct ns_writer *)observer)->out;
    struct ns_error err;

    if (out->error && ns_output_flush(out, &err) < 0)
        ns_sim_fail(sim, &err);
}

/* start resets the agents, and sets up routes and failures. */
static int start(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    if (ns_sim_check(bridge->sim, err) < 0)
        return -1;
    if (bridge->jsonl.drain && !bridge->writer) {
        bridge->writer = ns_tracing_begin(&tracing, &bridge->scenario, &bridge->jsonl);
        bridge->writer->observer.pulse = watch_output;
    }
    return ns_sim_start(bridge->sim, err);
}

/* run */
static int run(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    return ns_sim_run(bridge->sim, err);
}

/* halt */
static int halt(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    bridge->sim->halted = true;
    return 0;
}

/* flush */
static int flush(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    return ns_channels_flush(bridge, err);
}

/* print-late line flag prints as ns-2 does from C; or, if the flag is 0, only counts the bytes. */
static int print_late(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    struct ns_c_stdout *out = &bridge->c_stdout;
    int64_t is_shown;

    if (ns_tcl_integer(args[1], 0, 1, &is_shown, err) < 0)
        return -1;
    if (is_shown)
        ns_write_format(&out->waiting, "%s\n", Tcl_GetString(args[0]));
    else
        out->left_out += strlen(Tcl_GetString(args[0])) + 1;
    if (is_shown)
        ns_c_stdout_pass_blocks(out);
    return 0;
}

/* print-rest */
static int print_rest(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    (void)args;
    (void)err;
    ns_c_stdout_end(&bridge->c_stdout);
    return 0;
}

/* finish complaint ends the trace in JSON: with its totals, or if there is a complaint with that.
 */
static int finish(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err)
{
    const char *complaint = Tcl_GetString(args[0]);
    struct ns_writer *writer = bridge->writer;

    if (!bridge->jsonl.drain) {
        if (bridge->has_modules && bridge->sim->started && !*complaint)
            ns_sim_finish(bridge->sim); /* for their `finish` */
        return 0;
    }
    bridge->writer = NULL;
    if (*complaint)
        ns_jsonl_format.error(&bridge->jsonl, writer ? 0 : -1, bridge->sim->now, complaint);
    else if (!writer)
        return ns_fail(err, "the script ends without running a simulation");
    else if (ns_tracing_end(&tracing, writer, err) < 0)
        return -1;
    return ns_output_flush(&bridge->jsonl, err);
}

const struct ns_verb ns_clock_verbs[] = {
    {"after", 3, after},
    {"cancel", 1, cancel},
    {"now", 0, now},
    {"start", 0, start},
    {"run", 0, run},
    {"halt", 0, halt},
    {"flush", 0, flush},
    {"print-late", 2, print_late},
    {"print-rest", 0, print_rest},
    {"finish", 1, finish},
    {"is_stalled", 0, is_stalled},
    {0},
};

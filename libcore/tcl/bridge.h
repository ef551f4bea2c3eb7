/* What Tcl and one simulation share. Tcl calls the engine through *verbs*, the commands of the
 * namespace ::engine, and names its objects by their OTcl handles. */
#ifndef NS_TCL_BRIDGE_H
#define NS_TCL_BRIDGE_H

#include <tcl.h>

#include "scenario/tracing.h"
#include "tcl/c_stdout.h"
#include "wireless/channel.h"

/* Events at one instant run in rounds: each has those that the one before has scheduled. */
struct ns_instant {
    double time;
    uint64_t round_ends; /* the first tie of the next round */
    int64_t rounds;
    int64_t calls, scheduled; /* of scripts, after the first few rounds */
};

struct ns_bridge {
    Tcl_Interp *tcl;
    struct ns_scenario scenario;
    struct ns_sim *sim;
    struct ns_map files;                       /* their names, for ns_where */
    Tcl_HashTable scheduled;                   /* by id: scripts that wait for their time */
    NS_ARRAY(struct ns_channel_out *) outputs; /* of traces */
    NS_ARRAY(struct ns_air_tap) air_taps;      /* by node */
    struct ns_id_map stated_hops, nam_colours;
    struct ns_c_stdout c_stdout;
    struct ns_power_listener power_listener;
    bool has_printed_powers;
    struct ns_wpan_printer *wpan_printer; /* or NULL */
    struct ns_instant instant;
    struct ns_observer taps, hooks;
    struct ns_output jsonl;   /* its `drain` is NULL unless that trace is wanted */
    struct ns_writer *writer; /* of that, from the first run on */
    bool has_modules;
};

/* `args` are those after the verb's name. It may set the interpreter's result. */
struct ns_verb {
    const char *name;
    int arity;
    int (*run)(struct ns_bridge *bridge, Tcl_Obj *const *args, struct ns_error *err);
};

/* Each ends with {0}. */
extern const struct ns_verb ns_model_verbs[], ns_object_verbs[], ns_agent_verbs[], ns_clock_verbs[],
    ns_random_verbs[], ns_hook_verbs[], ns_tap_verbs[], ns_radio_verbs[], ns_aomdv_verbs[],
    ns_station_verbs[], ns_bss_verbs[], ns_multicast_verbs[];

extern const struct ns_verb ns_satellite_verbs[], ns_olsr_verbs[], ns_style_verbs[],
    ns_wpan_verbs[], ns_message_verbs[];

/* Writes the line of an event at a satellite or a terminal, if a script has asked for it. */
void ns_tcl_trace_satellite(struct ns_bridge *bridge, const struct ns_packet_event *event);

void ns_bridge_add_verbs(struct ns_bridge *bridge, const struct ns_verb *verbs);

/* Has `taps` told of these steps too. */
static inline void ns_bridge_watch(struct ns_bridge *bridge, unsigned steps)
{
    bridge->taps.steps |= steps;
    bridge->sim->watched |= steps;
}

/* Counts a script that runs now, or is scheduled for now, and fails if they seem to have no end. */
int ns_bridge_count(struct ns_bridge *bridge, int64_t *counter, struct ns_error *err);

/* Runs a script at the global level, after the trace so far. An error in it ends the process.
 * `place` says where it was written, and may be NULL. */
void ns_bridge_eval(struct ns_bridge *bridge, Tcl_Obj *script, Tcl_Obj *place);

/* The same for a command with more words, which it takes. */
void ns_bridge_call(struct ns_bridge *bridge, Tcl_Obj *command, int count, Tcl_Obj *const *words);

/* These read an argument, or fail. */
int ns_tcl_real(Tcl_Obj *word, double *number, struct ns_error *err);
int ns_tcl_integer(Tcl_Obj *word, int64_t min, int64_t max, int64_t *integer, struct ns_error *err);
void *ns_tcl_object(const struct ns_bridge *bridge, Tcl_Obj *word, enum ns_kind kind,
                    struct ns_error *err);

/* A real number is printed as ns-2 prints those of its objects. */
Tcl_Obj *ns_tcl_word_of(const struct ns_value *value);

static inline int ns_tcl_return(const struct ns_bridge *bridge, struct ns_value value)
{
    Tcl_SetObjResult(bridge->tcl, ns_tcl_word_of(&value));
    return 0;
}

#endif

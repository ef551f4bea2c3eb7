/* How a model describes itself. Checking, --describe, the reference manual and every front end
 * read these tables, and know nothing else about it. */
#ifndef NS_SIM_MODEL_H
#define NS_SIM_MODEL_H

#include <stddef.h>

#include "base/error.h"
#include "base/units.h"
#include "base/value.h"

/* Objects are checked, started and finished in this order, which ns-2's traces depend on. */
enum ns_kind {
    NS_KIND_ANY,
    NS_KIND_NODE,
    NS_KIND_LINK,
    NS_KIND_PROPAGATION,
    NS_KIND_CHANNEL,
    NS_KIND_RADIO,
    NS_KIND_MAC,
    NS_KIND_ADHOC,
    NS_KIND_SATELLITE,
    NS_KIND_TERMINAL,
    NS_KIND_ISL,
    NS_KIND_FAILURE,
    NS_KIND_ROUTING,
    NS_KIND_ROUTE,
    NS_KIND_NETWORK,
    NS_KIND_AGENT,
    NS_KIND_APP,
    NS_KIND_QUEUE,
    NS_KIND_LOSS,
    NS_KIND_STAGE,
    NS_KIND_DELAY_BOX,
    NS_KIND_GENERATOR,
    NS_KIND_RANDOM,
    NS_KIND_MONITOR,
    NS_KIND_HOOK,
    NS_KIND_MULTICAST,
    NS_KIND_GROUP,
    NS_KINDS
};

/* Indexed by kind, and NULL-terminated. */
extern const char *const ns_kind_names[];

struct ns_numbers {
    const double *items;
    size_t count;
};

/* The C types that an attribute's field may have. */
enum ns_storage {
    NS_STORE_REAL,
    NS_STORE_INT,
    NS_STORE_FLAG,
    NS_STORE_CHOICE, /* an index into `choices` */
    NS_STORE_TEXT,
    NS_STORE_NUMBERS,
    NS_STORE_VALUE,  /* anything; the model's `configure` checks it */
    NS_STORE_OBJECT, /* a pointer to the struct of a model of the kind `refers` */
};

union ns_field {
    double real;
    int64_t integer;
    bool flag;
    int choice;
    const char *text;
    struct ns_numbers numbers;
    const struct ns_value *value;
    struct ns_object *object;
};

enum ns_attr_flag {
    NS_REQUIRED = 1 << 0,   /* has no default */
    NS_FIXED = 1 << 1,      /* cannot change once the run has started */
    NS_PART = 1 << 2,       /* the object may be made on the spot, from a table or a model's name */
    NS_SAMPLED = 1 << 3,    /* changes too often to tell followers, who must sample it */
    NS_CONTINUOUS = 1 << 4, /* also changes between events; the model's `refresh` works it out */
};

/* An attribute, a variable, or an argument of a command. Defaults and ranges are written as a user
 * would type them. A variable has no default, and is read-only unless it has a range. */
struct ns_attr {
    const char *name;
    size_t offset;
    enum ns_storage storage;
    enum ns_unit unit;
    const char *initial, *min, *max;
    const char *ns2; /* its name in Tcl, which is ns-2's if that has it; or NULL */
    const char *doc;
    unsigned flags;
    enum ns_kind refers;
    const char *const *choices;
};

// clang-format off
#define NS_STORAGE_OF(field) _Generic((field), \
    double: NS_STORE_REAL, \
    int64_t: NS_STORE_INT, \
    bool: NS_STORE_FLAG, \
    int: NS_STORE_CHOICE, \
    const char *: NS_STORE_TEXT, \
    struct ns_numbers: NS_STORE_NUMBERS, \
    const struct ns_value *: NS_STORE_VALUE, \
    default: NS_STORE_OBJECT)
// clang-format on

/* Each of these begins a row, which goes on with the unit, default, min, max, ns2 and doc. */
#define NS_FIELD(type, field) NS_FIELD_AS(#field, type, field)
#define NS_FIELD_AS(text, type, field) \
    .name = (text), .offset = offsetof(type, field), .storage = NS_STORAGE_OF(((type *)0)->field)
#define NS_ARGUMENT(text, type) .name = (text), .storage = NS_STORAGE_OF((type){0})

/* Each of these stands for the unit, default and range of a row, which goes on with ns2 and doc. */
#define NS_FLAG(initial) NS_PLAIN, #initial, NULL, NULL
#define NS_READ_ONLY(unit) unit, NULL, NULL, NULL
#define NS_CHOICE(words, word) .choices = (words), .unit = NS_PLAIN, word, NULL, NULL
#define NS_REFERS(kind) .refers = (kind), .unit = NS_PLAIN, NULL, NULL, NULL
#define NS_RANDOM(in, initial) .refers = NS_KIND_RANDOM, .unit = (in), initial, NULL, NULL

/* Ends of ranges that many attributes share. */
#define NS_MIN_RATE "0.001b"
#define NS_MAX_RATE "100Tb"
#define NS_MIN_TIME "1ps"
#define NS_MAX_TIME "1e9s"
#define NS_MAX_SIZE "1GB"
#define NS_MAX_COUNT "1e15"

enum { NS_MOST_ARGUMENTS = 3 };

struct ns_call {
    const struct ns_command *command;
    struct ns_object *object;
    union ns_field args[NS_MOST_ARGUMENTS];
    struct ns_value result; /* null, or a number, which a scheduled command reports as a `var` */
};

struct ns_command {
    const char *name;
    int (*run)(struct ns_call *call, struct ns_error *err);
    const char *doc;
    const struct ns_attr *args; /* or NULL */

    /* For a command that does its own scheduling, in place of `run`. */
    int (*plan)(struct ns_call *call, double time, struct ns_error *err);

    bool moves_no_packets; /* so a hook may give it while the engine is handling one */
};

/* Each table ends with {0}. A model has its parent's rows too, unless it has one of the same name,
 * and its struct begins with its parent's. Every hook is optional, and runs after the parent's. */
struct ns_model {
    enum ns_kind kind;
    const char *name;
    const char *variant; /* of models with one name, the first in the registry is the default */
    const char *ns2;     /* its class in Tcl, which nstcl makes from these tables; or NULL */
    const char *doc;
    const struct ns_model *parent;
    size_t size;
    const struct ns_attr *attrs, *vars;
    const struct ns_command *commands;
    const void *ops; /* the ops table of its kind */

    /* The fields hold the defaults, and no setting yet. */
    void (*init)(struct ns_object *object);
    /* The fields hold `settings`: those of the creation, or of a later ns_set(). */
    int (*configure)(struct ns_object *object, const struct ns_value *settings,
                     struct ns_error *err);
    /* The scenario is complete, and must be refused if this object cannot work in it. */
    int (*check)(struct ns_object *object, struct ns_error *err);
    void (*start)(struct ns_object *object);
    /* The run is over: the last chance to report. */
    void (*finish)(struct ns_object *object);
    /* Other objects may be gone already. */
    void (*release)(struct ns_object *object);
    /* A continuous attribute or variable is about to be read. This must change no result. */
    void (*refresh)(struct ns_object *object);
};

#endif

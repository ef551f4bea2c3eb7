/* A class is a model made ready for one simulation: its tables joined with its parents' and read
 * once, and the defaults that its new objects begin with. */
#ifndef NS_SIM_CLASS_H
#define NS_SIM_CLASS_H

#include "base/memory.h"
#include "sim/attr.h"

struct ns_sim;

enum { NS_MOST_RULES = 128, NS_LONGEST_LINEAGE = 8 };

struct ns_class {
    const struct ns_model *model;
    const struct ns_model *lineage[NS_LONGEST_LINEAGE + 1]; /* eldest first; NULL-terminated */
    NS_ARRAY(struct ns_rule) rules;                         /* attributes and variables */
    NS_ARRAY(const struct ns_command *) commands;
    void *defaults; /* an image of the model's struct */
};

/* `variant` may be NULL, and so may `name` if the kind has a model named after it. Returns NULL if
 * there is no such model. The class belongs to `sim`. */
struct ns_class *ns_class_find(struct ns_sim *sim, enum ns_kind kind, const char *name,
                               const char *variant, struct ns_error *err);

struct ns_class *ns_class_of(struct ns_sim *sim, const struct ns_model *model);

/* Returns NULL if the class has no such attribute or variable. */
const struct ns_rule *ns_class_rule(const struct ns_class *class, const char *name,
                                    struct ns_error *err);

void ns_class_free(struct ns_class *class);

#endif

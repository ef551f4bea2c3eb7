/* The generic interface to commands. `args` is a list, or NULL for none.
 *
 * Beside its model's commands, every object has `set`, whose arguments are a table of settings, or
 * one name and one value. */
#ifndef NS_SIM_COMMAND_H
#define NS_SIM_COMMAND_H

#include "sim/object.h"

/* Runs a command now. `result` may be NULL. */
int ns_command(struct ns_object *object, const char *name, const struct ns_value *args,
               struct ns_value *result, struct ns_error *err);

/* Checks a command now, and runs it at `time`. If it fails then, so does the simulation. */
int ns_schedule(struct ns_object *object, double time, const char *name,
                const struct ns_value *args, struct ns_error *err);

#endif

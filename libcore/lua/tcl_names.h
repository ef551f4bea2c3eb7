/* What a module and its attributes are called in the scripts of nstcl. */
#ifndef NS_LUA_TCL_NAMES_H
#define NS_LUA_TCL_NAMES_H

#include "lua/instance.h"

/* Checks the name that a module has chosen, which may be NULL. Under nstcl it also names whatever
 * has no name yet: a queue `x` is Queue/x, and an attribute `limit` is limit_. */
int ns_module_name_for_tcl(struct ns_module *module, const char *chosen, struct ns_sim *sim,
                           struct ns_error *err);

/* Whether a text can be the name of a class or a variable, with no quoting. */
bool ns_is_tcl_name(const char *text);

#endif

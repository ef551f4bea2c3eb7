/* Runs an ns-2 script: the work of nstcl. This folder alone needs Tcl and OTcl. The classes that
 * scripts use are in tcl/, and stand on the verbs of bridge.h. */
#ifndef NS_TCL_SHELL_H
#define NS_TCL_SHELL_H

#include "base/memory.h"
#include "base/output.h"
#include "sim/limits.h"

struct ns_shell_options {
    const char *script;      /* "-" for standard input */
    char *const *args;       /* NULL-terminated */
    struct ns_output *jsonl; /* for our own trace, which takes it over; or NULL */
    struct ns_limits limits;
    NS_ARRAY(const char *) modules;  /* files of Lua */
    void (*print)(const char *line); /* for their `print` */
};

/* Returns only if Tcl cannot be started, or a module loaded. Otherwise the process ends as the
 * script decides. */
int ns_run_tcl(const struct ns_shell_options *options, struct ns_error *err);

#endif

/* Runs Lua scripts, and writes the scenarios that they describe: the work of nsgen. */
#ifndef NS_SCRIPT_GENERATE_H
#define NS_SCRIPT_GENERATE_H

#include "base/files.h"
#include "base/memory.h"
#include "base/output.h"
#include "scenario/scenario.h"

struct ns_generate_options {
    struct ns_files files;
    NS_ARRAY(const char *) assignments; /* each NAME=VALUE,VALUE,... */
    struct ns_host host;                /* for the scenarios, which are built to check them */
};

/* After a failure the output ends with an `error` record. */
int ns_generate(const struct ns_generate_options *options, struct ns_output *out,
                struct ns_error *err);

/* Writes that record. */
void ns_write_scenario_error(struct ns_output *out, const char *message);

#endif

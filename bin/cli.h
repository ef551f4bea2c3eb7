/* What the programs share: options, help, and the one place where messages are printed. */
#ifndef NS_BIN_CLI_H
#define NS_BIN_CLI_H

#include "base/files.h"
#include "base/output.h"
#include "base/units.h"
#include "ending.h"
#include "sim/limits.h"

enum cli_status { CLI_DONE, CLI_FAILED, CLI_BAD_USAGE, CLI_INCOMPLETE };

struct cli_option {
    const char *name;     /* without the dashes; NULL ends the table */
    char letter;          /* or 0 */
    const char *argument; /* its name in the help, or NULL if the option takes none */
    const char *help;
    const char *alias; /* another name that works, or NULL */
};

struct cli_program {
    const char *name, *usage, *summary;
    const struct cli_option *options;
    const char *examples;

    /* Takes the option with this index in the table. `argument` lasts, and may be changed. */
    int (*take)(void *settings, int option, char *argument, struct ns_error *err);
};

/* Each program defines this. */
extern const struct cli_program cli_program;

/* Hands each option to the program, and returns the other arguments. It exits after --help and
 * --version, and on bad usage. */
struct ns_files cli_parse(int argc, char **argv, void *settings);

/* Reports the error, and exits with CLI_BAD_USAGE. */
_Noreturn void cli_refuse(struct ns_error *err);

/* Refuses to wait for a file to be typed. `what` is the input that the program wants. */
void cli_need_input(const struct ns_files *files, const char *what);

/* Reads an option's argument as a quantity within a range. */
int cli_quantity(const char *text, enum ns_unit unit, double min, double max, double *number,
                 struct ns_error *err);
int cli_integer(const char *text, int64_t min, int64_t max, int64_t *integer, struct ns_error *err);

#define CLI_LIMIT_OPTION                                                                           \
    {                                                                                              \
        .name = "limit", 0, "NAME=N", "Change the most nodes, objects, events, packets or at-once" \
    }

/* Reads the argument of that option. */
int cli_limit(char *text, struct ns_limits *limits, struct ns_error *err);

/* Prints `program: place: cause; hint` on stderr. */
void cli_report(const struct ns_error *err);

/* Prints errors as cli_report() does. */
extern const struct ns_warner cli_complainer;

/* Prints warnings, each cause once, however many runs repeat it. */
extern const struct ns_warner cli_warner;

/* Prints a line on stderr, for the `print` of Lua in a simulation. */
void cli_print_line(const char *line);

/* The status for how whole a trace was; -1 stays -1. */
int cli_status_of(int wholeness);

/* Flushes and releases `out`, reports *err if `status` is negative, and gives the exit status. */
int cli_finish(struct ns_output *out, int status, struct ns_error *err);

#endif

#include <unistd.h>

#include "cli.h"
#include "tcl/shell.h"

enum { JSONL, LIMIT };

static const struct cli_option options[] = {
    [JSONL] = {.name = "jsonl",
               0,
               NULL,
               "Write our own trace; what the script prints goes to standard error"},
    [LIMIT] = CLI_LIMIT_OPTION,
    {0},
};

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct ns_shell_options *shell = context;

    shell->writes_jsonl |= option == JSONL;
    return option == LIMIT ? cli_limit(argument, &shell->limits, err) : 0;
}

const struct cli_program cli_program = {
    .name = "nstcl",
    .usage = "[OPTION]... [SCRIPT [ARGUMENT]...]",
    .summary = "Run an ns-2 script, as ns would.",
    .options = options,
    .examples = "  nstcl dumbbell.tcl 10Mb\n"
                "  nstcl --jsonl dumbbell.tcl | nsstat --throughput\n",
    .take = take,
};

/* What follows the script's name is the script's own. */
static int count_own(int argc, char **argv)
{
    int own = 1;

    while (own < argc && argv[own][0] == '-' && argv[own][1] && strcmp(argv[own], "--") != 0)
        own += strcmp(argv[own], "--limit") == 0 && own + 1 < argc ? 2 : 1;
    own += own < argc && strcmp(argv[own], "--") == 0;
    return own < argc ? own + 1 : own;
}

int main(int argc, char **argv)
{
    int own = count_own(argc, argv);
    struct ns_shell_options shell = {.args = argv + own};
    struct ns_files files = cli_parse(own, argv, &shell);
    struct ns_error err;

    cli_need_input(&files, "a script");
    cli_guard_output(NULL);
    shell.script = files.count > 0 ? files.paths[0] : "-";
    ns_run_tcl(&shell, &err);
    cli_report(&err);
    return CLI_FAILED;
}

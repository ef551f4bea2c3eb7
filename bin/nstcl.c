#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "base/suggest.h"
#include "cli.h"
#include "tcl/shell.h"
#include "trace/writer.h"

enum { JSONL, MODULE, VIEWER, LIMIT };

static const struct cli_option options[] = {
    [JSONL] = {.name = "jsonl",
               0,
               NULL,
               "Write our own trace; what the script prints goes to standard error"},
    [MODULE] = {.name = "module",
                0,
                "FILE",
                "Load a Lua module, and give it a Tcl class; may be repeated"},
    [VIEWER] = {.name = "viewer",
                0,
                "WHICH",
                "What stands for nam and xgraph: nspipe, original or none"},
    [LIMIT] = CLI_LIMIT_OPTION,
    {0},
};

struct settings {
    struct ns_shell_options shell;
    bool writes_jsonl;
};

/* The variable also reaches any nstcl that the script starts. */
static int choose_viewer(const char *word, struct ns_error *err)
{
    static const char *const viewers[] = {"nspipe", "original", "none", NULL};

    if (ns_choose(viewers, word, "viewer", err) < 0)
        return -1;
    return setenv("NSTCL_VIEWER", word, 1) < 0 ? ns_fail(err, "out of memory") : 0;
}

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct settings *settings = context;

    if (option == VIEWER)
        return choose_viewer(argument, err);
    if (option == MODULE)
        NS_PUSH(settings->shell.modules, argument);
    settings->writes_jsonl |= option == JSONL;
    return option == LIMIT ? cli_limit(argument, &settings->shell.limits, err) : 0;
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

static bool takes_argument(const char *word)
{
    for (const struct cli_option *option = options; option->name; option++)
        if (option->argument && strncmp(word, "--", 2) == 0 && strcmp(word + 2, option->name) == 0)
            return true;
    return false;
}

/* What follows the script's name is the script's own. */
static int count_own(int argc, char **argv)
{
    int own = 1;

    while (own < argc && argv[own][0] == '-' && argv[own][1] && strcmp(argv[own], "--") != 0)
        own += takes_argument(argv[own]) && own + 1 < argc ? 2 : 1;
    own += own < argc && strcmp(argv[own], "--") == 0;
    return own < argc ? own + 1 : own;
}

/* Tcl ignores SIGPIPE, for the sake of its own pipes. That of the trace ends us as it does the
 * others. */
static int drain_trace(struct ns_output *out, const char *bytes, size_t count)
{
    int problem = ns_output_pass(out->context, bytes, count);

    if (problem == EPIPE) {
        signal(SIGPIPE, SIG_DFL);
        raise(SIGPIPE);
    }
    return problem;
}

/* Returns the old standard output. Even the programs that the script starts must keep off it. */
static int divert_output(void)
{
    int fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    struct ns_error err;

    if (fd < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
        ns_fail(&err, "standard output is not open");
        cli_report(&err);
        exit(CLI_FAILED);
    }
    return fd;
}

int main(int argc, char **argv)
{
    int own = count_own(argc, argv);
    struct settings settings = {.shell = {.args = argv + own, .print = cli_print_line}};
    struct ns_files files = cli_parse(own, argv, &settings);
    struct ns_output raw, trace;
    struct ns_error err;

    cli_need_input(&files, "a script");
    settings.shell.script = files.count > 0 ? files.paths[0] : "-";
    if (settings.writes_jsonl) {
        raw = ns_output_to_fd(divert_output());
        trace = ns_output_to(drain_trace, &raw);
        settings.shell.jsonl = &trace;
    }
    cli_guard_output(settings.writes_jsonl ? raw.fd : STDOUT_FILENO,
                     settings.writes_jsonl ? ns_jsonl_format.error : NULL);
    ns_run_tcl(&settings.shell, &err);
    cli_report(&err);
    if (settings.writes_jsonl) {
        char message[NS_ERROR_TEXT];

        ns_jsonl_format.error(&raw, -1, 0, ns_error_relay(&err, "nstcl", message));
        ns_output_flush(&raw, &err);
    }
    _exit(CLI_FAILED); /* the simulation and Tcl have not been released */
}

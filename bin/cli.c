#include "cli.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/map.h"
#include "base/suggest.h"
#include "base/version.h"
#include "trace/reader.h"

enum { MOST_WARNINGS = 20 };

/* On a terminal, first wipes out any line of progress. */
static void print(const char *label, const struct ns_error *err)
{
    char text[NS_ERROR_TEXT];

    fprintf(stderr, "%s%s: %s%s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", cli_program.name,
            label, ns_error_text(err, text));
}

void cli_report(const struct ns_error *err)
{
    print(err->upstream ? "the input reports a failure: " : "", err);
}

static void complain(void *context, const struct ns_error *err)
{
    (void)context;
    cli_report(err);
}

const struct ns_warner cli_complainer = {.warn = complain};

static void warn_once(void *context, const struct ns_error *warning)
{
    struct ns_map *told = context;
    struct ns_error labelled;

    if (told->values.count > MOST_WARNINGS ||
        ns_map_find(told, warning->cause, strlen(warning->cause)))
        return;
    ns_map_add(told, warning->cause, strlen(warning->cause), 1);
    if (told->values.count > MOST_WARNINGS) {
        ns_fail(&labelled, "warning: further warnings are left out");
    } else {
        ns_fail(&labelled, "warning: %.380s", warning->cause);
        memcpy(labelled.place, warning->place, sizeof labelled.place);
        memcpy(labelled.hint, warning->hint, sizeof labelled.hint);
    }
    print("", &labelled);
}

static struct ns_map warnings_told;
const struct ns_warner cli_warner = {.warn = warn_once, .context = &warnings_told};

int cli_status_of(int wholeness)
{
    static const int statuses[] = {
        [NS_WHOLE] = CLI_DONE, [NS_CUT] = CLI_INCOMPLETE, [NS_FAILED_UPSTREAM] = CLI_FAILED};

    return wholeness < 0 ? -1 : statuses[wholeness];
}

void cli_print_line(const char *line)
{
    fprintf(stderr, "%s\n", line);
}

int cli_finish(struct ns_output *out, int status, struct ns_error *err)
{
    if (ns_output_flush(out, err) < 0)
        status = out->error == EPIPE ? CLI_DONE : -1; /* the reader has had enough */
    ns_output_release(out);
    if (status >= 0)
        return status;
    cli_report(err);
    return err->cut_off ? CLI_INCOMPLETE : CLI_FAILED;
}

void cli_refuse(struct ns_error *err)
{
    if (!err->hint[0])
        ns_hint(err, "see %s --help", cli_program.name);
    cli_report(err);
    exit(CLI_BAD_USAGE);
}

void cli_need_input(const struct ns_files *files, const char *what)
{
    struct ns_error err;

    if (files->count == 0 && isatty(STDIN_FILENO)) {
        ns_fail(&err, "there is nothing to read");
        ns_hint(&err, "name a file with %s, or pipe one in; see %s --help", what, cli_program.name);
        cli_refuse(&err);
    }
}

int cli_quantity(const char *text, enum ns_unit unit, double min, double max, double *number,
                 struct ns_error *err)
{
    if (!ns_parse_quantity(text, unit, number)) {
        ns_fail(err, "cannot read '%.80s'", text);
        return ns_hint(err, "use %s", ns_unit_advice(unit));
    }
    if (*number >= min && *number <= max)
        return 0;
    ns_fail(err, "%.80s is out of range", text);
    return ns_hint(err, "use %.15g to %.15g", min, max);
}

int cli_integer(const char *text, int64_t min, int64_t max, int64_t *integer, struct ns_error *err)
{
    double number;

    if (cli_quantity(text, NS_PLAIN, (double)min, (double)max, &number, err) < 0)
        return -1;
    *integer = llround(number);
    return number == (double)*integer ? 0 : ns_fail(err, "%.80s is not a whole number", text);
}

int cli_limit(char *text, struct ns_limits *limits, struct ns_error *err)
{
    enum { FEWEST_AT_ONCE = 100000 }; /* they are counted in batches */
    const char *name = strsep(&text, "=");

    if (!text)
        return ns_fail(err, "'%.80s' is not NAME=N, such as nodes=5e6", name);

    int limit = ns_choose(ns_limit_names, name, "limit", err);
    int64_t least = limit == NS_LIMIT_AT_ONCE ? FEWEST_AT_ONCE : 1;

    if (limit < 0)
        return -1;
    if (cli_integer(text, least, 2000000000, &limits->most[limit], err) < 0)
        return ns_hint(err, "use a count from %d to 2e9, and one --limit for each", (int)least);
    return 0;
}

static const struct cli_option standard_options[] = {
    {.name = "help", 'h', NULL, "Print this help"},
    {.name = "version", 0, NULL, "Print the version"},
    {0},
};

static void write_options(struct ns_output *out, const struct cli_option *option)
{
    for (; option->name; option++) {
        char letter[] = {'-', option->letter, ',', '\0'}, head[64];

        snprintf(head, sizeof head, "%3s --%s %s", option->letter ? letter : "", option->name,
                 option->argument ? option->argument : "");
        ns_write_format(out, "  %-24s %s\n", head, option->help);
    }
}

static _Noreturn void answer(const struct cli_option *option)
{
    const struct cli_program *program = &cli_program;
    struct ns_output out = ns_output_to_fd(STDOUT_FILENO);
    struct ns_error err;

    if (option->letter == 'h') {
        ns_write_format(&out, "Usage: %s %s\n%s\n\n", program->name, program->usage,
                        program->summary);
        write_options(&out, program->options);
        write_options(&out, standard_options);
        ns_write_format(&out, "\n%s\nThe manual page has more: man %s\n", program->examples,
                        program->name);
    } else {
        ns_write_format(&out, "%s (nspipe) %s\n", program->name, NS_VERSION);
    }
    exit(cli_finish(&out, CLI_DONE, &err));
}

/* Only whole names match, so that a new option can never break a script's abbreviation. */
static bool is_called(const char *name, const char *word)
{
    return name && strcspn(word, "=") == strlen(name) && strncmp(word, name, strlen(name)) == 0;
}

static const struct cli_option *find_option(const struct cli_option *option, const char *word)
{
    for (; option->name; option++)
        if (word[1] != '-'
                ? word[1] == option->letter
                : is_called(option->name, word + 2) || is_called(option->alias, word + 2))
            return option;
    return NULL;
}

static _Noreturn void refuse_option(char *word)
{
    struct ns_suggestion suggestion = {.wrong = word};
    struct ns_error err;
    char name[64];

    word[strcspn(word, "=")] = '\0';
    for (const struct cli_option *option = cli_program.options; option->name; option++) {
        snprintf(name, sizeof name, "--%s", option->name);
        ns_suggest(&suggestion, name);
    }
    ns_fail(&err, "unknown option '%.80s'", word);
    ns_suggestion_hint(&suggestion, &err);
    cli_refuse(&err);
}

/* Takes the option at words[0], and returns how many words it used. */
static int take_option(char **words, void *settings)
{
    const struct cli_option *option = find_option(standard_options, words[0]);
    struct ns_error err;
    char flag[64];

    if (option)
        answer(option);
    option = find_option(cli_program.options, words[0]);
    if (!option)
        refuse_option(words[0]);

    bool is_long = words[0][1] == '-';
    char *rest = words[0] + 2 + (is_long ? strcspn(words[0] + 2, "=") : 0);
    char *argument = *rest ? rest + is_long : option->argument ? words[1] : NULL;
    int used = argument && !*rest ? 2 : 1;

    if (option->argument && !argument)
        ns_fail(&err, "%s is missing", option->argument);
    else if (!option->argument && argument)
        ns_fail(&err, "this option takes no value");
    else if (cli_program.take(settings, (int)(option - cli_program.options), argument, &err) == 0)
        return used;
    snprintf(flag, sizeof flag, "--%s", option->name);
    ns_locate(&err, (struct ns_where){flag, 0});
    cli_refuse(&err);
}

struct ns_files cli_parse(int argc, char **argv, void *settings)
{
    size_t count = 0;
    bool options_ended = false;

    signal(SIGPIPE, SIG_DFL); /* end quietly when the reader goes, even if our parent ignores it */
    for (int i = 1; i < argc;) {
        if (options_ended || argv[i][0] != '-' || !argv[i][1]) {
            argv[++count] = argv[i++];
        } else if (strcmp(argv[i], "--") == 0) {
            options_ended = true;
            i++;
        } else {
            i += take_option(&argv[i], settings);
        }
    }
    return (struct ns_files){.paths = (const char *const *)argv + 1, .count = count};
}

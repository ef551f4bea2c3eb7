#include <unistd.h>

#include "cli.h"
#include "scenario/describe.h"
#include "scenario/sweep.h"

struct settings {
    struct ns_sweep_options sweep;
    bool list;
    const char *describe;
};

enum { FORMAT, EVENTS, LIST, DESCRIBE };

static const struct cli_option options[] = {
    [FORMAT] = {.name = "format", 0, "FORMAT", "Write jsonl (the default), ns2 or nam"},
    [EVENTS] = {.name = "events",
                0,
                "LIST",
                "Write only these of send,enq,deq,recv,drop,deliver; or all, none"},
    [LIST] = {.name = "list", 0, NULL, "List the models"},
    [DESCRIBE] = {.name = "describe",
                  0,
                  "MODEL",
                  "Show a model's attributes, variables and commands"},
    {0},
};

static int take_events(struct ns_sweep_options *sweep, char *list, struct ns_error *err)
{
    sweep->overrides_steps = true;
    for (const char *word; (word = strsep(&list, ","));)
        if (ns_add_steps(word, &sweep->steps, err) < 0)
            return -1;
    return 0;
}

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct settings *settings = context;

    switch (option) {
    case FORMAT:
        settings->sweep.format = ns_trace_format_named(argument, err);
        return settings->sweep.format ? 0 : -1;
    case EVENTS:
        return take_events(&settings->sweep, argument, err);
    case LIST:
        settings->list = true;
        return 0;
    default:
        settings->describe = argument;
        return 0;
    }
}

const struct cli_program cli_program = {
    .name = "nsrun",
    .usage = "[OPTION]... [FILE]...",
    .summary = "Simulate scenarios, and write their traces.",
    .options = options,
    .examples = "  nsgen sweep.lua | nsrun --events none | nsstat --throughput\n"
                "  nsrun --format ns2 scenario.jsonl > out.tr\n",
    .take = take,
};

static int describe(const struct settings *settings)
{
    struct ns_output out = ns_output_to_fd(STDOUT_FILENO);
    bool as_json = settings->sweep.format == &ns_jsonl_format;
    struct ns_error err;

    if (settings->list) {
        ns_list_models(&out, as_json);
    } else if (ns_describe(&out, settings->describe, as_json, &err) < 0) {
        ns_output_release(&out);
        cli_refuse(&err);
    }
    return cli_finish(&out, CLI_DONE, &err);
}

int main(int argc, char **argv)
{
    struct settings settings = {.sweep = {.warner = cli_warner, .complainer = cli_complainer}};
    struct ns_error err;

    settings.sweep.files = cli_parse(argc, argv, &settings);
    if (settings.list || settings.describe)
        return describe(&settings);
    cli_need_input(&settings.sweep.files, "scenarios");
    if (!settings.sweep.format)
        settings.sweep.format = &ns_jsonl_format;

    struct ns_output out = ns_output_to_fd(STDOUT_FILENO);
    int64_t failures = ns_sweep(&settings.sweep, &out, &err);

    return cli_finish(&out, failures < 0 ? -1 : failures > 0 ? CLI_FAILED : CLI_DONE, &err);
}

#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#include "cli.h"
#include "lua/run.h"
#include "meter.h"
#include "scenario/describe.h"
#include "scenario/session.h"
#include "scenario/stream.h"

struct settings {
    struct ns_sweep_options sweep;
    struct ns_output links;
    bool list, is_interactive, is_shared_out;
    const char *describe;
};

enum {
    FORMAT,
    EVENTS,
    HEADERS,
    LINK,
    JOBS,
    SHARD,
    CACHE,
    INTERACTIVE,
    LIMIT,
    LUA_MEMORY,
    LUA_INSTRUCTIONS,
    LIST,
    DESCRIBE
};

static const struct cli_option options[] = {
    [FORMAT] = {.name = "format",
                0,
                "FORMAT",
                "Write jsonl (the default), ns2, ns2-new, nam or pcap"},
    [EVENTS] = {.name = "events",
                0,
                "LIST",
                "Write only these events, as in send,drop,deliver; or all, none"},
    [HEADERS] = {.name = "headers", 0, NULL, "Write the fields of each packet's header too"},
    [LINK] = {.name = "link", 0, "LIST", "For pcap: capture on these links, by name or as 2-3"},
    [JOBS] = {.name = "jobs",
              'j',
              "N",
              "Run N scenarios at once; the default is one for each core"},
    [SHARD] = {.name = "shard", 0, "I/N", "Run every Nth scenario, from number I; the first is 0"},
    [CACHE] = {.name = "cache",
               0,
               "DIR",
               "Keep finished runs in DIR, and simulate only those it lacks"},
    [INTERACTIVE] = {.name = "interactive",
                     0,
                     NULL,
                     "Act on each record as it comes, and answer requests"},
    [LIMIT] = CLI_LIMIT_OPTION,
    [LUA_MEMORY] = {.name = "lua-memory",
                    0,
                    "SIZE",
                    "Let the Lua of a run use this much; the default is 256MiB"},
    [LUA_INSTRUCTIONS] = {.name = "lua-instructions",
                          0,
                          "N",
                          "Let one call of Lua take so many; the default is 1e8"},
    [LIST] = {.name = "list",
              0,
              NULL,
              "List the models, with those of any modules or scenario in FILE"},
    [DESCRIBE] = {.name = "describe",
                  0,
                  "MODEL",
                  "Show a model's attributes and commands, or a packet type's fields"},
    {0},
};

static int take_events(struct ns_sweep_options *sweep, char *list, struct ns_error *err)
{
    sweep->tracing.overrides_steps = true;
    for (const char *word; (word = strsep(&list, ","));)
        if (ns_add_steps(word, &sweep->tracing.steps, err) < 0)
            return -1;
    return 0;
}

static int take_shard(struct ns_sweep_options *sweep, char *text, struct ns_error *err)
{
    const char *shard = strsep(&text, "/");

    if (!text)
        return ns_fail(err, "'%.80s' is not I/N, such as 0/4", shard);
    if (cli_integer(text, 1, (int64_t)1e15, &sweep->shards, err) < 0)
        return -1;
    return cli_integer(shard, 0, sweep->shards - 1, &sweep->shard, err);
}

static int take_memory(struct ns_host *host, const char *text, struct ns_error *err)
{
    double bytes = 0;
    int status = cli_quantity(text, NS_BYTES, 1e6, 1e15, &bytes, err);

    host->lua_memory = status < 0 ? 0 : (int64_t)bytes;
    return status;
}

static int take(void *context, int option, char *argument, struct ns_error *err)
{
    struct settings *settings = context;

    settings->is_shared_out |= option == JOBS || option == SHARD;
    switch (option) {
    case FORMAT:
        settings->sweep.tracing.format = ns_trace_format_named(argument, err);
        return settings->sweep.tracing.format ? 0 : -1;
    case EVENTS:
        return take_events(&settings->sweep, argument, err);
    case HEADERS:
        settings->sweep.tracing.shows_headers = true;
        return 0;
    case LINK:
        ns_write_format(&settings->links, "%s%s", settings->sweep.tracing.links ? "," : "",
                        argument);
        settings->sweep.tracing.links = ns_output_text(&settings->links);
        return 0;
    case JOBS:
        return cli_integer(argument, 1, 4096, &settings->sweep.threads, err);
    case SHARD:
        return take_shard(&settings->sweep, argument, err);
    case CACHE:
        settings->sweep.cache = argument;
        return argument[0] ? 0 : ns_fail(err, "the folder's name is empty");
    case INTERACTIVE:
        settings->is_interactive = true;
        return 0;
    case LIMIT:
        return cli_limit(argument, &settings->sweep.host.limits, err);
    case LUA_MEMORY:
        return take_memory(&settings->sweep.host, argument, err);
    case LUA_INSTRUCTIONS:
        return cli_integer(argument, 10000, (int64_t)1e15, &settings->sweep.host.lua_instructions,
                           err);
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
                "  nsrun --format ns2 scenario.jsonl > out.tr\n"
                "  nsrun --format pcap --link 0-1 scenario.jsonl | tshark -r -\n",
    .take = take,
};

static int describe(const struct settings *settings)
{
    struct ns_output out = ns_output_to_fd(STDOUT_FILENO);
    bool as_json = settings->sweep.tracing.format == &ns_jsonl_format;
    struct ns_error err;
    struct ns_scenario scenario = {0};
    int status =
        ns_scenario_load_models(&scenario, &settings->sweep.files, &settings->sweep.host, &err);
    bool is_unknown = false;

    if (status == 0 && settings->list)
        ns_list_models(scenario.sim, &out, as_json);
    else if (status == 0)
        is_unknown = ns_describe(scenario.sim, &out, settings->describe, as_json, &err) < 0;
    ns_scenario_release(&scenario);
    if (is_unknown) {
        ns_output_release(&out);
        cli_refuse(&err);
    }
    return cli_finish(&out, status, &err);
}

static void check_interactive(const struct settings *settings)
{
    struct ns_error err;

    if (!settings->is_shared_out && !settings->sweep.cache &&
        settings->sweep.tracing.format == &ns_jsonl_format)
        return;
    ns_fail(&err, "--interactive runs one scenario at a time, and answers in JSON");
    ns_hint(&err, "leave out --jobs, --shard, --cache and --format");
    cli_refuse(&err);
}

static void check_format_options(const struct ns_sweep_options *sweep)
{
    bool is_capture = sweep->tracing.format == &ns_pcap_format;
    struct ns_error err;

    if (sweep->tracing.links && !is_capture) {
        ns_fail(&err, "--link is for --format pcap");
        ns_hint(&err, "nsfilter --link chooses among records");
    } else if (is_capture && sweep->tracing.overrides_steps) {
        ns_fail(&err, "--events is not for --format pcap");
        ns_hint(&err, "--link chooses what to capture");
    } else if (sweep->tracing.shows_headers && sweep->tracing.format &&
               sweep->tracing.format != &ns_jsonl_format) {
        ns_fail(&err, "--headers is for --format jsonl");
        ns_hint(&err, "the other formats have a fixed set of fields");
    } else if (is_capture && isatty(STDOUT_FILENO)) {
        ns_fail(&err, "a capture is not for a terminal");
        ns_hint(&err, "send it to a file, or to tshark -r -");
    } else {
        return;
    }
    cli_refuse(&err);
}

static enum ns_holdback_rule holdback_rule(const struct settings *settings)
{
    const struct ns_trace_format *format = settings->sweep.tracing.format;

    if (settings->is_interactive || format->holds_one_run)
        return NS_HOLD_NOTHING;
    return format == &ns_jsonl_format ? NS_HOLD_END_RECORD : NS_HOLD_LAST_LINE;
}

static int64_t cores(void)
{
    cpu_set_t allowed;

    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                               : sysconf(_SC_NPROCESSORS_ONLN);
}

int main(int argc, char **argv)
{
    struct cli_meter meter = cli_meter_start();
    struct settings settings = {
        .sweep = {.threads = cores(),
                  .shards = 1,
                  .context = &meter,
                  .host = {.warner = cli_warner, .run_lua = ns_run_lua, .print = cli_print_line},
                  .complainer = cli_complainer}};
    struct ns_error err;

    settings.sweep.files = cli_parse(argc, argv, &settings);
    if (settings.list || settings.describe)
        return describe(&settings);
    check_format_options(&settings.sweep);
    if (!settings.sweep.tracing.format)
        settings.sweep.tracing.format = &ns_jsonl_format;
    if (settings.is_interactive)
        check_interactive(&settings);
    else
        cli_need_input(&settings.sweep.files, "scenarios");
    meter.has_cache = settings.sweep.cache != NULL;
    if (isatty(STDERR_FILENO) && !isatty(STDOUT_FILENO))
        settings.sweep.progress = cli_meter_show;

    struct ns_output out = cli_open_guarded(STDOUT_FILENO, settings.sweep.tracing.format->error,
                                            holdback_rule(&settings));
    int64_t failures =
        (settings.is_interactive ? ns_interact : ns_sweep)(&settings.sweep, &out, &err);

    cli_close_guarded(&out);
    ns_output_release(&settings.links);
    cli_meter_finish(&meter);
    return cli_finish(&out, failures < 0 ? -1 : failures > 0 ? CLI_FAILED : CLI_DONE, &err);
}

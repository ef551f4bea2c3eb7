#include "fuzz.h"

#include <jansson.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "filter/filter.h"
#include "lua/run.h"
#include "plot/registry.h"
#include "script/generate.h"
#include "stats/registry.h"
#include "stats/stat.h"
#include "view/view.h"

const struct ns_host fuzz_host = {.limits.most = {[NS_LIMIT_NODES] = 300,
                                                  [NS_LIMIT_OBJECTS] = 5000,
                                                  [NS_LIMIT_EVENTS] = 20000,
                                                  [NS_LIMIT_PACKETS] = 10000,
                                                  [NS_LIMIT_AT_ONCE] = 20000},
                                  .run_lua = ns_run_lua,
                                  .lua_memory = 8 << 20,
                                  .lua_instructions = 100000};

static _Noreturn void fail(const char *what, const char *detail)
{
    fprintf(stderr, "%s: %.400s\n", what, detail);
    abort();
}

struct ns_files fuzz_file(int slot, const void *data, size_t size)
{
    static int fds[2];
    static char names[2][32];
    static const char *const paths[] = {names[0], names[1]};

    if (!fds[slot]) {
        fds[slot] = memfd_create("input", 0);
        snprintf(names[slot], sizeof names[slot], "/proc/self/fd/%d", fds[slot]);
    }
    if (ftruncate(fds[slot], 0) < 0 || pwrite(fds[slot], data, size, 0) != (ssize_t)size)
        fail("cannot write", names[slot]);
    return (struct ns_files){.paths = &paths[slot], .count = 1};
}

size_t fuzz_choice(const uint8_t *data, size_t size, unsigned salt, size_t bound)
{
    uint64_t hash = salt + 1;

    for (size_t i = 0; i < size; i++)
        hash = (hash ^ data[i] ^ hash >> 29) * 0x9e3779b97f4a7c15U;
    return (hash >> 32) % bound;
}

void fuzz_check_error(const struct ns_error *err)
{
    if (!err->cause[0])
        fail("an error has no cause", err->place);
}

void fuzz_check_json(struct ns_output *out)
{
    const char *line = ns_output_text(out);

    for (const char *end; (end = strchr(line, '\n')); line = end + 1) {
        json_t *value =
            json_loadb(line, (size_t)(end - line), JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, NULL);

        if (!value)
            fail("a line is not JSON", line);
        json_decref(value);
    }
    if (line != out->at)
        fail("a line has no end", line);
}

#define CHOICE(salt, bound) fuzz_choice(data, size, salt, bound)

static int run_stat(const uint8_t *data, size_t size, struct ns_output *out, struct ns_error *err)
{
    struct ns_stat_options options = {fuzz_file(0, data, size), NS_DEFAULT_QUERY,
                                      .format = CHOICE(1, 2) ? NS_ROWS_JSONL
                                                             : (enum ns_row_format)CHOICE(2, 4)};
    struct ns_query *query = &options.query;

    query->statistics = CHOICE(3, 5) ? NS_BIT(CHOICE(4, ns_statistic_count)) : 0;
    query->by = CHOICE(5, 2) ? NS_PER_DEFAULT : (enum ns_grouping)CHOICE(6, NS_PER_DEFAULT);
    query->cdf = CHOICE(7, 8) == 0;
    query->per_run = CHOICE(8, 4) == 0;
    query->acks = query->routing = CHOICE(9, 4) == 0;
    query->link_rate = 1e6;
    if (CHOICE(10, 4) == 0) {
        query->from = 0.01;
        query->to = 20;
        query->interval = CHOICE(11, 2) ? 0.5 : 0;
    }
    if (ns_query_check(query, err) < 0)
        *query = (struct ns_query)NS_DEFAULT_QUERY;

    int status = ns_stat(&options, out, err);

    if (options.format == NS_ROWS_JSONL)
        fuzz_check_json(out);
    return status;
}

static int run_filter(const uint8_t *data, size_t size, struct ns_output *out, struct ns_error *err)
{
    struct ns_arena arena = {0};
    struct ns_filter_options options = {fuzz_file(0, data, size),
                                        "size > 40 || type ~ a || params.rate < 1Mb",
                                        .format = (enum ns_record_format)CHOICE(1, 4)};

    options.expression = ns_expression_parse(options.text, &arena, err);
    if (!options.expression)
        fail(options.text, err->cause);

    int status = ns_filter(&options, out, err);

    if (options.format == NS_RECORDS_JSONL)
        fuzz_check_json(out);
    ns_arena_release(&arena);
    return status;
}

static int run_plot(const uint8_t *data, size_t size, struct ns_output *out, struct ns_error *err)
{
    const struct ns_plot_options options = {fuzz_file(0, data, size),
                                            ns_plot_kinds[CHOICE(1, ns_plot_kind_count + 1)],
                                            .run = -1,
                                            .at = INFINITY,
                                            .log_y = CHOICE(2, 4) == 0,
                                            .canvas.format = NS_PICTURE_SVG,
                                            .script = true};

    return ns_plot(&options, out, err);
}

static int run_view(const uint8_t *data, size_t size, struct ns_output *out, struct ns_error *err)
{
    const struct ns_view_options options = {fuzz_file(0, data, size), .run = -1,
                                            .from = CHOICE(1, 4) ? 0 : 0.02,
                                            .to = CHOICE(2, 4) ? INFINITY : 0.05};
    int status = ns_view(&options, out, err);

    if (status >= 0 && ns_output_length(out) == 0)
        fail("there is neither a page nor an error", "nsview");
    return status;
}

void fuzz_read_trace(const uint8_t *data, size_t size)
{
    size_t program = CHOICE(0, 6);
    struct ns_output out = {0};
    struct ns_error err = {0};

    if ((program == 0   ? run_filter
         : program == 1 ? run_plot
         : program == 2 ? run_view
                        : run_stat)(data, size, &out, &err) < 0)
        fuzz_check_error(&err);
    ns_output_release(&out);
}

void fuzz_build(const char *body, const uint8_t *data, size_t size)
{
    static const char *const slips[] = {"attempt to", "argument #", "option '"};
    struct ns_output script = {0}, out = {0};
    struct ns_error err = {0};

    ns_write_format(&script,
                    "local ns, FILE = require 'ns', '%s'\n"
                    "ns.scenario { name = 'fuzz', build = function(sim) %s sim:run(1) end }\n",
                    fuzz_file(0, data, size).paths[0], body);

    const struct ns_generate_options options = {
        fuzz_file(1, script.start, ns_output_length(&script)), .host = fuzz_host};

    if (ns_generate(&options, &out, &err) < 0) {
        fuzz_check_error(&err);
        for (size_t i = 0; i < NS_COUNT_OF(slips); i++) /* a message may quote the input */
            if (strstr(err.cause, slips[i]) &&
                !memmem(data, size, slips[i], strcspn(slips[i], " ")))
                fail("our Lua has failed", err.cause);
    }
    fuzz_check_json(&out);
    ns_output_release(&script);
    ns_output_release(&out);
}

#include "scenario/stream.h"

#include <inttypes.h>

#include "base/json.h"
#include "base/source.h"

static int refuse_first_line(const struct ns_line *line, const struct ns_value *record,
                             struct ns_error *err)
{
    if (ns_value_find(record, "ev") || strstr(line->text, " ------- ")) {
        ns_fail(err, "this is a trace, not a scenario");
        return ns_hint(err, "give it to nsstat, nsfilter or nsplot");
    }
    if (line->text[0] != '{' && line->text[0] != '[') {
        ns_fail(err, "this is not a scenario record");
        return ns_hint(err, "a Lua script goes through nsgen first: nsgen FILE | nsrun");
    }
    if (record->type != NS_TABLE)
        return -1; /* the parser has said why */
    ns_fail(err, "the first record is not of kind 'scenario'");
    return ns_hint(err, "begin with {\"kind\":\"scenario\",\"format\":1}");
}

/* Returns 1 if the line starts a scenario, 0 if it goes on with one, or -1. */
static int classify(const struct ns_stream *stream, const struct ns_line *line,
                    struct ns_arena *arena, struct ns_error *err)
{
    bool first = stream->ahead.lines.count == 0;
    struct ns_value record;

    if (!first && !strstr(line->text, "\"scenario\"") && !strstr(line->text, "\"error\"") &&
        !strchr(line->text, '\\'))
        return 0;
    if (ns_json_read(line->text, line->length, arena, &record, err) == 0) {
        const char *kind = ns_value_text(&record, "kind");
        const char *message = ns_value_text(&record, "message");

        if (kind && strcmp(kind, "scenario") == 0)
            return 1;
        if (kind && strcmp(kind, "error") == 0)
            return ns_fail_upstream(err, message ? message : "no message");
    }
    return first ? refuse_first_line(line, &record, err) : 0;
}

static void store(struct ns_scenario_text *text, const struct ns_line *line, struct ns_where where)
{
    const char *copy = ns_arena_text(&text->arena, line->text, line->length);

    NS_PUSH(text->lines, (struct ns_stored_line){copy, line->length, where});
}

static void hand_over(struct ns_stream *stream, struct ns_scenario_text *text)
{
    *text = stream->ahead;
    text->place = stream->scenarios++;
    text->is_followed = !stream->ended;
    stream->ahead = (struct ns_scenario_text){0};
}

/* A scenario is stored before it is built, so one without an end must be stopped here. */
static int check_length(struct ns_stream *stream, struct ns_error *err)
{
    int64_t most =
        ns_limit(&stream->limits, NS_LIMIT_OBJECTS) + ns_limit(&stream->limits, NS_LIMIT_EVENTS);

    if ((int64_t)stream->ahead.lines.count <= most)
        return 0;
    ns_scenario_text_release(&stream->ahead);
    ns_fail(err, "the scenario has more than %" PRId64 " records", most);
    return ns_hint(err, "look for a loop that does not end; or allow more, with --limit objects=N");
}

/* Drops the scenario that was being read, since more records may have belonged to it. */
static int refuse_cut(struct ns_stream *stream, const char *cause, struct ns_error *err)
{
    ns_scenario_text_release(&stream->ahead);
    ns_fail(err, "%s", cause);
    ns_hint(err, "only the scenarios before it are run; see whether nsgen was killed");
    err->cut_off = true;
    return ns_locate(err, stream->files.in.where);
}

/* Whether the line opens a record and does not close it. */
static bool is_unfinished(const char *line)
{
    bool in_text = false;
    int64_t depth = 0;

    for (const char *at = line; *at; at++) {
        if (in_text && at[0] == '\\' && at[1])
            at++;
        else if (*at == '"')
            in_text = !in_text;
        else if (!in_text)
            depth += (*at == '{') - (*at == '}');
    }
    return line[0] == '{' && depth > 0;
}

/* nsgen puts `runs` in each first record, and never leaves out the `run` record. */
static bool is_generated_in_part(struct ns_scenario_text *text)
{
    const struct ns_stored_line *lines = text->lines.items;
    struct ns_value header;
    struct ns_error unused; /* the loader tells */

    for (size_t i = text->lines.count - 1; i > 0; i--)
        if (strstr(lines[i].text, "\"run\"") || strstr(lines[i].text, "\"until\""))
            return false;
    return ns_json_read(lines[0].text, lines[0].length, &text->arena, &header, &unused) == 0 &&
           ns_value_find(&header, "runs");
}

/* Takes the status with which the lines have ended. Returns 0 if the input was whole, or -1. */
static int check_ending(struct ns_stream *stream, int status, struct ns_error *err)
{
    const struct ns_source *source = stream->files.in.source;

    if (status < 0 && source && ns_source_was_cut(source))
        return refuse_cut(stream, "the compressed data is cut off in this scenario", err);
    if (status < 0)
        return -1;
    if (stream->ahead.lines.count == 0) {
        ns_fail(err, "the input is empty");
        ns_hint(err, "nsrun reads scenarios, as in nsgen sweep.lua | nsrun");
        return ns_locate(err, stream->files.in.where);
    }
    if (is_generated_in_part(&stream->ahead))
        return refuse_cut(stream, "the input is cut off: its last scenario has no run record", err);
    return 0;
}

/* Returns 1 once the start of the following scenario has completed *text, 0 at the end, or -1. */
static int read_on(struct ns_stream *stream, struct ns_scenario_text *text, struct ns_error *err)
{
    struct ns_line line;
    int status;

    while ((status = ns_files_line(&stream->files, &line, err)) > 0) {
        if (stream->files.in.unterminated && is_unfinished(line.text))
            return refuse_cut(stream, "the input is cut off in this scenario", err);
        status = classify(stream, &line, &stream->ahead.arena, err);
        if (status < 0)
            return ns_locate(err, stream->files.in.where);

        bool completes = status > 0 && stream->ahead.lines.count > 0;

        if (completes)
            hand_over(stream, text);
        store(&stream->ahead, &line, stream->files.in.where);
        if (completes)
            return 1;
        if (check_length(stream, err) < 0)
            return ns_locate(err, stream->files.in.where);
    }
    return check_ending(stream, status, err);
}

int ns_stream_next(struct ns_stream *stream, struct ns_scenario_text *text, struct ns_error *err)
{
    if (!stream->ended) {
        int status = read_on(stream, text, &stream->error);

        if (status > 0)
            return 1;
        stream->ended = true;
        stream->failed = status < 0;
        if (stream->ahead.lines.count > 0) {
            hand_over(stream, text);
            return 1;
        }
    }
    if (!stream->failed)
        return 0;
    stream->failed = false;
    *err = stream->error;
    return -1;
}

void ns_stream_close(struct ns_stream *stream)
{
    ns_files_close(&stream->files);
    ns_scenario_text_release(&stream->ahead);
}

int ns_scenario_load(struct ns_scenario *scenario, const struct ns_scenario_text *text,
                     const struct ns_host *host, struct ns_error *err)
{
    struct ns_arena arena = {0};
    int status = 0;

    for (size_t i = 0; status == 0 && i < text->lines.count; i++) {
        const struct ns_stored_line *line = &text->lines.items[i];
        struct ns_value record;

        ns_arena_clear(&arena);
        if (ns_json_read(line->text, line->length, &arena, &record, err) < 0)
            status = ns_locate(err, line->where);
        else if (i == 0)
            status = ns_scenario_begin(scenario, &record, text->place, line->where, host, err);
        else
            status = ns_scenario_add(scenario, &record, line->where, err);
    }
    ns_arena_release(&arena);
    return status < 0 ? -1 : ns_scenario_check(scenario, err);
}

static int load_first(struct ns_scenario *scenario, const struct ns_files *files,
                      const struct ns_host *host, struct ns_error *err)
{
    struct ns_stream stream = {.files = *files, .limits = host->limits};
    struct ns_scenario_text text = {0};
    int status =
        ns_stream_next(&stream, &text, err) < 0 ? -1 : ns_scenario_load(scenario, &text, host, err);

    ns_scenario_text_release(&text);
    ns_stream_close(&stream);
    return status;
}

int ns_scenario_load_module(struct ns_scenario *scenario, const char *path, struct ns_error *err)
{
    struct ns_output text = {0};
    int status = ns_read_whole(path, &text, err);

    if (status == 0)
        status = ns_scenario_add(scenario,
                                 NS_TABLE_OF(NS_TEXT_AT("kind", "lua"), NS_TEXT_AT("file", path),
                                             NS_TEXT_AT("source", ns_output_text(&text))),
                                 (struct ns_where){path, 0}, err);
    ns_output_release(&text);
    return status;
}

int ns_scenario_load_models(struct ns_scenario *scenario, const struct ns_files *files,
                            const struct ns_host *host, struct ns_error *err)
{
    const char *ending = files->count > 0 ? strrchr(files->paths[0], '.') : ".lua";

    if (!ending || strcmp(ending, ".lua") != 0)
        return load_first(scenario, files, host, err);

    int status = ns_scenario_begin(scenario, NS_TABLE_OF(NS_INT_AT("format", 1)), 0,
                                   (struct ns_where){0}, host, err);

    for (size_t i = 0; status == 0 && i < files->count; i++)
        status = ns_scenario_load_module(scenario, files->paths[i], err);
    return status;
}

void ns_scenario_text_release(struct ns_scenario_text *text)
{
    free(text->lines.items);
    ns_arena_release(&text->arena);
    *text = (struct ns_scenario_text){0};
}

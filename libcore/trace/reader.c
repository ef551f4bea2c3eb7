#include "trace/reader.h"

#include <inttypes.h>
#include <math.h>

#include "base/json.h"
#include "base/source.h"
#include "base/suggest.h"
#include "base/version.h"
#include "trace/nam_reader.h"
#include "trace/network_records.h"
#include "trace/ns2_failure.h"
#include "trace/skip.h"
#include "trace/style.h"
#include "trace/writer.h"

const char *const ns_narrowing_names[] = {"flow",  "packet", "place", "time",
                                          "other", "sample", NULL};

struct reader {
    struct ns_trace_handler *handler;
    struct ns_files files;
    enum ns_wholeness wholeness;

    bool in_run;
    struct ns_run run;
    double now, last_packet; /* ns-2 rounds the times of its other lines, which may then be later */
    int64_t runs;
    struct ns_arena run_arena, line_arena;
    struct ns_ns2_reader ns2;
    struct ns_nam_reader nam;
    struct ns_held_drops drops;
    struct ns_key_order key_order;
    struct ns_skipper skipper;

    /* Of the present file */
    struct ns_map loose_runs;
    struct ns_ns2_surveys surveys;
    struct ns_nam_surveys nam_surveys;
    int64_t understood, skipped, first_skipped, skipped_comments;
    bool ended_mid_line;
};

static void complain(struct reader *reader, enum ns_wholeness wholeness, struct ns_error *message)
{
    if (wholeness > reader->wholeness)
        reader->wholeness = wholeness;
    ns_locate(message, reader->files.in.where);
    ns_warn(&reader->handler->complainer, message);
}

static inline int hand_on(struct reader *reader, const struct ns_record *record,
                          struct ns_error *err)
{
    struct ns_trace_handler *handler = reader->handler;

    return handler->wanted & NS_BIT(record->ev) ? handler->record(handler, record, err) : 0;
}

static int hand_on_drops(struct reader *reader, struct ns_error *err)
{
    int status = 0;

    for (size_t i = 0; i < reader->drops.records.count && status == 0; i++)
        status = hand_on(reader, &reader->drops.records.items[i], err) < 0 ? -1 : 0;
    ns_held_drops_clear(&reader->drops);
    return status;
}

/* What a filter has kept from before its window stays before it, even if `t > 1` was the bound. */
static int take_context(struct reader *reader, const struct ns_value *holder, struct ns_error *err)
{
    bool is_before = !ns_value_find(holder, "after");
    struct ns_record record;

    if (!reader->handler->wants_context)
        return 0;
    NS_EACH (table, ns_value_find(holder, is_before ? "before" : "after")) {
        if (table->type != NS_TABLE)
            return ns_fail(err, "the context of a run must be a list of records");
        if (ns_record_from_table(&record, table, err) < 0)
            return -1;
        if ((record.ev >= NS_EV_BEGIN && record.ev != NS_EV_STALL_END &&
             !ns_is_style_or_mark(&record) && !ns_describes_network(&record)) ||
            !ns_has(&record, NS_KEY_T) || record.t < 0 || record.t > 1e9)
            continue;
        record.t = is_before ? fmin(record.t, nextafter(reader->run.t_from, -1)) : record.t;
        record.run = reader->run.number;
        record.json = (struct ns_span){0};
        record.is_context = true;
        if (hand_on(reader, &record, err) < 0)
            return -1;
    }
    return 0;
}

static int take_gaps(struct reader *reader, struct ns_error *err)
{
    struct ns_record record;

    if (!reader->handler->wants_context)
        return 0;
    ns_ns2_find_gaps(&reader->ns2);
    ns_nam_find_gaps(&reader->nam);
    for (size_t i = 0; i < reader->ns2.known.flows.values.count; i++) {
        if (!ns_ns2_gap(&reader->ns2, i, &record))
            continue;
        record.run = reader->run.number;
        record.is_context = true;
        if (hand_on(reader, &record, err) < 0)
            return -1;
    }
    return 0;
}

static int end_run(struct reader *reader, enum ns_run_state state, const struct ns_record *end,
                   struct ns_error *err)
{
    struct ns_run *run = &reader->run;

    if (!reader->in_run)
        return 0;
    if (hand_on_drops(reader, err) < 0 || take_gaps(reader, err) < 0 ||
        (end && take_context(reader, end->table, err) < 0))
        return -1;
    reader->in_run = false;
    run->state = state;
    run->is_silent = end && ns_value_find(end->table, "silent");
    run->t_to = fmin(run->t_to, fmax(end ? end->t : reader->now, reader->ns2.now));
    if (reader->ns2.known.fingerprint)
        ns_fingerprint_text(reader->ns2.known.fingerprint, run->fingerprint);
    ns_ns2_reader_release(&reader->ns2);
    ns_nam_reader_release(&reader->nam);
    return reader->handler->end(reader->handler, run, end, err) < 0 ? ns_locate(err, run->where)
                                                                    : 0;
}

/* Ends a run because something else begins, or nothing follows. */
static int abandon_run(struct reader *reader, struct ns_error *err)
{
    bool lacks_end = reader->in_run && reader->run.origin == NS_RUN_DECLARED;

    if (lacks_end && !reader->ended_mid_line) {
        ns_fail(err, "run %" PRId64 " is incomplete: it has no end record", reader->run.number);
        ns_hint(err, "the results are those up to here");
        complain(reader, NS_CUT, err);
    }
    return end_run(reader, lacks_end || reader->ended_mid_line ? NS_RUN_CUT : NS_RUN_COMPLETE, NULL,
                   err);
}

static unsigned read_set(const struct ns_value *list, const char *const *names)
{
    unsigned set = 0;

    NS_EACH (item, list) {
        int index = item->type == NS_TEXT ? ns_word_index(names, item->text) : -1;

        set |= index >= 0 ? 1U << index : 0;
    }
    return set;
}

static int begin_run(struct reader *reader, enum ns_run_origin origin, int64_t number,
                     const struct ns_value *begin, struct ns_error *err)
{
    static const char *const context[] = {"before", NULL};
    const struct ns_value *events = ns_value_find(begin, "events");
    const struct ns_value *excluded = ns_value_find(begin, "excluded");
    const char *source = ns_value_text(begin, "source");

    if (abandon_run(reader, err) < 0 || ns_check_format(begin, err) < 0)
        return -1;
    ns_arena_clear(&reader->run_arena);

    const struct ns_value facts = ns_value_without(begin, context, &reader->run_arena);

    reader->run = (struct ns_run){
        .origin = origin,
        .begin = ns_value_keep(&facts, &reader->run_arena),
        .number = number,
        .steps = events ? read_set(events, ns_step_names) : NS_ALL_STEPS,
        .narrowed = read_set(ns_value_find(begin, "narrowed"), ns_narrowing_names),
        .excluded = excluded && excluded->type == NS_BOOL && excluded->flag,
        .from_ns2 = ns_value_find(begin, "source") != NULL,
        .t_from = ns_value_number(begin, "t_from", 0),
        .t_to = ns_value_number(begin, "t_to", INFINITY),
        .where = reader->files.in.where,
        .has_context = ns_value_find(begin, "before") != NULL,
        .from_nam = source && strcmp(source, "nam") == 0,
    };
    reader->in_run = true;
    reader->now = reader->last_packet = 0;
    reader->runs++;
    if (reader->handler->begin(reader->handler, &reader->run, err) < 0)
        return -1;
    return take_context(reader, begin, err);
}

static int begin_implicit_run(struct reader *reader, int64_t number, struct ns_error *err)
{
    if (ns_map_find(&reader->loose_runs, &number, sizeof number)) {
        ns_fail(err, "the records of run %" PRId64 " are not together", number);
        return ns_hint(err, "keep them in their order, or sort them by run");
    }
    ns_map_add(&reader->loose_runs, &number, sizeof number, 1);
    return begin_run(reader, NS_RUN_LOOSE, number, NS_TABLE_OF(NS_TEXT_AT("name", "")), err);
}

/* `source` is "ns2" or "nam". */
static int begin_ns2_run(struct reader *reader, const char *source, struct ns_error *err)
{
    struct ns_value steps[NS_PACKET_STEPS];

    reader->ns2.run = reader->runs;
    return begin_run(reader, NS_RUN_NS2, reader->runs,
                     NS_TABLE_OF(NS_TEXT_AT("ev", "begin"), NS_INT_AT("run", reader->runs),
                                 NS_INT_AT("t", 0), NS_INT_AT("format", NS_FORMAT),
                                 NS_TEXT_AT("version", NS_VERSION), NS_TEXT_AT("source", source),
                                 NS_TEXT_AT("name", reader->files.in.where.file),
                                 ((struct ns_value){.type = NS_TABLE, .key = "params"}),
                                 ns_steps_list(NS_ALL_STEPS, steps)),
                     err);
}

static int take_error(struct reader *reader, const struct ns_record *record, struct ns_error *err)
{
    const char *message = ns_value_text(record->table, "message");
    bool is_own = reader->run.origin != NS_RUN_NS2 && ns_has(record, NS_KEY_RUN) &&
                  record->run == reader->run.number;

    if (hand_on_drops(reader, err) < 0 || hand_on(reader, record, err) < 0 ||
        (is_own && end_run(reader, NS_RUN_FAILED, NULL, err) < 0))
        return -1;
    ns_fail_upstream(err, message ? message : "no message");
    complain(reader, NS_FAILED_UPSTREAM, err);
    return 0;
}

static int take_row(struct reader *reader, const struct ns_record *record, struct ns_error *err)
{
    const char *kind = ns_value_text(record->table, "kind");
    const char *message = ns_value_text(record->table, "message");

    if (kind && message && strcmp(kind, "error") == 0)
        return ns_fail_upstream(err, message);
    if (kind) {
        ns_fail(err, "this is a scenario, not a trace");
        return ns_hint(err, "you forgot nsrun: nsgen FILE | nsrun | ...");
    }
    if (ns_check_format(record->table, err) < 0)
        return -1;
    if (reader->in_run && reader->run.origin == NS_RUN_DECLARED) {
        ns_fail(err, "the record has no 'ev'");
        return ns_hint(err, "keep that key when choosing fields");
    }
    if (ns_value_find(record->table, "incomplete") && reader->wholeness == NS_WHOLE) {
        ns_fail(err, "these results are from an incomplete trace");
        complain(reader, NS_CUT, err);
    }
    return hand_on(reader, record, err);
}

static int take_record(struct reader *reader, struct ns_record *record, struct ns_error *err)
{
    if (NS_RARELY(record->ev == NS_EV_ROW || record->ev == NS_EV_ERROR))
        return record->ev == NS_EV_ROW ? take_row(reader, record, err)
                                       : take_error(reader, record, err);
    if (NS_RARELY(record->ev == NS_EV_OTHER) && ns_has(record, NS_KEY_EV)) {
        if (ns_span_is(record->ev_name, "no_runs"))
            return 0;
        if (ns_span_is(record->ev_name, "context"))
            return reader->in_run ? take_context(reader, record->table, err) : 0;
    }
    if (NS_RARELY(!ns_has(record, NS_KEY_RUN)))
        record->run =
            reader->in_run && record->ev != NS_EV_BEGIN ? reader->run.number : reader->runs;
    if (NS_RARELY(record->ev == NS_EV_BEGIN))
        return begin_run(reader, NS_RUN_DECLARED, record->run,
                         ns_record_table(record, &reader->line_arena), err);
    if (NS_RARELY(!reader->in_run || record->run != reader->run.number) &&
        begin_implicit_run(reader, record->run, err) < 0)
        return -1;
    if (NS_RARELY(!ns_has(record, NS_KEY_T)))
        record->t = reader->now;
    if (NS_RARELY(record->t < 0 || record->t > 1e9 ||
                  (record->t < reader->last_packet && reader->run.origin == NS_RUN_DECLARED &&
                   record->ev < NS_EV_VAR))) {
        ns_fail(err, "the time %.15g cannot follow %.15g", record->t, reader->last_packet);
        return ns_hint(err, "the records of a run must stay in order of time");
    }
    reader->last_packet = record->ev < NS_EV_VAR ? record->t : reader->last_packet;
    reader->now = record->t > reader->now ? record->t : reader->now;
    if (NS_RARELY(record->ev == NS_EV_END))
        return end_run(reader, NS_RUN_COMPLETE, record, err);
    return hand_on(reader, record, err);
}

/* The last line has no newline, and cannot be read. */
static int take_cut_line(struct reader *reader, struct ns_error *err)
{
    reader->ended_mid_line = true;
    ns_fail(err, "the input is cut off in the middle of this line");
    ns_hint(err, "the results are those up to here");
    complain(reader, NS_CUT, err);
    return 0;
}

static int take_json(struct reader *reader, const struct ns_line *line, struct ns_error *err)
{
    struct ns_record record;
    struct ns_value table;

    if (!ns_record_scan(&record, line, &reader->key_order)) {
        ns_arena_clear(&reader->line_arena);
        if (ns_json_read(line->text, line->length, &reader->line_arena, &table, err) < 0)
            return reader->files.in.unterminated ? take_cut_line(reader, err) : -1;
        if (ns_record_from_table(&record, &table, err) < 0)
            return -1;
    }
    record.json = (struct ns_span){line->text, line->length};
    reader->understood++;
    if (NS_RARELY(reader->drops.records.count > 0) && hand_on_drops(reader, err) < 0)
        return -1;
    return take_record(reader, &record, err);
}

static int refuse_text(const struct ns_line *line, struct ns_error *err)
{
    ns_fail(err, "this is neither a record nor a line of an ns-2 trace: '%.60s'", line->text);
    return ns_hint(
        err, "a Lua script goes through nsgen and nsrun first; tables and CSV cannot be read back");
}

static int take_unknown(struct reader *reader, const struct ns_line *line, struct ns_error *err)
{
    enum { MOST_HEADING_LINES = 100 }; /* a script may have written a heading of its own */

    reader->skipped_comments += line->text[0] == '#';
    if (reader->skipped++ == 0)
        reader->first_skipped = reader->files.in.where.line;
    if (reader->in_run ? reader->run.origin != NS_RUN_NS2 : reader->skipped > MOST_HEADING_LINES)
        return refuse_text(line, err);
    return 0;
}

/* Hands on the records of a line of ns-2's trace, or of a nam file. */
static NS_ALWAYS_INLINE int hand_on_line(struct reader *reader, struct ns_error *err)
{
    struct ns_ns2_reader *ns2 = &reader->ns2;

    for (size_t i = 0; i < ns2->count; i++) {
        struct ns_record *record = &ns2->records[i];

        record->run = reader->run.number;
        reader->now = fmax(reader->now, record->t);
        if (NS_RARELY(reader->drops.records.count > 0) &&
            !ns_held_drops_wait(&reader->drops, record) && hand_on_drops(reader, err) < 0)
            return -1;
        if (NS_RARELY(ns_may_be_lost_to_failure(record)))
            ns_hold_drop(&reader->drops, record, ns2->drops_arrival);
        else if (hand_on(reader, record, err) < 0)
            return -1;
    }
    return 0;
}

static int begin_nam_run(struct reader *reader, struct ns_error *err)
{
    if (begin_ns2_run(reader, "nam", err) < 0)
        return -1;
    ns_ns2_reader_release(&reader->ns2);
    reader->ns2.wanted = reader->handler->wanted;
    return 0;
}

static int survey(struct reader *reader, const struct ns_line *line, bool is_nam,
                  struct ns_error *err)
{
    struct ns_input *in = &reader->files.in;

    if (reader->surveys.runs.count > 0 || reader->nam_surveys.runs.count > 0) {
        ns_fail(err, "a trace and a nam file that each have to be read twice cannot be one input");
        return ns_hint(err, "give them as separate files");
    }
    return is_nam ? ns_nam_survey(&reader->nam_surveys, in, line, err)
                  : ns_ns2_survey(&reader->surveys, in, line, err);
}

static int take_nam(struct reader *reader, const struct ns_line *line, bool doubtful,
                    struct ns_error *err)
{
    struct ns_ns2_reader *ns2 = &reader->ns2;

    if (NS_RARELY(reader->nam_surveys.runs.count > 0)) {
        reader->nam.is_surveyed = true;
        reader->nam.survey = ns_nam_survey_at(&reader->nam_surveys, reader->files.in.where.line);
    }

    enum ns_ns2_line result = ns_nam_read(&reader->nam, line, doubtful, err);

    if (NS_RARELY(result == NS_NS2_UNSURVEYED))
        return survey(reader, line, true, err) < 0 ? -1 : take_nam(reader, line, doubtful, err);
    if (NS_RARELY(result == NS_NS2_UNKNOWN))
        return take_unknown(reader, line, err);
    if (NS_RARELY(result == NS_NS2_DAMAGED))
        return doubtful ? take_cut_line(reader, err) : -1;
    if (NS_RARELY(ns2->went_back))
        return begin_nam_run(reader, err) < 0 ? -1 : take_nam(reader, line, doubtful, err);
    reader->understood++;
    if (NS_RARELY(ns2->count == 1 && ns2->records[0].ev == NS_EV_ERROR))
        return take_error(reader, &ns2->records[0], err);
    return hand_on_line(reader, err);
}

/* The lines of which only the next can tell to which run they belong. */
struct held_lines {
    NS_ARRAY(struct ns_line) lines;
    struct ns_arena arena;
};

static void hold_line(struct held_lines *held, const struct ns_line *line)
{
    char *text = ns_arena_alloc(&held->arena, line->length + NS_INPUT_SLACK, 1);

    NS_PUSH(held->lines, ((struct ns_line){memcpy(text, line->text, line->length), line->length}));
}

static int take_held_lines(struct reader *reader, struct held_lines *held, bool open_a_run,
                           struct ns_error *err)
{
    if (held->lines.count == 0)
        return 0;
    if (open_a_run && reader->nam.has_version && begin_nam_run(reader, err) < 0)
        return -1;
    for (size_t i = 0; i < held->lines.count; i++)
        if (take_nam(reader, &held->lines.items[i], false, err) < 0)
            return -1;
    held->lines.count = 0;
    ns_arena_clear(&held->arena);
    return 0;
}

/* Takes `line` and those after it. Returns 0 at the end of the file, -1, or 1 if it has stopped at
 * a line of JSON, which is then in `line`. */
static int take_nam_lines(struct reader *reader, struct ns_line *line, struct held_lines *held,
                          struct ns_error *err)
{
    struct ns_input *in = &reader->files.in;
    int status = 1;

    for (; status > 0 && line->text[0] != '{'; status = ns_input_line(in, line, err)) {
        if (NS_RARELY(ns_nam_may_open_next_run(&reader->nam, line)) && !in->unterminated)
            hold_line(held, line);
        else if (take_held_lines(reader, held, line->text[0] == 'V', err) < 0 ||
                 take_nam(reader, line, in->unterminated, err) < 0)
            return -1;
    }
    if (status < 0 || take_held_lines(reader, held, false, err) < 0)
        return -1;
    return status > 0 && abandon_run(reader, err) < 0 ? -1 : status;
}

static NS_NOINLINE int take_nam_file(struct reader *reader, struct ns_line *line,
                                     struct ns_error *err)
{
    struct held_lines held = {0};
    int status = begin_nam_run(reader, err) < 0 ? -1 : 0;

    if (reader->skipped == reader->skipped_comments) /* nam allows those */
        reader->skipped = 0;
    if (status == 0)
        status = take_nam_lines(reader, line, &held, err);
    free(held.lines.items);
    ns_arena_release(&held.arena);
    return status;
}

/* Returns 1 if `line` has become a line of JSON, which is yet to be taken. */
static int take_ns2(struct reader *reader, struct ns_line *line, struct ns_error *err)
{
    struct ns_ns2_reader *ns2 = &reader->ns2;
    bool doubtful = reader->files.in.unterminated;

    ns2->wanted = reader->handler->wanted;
    if (NS_RARELY(reader->surveys.runs.count > 0)) {
        ns2->is_surveyed = true;
        ns2->line = reader->files.in.where.line;
        ns2->survey = ns_ns2_survey_at(&reader->surveys, ns2->line);
    }

    enum ns_ns2_line result = ns_ns2_read(ns2, line, doubtful, err);

    if (NS_RARELY(result != NS_NS2_RECORDS) &&
        !(reader->in_run && reader->run.origin == NS_RUN_NS2) && ns_is_nam_line(line))
        return take_nam_file(reader, line, err);
    if (NS_RARELY(result == NS_NS2_UNSURVEYED))
        return survey(reader, line, false, err) < 0 ? -1 : take_ns2(reader, line, err);
    if (NS_RARELY(result == NS_NS2_UNKNOWN ||
                  (result == NS_NS2_DAMAGED && doubtful && !reader->in_run)))
        return take_unknown(reader, line, err);
    if (NS_RARELY(result == NS_NS2_DAMAGED))
        return doubtful ? take_cut_line(reader, err) : -1;
    reader->understood++;
    if (NS_RARELY(ns2->count == 1 && ns2->records[0].ev == NS_EV_ERROR))
        return take_error(reader, &ns2->records[0], err);
    /* Time goes back where one trace has been joined to another. */
    if (NS_RARELY(!reader->in_run || reader->run.origin != NS_RUN_NS2 || ns2->went_back)) {
        if (begin_ns2_run(reader, "ns2", err) < 0)
            return -1;
        ns_ns2_reader_release(ns2);
        return take_ns2(reader, line, err); /* again, now that the handler has said what it wants */
    }
    return hand_on_line(reader, err);
}

static int finish_file(struct reader *reader, struct ns_error *err)
{
    struct ns_where file = {reader->files.in.where.file, reader->first_skipped};

    if (ns_source_was_cut(reader->files.in.source) && !reader->ended_mid_line)
        take_cut_line(reader, err);
    if (reader->understood == 0 && reader->skipped > 0) {
        ns_fail(err, "the input is neither a trace nor results");
        ns_hint(
            err,
            "a Lua script goes through nsgen and nsrun first; tables and CSV cannot be read back");
        return ns_locate(err, file);
    }
    if (reader->understood == 0 && !reader->ended_mid_line) {
        ns_fail(err, "the input is empty");
        ns_hint(err, "see whether the program that wrote it failed, or a filter kept nothing");
        return ns_locate(err, file);
    }
    if (reader->skipped > 0) {
        ns_fail(err, "skipped this line%s, which is nothing that ns-2 traces",
                reader->skipped > 1 ? " and others like it" : "");
        ns_locate(err, file);
        ns_warn(&reader->handler->warner, err);
    }
    return abandon_run(reader, err);
}

static void skip_unwanted(struct reader *reader)
{
    if (reader->in_run && reader->run.origin == NS_RUN_DECLARED)
        ns_skip_unwanted(&reader->skipper, reader->handler->wanted, &reader->files.in);
    else if (reader->in_run && reader->run.origin == NS_RUN_NS2)
        ns_ns2_skip_unwanted(&reader->ns2, &reader->files.in);
}

static int read_file(struct reader *reader, struct ns_error *err)
{
    struct ns_input *in = &reader->files.in;
    struct ns_line line;
    int status;

    ns_map_release(&reader->loose_runs);
    ns_ns2_surveys_release(&reader->surveys);
    ns_nam_surveys_release(&reader->nam_surveys);
    ns_ns2_reader_release(&reader->ns2);
    reader->understood = reader->skipped = reader->first_skipped = reader->skipped_comments = 0;
    reader->ended_mid_line = false;
    for (; (status = ns_input_line(in, &line, err)) > 0; skip_unwanted(reader)) {
        bool is_json = line.text[0] == '{' || line.text[0] == '[';

        if (is_json || NS_RARELY((status = take_ns2(reader, &line, err)) > 0))
            status = take_json(reader, &line, err);
        if (status < 0)
            return ns_locate(err, in->where);
    }
    return status < 0 ? -1 : finish_file(reader, err);
}

int ns_read_trace(struct ns_files files, struct ns_trace_handler *handler, struct ns_error *err)
{
    struct reader reader = {.handler = handler,
                            .files = files,
                            .ns2.wants_styles = handler->wants_styles,
                            .nam.ns2 = &reader.ns2,
                            .key_order.skips_unknown = handler->skips_unknown_keys};
    struct ns_error later;
    int status;

    while ((status = ns_files_next(&reader.files, err)) > 0 &&
           (status = read_file(&reader, err)) == 0)
        continue;
    hand_on_drops(&reader, &later); /* those before a damaged line */
    ns_held_drops_release(&reader.drops);
    ns_nam_surveys_release(&reader.nam_surveys);
    ns_files_close(&reader.files);
    ns_ns2_reader_release(&reader.ns2);
    ns_nam_reader_release(&reader.nam);
    ns_map_release(&reader.loose_runs);
    ns_ns2_surveys_release(&reader.surveys);
    ns_arena_release(&reader.run_arena);
    ns_arena_release(&reader.line_arena);
    return status < 0 ? -1 : (int)reader.wholeness;
}

#include "filter/filter.h"

#include <math.h>

#include "filter/frame.h"
#include "filter/held.h"
#include "trace/network_records.h"
#include "trace/style.h"
#include "trace/writer.h"

#define OUTSIDE_RUNS (NS_BIT(NS_EV_ROW) | NS_BIT(NS_EV_ERROR))
#define PACKETS_AND_VARS (NS_ALL_STEPS | NS_BIT(NS_EV_VAR))
#define FLOW_TOTALS (NS_BIT(NS_EV_FLOW) | NS_BIT(NS_EV_RECEIVER))
#define TOTALS (FLOW_TOTALS | NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_RADIO) | NS_BIT(NS_EV_LAN))

struct job {
    struct ns_trace_handler handler;
    const struct ns_filter_options *options;
    struct ns_converter converter;
    int64_t passed;
    bool has_input; /* a run or a row */

    /* Of the present run */
    const struct ns_run *run;
    struct ns_effect effect;
    uint64_t shown; /* the kinds that may pass; the rest of those wanted are only for the context */
    bool has_frame, keeps_context, hides_styles;
    bool keeps_network;   /* as context, if it came as such */
    bool chooses_traffic; /* and also if a condition that is meant for packets takes it out */
    bool is_waiting;      /* for the window to begin, and until then `begin` is not written */
    struct ns_frame_writer frame;
    struct ns_context context;
    struct ns_held held;
    struct ns_output topology; /* its records, while `begin` waits */
};

/* Totals count every packet of the run, so they stay true only if whole flows or links are kept. */
static uint64_t untrue_totals(uint64_t kinds, unsigned narrowed)
{
    bool only_totals = !(kinds & NS_ALL_STEPS) && !(narrowed & NS_BIT(NS_BY_TIME));

    if (only_totals)
        return 0;
    return (narrowed & ~NS_BIT(NS_BY_FLOW) ? FLOW_TOTALS : 0) |
           (narrowed & ~NS_BIT(NS_BY_PLACE) ? NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_RADIO) : 0) |
           (narrowed ? NS_BIT(NS_EV_LAN) : 0);
}

static void choose_kinds(struct job *job)
{
    const struct ns_effect *effect = &job->effect;
    bool is_tabular = job->options->format >= NS_RECORDS_CSV || job->options->fields.list.count > 0;
    unsigned untimed = effect->narrowed & ~(1U << NS_BY_TIME);

    job->shown = effect->kinds & ~untrue_totals(effect->kinds, effect->narrowed);
    /* Totals do not fit the columns of packets, so they come only when asked for by themselves. */
    if (is_tabular && effect->kinds & PACKETS_AND_VARS)
        job->shown &= ~((NS_BIT(NS_EV_BEGIN) - NS_BIT(NS_EV_FLOW)) | NS_BIT(NS_EV_RECEIVER));
    job->hides_styles = is_tabular && effect->kinds & PACKETS_AND_VARS;
    /* Nor does the topology; and a condition such as `delay > 0.1` is not meant for it. */
    if (effect->kinds & PACKETS_AND_VARS &&
        (is_tabular || untimed & ~(1U << NS_BY_FLOW | 1U << NS_BY_PLACE)))
        job->shown &= ~NS_TOPOLOGY_RECORDS;
    /* It corrects the `tx` of a `deq`, and so goes where those go. */
    if (job->has_frame && job->shown & NS_BIT(NS_EV_DEQ))
        job->shown |= NS_BIT(NS_EV_STALL_END);
    job->handler.wanted = job->shown | OUTSIDE_RUNS | NS_WANTS_ACKS | NS_BIT(NS_EV_GAP);
    job->keeps_network =
        job->has_frame && !job->options->omits_context && !(untimed & 1U << NS_BY_PLACE);
    job->chooses_traffic = untimed && effect->kinds & NS_ALL_STEPS;
    if (job->keeps_network)
        job->handler.wanted |= effect->kinds & NS_TOPOLOGY_RECORDS;
    if (job->keeps_context)
        job->handler.wanted |= effect->kinds & TOTALS & ~untrue_totals(effect->kinds, untimed);
}

static void warn_of_lost_context(const struct job *job)
{
    struct ns_error warning;

    ns_fail(&warning, "too many flows and packets come before the window to keep their state");
    ns_hint(&warning, "for exact figures, give --from and --to to nsstat");
    ns_warn(&job->handler.warner, &warning);
}

/* Writes `begin`, and what the variables hold unless the run has ended before the window. */
static int open_window(struct job *job, struct ns_error *err)
{
    const struct ns_filter_options *options = job->options;
    bool has_context = job->keeps_context && !job->context.is_too_large;
    struct ns_arena arena = {0};
    int status = 0;

    job->is_waiting = false;
    if (job->context.is_too_large)
        warn_of_lost_context(job);
    if (job->has_frame)
        ns_frame_begin(&job->frame, options->text, options->expression ? &job->effect : NULL,
                       has_context ? &job->context : NULL);
    if (ns_output_length(&job->topology) > 0)
        ns_write_text(job->converter.out, ns_output_text(&job->topology));
    ns_output_clear(&job->topology);
    if (job->effect.t_from >= fmin(job->effect.t_to, job->run->t_to))
        return 0;
    for (size_t i = 0; i < job->held.variables.values.count && status == 0; i++) {
        struct ns_record record =
            ns_held_record(&job->held, i, job->run->number, job->effect.t_from, &arena);

        job->passed++;
        status = ns_convert(&job->converter, &record, job->run, err);
        ns_arena_clear(&arena);
    }
    ns_arena_release(&arena);
    return status;
}

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_filter_options *options = job->options;
    bool was_cut = run->narrowed & NS_BIT(NS_BY_TIME);

    job->has_input = true;
    job->run = run;
    job->effect = ns_expression_effect(options->expression, run);
    job->has_frame = run->origin != NS_RUN_LOOSE && options->format == NS_RECORDS_JSONL;
    job->keeps_context = job->has_frame && !options->omits_context &&
                         (was_cut ? run->has_context : job->effect.narrowed & NS_BIT(NS_BY_TIME));
    job->frame = (struct ns_frame_writer){.out = job->converter.out, .run = run};
    job->context = (struct ns_context){.from = job->effect.t_from,
                                       .to = job->effect.t_to,
                                       .steps = run->steps & (unsigned)job->effect.kinds};
    choose_kinds(job);
    job->is_waiting = job->effect.fixes_from;
    return job->is_waiting ? 0 : open_window(job, err);
}

static int pass(struct job *job, const struct ns_record *record, const struct ns_run *run,
                struct ns_error *err)
{
    struct ns_output *out = job->converter.out;

    job->passed++;
    return out->error ? ns_output_flush(out, err) : ns_convert(&job->converter, record, run, err);
}

static int take_outside_run(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    const struct ns_expression *expression = job->options->expression;
    const char *message = ns_value_text(record->table, "message");

    job->has_input = true;
    if (record->ev == NS_EV_ROW)
        return !expression || ns_expression_matches(expression, record, NULL)
                   ? pass(job, record, NULL, err)
                   : 0;
    if (job->is_waiting && open_window(job, err) < 0)
        return -1;
    ns_convert_error(&job->converter, ns_has(record, NS_KEY_RUN) ? record->run : -1,
                     ns_has(record, NS_KEY_T) ? record->t : 0, message ? message : "no message");
    return 0;
}

/* Of a record that is not to be shown. */
static bool is_network_context(const struct job *job, const struct ns_record *record)
{
    const struct ns_expression *expression = job->options->expression;

    return record->ev > NS_EV_VAR && job->keeps_network &&
           (job->chooses_traffic || record->is_context) && record->t <= job->effect.t_to &&
           ns_describes_network(record) &&
           (!expression || ns_expression_allows_kind(expression, record, job->run));
}

static int add_to_context(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    if (job->is_waiting && record->t <= job->effect.t_from) {
        if (job->keeps_context)
            ns_context_note_before(&job->context, record);
        return 0;
    }
    if (job->is_waiting && open_window(job, err) < 0)
        return -1;
    ns_frame_add(&job->frame, record);
    return 0;
}

/* A battery's charge is not to be measured from a record that the filter has taken out. */
static int keep_network(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    static const char *const battery[] = {"energy", "idle_draw", NULL};
    const struct ns_expression *expression = job->options->expression;

    if (!ns_has(record, NS_KEY_ENERGY) || !expression ||
        ns_expression_matches_at_some_time(expression, record, job->run))
        return add_to_context(job, record, err);

    struct ns_arena arena = {0};
    const struct ns_value table =
        ns_value_without(ns_record_table(record, &arena), battery, &arena);
    struct ns_record place = *record;

    place.has &= ~NS_BIT(NS_KEY_ENERGY);
    place.table = &table;

    int status = add_to_context(job, &place, err);

    ns_arena_release(&arena);
    return status;
}

/* It describes what is still there in the window, and so passes if it comes before. */
static int take_topology(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    const struct ns_expression *expression = job->options->expression;
    struct ns_output *out = job->converter.out;

    if (record->is_context || !(job->shown & NS_BIT(record->ev)) || record->t > job->effect.t_to ||
        (expression && !ns_expression_matches_at_some_time(expression, record, job->run)))
        return is_network_context(job, record) ? keep_network(job, record, err) : 0;
    if (!(job->effect.kinds & PACKETS_AND_VARS))
        job->passed++;
    if (job->is_waiting && job->has_frame)
        job->converter.out = &job->topology;

    int status = ns_convert(&job->converter, record, job->run, err);

    job->converter.out = out;
    return status;
}

static void take_earlier(struct job *job, const struct ns_record *record)
{
    if (job->keeps_context)
        ns_context_note_before(&job->context, record);
    if (record->ev == NS_EV_VAR && !record->is_context &&
        !(job->effect.narrowed & NS_BIT(NS_BY_SAMPLE)))
        ns_held_note(&job->held, record);
}

/* Takes a record that is not to be shown, but may belong to the context. */
static int take_hidden(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    const struct ns_expression *expression = job->options->expression;
    bool is_gap = record->ev == NS_EV_GAP;

    if (is_network_context(job, record))
        return keep_network(job, record, err);
    if (expression && !(is_gap ? ns_expression_allows_flow(expression, record, job->run)
                               : ns_expression_matches_at_some_time(expression, record, job->run)))
        return 0;
    if (job->is_waiting && !is_gap && record->t <= job->effect.t_from) {
        take_earlier(job, record);
        return 0;
    }
    if (job->is_waiting && open_window(job, err) < 0)
        return -1;
    if (is_gap ? job->has_frame && !job->options->omits_context
               : job->keeps_context && record->t >= job->effect.t_from &&
                     ns_context_needs_after(&job->context, record))
        ns_frame_add(&job->frame, record);
    return 0;
}

/* The end of a stall passes if a `deq` of that link and time would. */
static struct ns_record as_departure(const struct ns_record *stall_end)
{
    struct ns_record deq = *stall_end;

    ns_record_set_ev(&deq, NS_EV_DEQ);
    return deq;
}

static NS_NOINLINE int take_stall_end(struct job *job, const struct ns_record *record,
                                      struct ns_error *err)
{
    const struct ns_expression *expression = job->options->expression;
    const struct ns_record deq = as_departure(record);

    if (!(job->shown & NS_BIT(NS_EV_STALL_END)))
        return 0;
    if (expression && !ns_expression_matches(expression, record, job->run) &&
        !(job->has_frame && ns_expression_matches(expression, &deq, job->run))) {
        if (job->is_waiting && record->t <= job->effect.t_from &&
            ns_expression_matches_at_some_time(expression, &deq, job->run))
            take_earlier(job, record);
        return 0;
    }
    return job->is_waiting && open_window(job, err) < 0 ? -1 : pass(job, record, job->run, err);
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_expression *expression = job->options->expression;

    if (NS_RARELY(record->ev == NS_EV_STALL_END) && !record->is_context)
        return take_stall_end(job, record, err);
    if (NS_RARELY(NS_BIT(record->ev) & (OUTSIDE_RUNS | NS_TOPOLOGY_RECORDS)))
        return NS_BIT(record->ev) & OUTSIDE_RUNS ? take_outside_run(job, record, err)
                                                 : take_topology(job, record, err);
    if (record->is_context || !(job->shown & NS_BIT(record->ev)) ||
        (job->hides_styles && ns_is_style_or_mark(record)) ||
        (expression && !ns_expression_matches(expression, record, job->run)))
        return job->is_waiting || job->keeps_context || record->ev > NS_EV_VAR
                   ? take_hidden(job, record, err)
                   : 0;
    if (NS_RARELY(job->is_waiting) && open_window(job, err) < 0)
        return -1;
    if (job->keeps_context)
        ns_context_note_within(&job->context, record);
    return pass(job, record, job->run, err);
}

static void release_run(struct job *job, const struct ns_value *end)
{
    ns_frame_end(&job->frame, job->has_frame ? end : NULL);
    ns_context_release(&job->context);
    ns_held_release(&job->held);
    ns_output_clear(&job->topology);
}

/* A cut run gets no `end`, so that the next program sees the cut too. */
static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_value facts[] = {NS_TEXT_AT("ev", "end"), NS_INT_AT("run", run->number),
                                     NS_REAL_AT("t", run->t_to),
                                     NS_TEXT_AT("fingerprint", run->fingerprint)};
    const struct ns_value made = ns_table_of(facts, run->fingerprint[0] ? 4 : 3);
    bool is_whole_ns2 = run->origin == NS_RUN_NS2 && run->state == NS_RUN_COMPLETE;

    if (job->is_waiting && open_window(job, err) < 0)
        return -1;
    if (run->state == NS_RUN_FAILED) /* its error record has ended it */
        ns_output_clear(&job->frame.list);
    release_run(job, end            ? ns_record_table(end, &job->converter.scratch)
                     : is_whole_ns2 ? &made
                                    : NULL);
    return 0;
}

static bool needs_tables(const struct ns_filter_options *options)
{
    for (size_t i = 0; i < options->fields.list.count; i++)
        if (options->fields.list.items[i].kind == NS_OTHER_KEY)
            return true;
    return options->expression && ns_expression_needs_table(options->expression);
}

int ns_filter(const struct ns_filter_options *options, struct ns_output *out, struct ns_error *err)
{
    struct job job = {
        .handler = {UINT64_MAX, on_begin, on_record, on_end, options->warner, options->complainer,
                    .wants_context = true, .skips_unknown_keys = !needs_tables(options)},
        .options = options,
        .converter = {.out = out, .format = options->format, .chosen = &options->fields},
    };
    int status = ns_read_trace(options->files, &job.handler, err);
    struct ns_error warning;
    char message[NS_ERROR_TEXT];

    ns_output_clear(&job.frame.list);
    release_run(&job, NULL);
    if (status < 0)
        ns_convert_error(&job.converter, -1, 0, ns_error_relay(err, "nsfilter", message));
    if (status == NS_WHOLE && !job.has_input && options->format == NS_RECORDS_JSONL) {
        ns_write_no_runs(out);
    } else if (status == NS_WHOLE && job.passed == 0 && options->expression) {
        ns_fail(&warning, "no record matches %.300s", options->text);
        if (strstr(options->text, "header."))
            ns_hint(&warning, "records have headers only after nsrun --headers");
        ns_warn(&options->warner, &warning);
    }
    ns_output_release(&job.topology);
    ns_converter_finish(&job.converter);
    return status;
}

#include "stats/stat.h"

#include <inttypes.h>

#include "stats/settings.h"
#include "stats/stored.h"
#include "stats/subjects.h"
#include "trace/writer.h"

struct job {
    struct ns_trace_handler handler;
    const struct ns_query *query;
    bool is_full_summary; /* it has several kinds of row, for which CSV and TSV have no room */
    const volatile sig_atomic_t *interruption;
    struct ns_stored_rows stored;
    struct ns_merger merger;
    struct ns_printer printer;
    struct ns_row_taker taker; /* if set, it replaces the printer */
    int64_t runs, reported;
    bool has_filter;
    struct ns_error failure;  /* the first that the rest of the results have outlived */
    struct ns_error mismatch; /* of a run's rows with those of the others */

    /* Of the present run. */
    struct ns_query run_query;
    struct ns_analysis analysis;
    struct ns_subjects subjects[NS_SUBJECT_KINDS], *subjects_end;
};

#define OUTSIDE_RUNS (NS_BIT(NS_EV_ROW) | NS_BIT(NS_EV_ERROR))

static const volatile sig_atomic_t never = NS_UNINTERRUPTED;

static void print_row(void *context, const struct ns_value *row)
{
    struct job *job = context;

    if (job->taker.take)
        job->taker.take(job->taker.context, row);
    else
        ns_printer_add(&job->printer, row);
}

static void survey_row(void *job, const struct ns_value *row)
{
    ns_printer_survey(&((struct job *)job)->printer, row);
}

static bool is_to_merge(const struct job *job, const struct ns_value *row)
{
    return !job->query->per_run && ns_value_find(row, "replication");
}

static void take_row(void *context, const struct ns_value *row)
{
    struct job *job = context;

    if (!is_to_merge(job, row))
        print_row(job, row);
    else if (!job->mismatch.cause[0])
        ns_merger_add(&job->merger, row, &job->mismatch);
}

static void open_kind(struct job *job, enum ns_subject_kind kind)
{
    job->handler.wanted |= ns_subjects_open(job->subjects_end++, kind, &job->analysis);
}

/* Their rows come in this order. */
static void open_subjects(struct job *job)
{
    enum ns_subject_kind kind = ns_query_subject(job->query);

    job->handler.wanted = OUTSIDE_RUNS;
    job->subjects_end = job->subjects;
    if (!job->is_full_summary) {
        open_kind(job, kind);
    } else if (kind == NS_OF_SIZES) {
        open_kind(job, NS_OF_LINKS);
        open_kind(job, NS_OF_SIZES);
    } else {
        open_kind(job, NS_OF_FLOWS);
        open_kind(job, NS_OF_LINKS);
        open_kind(job, NS_OF_WEB);
        open_kind(job, NS_OF_VARIABLES);
    }
}

/* The window that a filter has cut is as good as one that nsstat is given, and limits it. */
static struct ns_query query_for(const struct ns_query *query, const struct ns_run *run)
{
    struct ns_query own = *query;

    if (ns_value_find(run->begin, "t_from"))
        own.from = fmax(own.from, run->t_from);
    if (isfinite(run->t_to))
        own.to = fmin(own.to, run->t_to);
    return own;
}

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_query *query = &job->run_query;

    job->runs++;
    job->has_filter |= ns_value_find(run->begin, "filter") != NULL;
    job->run_query = query_for(job->query, run);
    job->analysis = (struct ns_analysis){.query = query,
                                         .run = run,
                                         .from = isnan(query->from) ? 0 : query->from,
                                         .to = isnan(query->to) ? INFINITY : query->to,
                                         .warner = handler->warner,
                                         .take_row = take_row,
                                         .context = job};
    open_subjects(job);
    if (job->analysis.from < job->analysis.to)
        return 0;
    ns_fail(err, "the window is outside what the filter has kept, from %.15g to %.15g s",
            run->t_from, run->t_to);
    return ns_hint(err, "set the window in nsfilter or in nsstat, not in both");
}

static int take_outsider(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    const char *message = ns_value_text(record->table, "message");

    if (record->ev == NS_EV_ERROR && !job->failure.cause[0])
        ns_fail_upstream(&job->failure, message ? message : "no message");
    if (record->ev == NS_EV_ERROR)
        return 0;
    if (ns_check_row(job->query, record->table, err) < 0)
        return -1;
    job->runs++;
    if (is_to_merge(job, record->table))
        ns_stored_add(&job->stored, record);
    else
        print_row(job, record->table);
    return 0;
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    uint64_t kind = NS_BIT(record->ev);

    if (NS_RARELY(*job->interruption == NS_STOPPED))
        return ns_fail(err, "interrupted");
    if (NS_RARELY(kind & OUTSIDE_RUNS))
        return take_outsider(job, record, err);
    job->analysis.seen |= kind;
    for (struct ns_subjects *subjects = job->subjects; subjects != job->subjects_end; subjects++)
        if (ns_subjects_take(subjects, record, err) < 0)
            return -1;
    return NS_RARELY(job->analysis.has_too_many_cells) ? ns_refuse_long_series(err) : 0;
}

static void release_run(struct job *job)
{
    while (job->subjects_end != job->subjects)
        ns_subjects_release(--job->subjects_end);
    ns_analysis_release(&job->analysis);
}

static void warn_of_window(const struct job *job, const struct ns_run *run)
{
    const struct ns_query *asked = job->query, *own = &job->run_query;
    struct ns_error warning;

    if (run->narrowed & NS_BIT(NS_BY_TIME) && !run->has_context && !job->is_full_summary &&
        ns_query_subject(asked) != NS_OF_VARIABLES)
        ns_analysis_warn(&job->analysis, "the filter has kept nothing from outside its window",
                         "a packet that crosses an edge may be miscounted; filter the trace again");
    if (asked->from < own->from || asked->to > own->to) {
        ns_analysis_warn(&job->analysis, "the window goes beyond what the filter has kept",
                         "the figures are of the part that it has kept");
    } else if (run->origin == NS_RUN_DECLARED && !run->from_ns2 && run->state == NS_RUN_COMPLETE &&
               (own->to > run->t_to || own->from >= run->t_to)) {
        ns_fail(&warning, "the window goes beyond the trace, which is from %.15g to %.15g s",
                run->t_from, run->t_to);
        ns_hint(&warning, "the rest of it counts as idle");
        ns_warn(&job->handler.warner, &warning);
    }
}

static int report(struct job *job, struct ns_error *err)
{
    for (struct ns_subjects *subjects = job->subjects; subjects != job->subjects_end; subjects++)
        if (ns_subjects_report(subjects, err) < 0)
            return -1;
    return 0;
}

/* Once some run has given results, one that cannot is not worth losing them for. */
static int outlive(struct job *job, const struct ns_run *run, struct ns_error *err)
{
    struct ns_error cause = *err;

    if (job->reported == 0)
        return -1;
    if (job->failure.cause[0])
        return 0;
    ns_fail(&job->failure, "run %" PRId64 " has no results: %.350s", run->number, cause.cause);
    ns_hint(&job->failure, "%s", cause.hint);
    ns_locate(&job->failure, run->where);
    ns_warn(&job->handler.complainer, &job->failure);
    return 0;
}

static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    bool is_unfinished = *job->interruption && run->origin == NS_RUN_DECLARED && !end;
    int status = 0;

    job->analysis.fingerprint = end                   ? ns_value_text(end->table, "fingerprint")
                                : run->fingerprint[0] ? run->fingerprint
                                                      : NULL;
    if (run->state != NS_RUN_FAILED && !run->excluded && !is_unfinished) {
        warn_of_window(job, run);
        status = report(job, err) < 0 ? outlive(job, run, err) : 0;
        job->reported++;
    }
    release_run(job);
    if (!job->mismatch.cause[0])
        return status;
    *err = job->mismatch;
    return -1;
}

static int print_merged(struct job *job, struct ns_error *err)
{
    job->merger.is_incomplete = job->printer.is_incomplete = *job->interruption;
    if (ns_stored_merge(&job->stored, &job->merger, err) < 0 ||
        ns_merger_finish(&job->merger, err) < 0)
        return -1;
    if (ns_printer_wants_survey(&job->printer))
        ns_merger_list(&job->merger, survey_row, job);
    ns_merger_list(&job->merger, print_row, job);
    return 0;
}

static void tell_of_nothing(const struct job *job)
{
    struct ns_error warning;

    if (job->query->per_run && job->printer.format == NS_ROWS_JSONL)
        ns_write_no_runs(job->printer.out);
    if (job->runs == 0 && job->query->per_run)
        return;
    ns_fail(&warning, "there are no results: the trace has no traffic of the kind asked for");
    ns_hint(&warning, job->has_filter ? "see that the filter keeps what the statistic needs"
                      : ns_query_grouping(job->query) == NS_PER_LINK
                          ? "no packet crosses a link; radios have none"
                          : "see when the flows start; acknowledgements count only with --acks, "
                            "and routing packets with --routing");
    ns_warn(&job->handler.warner, &warning);
}

int ns_stat(const struct ns_stat_options *options, struct ns_output *out, struct ns_error *err)
{
    struct job job = {
        .handler = {OUTSIDE_RUNS, on_begin, on_record, on_end, options->warner, options->complainer,
                    .wants_context = true, .skips_unknown_keys = true},
        .query = &options->query,
        .is_full_summary = !options->query.statistics && options->query.by == NS_PER_DEFAULT &&
                           (options->format == NS_ROWS_TABLE || options->format == NS_ROWS_JSONL),
        .subjects_end = job.subjects,
        .interruption = options->interruption ? options->interruption : &never,
        .merger = {.confidence = options->query.confidence, .warner = options->warner},
        .printer = {out, options->format, .may_be_brief = !options->query.statistics},
    };
    int status = ns_read_trace(options->files, &job.handler, err);
    char message[NS_ERROR_TEXT];

    if (*job.interruption)
        status = NS_CUT;
    else if (status >= 0 && job.failure.cause[0])
        status = NS_FAILED_UPSTREAM;
    if (status >= 0 && print_merged(&job, err) < 0)
        status = -1;
    if (status == NS_WHOLE && job.printer.printed == 0)
        tell_of_nothing(&job);
    ns_printer_finish(&job.printer);
    if (options->format == NS_ROWS_JSONL && (status < 0 || status == NS_FAILED_UPSTREAM))
        ns_jsonl_format.error(out, -1, 0,
                              ns_error_relay(status < 0 ? err : &job.failure, "nsstat", message));
    release_run(&job);
    ns_stored_release(&job.stored);
    ns_merger_release(&job.merger);
    return status;
}

struct ns_trace_handler *ns_stat_open(const struct ns_query *query, struct ns_row_taker taker,
                                      struct ns_warner warner)
{
    struct job *job = NS_NEW(struct job);

    job->handler = (struct ns_trace_handler){.begin = on_begin,
                                             .record = on_record,
                                             .end = on_end,
                                             .warner = warner,
                                             .complainer = warner};
    job->query = query;
    job->is_full_summary = !query->statistics && query->by == NS_PER_DEFAULT;
    job->subjects_end = job->subjects;
    job->interruption = &never;
    job->taker = taker;
    return &job->handler;
}

void ns_stat_close(struct ns_trace_handler *handler)
{
    release_run((struct job *)handler);
    free(handler);
}

#include "stats/stat.h"

#include "stats/energy.h"
#include "stats/flows.h"
#include "stats/http.h"
#include "stats/links.h"
#include "stats/merge.h"
#include "stats/sizes.h"
#include "stats/variables.h"
#include "trace/writer.h"

#define FLOW_SUMMARY (NS_BIT(NS_STAT_THROUGHPUT) | NS_BIT(NS_STAT_DELAY) | NS_BIT(NS_STAT_LOSS))
#define LINK_SUMMARY                                                                    \
    (NS_BIT(NS_STAT_THROUGHPUT) | NS_BIT(NS_STAT_UTILISATION) | NS_BIT(NS_STAT_QUEUE) | \
     NS_BIT(NS_STAT_LOSS))

struct job {
    struct ns_trace_handler handler;
    const struct ns_query *query;
    struct ns_merger merger;
    struct ns_printer printer;
    struct ns_error upstream; /* the first failure that the input tells of */

    /* Of the present run. Each of the last six takes the kinds of record in its set. */
    struct ns_study study;
    struct ns_flows flows;
    struct ns_links links;
    struct ns_variables variables;
    struct ns_http http;
    struct ns_energy energy;
    struct ns_sizes sizes;
    unsigned for_flows, for_links, for_variables, for_http, for_energy, for_sizes;
};

#define OUTSIDE_RUNS (NS_BIT(NS_EV_ROW) | NS_BIT(NS_EV_ERROR))

static void print_row(void *job, const struct ns_value *row)
{
    ns_printer_add(&((struct job *)job)->printer, row);
}

static void take_row(void *context, const struct ns_value *row)
{
    struct job *job = context;

    if (job->query->per_run || !ns_value_find(row, "replication"))
        print_row(job, row);
    else
        ns_merger_add(&job->merger, row);
}

static void choose_subjects(struct job *job)
{
    const struct ns_query *query = job->query;
    enum ns_grouping by = ns_query_grouping(query);
    unsigned asked = query->statistics;
    bool is_full_summary =
        !asked && query->by == NS_PER_DEFAULT &&
        (job->printer.format == NS_ROWS_TABLE || job->printer.format == NS_ROWS_JSONL);

    job->flows =
        (struct ns_flows){.study = &job->study, .statistics = asked ? asked : FLOW_SUMMARY};
    job->links =
        (struct ns_links){.study = &job->study, .statistics = asked ? asked : LINK_SUMMARY};
    job->variables = (struct ns_variables){.study = &job->study};
    job->http = (struct ns_http){.study = &job->study};
    job->energy = (struct ns_energy){.study = &job->study};
    job->sizes = (struct ns_sizes){.study = &job->study};
    job->for_sizes = ns_query_is_of_sizes(query) ? NS_BIT(NS_EV_TRANSFER) : 0;
    job->for_energy = asked & NS_BIT(NS_STAT_ENERGY) ? ns_energy_wanted(&job->energy) : 0;
    job->for_http = is_full_summary || asked & NS_BIT(NS_STAT_HTTP) ? NS_HTTP_RECORDS : 0;
    job->for_variables = is_full_summary || asked & NS_BIT(NS_STAT_VAR) ? NS_BIT(NS_EV_VAR) : 0;
    job->for_links = is_full_summary || by == NS_PER_LINK ? ns_links_wanted(&job->links) : 0;
    job->for_flows =
        by != NS_PER_LINK && !job->for_sizes &&
                !(asked & (NS_BIT(NS_STAT_VAR) | NS_BIT(NS_STAT_HTTP) | NS_BIT(NS_STAT_ENERGY)))
            ? ns_flows_wanted(&job->flows)
            : 0;
    job->handler.wanted = OUTSIDE_RUNS | job->for_flows | job->for_links | job->for_variables |
                          job->for_http | job->for_energy | job->for_sizes;
}

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_query *query = job->query;

    (void)err;
    job->study = (struct ns_study){.query = query,
                                   .run = run,
                                   .from = isnan(query->from) ? run->t_from : query->from,
                                   .to = isnan(query->to) ? INFINITY : query->to,
                                   .take_row = take_row,
                                   .context = job};
    choose_subjects(job);
    return 0;
}

/* Rows can be merged or printed anew, but hold no more than they do. */
static int check_row(const struct ns_query *query, const struct ns_value *row, struct ns_error *err)
{
    static const char *const keys[NS_STATISTICS] = {"throughput",
                                                    "delay",
                                                    "loss",
                                                    "retransmissions",
                                                    "completion_time",
                                                    "fairness",
                                                    "wait",
                                                    "utilisation",
                                                    "mean",
                                                    "response_time",
                                                    "hops",
                                                    "routing_load",
                                                    "energy_used",
                                                    "slowdown"};

    if (!ns_value_find(row, "n")) {
        ns_fail(err, "this is neither a record of a trace nor a row of results");
        return ns_hint(err, "a record has 'ev', and a row has 'n'");
    }
    if (ns_query_has_window(query) || query->by != NS_PER_DEFAULT || query->cdf || query->name ||
        query->acks || query->routing || query->variable || query->size_edge_count > 0) {
        ns_fail(err, "the input is results, which cannot be grouped or cut anew");
        return ns_hint(err, "give such options to the nsstat that reads the trace");
    }
    for (int statistic = 0; statistic < NS_STATISTICS; statistic++) {
        if (query->statistics >> statistic & 1 && !ns_value_find(row, keys[statistic])) {
            ns_fail(err, "the input is results, and they have no %s", keys[statistic]);
            return ns_hint(err, "give --%s to the nsstat that reads the trace",
                           ns_statistic_names[statistic]);
        }
    }
    return 0;
}

static int take_outsider(struct job *job, const struct ns_record *record, struct ns_error *err)
{
    const char *message = ns_value_text(record->table, "message");

    if (record->ev == NS_EV_ERROR && !job->upstream.upstream)
        ns_fail_upstream(&job->upstream, message ? message : "no message");
    if (record->ev == NS_EV_ERROR)
        return 0;
    if (check_row(job->query, record->table, err) < 0)
        return -1;
    take_row(job, record->table);
    return 0;
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    unsigned kind = NS_BIT(record->ev);

    if (NS_RARELY(kind & OUTSIDE_RUNS))
        return take_outsider(job, record, err);
    job->study.seen |= kind;
    if (kind & job->for_flows && ns_flows_take(&job->flows, record, err) < 0)
        return -1;
    if (kind & job->for_links && ns_links_take(&job->links, record, err) < 0)
        return -1;
    if (kind & job->for_sizes)
        return ns_sizes_take(&job->sizes, record, err);
    if (kind & job->for_energy)
        return ns_energy_take(&job->energy, record, err);
    if (kind & job->for_http)
        return ns_http_take(&job->http, record, err);
    return kind & job->for_variables ? ns_variables_take(&job->variables, record, err) : 0;
}

static void release_run(struct job *job)
{
    ns_flows_release(&job->flows);
    ns_links_release(&job->links);
    ns_variables_release(&job->variables);
    ns_energy_release(&job->energy);
    ns_sizes_release(&job->sizes);
    ns_http_release(&job->http);
    ns_study_release(&job->study);
}

static void warn_of_window(const struct job *job, const struct ns_run *run)
{
    struct ns_error warning;

    if (run->origin != NS_RUN_DECLARED || run->from_ns2 || run->state != NS_RUN_COMPLETE ||
        !(job->query->to > run->t_to || job->query->from >= run->t_to ||
          job->query->from < run->t_from))
        return;
    ns_fail(&warning, "the window goes beyond the trace, which is from %.15g to %.15g s",
            run->t_from, run->t_to);
    ns_hint(&warning, "the rest of it counts as idle");
    ns_warn(&job->handler.warner, &warning);
}

static int report(struct job *job, struct ns_error *err)
{
    if (job->for_flows && ns_flows_report(&job->flows, ns_query_grouping(job->query), err) < 0)
        return -1;
    if (job->for_links && ns_links_report(&job->links, err) < 0)
        return -1;
    if (job->for_sizes)
        return ns_sizes_report(&job->sizes, err);
    if (job->for_energy)
        return ns_energy_report(&job->energy, err);
    if (job->for_http && ns_http_report(&job->http, err) < 0)
        return -1;
    return job->for_variables ? ns_variables_report(&job->variables, err) : 0;
}

static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    int status = 0;

    job->study.fingerprint = end ? ns_value_text(end->table, "fingerprint") : NULL;
    if (run->state != NS_RUN_FAILED && !run->excluded) {
        warn_of_window(job, run);
        status = report(job, err);
    }
    release_run(job);
    return status;
}

int ns_stat(const struct ns_stat_options *options, struct ns_output *out, struct ns_error *err)
{
    struct job job = {
        .handler = {OUTSIDE_RUNS, on_begin, on_record, on_end, options->warner,
                    options->complainer},
        .query = &options->query,
        .merger = {.confidence = options->query.confidence, .warner = options->warner},
        .printer = {.out = out, .format = options->format, .brief = !options->query.statistics},
    };
    int status = ns_read_trace(options->files, &job.handler, err);
    struct ns_error warning;
    char message[NS_ERROR_TEXT];

    if (status >= 0)
        ns_merger_finish(&job.merger, print_row, &job);
    if (status == NS_WHOLE && job.printer.printed == 0) {
        ns_fail(&warning, "there are no results: the trace has no traffic of the kind asked for");
        ns_hint(&warning, "see when the flows start; acknowledgements count only with --acks, and "
                          "routing packets with --routing");
        ns_warn(&options->warner, &warning);
    }
    ns_printer_finish(&job.printer);
    if (options->format == NS_ROWS_JSONL && (status < 0 || status == NS_FAILED_UPSTREAM))
        ns_jsonl_format.error(out, -1, 0,
                              ns_error_relay(status < 0 ? err : &job.upstream, "nsstat", message));
    release_run(&job);
    ns_merger_release(&job.merger);
    return status;
}

#include "view/figures.h"

#include "base/json.h"
#include "stats/registry.h"

enum { MOST_ROWS = 20000, MOST_WARNINGS = 8 };

static const struct {
    const char *name;      /* by which the page knows its rows */
    const char *statistic; /* or NULL for the summary */
    enum ns_grouping by;
} commands[NS_VIEW_JOBS] = {{"summary", NULL, NS_PER_DEFAULT},
                            {"nodes", NULL, NS_PER_NODE},
                            {"energy", "energy", NS_PER_DEFAULT},
                            {"lans", "lan", NS_PER_DEFAULT},
                            {"receivers", "multicast", NS_PER_DEFAULT}};

static void write_figure(const struct ns_value *row, const struct ns_value *figure,
                         struct ns_output *out)
{
    const struct ns_result_key key = ns_result_key(figure->key);
    struct ns_output text = {0};

    ns_write_readable(&text, figure, NULL, ns_result_unit(row, figure->key));
    ns_json_write(out, NS_TABLE_OF(NS_TEXT_AT("key", figure->key), NS_TEXT_AT("label", key.label),
                                   NS_TEXT_AT("text", ns_output_text(&text))));
    ns_output_release(&text);
}

/* Writes the keys of the row's subject, and a list of its figures. */
static void take_row(void *context, const struct ns_value *row)
{
    struct ns_view_job *job = context;
    struct ns_output *out = &job->rows;
    const char *comma = "";

    if (job->row_count++ >= MOST_ROWS)
        return;
    ns_write_text(out, job->row_count > 1 ? ",{\"figures\":[" : "{\"figures\":[");
    NS_EACH (item, row) {
        if (ns_result_key(item->key).role != NS_ROLE_FIGURE)
            continue;
        ns_write_text(out, comma);
        write_figure(row, item, out);
        comma = ",";
    }
    ns_write_char(out, ']');
    NS_EACH (item, row)
        if (ns_result_key(item->key).role == NS_ROLE_SUBJECT)
            ns_json_write_members(out, NS_TABLE_OF(*item));
    ns_write_char(out, '}');
}

static void take_warning(void *context, const struct ns_error *warning)
{
    struct ns_view_job *job = context;
    struct ns_error placeless = *warning;
    char text[NS_ERROR_TEXT];

    if (job->warning_count++ >= MOST_WARNINGS)
        return;
    placeless.place[0] = '\0';
    ns_write_text(&job->warnings, job->warning_count > 1 ? "," : "");
    ns_json_write_text(&job->warnings, ns_error_text(&placeless, text));
}

static void stop(struct ns_view_job *job, const struct ns_error *failure)
{
    if (failure)
        take_warning(job, failure);
    if (job->handler)
        ns_stat_close(job->handler);
    job->handler = NULL;
}

static uint64_t set_of(const char *statistic)
{
    for (size_t i = 0; statistic && i < ns_statistic_count; i++)
        if (strcmp(ns_statistics[i]->name, statistic) == 0)
            return NS_BIT(i);
    return 0;
}

void ns_view_figures_begin(struct ns_view_figures *figures, const struct ns_run *run)
{
    struct ns_error err;

    for (size_t i = 0; i < NS_VIEW_JOBS; i++) {
        struct ns_view_job *job = &figures->jobs[i];

        job->name = commands[i].name;
        job->query = (struct ns_query)NS_DEFAULT_QUERY;
        job->query.statistics = set_of(commands[i].statistic);
        job->query.by = commands[i].by;
        job->query.per_run = true;
        job->handler = ns_stat_open(&job->query, (struct ns_row_taker){take_row, job},
                                    (struct ns_warner){take_warning, job});
        if (job->handler->begin(job->handler, run, &err) < 0)
            stop(job, &err);
    }
}

void ns_view_figures_take(struct ns_view_figures *figures, const struct ns_record *record)
{
    struct ns_error err;

    for (struct ns_view_job *job = figures->jobs; job < figures->jobs + NS_VIEW_JOBS; job++)
        if (job->handler && job->handler->wanted & NS_BIT(record->ev) &&
            job->handler->record(job->handler, record, &err) < 0)
            stop(job, &err);
}

void ns_view_figures_end(struct ns_view_figures *figures, const struct ns_run *run,
                         const struct ns_record *end)
{
    struct ns_error err;

    for (struct ns_view_job *job = figures->jobs; job < figures->jobs + NS_VIEW_JOBS; job++)
        if (job->handler)
            stop(job, job->handler->end(job->handler, run, end, &err) < 0 ? &err : NULL);
}

void ns_view_figures_write(struct ns_view_figures *figures, struct ns_output *out)
{
    ns_write_text(out, ",\"figures\":{");
    for (size_t i = 0; i < NS_VIEW_JOBS; i++) {
        struct ns_view_job *job = &figures->jobs[i];

        ns_write_format(out, "%s\"%s\":{\"isPartial\":%s,\"rows\":[", i > 0 ? "," : "", job->name,
                        job->row_count > MOST_ROWS ? "true" : "false");
        ns_write_text(out, ns_output_text(&job->rows));
        ns_write_format(out, "],\"warnings\":[%s]}", ns_output_text(&job->warnings));
    }
    ns_write_char(out, '}');
}

void ns_view_figures_release(struct ns_view_figures *figures)
{
    for (struct ns_view_job *job = figures->jobs; job < figures->jobs + NS_VIEW_JOBS; job++) {
        stop(job, NULL);
        ns_output_release(&job->rows);
        ns_output_release(&job->warnings);
    }
}

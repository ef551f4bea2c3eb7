#include "filter/filter.h"

#include <math.h>

#include "trace/writer.h"

#define OUTSIDE_RUNS (NS_BIT(NS_EV_ROW) | NS_BIT(NS_EV_ERROR))
#define PACKETS_AND_VARS (NS_ALL_STEPS | NS_BIT(NS_EV_VAR))
#define FRAME (NS_BIT(NS_EV_BEGIN) | NS_BIT(NS_EV_END) | NS_BIT(NS_EV_ERROR))

struct job {
    struct ns_trace_handler handler;
    const struct ns_filter_options *options;
    struct ns_converter converter;
    const struct ns_run *run;
    int64_t passed;
};

/* Totals count every packet of the run, so they stay true only if whole flows or links are kept. */
static unsigned untrue_totals(const struct ns_effect *effect)
{
    bool only_totals = !(effect->kinds & NS_ALL_STEPS) && !(effect->narrowed & NS_BIT(NS_BY_TIME));

    if (only_totals)
        return 0;
    return (effect->narrowed & ~NS_BIT(NS_BY_FLOW) ? NS_BIT(NS_EV_FLOW) : 0) |
           (effect->narrowed & ~NS_BIT(NS_BY_PLACE) ? NS_BIT(NS_EV_LINK) | NS_BIT(NS_EV_RADIO) : 0);
}

static struct ns_value narrowing_list(unsigned narrowed, struct ns_value items[NS_NARROWINGS])
{
    struct ns_value list = {.type = NS_LIST, .key = "narrowed", .items = items};

    for (int narrowing = 0; narrowing < NS_NARROWINGS; narrowing++)
        if (narrowed >> narrowing & 1)
            items[list.count++] = NS_TEXT_AT(NULL, ns_narrowing_names[narrowing]);
    return list;
}

static void write_narrowed_begin(struct job *job, const struct ns_run *run,
                                 const struct ns_effect *effect)
{
    static const char *const ours[] = {"events", "filter",   "narrowed", "t_from",
                                       "t_to",   "excluded", NULL};
    const char *earlier = ns_value_text(run->begin, "filter");
    struct ns_value kept = ns_value_without(run->begin, ours, &job->converter.scratch);
    struct ns_value steps[NS_PACKET_STEPS], narrowings[NS_NARROWINGS];
    struct ns_values begin = {0};
    struct ns_output text = {0};

    if (earlier)
        ns_write_format(&text, "(%s) && (%s)", earlier, job->options->text);
    NS_EACH (item, &kept)
        NS_PUSH(begin.list, *item);
    NS_PUSH(begin.list, ns_steps_list(run->steps & effect->kinds, steps));
    NS_PUSH(begin.list, NS_TEXT_AT("filter", earlier ? ns_output_text(&text) : job->options->text));
    NS_PUSH(begin.list, narrowing_list(run->narrowed | effect->narrowed, narrowings));
    if (effect->t_from > 0)
        NS_PUSH(begin.list, NS_REAL_AT("t_from", effect->t_from));
    if (isfinite(effect->t_to))
        NS_PUSH(begin.list, NS_REAL_AT("t_to", effect->t_to));
    if (run->excluded || !(effect->kinds & ~FRAME))
        NS_PUSH(begin.list, NS_BOOL_AT("excluded", true));
    kept = ns_table_of(begin.list.items, begin.list.count);
    ns_convert_frame(&job->converter, &kept);
    free(begin.list.items);
    ns_output_release(&text);
}

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_expression *expression = job->options->expression;
    struct ns_effect effect =
        expression ? ns_expression_effect(expression, run) : (struct ns_effect){.kinds = ~0U};
    bool is_tabular = job->options->format >= NS_RECORDS_CSV || job->options->fields.list.count > 0;

    (void)err;
    job->run = run;
    handler->wanted = (effect.kinds & ~untrue_totals(&effect)) | OUTSIDE_RUNS | NS_WANTS_ACKS;
    /* Totals do not fit the columns of packets, so they come only when asked for by themselves. */
    if (is_tabular && effect.kinds & PACKETS_AND_VARS)
        handler->wanted &= ~(NS_BIT(NS_EV_BEGIN) - NS_BIT(NS_EV_FLOW));
    if (run->origin != NS_RUN_LOOSE && expression)
        write_narrowed_begin(job, run, &effect);
    else if (run->origin != NS_RUN_LOOSE)
        ns_convert_frame(&job->converter, run->begin);
    return 0;
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_expression *expression = job->options->expression;
    const struct ns_run *run = record->ev == NS_EV_ROW ? NULL : job->run;
    struct ns_output *out = job->converter.out;

    if (record->ev == NS_EV_ERROR) {
        const char *message = ns_value_text(record->table, "message");

        ns_convert_error(&job->converter, ns_has(record, NS_KEY_RUN) ? record->run : -1,
                         ns_has(record, NS_KEY_T) ? record->t : 0,
                         message ? message : "no message");
        return 0;
    }
    if (expression && !ns_expression_matches(expression, record, run))
        return 0;
    job->passed++;
    return out->error ? ns_output_flush(out, err) : ns_convert(&job->converter, record, run, err);
}

/* A cut run gets no `end`, so that the next program sees the cut too. */
static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    struct ns_converter *converter = &((struct job *)handler)->converter;

    (void)err;
    if (end)
        ns_convert_frame(converter, ns_record_table(end, &converter->scratch));
    else if (run->origin == NS_RUN_NS2 && run->state == NS_RUN_COMPLETE)
        ns_convert_frame(converter,
                         NS_TABLE_OF(NS_TEXT_AT("ev", "end"), NS_INT_AT("run", run->number),
                                     NS_REAL_AT("t", run->t_to)));
    return 0;
}

int ns_filter(const struct ns_filter_options *options, struct ns_output *out, struct ns_error *err)
{
    struct job job = {
        .handler = {~0U, on_begin, on_record, on_end, options->warner, options->complainer},
        .options = options,
        .converter = {.out = out, .format = options->format, .chosen = &options->fields},
    };
    int status = ns_read_trace(options->files, &job.handler, err);
    struct ns_error warning;
    char message[NS_ERROR_TEXT];

    if (status < 0)
        ns_convert_error(&job.converter, -1, 0, ns_error_relay(err, "nsfilter", message));
    if (status == NS_WHOLE && job.passed == 0 && options->expression) {
        ns_fail(&warning, "no record matches %.300s", options->text);
        ns_warn(&options->warner, &warning);
    }
    ns_converter_finish(&job.converter);
    return status;
}

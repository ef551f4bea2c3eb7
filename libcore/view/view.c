#include "view/view.h"

#include <inttypes.h>

#include "base/json.h"
#include "view/figures.h"
#include "view/html.h"
#include "view/network.h"
#include "view/payload.h"
#include "view/series.h"

enum { MOST_NOTICES = 6 };

#define EVERY_RECORD (~NS_BIT(NS_EV_ERROR))

struct viewer {
    struct ns_trace_handler handler;
    const struct ns_view_options *options;
    int64_t runs, first_run, last_run;
    enum { SEEKING, READING, READ, REFUSED } stage;

    /* The reader's is gone after a damaged line, but the figures then need it still. */
    struct ns_run run;
    struct ns_arena arena;
    double now;

    struct ns_view_window window;
    struct ns_view_names names;
    struct ns_view_events events;
    struct ns_view_network network;
    struct ns_view_series series;
    struct ns_view_figures figures;
    struct ns_output notices;
    int notice_count;
};

static void add_notice(struct viewer *viewer, const struct ns_error *notice)
{
    char text[NS_ERROR_TEXT];

    if (viewer->notice_count++ >= MOST_NOTICES)
        return;
    ns_write_text(&viewer->notices, viewer->notice_count > 1 ? "," : "");
    ns_json_write_text(&viewer->notices, ns_error_text(notice, text));
}

static void on_warning(void *context, const struct ns_error *warning)
{
    struct viewer *viewer = context;

    ns_warn(&viewer->options->warner, warning);
}

static void on_complaint(void *context, const struct ns_error *complaint)
{
    struct viewer *viewer = context;

    if (viewer->stage == READING || complaint->upstream)
        add_notice(viewer, complaint);
    ns_warn(&viewer->options->complainer, complaint);
}

static bool has_whole_queues(const struct ns_run *run)
{
    const unsigned steps = 1U << NS_ENQ | 1U << NS_DEQ,
                   harmless = 1U << NS_BY_TIME | 1U << NS_BY_SAMPLE;

    return (run->steps & steps) == steps && !(run->narrowed & ~harmless);
}

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct viewer *viewer = (struct viewer *)handler;
    const struct ns_view_options *options = viewer->options;

    (void)err;
    viewer->first_run = viewer->runs++ == 0 ? run->number : viewer->first_run;
    viewer->last_run = run->number;
    handler->wanted = NS_BIT(NS_EV_ROW);
    if (viewer->stage != SEEKING ||
        (options->run < 0 ? run->excluded : options->run != run->number))
        return 0;
    handler->wanted = EVERY_RECORD;
    viewer->stage = READING;
    viewer->run = *run;
    viewer->run.begin = ns_value_keep(run->begin, &viewer->arena);
    viewer->series.has_queues = has_whole_queues(run);
    viewer->series.origin = viewer->now = fmin(fmax(run->t_from, 0), 1e9);
    viewer->window = (struct ns_view_window){fmax(options->from, viewer->now), options->to, false};
    ns_view_figures_begin(&viewer->figures, &viewer->run);
    return 0;
}

/* The number of a packet's flow, or of a variable. */
static int32_t subject_of(struct viewer *viewer, const struct ns_record *record)
{
    if (record->ev < NS_EV_VAR)
        return ns_view_flow_of(&viewer->names, &viewer->run, record);
    if (record->ev > NS_EV_VAR || !ns_has(record, NS_KEY_NAME) || !ns_has(record, NS_KEY_VALUE) ||
        ns_view_is_energy(record))
        return NS_VIEW_NONE;
    return ns_view_variable(&viewer->names, record);
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct viewer *viewer = (struct viewer *)handler;

    if (record->ev == NS_EV_ROW) {
        ns_fail(err, "these are results, not a trace");
        return ns_hint(err, "leave nsstat out of the pipe, or draw its rows with nsplot");
    }

    ns_view_figures_take(&viewer->figures, record);
    if (record->is_context && record->ev < NS_EV_VAR)
        return 0; /* a filter keeps only some of a packet's events, which would never end */

    int32_t subject = subject_of(viewer, record);

    if (record->ev < NS_EV_VAR || subject != NS_VIEW_NONE)
        ns_view_events_take(&viewer->events, &viewer->names, record, subject);
    if (!record->is_context) {
        viewer->now = fmax(viewer->now, record->t);
        ns_view_series_take(&viewer->series, record, subject);
    }
    if (ns_view_network_take(&viewer->network, record, err) == 0)
        return 0;
    viewer->stage = REFUSED;
    return -1;
}

/* The figures of a run that has failed are those of one that was cut off there. */
static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    struct viewer *viewer = (struct viewer *)handler;
    const struct ns_value *begin = viewer->run.begin;

    (void)err;
    handler->wanted = NS_BIT(NS_EV_ROW);
    if (viewer->stage != READING)
        return 0;
    viewer->stage = READ;
    viewer->run = *run;
    viewer->run.begin = begin;
    viewer->run.state = run->state == NS_RUN_COMPLETE ? NS_RUN_COMPLETE : NS_RUN_CUT;
    ns_view_figures_end(&viewer->figures, &viewer->run, end);
    return 0;
}

static void end_at_damage(struct viewer *viewer, const struct ns_error *damage)
{
    struct ns_run run = viewer->run;
    struct ns_error notice = *damage;

    ns_hint(&notice, "the page shows the run up to there");
    add_notice(viewer, &notice);
    run.state = NS_RUN_CUT;
    run.t_to = viewer->now;
    on_end(&viewer->handler, &run, NULL, &notice);
}

static int refuse_missing_run(const struct viewer *viewer, struct ns_error *err)
{
    if (viewer->runs == 0 || viewer->options->run < 0) {
        ns_fail(err, "the input has no run to show");
        return ns_hint(err,
                       "see whether the program that wrote it failed, or a filter kept nothing");
    }
    ns_fail(err, "the trace has no run %" PRId64, viewer->options->run);
    return ns_hint(err, "its first run is %" PRId64 ", and its last %" PRId64, viewer->first_run,
                   viewer->last_run);
}

static int check_window(const struct viewer *viewer, struct ns_error *err)
{
    bool is_chosen = viewer->options->from > 0 || isfinite(viewer->options->to);

    if (!is_chosen || viewer->window.from <= fmin(viewer->window.to, viewer->run.t_to))
        return 0;
    ns_fail(err, "the part to animate is outside the run, which is from %.15g to %.15g s",
            viewer->series.origin, viewer->run.t_to);
    return ns_hint(err, "choose --from and --to within it");
}

static void tell_of_choices(struct viewer *viewer)
{
    struct ns_error note;

    if (viewer->runs > 1 && viewer->options->run < 0) {
        ns_fail(&note, "the trace has %" PRId64 " runs, and the page shows run %" PRId64,
                viewer->runs, viewer->run.number);
        ns_hint(&note, "choose another with --run");
        on_warning(viewer, &note);
    }
    if (viewer->window.is_full) {
        ns_fail(&note, "the run has more than a page holds, so only %.6g to %.6g s is animated",
                viewer->window.from, viewer->window.to);
        ns_hint(
            &note,
            "choose another part with --from, or fewer records with nsrun --events or nsfilter");
        on_warning(viewer, &note);
    }
    if (!viewer->network.has_packets) {
        ns_fail(&note, "the run has no records of packets, so none are animated");
        ns_hint(&note, "see when its flows start, and which events are traced");
        on_warning(viewer, &note);
        add_notice(viewer, &note);
    }
}

static void write_page(struct viewer *viewer, struct ns_output *page)
{
    struct ns_output json = {0}, packed = {0};
    double end = fmax(viewer->run.t_to, viewer->series.origin);

    ns_write_text(&json, "{\"begin\":");
    ns_json_write(&json, viewer->run.begin);
    ns_json_write_members(
        &json, NS_TABLE_OF(NS_INT_AT("run", viewer->run.number), NS_INT_AT("runs", viewer->runs),
                           NS_BOOL_AT("hasQueues", viewer->series.has_queues),
                           NS_REAL_AT("start", viewer->series.origin), NS_REAL_AT("end", end),
                           NS_REAL_AT("from", viewer->window.from),
                           NS_REAL_AT("to", fmin(viewer->window.to, end))));
    ns_write_format(&json, ",\"notices\":[%s]", ns_output_text(&viewer->notices));
    ns_view_names_write(&viewer->names, &json);
    ns_view_network_write(&viewer->network, &json);
    ns_view_series_write(&viewer->series, &json);
    ns_view_figures_write(&viewer->figures, &json);
    ns_view_events_finish(&viewer->events);
    ns_view_pack(&json, &viewer->events, &packed);
    ns_view_write_html(&packed, page);
    ns_output_release(&json);
    ns_output_release(&packed);
}

static int finish(struct viewer *viewer, int status, struct ns_output *page, struct ns_error *err)
{
    struct ns_error unused;

    if (viewer->stage == READING)
        end_at_damage(viewer, err);
    if (viewer->stage != READ)
        return status < 0 ? -1 : refuse_missing_run(viewer, err);
    if (check_window(viewer, status < 0 ? &unused : err) < 0)
        return -1;
    tell_of_choices(viewer);
    write_page(viewer, page);
    return status;
}

int ns_view(const struct ns_view_options *options, struct ns_output *page, struct ns_error *err)
{
    struct viewer *viewer = NS_NEW(struct viewer);

    viewer->handler = (struct ns_trace_handler){NS_BIT(NS_EV_ROW),
                                                on_begin,
                                                on_record,
                                                on_end,
                                                {on_warning, viewer},
                                                {on_complaint, viewer},
                                                .wants_context = true,
                                                .skips_unknown_keys = true,
                                                .wants_styles = true};
    viewer->options = options;
    viewer->events.window = viewer->network.window = &viewer->window;

    int status = finish(viewer, ns_read_trace(options->files, &viewer->handler, err), page, err);

    ns_view_figures_release(&viewer->figures);
    ns_view_names_release(&viewer->names);
    ns_view_events_release(&viewer->events);
    ns_view_network_release(&viewer->network);
    ns_view_series_release(&viewer->series);
    ns_output_release(&viewer->notices);
    ns_arena_release(&viewer->arena);
    free(viewer);
    return status;
}

#include "plot/plot.h"

#include <math.h>

#include "plot/of_rows.h"
#include "plot/of_trace.h"
#include "plot/render.h"
#include "plot/xgraph.h"

enum { MOST_SERIES = 2000 };

struct job {
    struct ns_trace_handler handler;
    const struct ns_plot_options *options;
    struct ns_rows rows;
    struct ns_arena arena;
    struct ns_trace_plot trace;
};

static int on_begin(struct ns_trace_handler *handler, const struct ns_run *run,
                    struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_plot_options *options = job->options;

    if ((options->kind && options->kind->draw_rows) || options->x || options->by) {
        ns_fail(err, "this is a trace, and --x, --by, lines and bars are for results");
        return ns_hint(err, "put it through nsstat first");
    }
    handler->wanted = NS_BIT(NS_EV_ROW) | NS_WANTS_ACKS | ns_trace_plot_begin(&job->trace, run);
    return 0;
}

static int on_record(struct ns_trace_handler *handler, const struct ns_record *record,
                     struct ns_error *err)
{
    struct job *job = (struct job *)handler;
    const struct ns_plot_kind *kind = job->options->kind;

    if (record->ev != NS_EV_ROW)
        return ns_trace_plot_take(&job->trace, record, err);
    if ((kind && !kind->draw_rows) || job->options->run >= 0) {
        ns_fail(err, "these are results, and --run and this --kind are for a trace");
        return ns_hint(err, "leave nsstat out of the pipe");
    }
    NS_PUSH(job->rows.list, ns_value_keep(record->table, &job->arena));
    return 0;
}

static int on_end(struct ns_trace_handler *handler, const struct ns_run *run,
                  const struct ns_record *end, struct ns_error *err)
{
    (void)end;
    (void)err;
    ns_trace_plot_end(&((struct job *)handler)->trace, run);
    return 0;
}

/* Turns what a logarithmic axis cannot show into gaps. Returns the points that are left. */
static size_t apply_axes(struct ns_figure *figure, struct ns_series *series, bool log_y,
                         size_t *hidden)
{
    size_t left = 0;

    for (size_t i = 0; i < series->points.count; i++) {
        struct ns_point *point = &series->points.items[i];

        if ((figure->x.log && point->x <= 0) || (log_y && point->y <= 0)) {
            point->y = NAN;
            ++*hidden;
        }
        left += !isnan(point->x) && !isnan(point->y);
    }
    return left;
}

/* Takes out the series that have nothing to show, and then the panels, of which it names one.
 * Returns how many points the logarithmic axes hide. */
static size_t prune(struct ns_figure *figure, bool log_y, const char **empty_panel)
{
    size_t hidden = 0, panels = 0;

    for (size_t i = 0; i < figure->panels.count; i++) {
        struct ns_panel *panel = figure->panels.items[i];
        size_t kept = 0;

        panel->y.log |= log_y;
        for (size_t j = 0; j < panel->series.count; j++) {
            if (apply_axes(figure, panel->series.items[j], panel->y.log, &hidden) > 0)
                panel->series.items[kept++] = panel->series.items[j];
            else
                free(panel->series.items[j]->points.items);
        }
        panel->series.count = kept;
        if (kept > 0) {
            figure->panels.items[panels++] = panel;
        } else {
            *empty_panel = panel->y.label;
            free(panel->series.items);
        }
    }
    figure->panels.count = panels;
    return hidden;
}

static int check_size(const struct ns_figure *figure, const struct ns_plot_options *options,
                      struct ns_error *err)
{
    for (size_t i = 0; i < figure->panels.count; i++) {
        size_t series = figure->panels.items[i]->series.count;

        if (series <= NS_LONGEST_LEGEND)
            continue;
        ns_fail(err, "%zu series are too many %s", series,
                series > MOST_SERIES ? "to draw" : "for a legend");
        ns_hint(err, options->is_xgraph
                         ? "each blank line begins a new data set"
                         : "sum them with nsstat --by all, or choose among them with nsfilter");
        if (series > MOST_SERIES)
            return -1;
        ns_warn(&options->warner, err);
    }
    if (figure->panels.count <= NS_MOST_PANELS)
        return 0;
    ns_fail(err, "%zu panels are too many to draw", figure->panels.count);
    return ns_hint(err, "choose up to %d with --y", NS_MOST_PANELS);
}

static int apply_options(struct ns_figure *figure, const struct ns_plot_options *options,
                         struct ns_error *err)
{
    if ((options->log_x && figure->categories.count > 0) ||
        ((options->log_x || options->log_y) && (figure->is_map || figure->is_field)))
        return ns_fail(err, "that axis has no numbers, so it cannot be logarithmic");
    figure->x.log |= options->log_x;

    const char *empty_panel = NULL;
    size_t hidden = prune(figure, options->log_y, &empty_panel);

    if (figure->panels.count == 0) {
        ns_fail(err, "there is nothing to draw");
        return ns_hint(err,
                       hidden ? "a logarithmic axis needs values above 0" : "every value is null");
    }
    if (hidden > 0) {
        ns_fail(err, "the logarithmic axis leaves out %zu value%s of 0 or less", hidden,
                hidden == 1 ? "" : "s");
        ns_warn(&options->warner, err);
    }
    if (empty_panel && hidden == 0) {
        ns_fail(err, "'%.80s' gets no panel, since every value is null", empty_panel);
        ns_warn(&options->warner, err);
    }
    figure->title = options->title ? options->title : figure->title;
    figure->x.label = options->x_label ? options->x_label : figure->x.label;
    figure->panels.items[0]->y.label =
        options->y_label ? options->y_label : figure->panels.items[0]->y.label;
    return check_size(figure, options, err);
}

static int make_figure(struct job *job, struct ns_figure *figure, struct ns_error *err)
{
    const struct ns_plot_options *options = job->options;

    if (options->is_xgraph)
        return ns_figure_of_xgraph(figure, options, err);
    if (job->rows.list.count == 0)
        return ns_trace_plot_finish(&job->trace, figure, err);
    return options->kind ? options->kind->draw_rows(figure, &job->rows, options, err)
                         : ns_figure_of_rows(figure, &job->rows, options, NS_AS_SUITS, err);
}

static int draw(struct job *job, bool is_whole, struct ns_output *out, struct ns_error *err)
{
    const struct ns_plot_options *options = job->options;
    struct ns_figure figure = {0};
    int status = make_figure(job, &figure, err);

    if (status == 0 && !is_whole)
        figure.title = ns_figure_text(&figure, "%.400s \u2013 incomplete", figure.title);
    if (status == 0)
        status = apply_options(&figure, options, err);
    if (status == 0 && options->script)
        ns_write_gnuplot(out, &figure, options->canvas);
    else if (status == 0)
        status = ns_render(&figure, options->canvas, out, err);
    ns_figure_release(&figure);
    return status;
}

int ns_plot(const struct ns_plot_options *options, struct ns_output *out, struct ns_error *err)
{
    struct job job = {
        .handler = {NS_BIT(NS_EV_ROW), on_begin, on_record, on_end, .warner = options->warner,
                    .complainer = options->complainer, .skips_unknown_keys = true},
        .options = options,
        .trace = {.options = options},
    };

    if (options->is_xgraph)
        return draw(&job, true, out, err) < 0 ? -1 : NS_WHOLE;

    int status = ns_read_trace(options->files, &job.handler, err);
    bool has_nothing = job.rows.list.count == 0 && job.trace.runs.count == 0;

    if (status >= 0 && !(status == NS_FAILED_UPSTREAM && has_nothing)) {
        if (draw(&job, status == NS_WHOLE, out, err) < 0) {
            status = -1;
        } else if (status == NS_FAILED_UPSTREAM) {
            ns_fail(err, "the picture lacks what has failed");
            ns_warn(&options->warner, err);
        }
    }
    ns_trace_plot_release(&job.trace);
    free(job.rows.list.items);
    ns_arena_release(&job.arena);
    return status;
}

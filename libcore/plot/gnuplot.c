#include "plot/gnuplot.h"

#include <math.h>

#include "base/json.h"
#include "stats/results.h"

const char *const ns_picture_format_names[] = {"png", "svg", "pdf", "text", NULL};

/* The palette of Okabe and Ito, which the colour-blind can tell apart; grey replaces its yellow. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000", "#999999"};
static const int marks[] = {7, 5, 9, 13, 11, 15, 3, 1},
                 hollow_marks[] = {6, 4, 8, 12, 10, 14, 2, 1};

enum { LONGEST_TIC = 28 };

struct script {
    struct ns_output *out;
    const struct ns_figure *figure;
    bool is_text;
    struct ns_scale x;
};

struct range {
    double min, max;
};

/* Between single quotes gnuplot substitutes nothing, but it misreads some apostrophes, doubled or
 * not. Between double quotes it runs what is in backticks, so there such signs are in octal. */
static void write_string(struct ns_output *out, const char *bytes)
{
    bool is_plain = true;

    for (const char *at = bytes; *at; at++)
        is_plain &= *at != '\'' && (unsigned char)*at >= ' ';
    if (is_plain) {
        ns_write_format(out, "'%s'", bytes);
        return;
    }
    ns_write_char(out, '"');
    for (; *bytes; bytes++) {
        if ((unsigned char)*bytes < ' ' || strchr("\"'`\\@#", *bytes))
            ns_write_format(out, "\\0%03o",
                            (unsigned)*bytes); /* after a 0, gnuplot takes 3 digits */
        else
            ns_write_char(out, *bytes);
    }
    ns_write_char(out, '"');
}

/* In the label of a tic, gnuplot expands a percent sign; and a long one is shortened. */
static void write_quoted(struct ns_output *out, const char *text, bool is_tic)
{
    struct ns_output shown = {0};

    for (size_t length, letters = 0; *text; text += length ? length : 1) {
        length = ns_utf8_length(text);
        if (is_tic && ++letters > LONGEST_TIC) {
            ns_write_text(&shown, "\u2026");
            break;
        }
        if (length == 0 || (unsigned char)*text < ' ')
            ns_write_char(&shown, length ? ' ' : '?');
        else if (*text == '%' && is_tic)
            ns_write_text(&shown, "%%");
        else
            ns_write(&shown, text, length);
    }
    write_string(out, ns_output_text(&shown));
    ns_output_release(&shown);
}

static void write_setting(struct ns_output *out, const char *setting, const char *text,
                          const char *rest)
{
    ns_write_format(out, "set %s ", setting);
    write_quoted(out, text, false);
    ns_write_format(out, "%s\n", rest);
}

static void widen(struct range *range, double value, const struct ns_axis *axis)
{
    if (!axis->log || value > 0)
        *range = (struct range){fmin(range->min, value), fmax(range->max, value)};
}

static void measure(const struct ns_figure *figure, const struct ns_panel *panel, struct range *x,
                    struct range *y)
{
    for (size_t i = 0; i < panel->series.count; i++) {
        const struct ns_series *series = panel->series.items[i];

        for (size_t j = 0; j < series->points.count; j++) {
            struct ns_point point = series->points.items[j];

            widen(x, point.x, &figure->x);
            widen(y, point.y, &panel->y);
            if (series->style < NS_EDGES)
                widen(y, point.y + point.extra, &panel->y);
        }
    }
}

static struct ns_scale scale_of(struct range range, const struct ns_axis *axis)
{
    return ns_scale_for(axis->log ? sqrt(range.min * range.max) * 3
                                  : fmax(fabs(range.min), fabs(range.max)) / 1.5,
                        axis->unit ? axis->unit : "");
}

static void write_axis(const struct script *script, char name, const struct ns_axis *axis,
                       const struct ns_scale *scale)
{
    struct ns_output label = {0};
    char setting[] = "?label";

    setting[0] = name;
    ns_write_text(&label, axis->label ? axis->label : "");
    if (scale->unit[0])
        ns_write_format(&label, " (%s)", scale->unit);
    /* A text plot cannot turn a label on its side. */
    write_setting(script->out, script->is_text && name == 'y' ? "x2label" : setting,
                  ns_output_text(&label), "");
    ns_write_format(script->out, "%sset logscale %c\n", axis->log ? "" : "un", name);
    ns_output_release(&label);
}

/* gnuplot labels only the powers of ten, which are too few on a short logarithmic axis. */
static void write_log_tics(struct ns_output *out, char name, struct range range)
{
    ns_write_format(out, "set %ctics autofreq\n", name);
    for (int power = (int)floor(log10(range.min));
         range.max < range.min * 1000 && power <= log10(range.max); power++)
        ns_write_format(out, "set %ctics add ('%g' %g, '%g' %g)\n", name, 2 * pow(10, power),
                        2 * pow(10, power), 5 * pow(10, power), 5 * pow(10, power));
}

static void write_range(struct ns_output *out, char name, struct range range, double factor,
                        bool log)
{
    if (isnan(range.min))
        range = (struct range){factor, factor};
    if (range.min == range.max) {
        range.max = range.max > 0 ? range.max * 2 : factor;
        range.min = log ? range.min / 2 : fmin(range.min, 0);
    }
    ns_write_format(out, "set %crange [%.12g:%.12g]\n", name, range.min / factor,
                    range.max / factor);
    if (log)
        write_log_tics(out, name, (struct range){range.min / factor, range.max / factor});
}

static struct range padded(struct range range, double part, bool log)
{
    double margin = (range.max - range.min) * part, ratio = pow(range.max / range.min, part);

    if (log)
        return (struct range){range.min / ratio, range.max * ratio};
    return (struct range){range.min >= 0 && range.min < margin ? 0 : range.min - margin,
                          range.max + margin};
}

/* A limit that the axis cannot show, or that leaves nothing of the range, is not applied. */
static struct range limited(struct range range, const struct ns_axis *axis)
{
    struct range chosen = range;

    if (axis->min.is_set && (!axis->log || axis->min.value > 0))
        chosen.min = axis->min.value;
    if (axis->max.is_set && (!axis->log || axis->max.value > 0))
        chosen.max = axis->max.value;
    return chosen.min < chosen.max ? chosen : range;
}

static double bar_step_of(const struct ns_figure *figure)
{
    return figure->categories.count > 0 ? 1 : figure->bar_step;
}

/* The part of the x axis that is left free at each end. */
static double margin_of(const struct ns_figure *figure, enum ns_style style)
{
    if (figure->is_map || figure->is_field)
        return figure->is_map ? 0.08 : 0.03;
    return style == NS_MARKED_LINE || style == NS_MARKS || (style == NS_BARS && figure->x.log)
               ? 0.04
               : 0;
}

static bool has_whole_x(const struct ns_series *series)
{
    for (size_t i = 0; i < series->points.count; i++)
        if (series->points.items[i].x != floor(series->points.items[i].x))
            return false;
    return true;
}

static void write_x_range(const struct script *script, struct range x)
{
    const struct ns_figure *figure = script->figure;
    size_t categories = figure->categories.count, every = categories / 40 + 1, letters = 0;
    const struct ns_series *first = figure->panels.items[0]->series.items[0];
    enum ns_style style = first->style;

    if (categories == 0) {
        if (style == NS_MARKED_LINE && script->x.factor == 1 && !figure->x.log &&
            x.max - x.min < 8 && has_whole_x(first))
            ns_write_text(script->out, "set xtics 1\n");
        if (style != NS_MARKED_LINE && !figure->x.log && x.min > 0 && x.min < x.max / 10)
            x.min = 0;
        if (style == NS_BARS && !figure->x.log)
            x = (struct range){x.min - 0.6 * figure->bar_step, x.max + 0.6 * figure->bar_step};
        x = padded(x, margin_of(figure, style), figure->x.log);
        write_range(script->out, 'x', limited(x, &figure->x), script->x.factor, figure->x.log);
        return;
    }
    ns_write_format(script->out, "set xrange [-0.6:%g]\nset xtics scale 0 (",
                    (double)categories - 0.4);
    for (size_t i = 0; i < categories; i += every) {
        const char *label = figure->categories.items[i];

        write_quoted(script->out, label, true);
        ns_write_format(script->out, " %zu%s", i, i + every < categories ? ", " : ")\n");
        letters += strnlen(label, LONGEST_TIC) + 2;
    }
    if (letters > 70 && !script->is_text)
        ns_write_text(script->out, "set xtics rotate by 30 right\n");
}

static bool has_extras(const struct ns_series *series)
{
    for (size_t i = 0; i < series->points.count; i++)
        if (!isnan(series->points.items[i].extra))
            return true;
    return false;
}

static bool is_shown(const struct ns_series *series, size_t index)
{
    return index < series->points.count && !isnan(series->points.items[index].x) &&
           !isnan(series->points.items[index].y);
}

/* A line cannot show a point that has a gap on each side. */
static bool is_alone(const struct ns_series *series, size_t index)
{
    return series->style == NS_CURVE && is_shown(series, index) && !is_shown(series, index - 1) &&
           !is_shown(series, index + 1);
}

static bool has_lone_points(const struct ns_series *series)
{
    for (size_t i = 0; i < series->points.count; i++)
        if (is_alone(series, i))
            return true;
    return false;
}

static void write_data(const struct script *script, const struct ns_series *series, size_t id,
                       double shift, double factor)
{
    ns_write_format(script->out, "$data%zu << END\n", id);
    for (size_t i = 0; i < series->points.count; i++) {
        struct ns_point point = series->points.items[i];

        if (is_shown(series, i))
            ns_write_format(script->out, "%.12g %.9g %.9g", point.x / script->x.factor + shift,
                            point.y / factor, isnan(point.extra) ? 0 : point.extra / factor);
        ns_write_text(script->out,
                      (series->style == NS_EDGES || series->style == NS_TREE) && i % 2 == 1 ? "\n\n"
                                                                                            : "\n");
    }
    ns_write_text(script->out, "END\n");
    if (series->style == NS_LANS)
        ns_write_text(script->out, "set style textbox opaque\n");
    if (!has_lone_points(series))
        return;
    ns_write_format(script->out, "$alone%zu << END\n", id);
    for (size_t i = 0; i < series->points.count; i++)
        if (is_alone(series, i))
            ns_write_format(script->out, "%.12g %.9g\n",
                            series->points.items[i].x / script->x.factor,
                            series->points.items[i].y / factor);
    ns_write_text(script->out, "END\n");
}

static void write_main_plot(const struct script *script, const struct ns_series *series,
                            double bar_width)
{
    struct ns_output *out = script->out;
    size_t colour = series->colour % NS_COUNT_OF(colours),
           dash = series->dash + series->colour / NS_COUNT_OF(colours);
    int mark = (dash % 2 ? hollow_marks : marks)[colour];

    if (script->is_text && series->style < NS_BARS) {
        ns_write_format(out, "using 1:2 with %s",
                        series->style == NS_MARKED_LINE ? "linespoints"
                        : series->style <= NS_STEPS     ? "lines"
                                                        : "points");
        return;
    }
    if (series->style == NS_MARKED_LINE)
        ns_write_format(out, "using 1:2 with linespoints lw 2 dt %zu pt %d ps 0.9", dash % 5 + 1,
                        mark);
    else if (series->style <= NS_STEPS)
        ns_write_format(out, "using 1:2 with %s lw 1.5 dt %zu",
                        series->style == NS_STEPS ? "steps" : "lines", dash % 5 + 1);
    else if (series->style == NS_MARKS)
        ns_write_format(out, "using 1:2 with points pt %d ps 0.7", mark);
    else if (series->style <= NS_CROSSES)
        ns_write_format(out, "using 1:2 with points %s",
                        series->style == NS_DOTS ? "pt 7 ps 0.3" : "pt 2 ps 1.3 lw 2");
    else
        ns_write_format(out, "using 1:2:(%g) with boxes fs solid %g", bar_width,
                        dash % 2 ? 0.35 : 0.85);
    ns_write_format(out, " lc rgb '%s'", colours[colour]);
}

static void write_map_plot(const struct script *script, const struct ns_series *series, size_t id)
{
    bool is_small = series->points.count <= 120;

    if (series->style == NS_EDGES && has_extras(series) && !script->is_text)
        ns_write_format(script->out, "using 1:2:($3*100) with lines lw %d lc palette",
                        is_small ? 4 : 2);
    else if (series->style == NS_TREE)
        ns_write_format(script->out, "using 1:2 with lines lw %d lc rgb '#80%s'", is_small ? 16 : 6,
                        colours[series->colour % NS_COUNT_OF(colours)] + 1);
    else if (series->style == NS_SOURCES || series->style == NS_MEMBERS)
        ns_write_format(script->out, "using 1:2 with points pt %d ps %g lc rgb '%s'",
                        series->style == NS_SOURCES ? 5 : 7, is_small ? 4.2 : 1.2,
                        colours[series->style == NS_SOURCES ? 0 : 2]);
    else if (series->style == NS_TRACKS)
        ns_write_format(script->out, "using 1:2 with lines lw 1.5 lc rgb '%s'", colours[1]);
    else if (series->style == NS_EDGES && script->figure->is_field)
        ns_write_text(script->out, "using 1:2 with lines lw 0.7 lc rgb '#9ecae1'");
    else if (series->style == NS_EDGES)
        ns_write_text(script->out, "using 1:2 with lines lw 2 lc rgb '#999999'");
    else if (series->style == NS_LANS)
        ns_write_format(script->out, "using 1:2:(sprintf('LAN %%d', $3)) with labels%s",
                        script->is_text ? "" : " boxed font ',9'");
    else if (script->is_text)
        ns_write_text(script->out, "using 1:2:(sprintf('[%d]', $3)) with labels");
    else if (!is_small)
        ns_write_text(script->out, "using 1:2 with points pt 7 ps 0.5 lc rgb 'black'");
    else
        ns_write_format(
            script->out,
            "using 1:2 with points pt 7 ps 3 lc rgb 'white' notitle, $data%zu using 1:2 with "
            "points pt 6 ps 3 lc rgb "
            "'black' notitle, $data%zu using 1:2:(sprintf('%%d', $3)) with labels font ',9'",
            id, id);
}

static void write_series(const struct script *script, const struct ns_series *series, size_t id,
                         double bar_width)
{
    struct ns_output *out = script->out;
    const char *colour = colours[series->colour % NS_COUNT_OF(colours)];
    bool has_errors = !script->is_text && series->style < NS_EDGES && has_extras(series);

    if (has_errors && series->style == NS_CURVE)
        ns_write_format(out,
                        "$data%zu using 1:($2-$3):($2+$3) with filledcurves fs transparent solid "
                        "0.2 noborder lc rgb '%s' notitle, ",
                        id, colour);
    ns_write_format(out, "$data%zu ", id);
    if (series->style >= NS_EDGES)
        write_map_plot(script, series, id);
    else
        write_main_plot(script, series, bar_width);
    ns_write_text(out, " title ");
    write_quoted(out, series->label ? series->label : "", false);
    if (has_lone_points(series))
        ns_write_format(out, ", $alone%zu using 1:2 with points pt 7 ps 0.5 lc rgb '%s' notitle",
                        id, colour);
    if (has_errors && series->style != NS_CURVE)
        ns_write_format(
            out, ", $data%zu using 1:2:3 with yerrorbars pt -1 lw 1.2 dt 1 lc rgb '%s' notitle", id,
            series->style == NS_BARS ? "black" : colour);
}

/* Returns the number of the next block of data. */
static size_t write_panel(const struct script *script, const struct ns_panel *panel,
                          size_t first_id)
{
    struct range x = {NAN, NAN}, y = {NAN, NAN};
    size_t count = panel->series.count;
    double step = bar_step_of(script->figure), bar_width = 0.8 * step / (double)count;

    measure(script->figure, panel, &x, &y);

    struct ns_scale scale = scale_of(y, &panel->y);
    enum ns_style style = panel->series.items[0]->style;

    if (!panel->y.log && style < NS_EDGES && style != NS_DOTS)
        y.min = fmin(y.min, 0);
    y = padded(y, script->figure->is_map ? 0.08 : 0.05, panel->y.log);
    for (size_t i = 0; i < count; i++)
        write_data(script, panel->series.items[i], first_id + i,
                   style == NS_BARS ? ((double)i + 0.5) * bar_width - 0.4 * step : 0, scale.factor);
    write_axis(script, 'y', &panel->y, &scale);
    write_range(script->out, 'y', limited(y, &panel->y), scale.factor, panel->y.log);
    if (style >= NS_TREE) /* whose marks are large */
        ns_write_text(script->out, "set key below horizontal Left reverse spacing 1.8\n");
    ns_write_format(script->out, "set key %s\nplot ", count <= NS_LONGEST_LEGEND ? "on" : "off");
    for (size_t i = 0; i < count; i++) {
        write_series(script, panel->series.items[i], first_id + i, bar_width);
        ns_write_text(script->out, i + 1 < count ? ", \\\n     " : "\n");
    }
    return first_id + count;
}

static size_t legend_width(const struct ns_figure *figure)
{
    size_t width = 0;

    for (size_t i = 0; i < figure->panels.count; i++) {
        const struct ns_panel *panel = figure->panels.items[i];

        for (size_t j = 0; panel->series.count <= NS_LONGEST_LEGEND && j < panel->series.count; j++)
            if (panel->series.items[j]->label && strlen(panel->series.items[j]->label) > width)
                width = strlen(panel->series.items[j]->label);
    }
    return width > 60 ? 60 : width;
}

/* gnuplot cuts a legend that is higher than its panel. */
static double default_height(const struct ns_figure *figure)
{
    double panels = (double)figure->panels.count, height = 240 + 260 * panels;

    for (size_t i = 0; i < figure->panels.count; i++) {
        size_t lines = figure->panels.items[i]->series.count;

        if (lines <= NS_LONGEST_LEGEND)
            height = fmax(height, panels * (130 + 22 * (double)lines));
    }
    return height;
}

static void write_terminal(const struct script *script, struct ns_canvas canvas)
{
    struct ns_output *out = script->out;
    double panels = (double)script->figure->panels.count,
           legend = (double)legend_width(script->figure);
    double width = canvas.width > 0 ? canvas.width : 760 + 8 * legend,
           height = canvas.height > 0 ? canvas.height : default_height(script->figure);

    ns_write_text(out, "set encoding utf8\n");
    if (canvas.format == NS_PICTURE_TEXT)
        ns_write_format(out, "set terminal dumb nofeed noenhanced size %.0f,%.0f\n",
                        canvas.width > 0 ? canvas.width : 80,
                        canvas.height > 0 ? canvas.height : 8 + 18 * panels);
    else if (canvas.format == NS_PICTURE_PDF)
        ns_write_format(out, "set terminal pdfcairo noenhanced size %.2fin,%.2fin font 'sans,11'\n",
                        width / 150, height / 150);
    else
        ns_write_format(
            out, "set terminal %s noenhanced size %.0f,%.0f font 'sans,%d' background 'white'\n",
            canvas.format == NS_PICTURE_PNG ? "pngcairo" : "svg", width, height,
            canvas.format == NS_PICTURE_PNG ? 11 : 14);
    if (canvas.path) { /* a name that began with | would be a command */
        ns_write_format(out, "set output '%s'.", canvas.path[0] == '/' ? "" : "./");
        write_string(out, canvas.path);
        ns_write_char(out, '\n');
    }
}

static void write_frame(const struct script *script)
{
    const struct ns_figure *figure = script->figure;
    size_t legend = legend_width(figure);

    ns_write_text(script->out, "set border 3\nset tics out nomirror\nset pointintervalbox 0.001\n");
    if (figure->is_map)
        ns_write_text(script->out, "unset border\nunset xtics\nunset ytics\nset cbrange "
                                   "[0:100]\nset cblabel 'Utilisation (%)'\n"
                                   "set palette defined (0 '#c6dbef', 1 '#4292c6', 2 '#08306b')\n");
    else if (script->is_text)
        ns_write_text(script->out, "set key below Left reverse\n");
    else
        ns_write_format(
            script->out,
            "set grid %sytics lt 1 lw 0.6 lc rgb '#dddddd'\nset lmargin 10\nset rmargin %zu\n"
            "set key at graph 1.02,1 left top Left reverse samplen 3 spacing 1.15 maxcols 1\n",
            figure->categories.count ? "" : "xtics ", legend ? legend * 9 / 10 + 9 : 3);
    for (size_t i = 0; i < figure->captions.count; i++) {
        ns_write_format(script->out,
                        "set style textbox opaque noborder\nset label %zu at %.9g,%.9g ", i + 1,
                        figure->captions.items[i].x, figure->captions.items[i].y);
        write_quoted(script->out, figure->captions.items[i].text, false);
        ns_write_text(script->out, " center front boxed font ',8'\n");
    }
}

/* `shape` is the field's height over its width. */
static void fit_to_field(struct ns_canvas *canvas, double shape)
{
    double side = shape < 0.5 ? 1100 : 700;

    canvas->width = side + 290;
    canvas->height = 140 + fmin(fmax(side * shape, 100), 800);
}

void ns_write_gnuplot(struct ns_output *out, const struct ns_figure *figure,
                      struct ns_canvas canvas)
{
    struct script script = {
        .out = out, .figure = figure, .is_text = canvas.format == NS_PICTURE_TEXT};
    struct range x = {NAN, NAN}, y = {NAN, NAN};
    size_t panels = figure->panels.count, id = 0;

    for (size_t i = 0; i < panels; i++)
        measure(figure, figure->panels.items[i], &x, &y);
    script.x = scale_of(x, &figure->x);

    bool is_to_scale = figure->is_field && !script.is_text && y.max > y.min && x.max > x.min;

    if (is_to_scale && canvas.height == 0)
        fit_to_field(&canvas, (y.max - y.min) / (x.max - x.min));
    write_terminal(&script, canvas);
    ns_write_text(out, is_to_scale ? "set size ratio -1\n" : "");
    write_frame(&script);
    write_x_range(&script, x);
    write_axis(&script, 'x', &figure->x, &script.x);
    if (panels > 1)
        ns_write_format(out, "set multiplot layout %zu,1 ", panels);
    ns_write_text(out, panels > 1 ? "title " : "set title ");
    write_quoted(out, figure->title, false);
    ns_write_char(out, '\n');
    for (size_t i = 0; i < panels; i++)
        id = write_panel(&script, figure->panels.items[i], id);
    ns_write_text(out, panels > 1 ? "unset multiplot\nunset output\n" : "unset output\n");
}

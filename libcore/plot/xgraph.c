#include "plot/xgraph.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <strings.h>

#include "base/source.h"
#include "plot/xgraph_settings.h"

#define BLANKS " \t"

enum { MOST_POINTS = 5000000, MOST_SETS = 2000 };

/* Lines of a file that deserve a warning. Only the first is shown. */
struct slips {
    int64_t count;
    struct ns_error first;
};

struct reader {
    struct ns_figure *figure;
    struct ns_panel *panel;
    const struct ns_warner *warner;
    struct ns_xgraph_settings settings;
    size_t points;

    /* Of the present file */
    struct ns_where where; /* of the present line */
    struct ns_series *set; /* NULL until the data set has a point */
    const char *name;      /* for that */
    struct slips unread, undrawn, wide;
};

static void note(const struct reader *reader, struct slips *slips, const struct ns_error *slip)
{
    if (slips->count++ > 0)
        return;
    slips->first = *slip;
    ns_locate(&slips->first, reader->where);
}

static void warn_of(const struct reader *reader, struct slips *slips, const char *outcome)
{
    struct ns_error warning = slips->first;

    if (slips->count == 0)
        return;
    if (slips->count == 1)
        ns_fail(&warning, "%.280s, so this line %s", slips->first.cause, outcome);
    else
        ns_fail(&warning, "%.280s, so this line %s (%" PRId64 " such lines in all)",
                slips->first.cause, outcome, slips->count);
    memcpy(warning.place, slips->first.place, sizeof warning.place);
    memcpy(warning.hint, slips->first.hint, sizeof warning.hint);
    ns_warn(reader->warner, &warning);
    slips->count = 0;
}

/* These two return where the next word begins, or NULL if theirs is not there. */
static const char *skip_word(const char *at, const char *word)
{
    size_t length = strlen(word);

    if (strncasecmp(at, word, length) != 0 || !isblank((unsigned char)at[length]))
        return NULL;
    return at + length + strspn(at + length, BLANKS);
}

static const char *read_number(const char *at, double *number)
{
    char *end;

    *number = strtod(at, &end);
    if (fabs(*number) < 1 / NS_LARGEST_VALUE)
        *number = 0;
    return end > at && (!*end || isblank((unsigned char)*end)) ? end + strspn(end, BLANKS) : NULL;
}

static int add_point(struct reader *reader, struct ns_point point, bool is_move,
                     struct ns_error *err)
{
    size_t sets = reader->panel->series.count;

    if (++reader->points > MOST_POINTS || (!reader->set && sets == MOST_SETS)) {
        ns_fail(err, "there are more than %d points, or %d data sets", MOST_POINTS, MOST_SETS);
        return ns_hint(err, "draw a part of them; each blank line begins a new data set");
    }
    if (!reader->set) {
        const char *label =
            reader->name ? reader->name : ns_figure_text(reader->figure, "Set %zu", sets);

        reader->set =
            ns_panel_add(reader->figure, reader->panel, (struct ns_series){label, .colour = sets});
        reader->name = NULL;
    } else if (is_move) {
        NS_PUSH(reader->set->points, (struct ns_point){NAN, NAN, NAN});
    }
    NS_PUSH(reader->set->points, point);
    return 0;
}

static void take_other_line(struct reader *reader, const char *line)
{
    struct ns_error slip;

    if (line[0] == '"') {
        *(reader->set ? &reader->set->label : &reader->name) = ns_xgraph_text(reader->figure, line);
    } else if (!strchr(line, ':')) {
        ns_fail(&slip, "'%.60s' is not a point", line);
        ns_hint(&slip, "write two numbers with a space between them, as in 1.5 20");
        note(reader, &reader->unread, &slip);
    } else if (ns_xgraph_set(&reader->settings, reader->figure, line, &slip) < 0) {
        note(reader, &reader->unread, &slip);
    }
}

static int take_line(struct reader *reader, const char *line, struct ns_error *err)
{
    const char *move = skip_word(line, "move"), *draw = skip_word(line, "draw");
    struct ns_point point = {.extra = NAN};
    const char *rest = read_number(move ? move : draw ? draw : line, &point.x);
    struct ns_error slip;

    if (!rest || !(rest = read_number(rest, &point.y))) {
        take_other_line(reader, line);
        return 0;
    }
    if (*rest && *rest != '#') {
        ns_fail(&slip, "a point has two columns");
        note(reader, &reader->wide, &slip);
    }
    if (!(fabs(point.x) <= NS_LARGEST_VALUE && fabs(point.y) <= NS_LARGEST_VALUE)) {
        ns_fail(&slip, "'%.60s' has a number that cannot be drawn", line);
        note(reader, &reader->undrawn, &slip);
        point.x = point.y = NAN;
    }
    return add_point(reader, point, move != NULL, err);
}

/* The input skips blank lines, but its numbers tell of them. */
static int read_file(struct reader *reader, struct ns_input *in, struct ns_error *err)
{
    struct ns_line line;
    int status;

    reader->set = NULL;
    reader->name = strcmp(in->where.file, "<stdin>") == 0
                       ? NULL
                       : ns_figure_text(reader->figure, "%s", in->where.file);
    for (int64_t last = 0; (status = ns_input_line(in, &line, err)) > 0; last = in->where.line) {
        reader->where = in->where;
        if (in->where.line > last + 1)
            reader->set = NULL;
        if (line.text[0] != '#' && take_line(reader, line.text, err) < 0)
            return ns_locate(err, in->where);
    }
    if (status == 0 && ns_source_was_cut(in->source)) {
        ns_fail(err, "the compressed data is cut off");
        return ns_locate(err, in->where);
    }
    warn_of(reader, &reader->unread, "is left out");
    warn_of(reader, &reader->undrawn, "leaves a gap");
    warn_of(reader, &reader->wide, "is drawn without its others");
    return status;
}

static int read_files(struct reader *reader, struct ns_files files, struct ns_error *err)
{
    int status;

    while ((status = ns_files_next(&files, err)) > 0 &&
           (status = read_file(reader, &files.in, err)) == 0)
        continue;
    if (status == 0 && reader->points == 0) {
        ns_fail(err, "there are no points to draw");
        status = ns_hint(err, "xgraph's files have two numbers on a line; for a trace, use nsplot "
                              "without --xgraph");
    }
    ns_files_close(&files);
    return status;
}

static enum ns_style style_of(const struct ns_xgraph_settings *settings)
{
    if (settings->bars)
        return NS_BARS;
    if (settings->no_lines)
        return settings->markers ? NS_MARKS : NS_DOTS;
    return settings->markers ? NS_MARKED_LINE : NS_CURVE;
}

/* A long line that only goes right is drawn from fewer points. */
static void thin(struct ns_series *series)
{
    struct ns_series thinned = {0};

    for (size_t i = 1; i < series->points.count; i++)
        if (!(series->points.items[i].x >= series->points.items[i - 1].x))
            return;
    for (size_t i = 0; i < series->points.count; i++)
        ns_series_append(&thinned, series->points.items[i]);
    free(series->points.items);
    series->points = thinned.points;
}

/* The least distance between neighbouring points of a set, or infinity. */
static double least_step(const struct ns_series *series)
{
    double least = INFINITY;

    for (size_t i = 1; i < series->points.count; i++) {
        double step = fabs(series->points.items[i].x - series->points.items[i - 1].x);

        least = step > 0 ? fmin(least, step) : least;
    }
    return least;
}

static int check_limits(const struct ns_axis *axis, char name, struct ns_error *err)
{
    if (axis->min.is_set && axis->max.is_set && axis->min.value >= axis->max.value) {
        ns_fail(err, "the %c axis cannot go from %g to %g", name, axis->min.value, axis->max.value);
        return ns_hint(err, "give the lower limit first");
    }
    return 0;
}

static void apply_settings(const struct reader *reader)
{
    const struct ns_xgraph_settings *settings = &reader->settings;
    struct ns_figure *figure = reader->figure;
    double step = INFINITY;

    figure->title = settings->title;
    figure->x = settings->x;
    reader->panel->y = settings->y;
    for (size_t i = 0; i < reader->panel->series.count; i++) {
        struct ns_series *series = reader->panel->series.items[i];

        series->style = style_of(settings);
        if (i < NS_NAMED_SETS && settings->names[i])
            series->label = settings->names[i];
        if (series->style == NS_CURVE && !settings->x.log && !settings->x.min.is_set &&
            !settings->x.max.is_set)
            thin(series);
        step = fmin(step, least_step(series));
    }
    figure->bar_step = settings->x.log ? 0 : isinf(step) ? 1 : step; /* 0 draws them as lines */
}

int ns_figure_of_xgraph(struct ns_figure *figure, const struct ns_plot_options *options,
                        struct ns_error *err)
{
    struct reader reader = {figure, ns_figure_panel(figure, "", ""), &options->warner,
                            .settings = {"", .x.label = "X", .y.label = "Y"}};

    if (read_files(&reader, options->files, err) < 0)
        return -1;
    for (size_t i = 0; i < options->settings.count; i++)
        if (ns_xgraph_set(&reader.settings, figure, options->settings.items[i], err) < 0)
            return -1;
    if (check_limits(&reader.settings.x, 'x', err) < 0 ||
        check_limits(&reader.settings.y, 'y', err) < 0)
        return -1;
    reader.settings.x.log |= options->log_x;
    apply_settings(&reader);
    return 0;
}

/* One way in which the rows differ becomes the x axis. All the others tell the series apart, so no
 * two rows are ever taken for one. */
#include "plot/of_rows.h"

#include <math.h>

#include "base/suggest.h"
#include "plot/dimensions.h"
#include "stats/printer.h"
#include "stats/results.h"

enum x_source { X_DIMENSION, X_FIGURE, X_TIME, X_DISTRIBUTION };

struct layout {
    struct ns_figure *figure;
    const struct ns_plot_options *options;
    const struct ns_value **rows;
    size_t count;
    struct ns_dimensions dimensions;
    enum x_source source;
    const char *x;                    /* the key along the x axis, or NULL */
    const struct ns_dimension *along; /* that varies within a series, or NULL */
    const struct ns_dimension *colour;
    bool bars;
    struct ns_map labels, dashes;
};

static bool has_figure(const struct ns_value *row, const char *key)
{
    return ns_column_value(row, (struct ns_column){key, false}) &&
           ns_result_key(key).role == NS_ROLE_FIGURE;
}

/* A summary has rows of flows, of links and of variables; a picture shows one kind. */
static size_t keep_one_kind(const struct ns_value **rows, size_t count, const char *y)
{
    size_t first = 0, kept = 0;

    while (y && first < count && !ns_value_find(rows[first], y))
        first++;

    enum ns_subject kind = ns_subject_of(rows[first < count ? first : 0]);

    for (size_t i = 0; i < count; i++)
        if (ns_subject_of(rows[i]) == kind)
            rows[kept++] = rows[i];
    return kept;
}

static int refuse_key(const struct layout *layout, const char *flag, const char *key,
                      struct ns_error *err)
{
    struct ns_column_list columns = ns_columns_of(layout->rows, layout->count);
    struct ns_suggestion suggestion = {.wrong = key};

    for (size_t i = 0; i < columns.list.count; i++) {
        struct ns_column column = columns.list.items[i];
        enum ns_role role = column.is_param ? NS_ROLE_SUBJECT : ns_result_key(column.key).role;

        if (!ns_is_interval_key(column.key) && ((role == NS_ROLE_FIGURE && flag[0] != 'b') ||
                                                (role == NS_ROLE_SUBJECT && flag[0] != 'y')))
            ns_suggest(&suggestion, column.key);
    }
    free(columns.list.items);
    ns_fail(err, "the rows have no '%.80s' for --%s", key, flag);
    return ns_suggestion_hint(&suggestion, err);
}

static const struct ns_dimension *find_dimension(const struct layout *layout, const char *key)
{
    const char *param = strncmp(key, "params.", 7) == 0 ? key + 7 : key;
    bool is_subject = strcmp(key, "link") == 0 ? ns_subject_of(layout->rows[0]) == NS_SUBJECT_LINK
                                               : ns_result_key(key).role == NS_ROLE_SUBJECT &&
                                                     ns_value_find(layout->rows[0], key);

    for (size_t i = 0; i < layout->dimensions.list.count; i++) {
        const struct ns_dimension *dimension = &layout->dimensions.list.items[i];

        if (dimension->kind == NS_DIMENSION_SUBJECT ? is_subject
                                                    : strcmp(dimension->key, param) == 0)
            return dimension;
    }
    return NULL;
}

/* The number that is swept most finely; else anything that varies; else the subject. */
static const struct ns_dimension *best_dimension(const struct layout *layout)
{
    const struct ns_dimension *dimensions = layout->dimensions.list.items;
    size_t best = 0, best_score = 0;

    for (size_t i = 0; i < layout->dimensions.list.count; i++) {
        bool is_free = !layout->colour || layout->colour->key != dimensions[i].key;
        size_t values = is_free ? dimensions[i].labels.count : 1;
        size_t score = values == 1                ? dimensions[i].kind == NS_DIMENSION_SUBJECT
                       : dimensions[i].is_numeric ? 2 + values
                                                  : 2;

        if (score > best_score) {
            best = i;
            best_score = score;
        }
    }
    return &dimensions[best];
}

static int choose_x(struct layout *layout, struct ns_error *err)
{
    const struct ns_value *first = layout->rows[0];
    const char *x = layout->options->x;

    if (ns_value_find(first, "cdf") || ns_value_find(first, "window")) {
        layout->source = ns_value_find(first, "cdf") ? X_DISTRIBUTION : X_TIME;
        if (layout->options->kind != NS_PLOT_BARS &&
            (!x || strcmp(x, "t") == 0 || has_figure(first, x)))
            return 0;
        ns_fail(err, "a series or a distribution is drawn as lines, and has its own x axis");
        return ns_hint(err, "leave out --x and --kind");
    }
    if (ns_value_find(first, "size_above") && layout->options->kind != NS_PLOT_BARS &&
        (!x || strcmp(x, "mean_size") == 0) && has_figure(first, "mean_size")) {
        layout->x = "mean_size";
        layout->source = X_FIGURE;
        layout->along = find_dimension(layout, "size_above");
        return 0;
    }
    layout->along = x ? find_dimension(layout, x) : NULL;
    if (x && !layout->along && !has_figure(first, x))
        return refuse_key(layout, "x", x, err);
    layout->source = x && !layout->along ? X_FIGURE : X_DIMENSION;
    if (!layout->along)
        layout->along = best_dimension(layout);
    layout->bars = layout->source == X_DIMENSION &&
                   (layout->options->kind == NS_PLOT_BARS ||
                    (!layout->along->is_numeric && layout->options->kind != NS_PLOT_LINES));
    return 0;
}

static const char *axis_label(const struct ns_value *row, const char *key, struct ns_figure *figure)
{
    const char *variable = ns_value_text(row, "variable"), *label = ns_result_key(key).label;

    return variable ? ns_figure_text(figure, "%s of %s", label, variable) : label;
}

static void label_x(const struct layout *layout, const char *y)
{
    struct ns_figure *figure = layout->figure;
    const struct ns_dimension *along = layout->along;
    const char *key = layout->source == X_FIGURE ? layout->x
                      : layout->source == X_TIME ? "t_from"
                                                 : y;

    if (layout->source != X_DIMENSION) {
        figure->x = (struct ns_axis){.label = ns_result_key(key).label,
                                     .unit = ns_result_unit(layout->rows[0], key),
                                     .log = strcmp(key, "mean_size") == 0};
        return;
    }
    figure->x =
        (struct ns_axis){.label = along->kind == NS_DIMENSION_NAME ? "" : along->key, .unit = ""};
    if (along->is_numeric && !layout->bars)
        figure->x.unit = along->unit;
    else
        for (size_t i = 0; i < along->labels.count; i++)
            NS_PUSH(figure->categories, along->labels.items[i]);
}

static struct ns_point point_of(const struct layout *layout, size_t index, const char *key)
{
    const struct ns_value *row = layout->rows[index], *interval = ns_result_interval(row, key);
    const struct ns_value *value = ns_column_value(row, (struct ns_column){key, false});
    struct ns_point point = {0, ns_is_number(value) ? ns_as_real(value) : NAN,
                             interval ? ns_as_real(interval) : NAN};

    if (layout->source == X_DISTRIBUTION)
        return (struct ns_point){point.y, ns_value_number(row, "cdf", NAN), NAN};
    if (layout->source == X_TIME)
        point.x = (ns_value_number(row, "t_from", NAN) + ns_value_number(row, "t_to", NAN)) / 2;
    else if (layout->source == X_FIGURE)
        point.x = ns_value_number(row, layout->x, NAN);
    else if (layout->figure->categories.count > 0)
        point.x = (double)layout->along->value_of[index];
    else
        point.x = ns_value_number(ns_value_find(row, "params"), layout->along->key, NAN);
    return point;
}

static size_t number_of(struct ns_map *map, struct ns_output *text)
{
    size_t *number =
        ns_map_obtain(map, ns_output_text(text), strlen(ns_output_text(text)), sizeof *number);

    *number = *number ? *number : map->values.count;
    return *number - 1;
}

/* One dimension picks the colour, and the rest the dashes. */
static struct ns_series style_series(struct layout *layout, size_t row)
{
    static const enum ns_style styles[] = {[X_DIMENSION] = NS_MARKED_LINE,
                                           [X_FIGURE] = NS_MARKED_LINE,
                                           [X_TIME] = NS_CURVE,
                                           [X_DISTRIBUTION] = NS_CURVE};
    struct ns_series series = {.style = layout->bars ? NS_BARS : styles[layout->source]};
    const struct ns_dimension *colour = layout->colour;
    struct ns_output label = {0}, rest = {0};

    for (size_t i = 0; i < layout->dimensions.list.count; i++) {
        const struct ns_dimension *dimension = &layout->dimensions.list.items[i];
        bool varies = dimension->labels.count > 1;

        if (dimension == layout->along ||
            (!varies && (dimension->kind != NS_DIMENSION_SUBJECT || colour)))
            continue;
        ns_dimension_describe(dimension, row, &label);
        if (!colour && varies)
            colour = dimension;
        if (dimension != colour)
            ns_dimension_describe(dimension, row, &rest);
    }
    series.colour = colour ? colour->value_of[row] : 0;
    series.dash = number_of(&layout->dashes, &rest);
    series.label = ns_output_text(&label);
    series.label =
        ns_map_key(ns_map_obtain(&layout->labels, series.label, strlen(series.label), 1));
    ns_output_release(&label);
    ns_output_release(&rest);
    return series;
}

static void add_row(struct layout *layout, size_t index, const char *key)
{
    struct ns_figure *figure = layout->figure;
    const struct ns_value *row = layout->rows[index];
    struct ns_panel *panel =
        layout->source == X_DISTRIBUTION
            ? ns_figure_panel(figure, ns_result_key("cdf").label, "")
            : ns_figure_panel(figure, axis_label(row, key, figure), ns_result_unit(row, key));
    struct ns_series wanted = style_series(layout, index), *series = NULL;

    for (size_t i = panel->series.count; !series && i-- > 0;)
        series = strcmp(panel->series.items[i]->label, wanted.label) == 0 ? panel->series.items[i]
                                                                          : NULL;
    if (!series) {
        wanted.label = ns_arena_text(&figure->arena, wanted.label, strlen(wanted.label));
        series = ns_panel_add(figure, panel, wanted);
    }
    if (layout->source == X_TIME)
        ns_series_append(series, point_of(layout, index, key));
    else
        NS_PUSH(series->points, point_of(layout, index, key));
}

static int add_figure(struct layout *layout, const char *key, struct ns_error *err)
{
    bool any = false;

    for (size_t i = 0; i < layout->count; i++)
        any |= ns_value_find(layout->rows[i], key) && ns_result_key(key).role == NS_ROLE_FIGURE;
    if (!any)
        return refuse_key(layout, "y", key, err);
    if (layout->figure->panels.count == 0)
        label_x(layout, key);
    for (size_t i = 0; i < layout->count; i++)
        add_row(layout, i, key);
    return 0;
}

/* Without --y there is a panel for the leading figure of each statistic. */
static int add_figures(struct layout *layout, struct ns_error *err)
{
    const struct ns_plot_options *options = layout->options;

    for (size_t i = 0; i < options->y.count && layout->source != X_DISTRIBUTION; i++)
        if (add_figure(layout, options->y.items[i], err) < 0)
            return -1;
    if (layout->figure->panels.count > 0)
        return 0;
    NS_EACH (item, layout->rows[0]) {
        struct ns_result_key key = ns_result_key(item->key);
        bool is_x = layout->source == X_FIGURE && strcmp(item->key, layout->x) == 0;
        bool is_quantile = layout->source == X_DISTRIBUTION && key.role == NS_ROLE_FIGURE &&
                           !ns_is_interval_key(item->key);

        if (((key.leading && !is_x) || is_quantile) && add_figure(layout, item->key, err) < 0)
            return -1;
    }
    if (layout->figure->panels.count > 0)
        return 0;
    ns_fail(err, "the rows have no figure that nsplot knows");
    return ns_hint(err, "name one with --y");
}

static int compare_x(const void *left, const void *right)
{
    const struct ns_point *a = left, *b = right;

    return (a->x > b->x) - (a->x < b->x);
}

static void finish(const struct layout *layout)
{
    struct ns_figure *figure = layout->figure;
    const struct ns_value *interval = NULL;
    struct ns_output title = {0};

    for (size_t i = 0; i < figure->panels.count && (layout->source == X_DIMENSION || figure->x.log);
         i++) {
        for (size_t j = 0; j < figure->panels.items[i]->series.count; j++) {
            struct ns_series *series = figure->panels.items[i]->series.items[j];

            qsort(series->points.items, series->points.count, sizeof(struct ns_point), compare_x);
        }
    }
    ns_dimensions_title(&layout->dimensions, &title);
    NS_EACH (item, layout->rows[0])
        interval = ns_is_number(item) && ns_is_interval_key(item->key) ? item : interval;
    if (interval && layout->source != X_DISTRIBUTION)
        ns_write_format(&title, " (%g runs, %g%% confidence)",
                        ns_value_number(layout->rows[0], "n", 0),
                        strtod(strrchr(interval->key, '_') + 3, NULL));
    figure->title = ns_output_keep(&title, &figure->arena);
}

int ns_figure_of_rows(struct ns_figure *figure, const struct ns_value **rows, size_t count,
                      const struct ns_plot_options *options, struct ns_error *err)
{
    struct layout layout = {
        .figure = figure,
        .options = options,
        .x = options->x,
        .rows = rows,
        .count = keep_one_kind(rows, count, options->y.count ? options->y.items[0] : NULL)};
    int status = 0;

    layout.dimensions = ns_dimensions_of(figure, rows, layout.count);
    if (options->by && !(layout.colour = find_dimension(&layout, options->by)))
        status = refuse_key(&layout, "by", options->by, err);
    if (status == 0)
        status = choose_x(&layout, err) < 0 ? -1 : add_figures(&layout, err);
    if (status == 0)
        finish(&layout);
    ns_dimensions_release(&layout.dimensions);
    ns_map_release(&layout.labels);
    ns_map_release(&layout.dashes);
    return status;
}

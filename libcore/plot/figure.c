#include "plot/figure.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { COLUMNS = 1000, LONGEST_TEXT = 512 };

const char *ns_figure_text(struct ns_figure *figure, const char *format, ...)
{
    char text[LONGEST_TEXT];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    return ns_arena_text(&figure->arena, text, strlen(text));
}

struct ns_panel *ns_figure_panel(struct ns_figure *figure, const char *label, const char *unit)
{
    for (size_t i = 0; i < figure->panels.count; i++)
        if (strcmp(figure->panels.items[i]->y.label, label) == 0)
            return figure->panels.items[i];

    struct ns_panel *panel = ns_arena_alloc(&figure->arena, 1, sizeof *panel);

    panel->y.label = ns_arena_text(&figure->arena, label, strlen(label));
    panel->y.unit = ns_arena_text(&figure->arena, unit, strlen(unit));
    NS_PUSH(figure->panels, panel);
    return panel;
}

struct ns_series *ns_panel_add(struct ns_figure *figure, struct ns_panel *panel,
                               struct ns_series series)
{
    struct ns_series *added = ns_arena_alloc(&figure->arena, 1, sizeof *added);

    *added = series;
    NS_PUSH(panel->series, added);
    return added;
}

/* Moves the points worth keeping, of those from `first` to before `end`, down to `kept`. */
static size_t keep_extremes(struct ns_point *points, size_t first, size_t end, size_t kept)
{
    size_t lowest = first, highest = first;

    for (size_t i = first; i < end; i++) {
        lowest = points[i].y < points[lowest].y || isnan(points[lowest].y) ? i : lowest;
        highest = points[i].y > points[highest].y || isnan(points[highest].y) ? i : highest;
    }
    for (size_t i = first; i < end; i++)
        if (i == first || i == lowest || i == highest || i == end - 1)
            points[kept++] = points[i];
    return kept;
}

static void thin(struct ns_series *series)
{
    struct ns_point *points = series->points.items;
    size_t count = series->points.count, kept = 0;
    double width = (points[count - 1].x - points[0].x) / COLUMNS;

    for (size_t first = 0, end = 0; first < count; first = end) {
        for (end = first + 1; end < count && points[end].x <= points[first].x + fabs(width);)
            end++;
        kept = keep_extremes(points, first, end, kept);
    }
    series->points.count = kept;
}

void ns_series_append(struct ns_series *series, struct ns_point point)
{
    if (series->points.count >= NS_MOST_POINTS)
        thin(series);
    NS_PUSH(series->points, point);
}

void ns_figure_release(struct ns_figure *figure)
{
    for (size_t i = 0; i < figure->panels.count; i++) {
        struct ns_panel *panel = figure->panels.items[i];

        for (size_t j = 0; j < panel->series.count; j++)
            free(panel->series.items[j]->points.items);
        free(panel->series.items);
    }
    free(figure->panels.items);
    free(figure->categories.items);
    free(figure->captions.items);
    ns_arena_release(&figure->arena);
    *figure = (struct ns_figure){0};
}

/* A picture, before it is a script for gnuplot: panels of series that share an x axis. */
#ifndef NS_PLOT_FIGURE_H
#define NS_PLOT_FIGURE_H

#include "base/map.h"
#include "base/output.h"

/* `y` is NaN for a gap. `extra` is NaN, or the half-width of an error bar, unless the style says.
 */
struct ns_point {
    double x, y, extra;
};

enum ns_style {
    NS_MARKED_LINE,
    NS_CURVE, /* with a band in place of error bars */
    NS_STEPS,
    NS_DOTS,
    NS_CROSSES,
    NS_MARKS, /* those of a marked line, without the line */
    NS_BARS,  /* `x` is the number of a category, if the figure has any */
    NS_EDGES, /* each two points are one; `extra` is its utilisation */
    NS_TRACKS,
    NS_NODES, /* `extra` is the id */
    NS_LANS,  /* the same */
    NS_TREE,  /* as edges, but broad and pale, to lie under them */
    NS_SOURCES,
    NS_MEMBERS, /* these two are marks that lie under nodes */
};

struct ns_series {
    const char *label; /* NULL keeps it out of the legend */
    enum ns_style style;
    size_t colour, dash;
    NS_ARRAY(struct ns_point) points;
};

/* Beyond this, or below its inverse, the arithmetic of an axis could overflow. */
#define NS_LARGEST_VALUE 1e100

struct ns_limit_of_axis {
    bool is_set;
    double value;
};

struct ns_axis {
    const char *label, *unit;
    bool log;
    struct ns_limit_of_axis min, max; /* by default, those of the points */
};

struct ns_panel {
    struct ns_axis y;
    NS_ARRAY(struct ns_series *) series;
};

struct ns_caption {
    double x, y;
    const char *text;
};

/* Empty when zeroed. All its texts belong to `arena`, or to something that outlives it. */
struct ns_figure {
    const char *title;
    struct ns_axis x;
    NS_ARRAY(struct ns_panel *) panels;
    NS_ARRAY(const char *) categories;
    NS_ARRAY(struct ns_caption) captions;
    bool is_map;   /* it has no axes */
    bool is_field; /* both axes are in metres, to one scale */
    struct ns_arena arena;
    double bar_step; /* from one group of bars to the next, if there are no categories */
};

/* The panel with this label, which is added if it is new. */
struct ns_panel *ns_figure_panel(struct ns_figure *figure, const char *label, const char *unit);

struct ns_series *ns_panel_add(struct ns_figure *figure, struct ns_panel *panel,
                               struct ns_series series);

/* ns_series_append() keeps a series to this many points. */
enum { NS_MOST_POINTS = 8000 };

enum { NS_MOST_PANELS = 8 };

/* Adds a point that is not left of the last. A long series is thinned, but each thousandth of its
 * width keeps its first, last, lowest and highest points, so no peak is lost. */
void ns_series_append(struct ns_series *series, struct ns_point point);

const char *ns_figure_text(struct ns_figure *figure, const char *format, ...) NS_PRINTF(2, 3);

void ns_figure_release(struct ns_figure *figure);

#endif

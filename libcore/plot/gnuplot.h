/* Writes a figure as a script for gnuplot, with its data inside. */
#ifndef NS_PLOT_GNUPLOT_H
#define NS_PLOT_GNUPLOT_H

#include "plot/figure.h"

enum ns_picture_format { NS_PICTURE_PNG, NS_PICTURE_SVG, NS_PICTURE_PDF, NS_PICTURE_TEXT };

/* NULL-terminated. */
extern const char *const ns_picture_format_names[];

enum { NS_LONGEST_LEGEND = 24 }; /* a panel with more series has none */

struct ns_canvas {
    enum ns_picture_format format;
    double width, height; /* in pixels, or characters for text; 0 for the default */
    const char *path;     /* that the script writes to, or NULL for standard output */
};

void ns_write_gnuplot(struct ns_output *out, const struct ns_figure *figure,
                      struct ns_canvas canvas);

#endif

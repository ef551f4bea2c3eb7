/* Reads rows or a trace, chooses a picture, and has gnuplot draw it: the work of nsplot. */
#ifndef NS_PLOT_PLOT_H
#define NS_PLOT_PLOT_H

#include "base/files.h"
#include "plot/gnuplot.h"

/* Every text may be NULL. */
struct ns_plot_options {
    struct ns_files files;
    const struct ns_plot_kind *kind; /* NULL for the one that suits the input */
    const char *x, *by;
    NS_ARRAY(const char *) y;
    int64_t run;      /* of a trace, or -1 */
    double at, range; /* of a field: infinite for the end; 0 for that of the trace */
    bool log_x, log_y;
    const char *title, *x_label, *y_label;
    struct ns_canvas canvas;
    bool script; /* write the script, and not the picture */
    struct ns_warner warner, complainer;
    bool is_xgraph;                  /* the files are xgraph's */
    NS_ARRAY(const char *) settings; /* of xgraph, as in "BarGraph: on", which override theirs */
};

/* The picture goes to canvas.path, or else to `out`. Of input that is not whole it shows what there
 * is. Returns an ns_wholeness; or -1, and then the file is as it was. */
int ns_plot(const struct ns_plot_options *options, struct ns_output *out, struct ns_error *err);

#endif

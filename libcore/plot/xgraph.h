/* Reads the data files of xgraph, the plotter that scripts of ns-2 call. */
#ifndef NS_PLOT_XGRAPH_H
#define NS_PLOT_XGRAPH_H

#include "plot/plot.h"

/* Makes a figure of one panel from options->files, and then applies options->settings. Lines that
 * it cannot read get a warning; input without any point is an error. */
int ns_figure_of_xgraph(struct ns_figure *figure, const struct ns_plot_options *options,
                        struct ns_error *err);

#endif

#ifndef NS_PLOT_OF_ROWS_H
#define NS_PLOT_OF_ROWS_H

#include "base/value.h"
#include "plot/plot.h"

/* Draws rows of results, of which there is at least one. It may reorder them. */
int ns_figure_of_rows(struct ns_figure *figure, const struct ns_value **rows, size_t count,
                      const struct ns_plot_options *options, struct ns_error *err);

#endif

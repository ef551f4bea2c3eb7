#ifndef NS_PLOT_RENDER_H
#define NS_PLOT_RENDER_H

#include "plot/gnuplot.h"

/* Has gnuplot draw the figure into canvas.path, or else into `out`. The file is replaced only by a
 * whole picture. SIGPIPE must be ignored. */
int ns_render(const struct ns_figure *figure, struct ns_canvas canvas, struct ns_output *out,
              struct ns_error *err);

#endif

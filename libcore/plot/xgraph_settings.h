/* xgraph's lines of the form `Name: value`. */
#ifndef NS_PLOT_XGRAPH_SETTINGS_H
#define NS_PLOT_XGRAPH_SETTINGS_H

#include "base/error.h"
#include "plot/figure.h"

enum { NS_NAMED_SETS = 64 };

/* Zeroed at first. Its texts belong to the figure. */
struct ns_xgraph_settings {
    const char *title, *names[NS_NAMED_SETS];
    struct ns_axis x, y;
    bool bars, no_lines, markers;
};

/* Fails if the line is no setting, or has a bad value. Those of colours and fonts have no effect.
 */
int ns_xgraph_set(struct ns_xgraph_settings *settings, struct ns_figure *figure, const char *line,
                  struct ns_error *err);

/* A copy of a name or a title, without the quotes round it. */
const char *ns_xgraph_text(struct ns_figure *figure, const char *text);

#endif

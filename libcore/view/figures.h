/* The figures of a run's flows, links and nodes, from nsstat's code and written as its tables have
 * them. A figure that the trace cannot give is left out, or has nsstat's warning beside it. */
#ifndef NS_VIEW_FIGURES_H
#define NS_VIEW_FIGURES_H

#include "stats/stat.h"

/* One command of nsstat. */
struct ns_view_job {
    const char *name;
    struct ns_query query;
    struct ns_trace_handler *handler; /* NULL once it has failed, or ended */
    struct ns_output rows, warnings;
    size_t row_count, warning_count;
};

enum { NS_VIEW_JOBS = 5 };

/* Empty when zeroed. It must stay where it is. */
struct ns_view_figures {
    struct ns_view_job jobs[NS_VIEW_JOBS];
};

/* `run` must last until the end. */
void ns_view_figures_begin(struct ns_view_figures *figures, const struct ns_run *run);
void ns_view_figures_take(struct ns_view_figures *figures, const struct ns_record *record);
void ns_view_figures_end(struct ns_view_figures *figures, const struct ns_run *run,
                         const struct ns_record *end);

/* Writes `,"figures":{...}`. */
void ns_view_figures_write(struct ns_view_figures *figures, struct ns_output *out);

void ns_view_figures_release(struct ns_view_figures *figures);

#endif

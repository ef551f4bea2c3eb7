/* Reads a trace, and writes a page that plays one of its runs: the work of nsview. */
#ifndef NS_VIEW_VIEW_H
#define NS_VIEW_VIEW_H

#include "trace/reader.h"

struct ns_view_options {
    struct ns_files files;
    int64_t run;     /* -1 for the first */
    double from, to; /* the part to animate; `to` may be infinite */
    struct ns_warner warner, complainer;
};

/* Returns an ns_wholeness, or -1. A page of what was whole is written even then, if a run had
 * begun; otherwise nothing is. */
int ns_view(const struct ns_view_options *options, struct ns_output *page, struct ns_error *err);

#endif

/* A drawing of wireless nodes at one moment: where they are, how they came, and who is in range. */
#ifndef NS_PLOT_FIELD_H
#define NS_PLOT_FIELD_H

#include "plot/figure.h"
#include "trace/record.h"

/* Set the first two, and zero the rest. */
struct ns_field_plot {
    double at;    /* infinite for the end of the run */
    double range; /* 0 for what the trace says, or else ns-2's default */
    double end;
    struct ns_map nodes;
};

/* Takes `place` and `move` records, and others that have a node's position. */
void ns_field_add(struct ns_field_plot *field, const struct ns_record *record);

int ns_field_draw(struct ns_field_plot *field, struct ns_figure *figure, struct ns_error *err);
void ns_field_release(struct ns_field_plot *field);

#endif

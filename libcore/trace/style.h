/* What the makers and the readers of `style`, `mark` and `annotation` records share. */
#ifndef NS_TRACE_STYLE_H
#define NS_TRACE_STYLE_H

#include "trace/record.h"

/* Degrees anticlockwise from "right", of a word such as "up" or "right-down"; or NaN. */
double ns_degrees_of_direction(const char *word);

/* The word for an angle that is a multiple of 45 degrees; or NULL. */
const char *ns_direction_of_degrees(double degrees);

/* Whether it is a `style` or a `mark`, which holds until another changes it. */
static inline bool ns_is_style_or_mark(const struct ns_record *record)
{
    return record->ev == NS_EV_OTHER &&
           (ns_span_is(record->ev_name, "style") || ns_span_is(record->ev_name, "mark"));
}

/* Writes an annotation for a line that Tcl may evaluate: on one line, with a harmless sign in place
 * of each that Tcl would act on, and cut after `most` bytes. Labels are written so too. */
void ns_write_inert_text(struct ns_output *out, const char *text, size_t most);

/* Writes ns-2's line for a record, if that is an annotation. */
void ns_write_ns2_annotation(struct ns_output *out, double now, const char *ev,
                             const struct ns_value *facts);

#endif

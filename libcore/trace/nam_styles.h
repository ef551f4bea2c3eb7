/* Turns `style`, `mark` and `annotation` records into nam's lines. A script may write records of
 * these names itself, so no key is trusted. */
#ifndef NS_TRACE_NAM_STYLES_H
#define NS_TRACE_NAM_STYLES_H

#include "base/output.h"
#include "sim/sim.h"

enum { NS_NAM_WORD = 24, NS_NAM_TEXT = 201 };

/* How a node, or one direction of a link, looks now. Its texts are fit for nam's lines. */
struct ns_nam_look {
    char color[NS_NAM_WORD], shape[NS_NAM_WORD];
    char label[NS_NAM_TEXT], label_color[NS_NAM_TEXT], label_at[NS_NAM_TEXT];
    double x, y, orient, queue_at; /* NaN unless given */
};

/* Empty when zeroed. */
struct ns_nam_styles {
    struct ns_map looks, marks;
    char flow_colours[256][NS_NAM_WORD]; /* nam colours a packet by its flow id, modulo 256 */
    int64_t annotations;
};

/* Takes what nam's header can tell from the records that come before the run. Each is a table,
 * under the name of its kind. */
void ns_nam_styles_begin(struct ns_nam_styles *styles, const struct ns_values *records);

/* Of a link; or of the node `from`, if `to` is NS_NO_NODE. */
const struct ns_nam_look *ns_nam_look_of(const struct ns_nam_styles *styles, int64_t from,
                                         int64_t to);

/* Writes the lines for what a record changes, if it is of one of these kinds. */
void ns_write_nam_style(struct ns_output *out, struct ns_nam_styles *styles,
                        const struct ns_sim *sim, const char *ev, const struct ns_value *facts);

void ns_nam_styles_release(struct ns_nam_styles *styles);

#endif

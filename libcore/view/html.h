/* Puts the page together from the files of view/page/, which the build has embedded. */
#ifndef NS_VIEW_HTML_H
#define NS_VIEW_HTML_H

#include "base/output.h"

/* All that comes from the trace is in `packed`, which the page holds as base64. So no text of a
 * user's can be taken for markup. */
void ns_view_write_html(const struct ns_output *packed, struct ns_output *out);

#endif

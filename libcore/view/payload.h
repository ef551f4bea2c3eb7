/* Packs a run for the page, where page/payload.js unpacks it. It is one zlib stream of: the length
 * of a JSON object, in four bytes; that object; and a column for each field of the events. */
#ifndef NS_VIEW_PAYLOAD_H
#define NS_VIEW_PAYLOAD_H

#include "view/events.h"

/* `json` has an object that is still open; this adds the streams and the columns, and closes it. */
void ns_view_pack(struct ns_output *json, const struct ns_view_events *events,
                  struct ns_output *packed);

#endif

/* Notes on ranges of a packet's bytes, which stay with those bytes as it is cut and joined. */
#ifndef NS_PACKET_SPANS_H
#define NS_PACKET_SPANS_H

#include <stdbool.h>

#include "base/memory.h"
#include "packet/buffer.h"
#include "packet/layout.h"

/* A tag has a value; a header or a trailer has a layout. */
struct ns_byte_span {
    const char *name;
    int64_t from, to;
    struct ns_buffer value;
    const struct ns_layout *layout;
    int64_t origin; /* where that layout begins, which is before `from` if it has been cut */
    bool is_trailer;
};

/* Empty when zeroed. */
struct ns_spans {
    NS_ARRAY(struct ns_byte_span) list;
};

struct ns_spans ns_spans_copy(const struct ns_spans *spans);
void ns_spans_release(struct ns_spans *spans);

/* The first of that name, or NULL. */
struct ns_byte_span *ns_spans_find(const struct ns_spans *spans, const char *name);

/* Takes the span's value. */
void ns_spans_insert(struct ns_spans *spans, size_t index, struct ns_byte_span span);
void ns_spans_remove(struct ns_spans *spans, struct ns_byte_span *span);

/* The packet now consists of `length` bytes, from what was `from`. Below 0, those are new ones. */
void ns_spans_keep(struct ns_spans *spans, int64_t from, int64_t length);

/* Adds those of a packet whose bytes follow from `at` on. What a cut has parted becomes one again.
 */
void ns_spans_join(struct ns_spans *spans, const struct ns_spans *tail, int64_t at);

#endif

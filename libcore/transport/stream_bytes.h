/* The real bytes of a stream, by their sequence numbers. Wherever there are none, it is zeros. */
#ifndef NS_TRANSPORT_STREAM_BYTES_H
#define NS_TRANSPORT_STREAM_BYTES_H

#include "packet/content.h"

struct ns_stream_piece {
    int64_t seq;
    struct ns_content *content;
};

/* Empty when zeroed. The pieces from `first` on are in order, and may overlap. */
struct ns_stream_bytes {
    NS_ARRAY(struct ns_stream_piece) pieces;
    size_t first;
};

static inline bool ns_bytes_any(const struct ns_stream_bytes *stream)
{
    return stream->pieces.count > 0;
}

/* The content stays the caller's too. */
void ns_bytes_put(struct ns_stream_bytes *stream, int64_t seq, struct ns_content *content);

/* A new reference to the bytes from `from` to below `to`, or NULL if no piece has any of them. */
struct ns_content *ns_bytes_get(const struct ns_stream_bytes *stream, int64_t from, int64_t to);

/* Lets go of the first pieces, as far as they end by `seq`. */
void ns_bytes_drop_below(struct ns_stream_bytes *stream, int64_t seq);

/* Lets go of the bytes from `seq` on. */
void ns_bytes_drop_from(struct ns_stream_bytes *stream, int64_t seq);

void ns_bytes_release(struct ns_stream_bytes *stream);

#endif

#include "transport/stream_bytes.h"

static int64_t end_of(const struct ns_stream_piece *piece)
{
    return piece->seq + (int64_t)ns_content_length(piece->content);
}

void ns_bytes_put(struct ns_stream_bytes *stream, int64_t seq, struct ns_content *content)
{
    struct ns_stream_piece *pieces = NS_RESERVE(stream->pieces, stream->pieces.count + 1);
    size_t place = stream->pieces.count++;

    for (; place > stream->first && pieces[place - 1].seq > seq; place--)
        pieces[place] = pieces[place - 1];
    pieces[place] = (struct ns_stream_piece){seq, ns_content_share(content)};
}

/* Takes `more`. */
static void extend(struct ns_content **content, struct ns_content *more)
{
    if (!*content) {
        *content = more;
        return;
    }
    ns_content_join(content, more);
    ns_content_release(more);
}

struct ns_content *ns_bytes_get(const struct ns_stream_bytes *stream, int64_t from, int64_t to)
{
    struct ns_content *content = NULL;

    for (size_t i = stream->first; i < stream->pieces.count && from < to; i++) {
        const struct ns_stream_piece *piece = &stream->pieces.items[i];
        int64_t end = end_of(piece) < to ? end_of(piece) : to;

        if (piece->seq >= to)
            break;
        if (end <= from)
            continue;
        if (piece->seq > from) {
            extend(&content,
                   ns_content_new(NULL, (size_t)(piece->seq - from), piece->content->is_described));
            from = piece->seq;
        }
        extend(&content, ns_content_fragment(piece->content, (size_t)(from - piece->seq),
                                             (size_t)(end - from)));
        from = end;
    }
    if (content && from < to)
        extend(&content, ns_content_new(NULL, (size_t)(to - from), false));
    return content;
}

/* Moves the pieces to the front only once they are fewer than those dropped. */
static void compact(struct ns_stream_bytes *stream)
{
    size_t left = stream->pieces.count - stream->first;

    if (left >= stream->first)
        return;
    memmove(stream->pieces.items, stream->pieces.items + stream->first,
            left * sizeof *stream->pieces.items);
    stream->pieces.count = left;
    stream->first = 0;
}

void ns_bytes_drop_below(struct ns_stream_bytes *stream, int64_t seq)
{
    while (stream->first < stream->pieces.count &&
           end_of(&stream->pieces.items[stream->first]) <= seq)
        ns_content_release(stream->pieces.items[stream->first++].content);
    compact(stream);
}

void ns_bytes_drop_from(struct ns_stream_bytes *stream, int64_t seq)
{
    while (stream->pieces.count > stream->first) {
        struct ns_stream_piece *last = &stream->pieces.items[stream->pieces.count - 1];
        struct ns_content *whole = last->content;

        if (end_of(last) <= seq)
            break;
        if (last->seq < seq)
            last->content = ns_content_fragment(whole, 0, (size_t)(seq - last->seq));
        else
            stream->pieces.count--;
        ns_content_release(whole);
    }
    compact(stream);
}

void ns_bytes_release(struct ns_stream_bytes *stream)
{
    ns_bytes_drop_below(stream, INT64_MAX);
    free(stream->pieces.items);
    *stream = (struct ns_stream_bytes){0};
}

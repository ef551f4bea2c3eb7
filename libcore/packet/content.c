#include "packet/content.h"

#include <inttypes.h>

static const char *const side_names[] = {[NS_HEADER] = "header", [NS_TRAILER] = "trailer"};

struct ns_content *ns_content_new(const void *bytes, size_t length, bool is_described)
{
    struct ns_content *content = NS_NEW(struct ns_content);

    content->references = 1;
    content->bytes = ns_buffer_of(bytes, length);
    content->is_described = is_described;
    return content;
}

struct ns_content *ns_content_share(struct ns_content *content)
{
    if (content)
        content->references++;
    return content;
}

void ns_content_release(struct ns_content *content)
{
    if (!content || --content->references > 0)
        return;
    ns_buffer_release(&content->bytes);
    ns_spans_release(&content->byte_tags);
    ns_spans_release(&content->packet_tags);
    ns_spans_release(&content->layouts);
    free(content);
}

/* The copy still shares the bytes themselves. */
static struct ns_content *writable(struct ns_content **reference)
{
    struct ns_content *shared = *reference;

    if (shared->references == 1)
        return shared;
    shared->references--;
    *reference = NS_NEW(struct ns_content);
    **reference = (struct ns_content){.references = 1,
                                      .bytes = ns_buffer_share(&shared->bytes),
                                      .byte_tags = ns_spans_copy(&shared->byte_tags),
                                      .packet_tags = ns_spans_copy(&shared->packet_tags),
                                      .layouts = ns_spans_copy(&shared->layouts),
                                      .is_described = shared->is_described};
    return *reference;
}

static void move_spans(struct ns_content *content, int64_t from)
{
    ns_spans_keep(&content->byte_tags, from, (int64_t)ns_content_length(content));
    ns_spans_keep(&content->layouts, from, (int64_t)ns_content_length(content));
}

static void keep(struct ns_content **reference, size_t from, size_t length)
{
    struct ns_content *content = writable(reference);

    ns_buffer_keep(&content->bytes, from, length);
    move_spans(content, (int64_t)from);
}

struct ns_content *ns_content_fragment(struct ns_content *whole, size_t from, size_t length)
{
    struct ns_content *fragment = ns_content_share(whole);

    if (length < ns_content_length(whole))
        keep(&fragment, from, length);
    return fragment;
}

void ns_content_join(struct ns_content **reference, struct ns_content *tail)
{
    ns_content_share(tail); /* so that a content that is joined to itself gets copied */

    struct ns_content *content = writable(reference);
    int64_t seam = (int64_t)ns_content_length(content);

    ns_buffer_join(&content->bytes, &tail->bytes);
    ns_spans_join(&content->byte_tags, &tail->byte_tags, seam);
    if (content->is_described)
        ns_spans_join(&content->layouts, &tail->layouts, seam);
    ns_content_release(tail);
}

void ns_content_add(struct ns_content **reference, enum ns_side side,
                    const struct ns_layout *layout, const uint64_t *values)
{
    struct ns_content *content = writable(reference);
    size_t size = ns_layout_size(layout);
    int64_t at = side == NS_HEADER ? 0 : (int64_t)ns_content_length(content);

    if (side == NS_HEADER) {
        ns_layout_pack(layout, values, ns_buffer_prepend(&content->bytes, size));
        move_spans(content, -(int64_t)size);
    } else {
        ns_layout_pack(layout, values, ns_buffer_append(&content->bytes, size));
    }
    if (content->is_described)
        ns_spans_insert(&content->layouts, side == NS_HEADER ? 0 : content->layouts.list.count,
                        (struct ns_byte_span){layout->name, at, at + (int64_t)size,
                                              .layout = layout, .origin = at,
                                              .is_trailer = side == NS_TRAILER});
}

static bool is_whole(const struct ns_byte_span *span)
{
    return span->to - span->from == (int64_t)ns_layout_size(span->layout);
}

/* The header or trailer that reaches one end, or NULL if payload does. */
static const struct ns_byte_span *outermost(const struct ns_content *content, enum ns_side side)
{
    const struct ns_spans *layouts = &content->layouts;

    if (layouts->list.count == 0)
        return NULL;

    const struct ns_byte_span *first = layouts->list.items, *last = first + layouts->list.count - 1;

    if (side == NS_HEADER)
        return first->from == 0 ? first : NULL;
    return last->to == (int64_t)ns_content_length(content) ? last : NULL;
}

static int check_description(const struct ns_content *content, enum ns_side side,
                             const struct ns_layout *layout, struct ns_error *err)
{
    const struct ns_byte_span *found = outermost(content, side);
    const char *verb = side == NS_HEADER ? "begins" : "ends";

    if (found && found->layout == layout && is_whole(found) &&
        found->is_trailer == (side == NS_TRAILER))
        return 0;
    if (found)
        ns_fail(err, "the packet %s with %sthe %s %s, not the %s %s", verb,
                is_whole(found) ? "" : "a part of ", side_names[found->is_trailer], found->name,
                side_names[side], layout->name);
    else
        ns_fail(err, "the packet %s with payload, not the %s %s", verb, side_names[side],
                layout->name);
    return ns_hint(err, "what was added last must be removed first");
}

int ns_content_peek(const struct ns_content *content, enum ns_side side,
                    const struct ns_layout *layout, uint64_t *values, struct ns_error *err)
{
    size_t size = ns_layout_size(layout), length = ns_content_length(content);
    uint8_t bytes[NS_LONGEST_LAYOUT];

    if (size > length) {
        ns_fail(err, "the %s %s takes %zu bytes, and the packet has %zu", side_names[side],
                layout->name, size, length);
        return ns_hint(err, "see whether it was ever added");
    }
    if (content->is_described && check_description(content, side, layout, err) < 0)
        return -1;
    ns_buffer_read(&content->bytes, side == NS_HEADER ? 0 : length - size, size, bytes);
    ns_layout_unpack(layout, bytes, values);
    return 0;
}

int ns_content_remove(struct ns_content **reference, enum ns_side side,
                      const struct ns_layout *layout, uint64_t *values, struct ns_error *err)
{
    size_t size = ns_layout_size(layout);

    if (ns_content_peek(*reference, side, layout, values, err) < 0)
        return -1;
    keep(reference, side == NS_HEADER ? size : 0, ns_content_length(*reference) - size);
    return 0;
}

#define TAGS(content, kind) \
    ((kind) == NS_BYTE_TAG ? &(content)->byte_tags : &(content)->packet_tags)

bool ns_content_tag(struct ns_content **reference, enum ns_tag_kind kind, const char *name,
                    const void *value, size_t size)
{
    if (ns_spans_find(TAGS(*reference, kind), name))
        return false;

    struct ns_content *content = writable(reference);
    int64_t length = (int64_t)ns_content_length(content);

    if (kind == NS_PACKET_TAG || length > 0)
        NS_PUSH(TAGS(content, kind)->list,
                (struct ns_byte_span){name, 0, length, .value = ns_buffer_of(value, size)});
    return true;
}

bool ns_content_find_tag(const struct ns_content *content, enum ns_tag_kind kind, const char *name,
                         void *value, size_t size)
{
    const struct ns_byte_span *tag = ns_spans_find(TAGS(content, kind), name);
    size_t length = tag ? ns_buffer_length(&tag->value) : 0;

    if (tag)
        ns_buffer_read(&tag->value, 0, length < size ? length : size, value);
    return tag != NULL;
}

bool ns_content_untag(struct ns_content **reference, const char *name)
{
    if (!ns_spans_find(&(*reference)->packet_tags, name))
        return false;

    struct ns_spans *tags = &writable(reference)->packet_tags;

    ns_spans_remove(tags, ns_spans_find(tags, name));
    return true;
}

void ns_content_clear_tags(struct ns_content **reference, enum ns_tag_kind kind)
{
    struct ns_content *content = writable(reference);

    ns_spans_release(TAGS(content, kind));
}

static void print_layout(const struct ns_content *content, const struct ns_byte_span *span,
                         struct ns_output *out)
{
    uint8_t bytes[NS_LONGEST_LAYOUT];

    if (!is_whole(span)) {
        ns_write_format(out, "%s (bytes %" PRId64 "-%" PRId64 ")", span->name,
                        span->from - span->origin, span->to - span->origin - 1);
        return;
    }
    ns_buffer_read(&content->bytes, (size_t)span->from, (size_t)(span->to - span->from), bytes);
    ns_layout_print(span->layout, bytes, out);
}

void ns_content_print(const struct ns_content *content, struct ns_output *out)
{
    int64_t at = 0, length = (int64_t)ns_content_length(content);

    for (size_t i = 0; i < content->layouts.list.count; i++) {
        const struct ns_byte_span *span = &content->layouts.list.items[i];

        if (span->from > at)
            ns_write_format(out, "payload (%" PRId64 ") ", span->from - at);
        print_layout(content, span, out);
        at = span->to;
        ns_write_text(out, at < length ? " " : "");
    }
    if (at < length || length == 0)
        ns_write_format(out, "%s (%" PRId64 ")", content->is_described ? "payload" : "bytes",
                        length - at);
    for (size_t i = 0; i < content->byte_tags.list.count; i++) {
        const struct ns_byte_span *tag = &content->byte_tags.list.items[i];

        ns_write_format(out, " [%s %" PRId64 "-%" PRId64 "]", tag->name, tag->from, tag->to - 1);
    }
    for (size_t i = 0; i < content->packet_tags.list.count; i++)
        ns_write_format(out, " [%s]", content->packet_tags.list.items[i].name);
}

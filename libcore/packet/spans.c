#include "packet/spans.h"

static struct ns_byte_span moved_copy(const struct ns_byte_span *span, int64_t distance)
{
    struct ns_byte_span copy = *span;

    copy.value = ns_buffer_share(&span->value);
    copy.from += distance;
    copy.to += distance;
    copy.origin += distance;
    return copy;
}

struct ns_spans ns_spans_copy(const struct ns_spans *spans)
{
    struct ns_spans copy = {0};

    for (size_t i = 0; i < spans->list.count; i++)
        NS_PUSH(copy.list, moved_copy(&spans->list.items[i], 0));
    return copy;
}

void ns_spans_release(struct ns_spans *spans)
{
    for (size_t i = 0; i < spans->list.count; i++)
        ns_buffer_release(&spans->list.items[i].value);
    free(spans->list.items);
    *spans = (struct ns_spans){0};
}

struct ns_byte_span *ns_spans_find(const struct ns_spans *spans, const char *name)
{
    for (size_t i = 0; i < spans->list.count; i++)
        if (strcmp(spans->list.items[i].name, name) == 0)
            return &spans->list.items[i];
    return NULL;
}

void ns_spans_insert(struct ns_spans *spans, size_t index, struct ns_byte_span span)
{
    struct ns_byte_span *place = NS_RESERVE(spans->list, spans->list.count + 1) + index;

    memmove(place + 1, place, (spans->list.count++ - index) * sizeof *place);
    *place = span;
}

void ns_spans_remove(struct ns_spans *spans, struct ns_byte_span *span)
{
    ns_buffer_release(&span->value);
    memmove(span, span + 1,
            (--spans->list.count - (size_t)(span - spans->list.items)) * sizeof *span);
}

void ns_spans_keep(struct ns_spans *spans, int64_t from, int64_t length)
{
    size_t kept = 0;

    for (size_t i = 0; i < spans->list.count; i++) {
        struct ns_byte_span span = spans->list.items[i];

        span.from = span.from > from ? span.from - from : 0;
        span.to = span.to - from < length ? span.to - from : length;
        span.origin -= from;
        if (span.from < span.to)
            spans->list.items[kept++] = span;
        else
            ns_buffer_release(&span.value);
    }
    spans->list.count = kept;
}

static bool continues(const struct ns_byte_span *first, const struct ns_byte_span *second)
{
    size_t length = ns_buffer_length(&first->value);

    if (first->to != second->from || first->layout != second->layout)
        return false;
    if (first->layout)
        return first->origin == second->origin && first->is_trailer == second->is_trailer;
    return strcmp(first->name, second->name) == 0 && length == ns_buffer_length(&second->value) &&
           memcmp(ns_buffer_real(&first->value), ns_buffer_real(&second->value), length) == 0;
}

void ns_spans_join(struct ns_spans *spans, const struct ns_spans *tail, int64_t at)
{
    size_t own = spans->list.count;

    for (size_t i = 0; i < tail->list.count; i++) {
        struct ns_byte_span span = moved_copy(&tail->list.items[i], at);
        size_t before = span.from == at ? 0 : own;

        while (before < own && !continues(&spans->list.items[before], &span))
            before++;
        if (before == own) {
            NS_PUSH(spans->list, span);
        } else {
            spans->list.items[before].to = span.to;
            ns_buffer_release(&span.value);
        }
    }
}

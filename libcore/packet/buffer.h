/* A string of bytes that is cheap to share, to cut, and to extend at either end. It has three
 * parts: real bytes, a run of zeros that takes no memory, and real bytes again. */
#ifndef NS_PACKET_BUFFER_H
#define NS_PACKET_BUFFER_H

#include <stddef.h>
#include <stdint.h>

/* Empty when zeroed. Copy one only with ns_buffer_share(). */
struct ns_buffer {
    struct ns_store *store; /* holds `front` and then `back` bytes, from `start`; or NULL */
    size_t start, front, zeros, back;
};

/* `bytes` is copied. If it is NULL, the buffer is all zeros. */
struct ns_buffer ns_buffer_of(const void *bytes, size_t length);

/* A buffer with the same bytes. No later change to either shows in the other. */
struct ns_buffer ns_buffer_share(const struct ns_buffer *buffer);

void ns_buffer_release(struct ns_buffer *buffer);

static inline size_t ns_buffer_length(const struct ns_buffer *buffer)
{
    return buffer->front + buffer->zeros + buffer->back;
}

/* The real bytes of `front`, which those of `back` follow. They last until the buffer changes. */
const uint8_t *ns_buffer_real(const struct ns_buffer *buffer);

/* Both add `count` bytes, which the caller must fill in before it does anything else. */
uint8_t *ns_buffer_prepend(struct ns_buffer *buffer, size_t count);
uint8_t *ns_buffer_append(struct ns_buffer *buffer, size_t count);

/* If that gives two separate runs of zeros, the shorter becomes real. */
void ns_buffer_join(struct ns_buffer *buffer, const struct ns_buffer *tail);

/* For both, the `length` bytes at `from` must lie within the buffer. */
void ns_buffer_keep(struct ns_buffer *buffer, size_t from, size_t length);
void ns_buffer_read(const struct ns_buffer *buffer, size_t from, size_t length, void *bytes);

#endif

/* What a packet may carry beside its plain fields: real bytes, tags, and a description of its
 * headers. A content is counted and shared. Whatever changes one takes the address of the caller's
 * reference, and first makes that a copy if others hold it too. */
#ifndef NS_PACKET_CONTENT_H
#define NS_PACKET_CONTENT_H

#include "packet/spans.h"

/* For anyone to read. The name of a tag, and a layout, must outlive it. */
struct ns_content {
    size_t references;
    struct ns_buffer bytes;
    struct ns_spans byte_tags, packet_tags;
    struct ns_spans layouts; /* in order; what they leave out is payload */
    bool is_described;       /* else `layouts` stays empty */
};

/* `bytes` is copied; NULL gives zeros that take no memory. */
struct ns_content *ns_content_new(const void *bytes, size_t length, bool is_described);

/* Both accept NULL. */
struct ns_content *ns_content_share(struct ns_content *content);
void ns_content_release(struct ns_content *content);

static inline size_t ns_content_length(const struct ns_content *content)
{
    return ns_buffer_length(&content->bytes);
}

/* A new reference to some of the bytes, with their byte tags, and with every packet tag. */
struct ns_content *ns_content_fragment(struct ns_content *whole, size_t from, size_t length);

/* Appends the bytes of `tail`, with their byte tags. Its packet tags stay behind. */
void ns_content_join(struct ns_content **reference, struct ns_content *tail);

enum ns_side { NS_HEADER, NS_TRAILER };

/* No byte tag covers the new bytes. */
void ns_content_add(struct ns_content **reference, enum ns_side side,
                    const struct ns_layout *layout, const uint64_t *values);

/* Both fail if there are too few bytes, or if the content is described and has something else
 * there. */
int ns_content_peek(const struct ns_content *content, enum ns_side side,
                    const struct ns_layout *layout, uint64_t *values, struct ns_error *err);
int ns_content_remove(struct ns_content **reference, enum ns_side side,
                      const struct ns_layout *layout, uint64_t *values, struct ns_error *err);

/* A byte tag covers the bytes that there are when it is added, and goes wherever they go. */
enum ns_tag_kind { NS_BYTE_TAG, NS_PACKET_TAG };

/* Copies the value. Returns false, and does nothing, if there is such a tag already. */
bool ns_content_tag(struct ns_content **reference, enum ns_tag_kind kind, const char *name,
                    const void *value, size_t size);

/* Copies up to `size` bytes of the value of the first such tag. False if there is none. */
bool ns_content_find_tag(const struct ns_content *content, enum ns_tag_kind kind, const char *name,
                         void *value, size_t size);

/* Removes a packet tag; false if there is none. Byte tags can only be removed all together. */
bool ns_content_untag(struct ns_content **reference, const char *name);
void ns_content_clear_tags(struct ns_content **reference, enum ns_tag_kind kind);

/* Writes one line without its end: the headers, payload and trailers in order, and then the tags.
 */
void ns_content_print(const struct ns_content *content, struct ns_output *out);

#endif

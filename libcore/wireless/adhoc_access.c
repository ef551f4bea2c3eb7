#include "wireless/adhoc_access.h"

#include "packet/content.h"

void ns_message_replace_bytes(struct ns_packet *packet, const void *bytes, size_t length)
{
    struct ns_content *content = ns_content_new(bytes, length, false);

    if (packet->content)
        content->packet_tags = ns_spans_copy(&packet->content->packet_tags);
    ns_packet_carry(packet, content, packet->size - packet->payload);
}

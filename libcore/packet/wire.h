/* A packet as a real network would carry it: IPv4 (RFC 791), and UDP (RFC 768) unless its type has
 * another transport. A packet's size is taken for the length of the whole datagram. */
#ifndef NS_PACKET_WIRE_H
#define NS_PACKET_WIRE_H

#include "packet/content.h"
#include "packet/packet.h"

enum { NS_IP_HEADER = 20, NS_UDP_HEADER = 8, NS_LONGEST_DATAGRAM = 65535 };

struct ns_transport_wire {
    uint8_t protocol;

    /* Returns a new content: the transport's header, and then ns_wire_data(). */
    struct ns_content *(*build)(const struct ns_packet *packet);
};

/* A new content that has all of the datagram but its IP header. */
struct ns_content *ns_wire_transport(const struct ns_packet *packet);

/* Puts the IP header before the bytes from `offset` on of what ns_wire_transport() gave. */
void ns_wire_add_ip(struct ns_content **content, const struct ns_packet *packet, size_t offset,
                    bool more_follows);

/* The rest is for the transports. */

/* The data of a packet with real headers of `headers` bytes. ns-2 counts none for some packets, and
 * then they are taken out of the payload. */
static inline int64_t ns_wire_data_length(int64_t size, int64_t payload, int64_t headers)
{
    return size - payload >= headers || size <= headers ? payload : size - headers;
}

/* A new reference to the packet's content, or else to that many zeros. */
struct ns_content *ns_wire_data(const struct ns_packet *packet, int64_t headers);

/* Adds a header whose first two fields are the ports, and fills in those and the checksum. */
void ns_wire_add_transport(struct ns_content **content, const struct ns_packet *packet,
                           const struct ns_layout *layout, uint64_t *values, size_t checksum_field);

#endif

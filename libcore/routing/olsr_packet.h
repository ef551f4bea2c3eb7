/* OLSR's packets. Their content has the format of RFC 3626, sections 3.3, 6.1 and 9.1. */
#ifndef NS_ROUTING_OLSR_PACKET_H
#define NS_ROUTING_OLSR_PACKET_H

#include "packet/packet.h"

enum {
    NS_OLSR_IP_AND_UDP = 28,
    NS_OLSR_PACKET_HEADER = 4,
    NS_OLSR_ROOM = 1500 - NS_OLSR_IP_AND_UDP - NS_OLSR_PACKET_HEADER, /* for a packet's messages */
    NS_OLSR_MOST_LISTED = (NS_OLSR_ROOM - 32) / 4, /* so that any message fits into that */
};

enum ns_olsr_kind { NS_OLSR_HELLO, NS_OLSR_TC };

/* What a HELLO says of a link. With one interface for each node there are only these link codes. */
enum ns_olsr_status { NS_OLSR_ASYMMETRIC, NS_OLSR_LOST, NS_OLSR_SYMMETRIC, NS_OLSR_RELAY };

struct ns_olsr_listed {
    int32_t node;
    enum ns_olsr_status status; /* in a TC, always symmetric */
};

struct ns_olsr_message {
    enum ns_olsr_kind kind;
    int32_t origin;
    uint16_t id, ansn; /* the second is a TC's */
    uint8_t ttl, hops, willingness;
    double lifetime, interval; /* Vtime, and a HELLO's Htime */
    size_t count;
    struct ns_olsr_listed listed[NS_OLSR_MOST_LISTED];
};

/* All else of a packet is in its content. */
struct ns_olsr_header {
    int message; /* the kind of the first */
};

extern const struct ns_packet_type ns_olsr_type;

/* Needs NS_OLSR_ROOM bytes, and returns how many it has used. Times are rounded up. */
size_t ns_olsr_encode(const struct ns_olsr_message *message, uint8_t *bytes);

/* Goes through the messages of a packet, which must outlive it. */
struct ns_olsr_reader {
    const uint8_t *at, *next, *end;
};

struct ns_olsr_reader ns_olsr_reader_of(const struct ns_packet *packet);

/* Reads the next message but for its list, which most receivers of a flood do not need. Returns
 * false at the end. */
bool ns_olsr_read(struct ns_olsr_reader *reader, struct ns_olsr_message *message);

/* Reads the list of that message. */
void ns_olsr_read_list(const struct ns_olsr_reader *reader, struct ns_olsr_message *message);

/* Writes a packet's header, before `length` bytes of messages. */
struct ns_olsr_header ns_olsr_encode_header(uint8_t *bytes, size_t length, uint16_t number);

/* The packet's number among those of its sender; 0 while it has no content. */
uint16_t ns_olsr_number_of(const struct ns_packet *packet);

#endif

/* The layout of a header or a trailer on the wire: unsigned fields of 1 to 64 bits, in network
 * order. A protocol defines its own. Their values travel as an array, in the order of the fields.
 */
#ifndef NS_PACKET_LAYOUT_H
#define NS_PACKET_LAYOUT_H

#include "base/output.h"

enum { NS_MOST_FIELDS = 32, NS_LONGEST_LAYOUT = NS_MOST_FIELDS * sizeof(uint64_t) };

struct ns_bit_field {
    const char *name;
    unsigned bits;
};

struct ns_layout {
    const char *name;
    const struct ns_bit_field *fields; /* ends with {0}; together they fill whole bytes */
};

/* In bytes. */
size_t ns_layout_size(const struct ns_layout *layout);

/* A value loses the bits that its field has no room for. */
void ns_layout_pack(const struct ns_layout *layout, const uint64_t *values, uint8_t *bytes);
void ns_layout_unpack(const struct ns_layout *layout, const uint8_t *bytes, uint64_t *values);

/* Writes `udp (sport=1 dport=2 ...)`. */
void ns_layout_print(const struct ns_layout *layout, const uint8_t *bytes, struct ns_output *out);

#endif

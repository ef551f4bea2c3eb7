#include "packet/layout.h"

#include <inttypes.h>

size_t ns_layout_size(const struct ns_layout *layout)
{
    size_t bits = 0;

    for (const struct ns_bit_field *field = layout->fields; field->name; field++)
        bits += field->bits;
    return bits / 8;
}

/* How many of a field's remaining bits lie in the byte that bit number `at` is in. */
static unsigned bits_in_byte(size_t at, unsigned remaining)
{
    unsigned room = 8 - (unsigned)(at % 8);

    return remaining < room ? remaining : room;
}

void ns_layout_pack(const struct ns_layout *layout, const uint64_t *values, uint8_t *bytes)
{
    unsigned byte = 0;
    size_t at = 0;

    for (const struct ns_bit_field *field = layout->fields; field->name; field++, values++) {
        for (unsigned left = field->bits, count; left > 0; left -= count) {
            count = bits_in_byte(at, left);
            byte = byte << count | ((unsigned)(*values >> (left - count)) & ((1U << count) - 1));
            bytes[at / 8] = (uint8_t)byte;
            at += count;
        }
    }
}

void ns_layout_unpack(const struct ns_layout *layout, const uint8_t *bytes, uint64_t *values)
{
    size_t at = 0;

    for (const struct ns_bit_field *field = layout->fields; field->name; field++, values++) {
        *values = 0;
        for (unsigned left = field->bits, count; left > 0; left -= count, at += count) {
            count = bits_in_byte(at, left);
            *values = *values << count |
                      ((unsigned)bytes[at / 8] >> (8 - at % 8 - count) & ((1U << count) - 1));
        }
    }
}

void ns_layout_print(const struct ns_layout *layout, const uint8_t *bytes, struct ns_output *out)
{
    uint64_t values[NS_MOST_FIELDS] = {0};

    ns_layout_unpack(layout, bytes, values);
    ns_write_format(out, "%s (", layout->name);
    for (size_t i = 0; layout->fields[i].name; i++)
        ns_write_format(out, "%s%s=%" PRIu64, i > 0 ? " " : "", layout->fields[i].name, values[i]);
    ns_write_char(out, ')');
}

/* Quantities as users type them: `1.5Mb`, `20 ms`, `64KiB`. */
#ifndef NS_BASE_UNITS_H
#define NS_BASE_UNITS_H

#include <stdbool.h>

enum ns_unit {
    NS_PLAIN, /* no unit */
    NS_RATE,
    NS_SECONDS,
    NS_BYTES,
    NS_PACKETS,
    NS_ANY_UNIT, /* whatever the one who uses it means */
};

/* Reads a whole text as a finite number in the base unit of `unit`. The suffix is optional. */
bool ns_parse_quantity(const char *text, enum ns_unit unit, double *number);

/* The unit of a text that is a number with a suffix; NS_PLAIN, and no number, for any other. */
enum ns_unit ns_guess_quantity(const char *text, double *number);

/* The base unit as it is printed: "bit/s", "s", "bytes", "packets" or "". */
const char *ns_unit_name(enum ns_unit unit);

/* What ns_parse_quantity() accepts, for an error's hint. */
const char *ns_unit_advice(enum ns_unit unit);

#endif

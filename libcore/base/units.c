#include "base/units.h"

#include <math.h>
#include <string.h>

#include "base/digits.h"
#include "base/memory.h"

struct factor {
    const char *text;
    double value;
};

/* A suffix is a prefix and a base from the lists of its unit. The number is multiplied by one and
 * then by the other, which gives ns-2's bits: 9ms is 9 * 1e-3, a little more than 0.009. */
static const struct factor large[] = {{"", 1},    {"k", 1e3},  {"K", 1e3}, {"M", 1e6},
                                      {"G", 1e9}, {"T", 1e12}, {0}};
static const struct factor small[] = {{"", 1},          {"m", 1e-3}, {"u", 1e-6},  {"\u00b5", 1e-6},
                                      {"\u03bc", 1e-6}, {"n", 1e-9}, {"p", 1e-12}, {0}};
static const struct factor none[] = {{"", 1}, {0}};

static const struct factor rates[] = {{"b", 1},     {"bps", 1}, {"b/s", 1}, {"bit", 1},
                                      {"bit/s", 1}, {"Bps", 8}, {"B/s", 8}, {0}};
static const struct factor times[] = {{"s", 1}, {0}};
static const struct factor sizes[] = {{"B", 1}, {0}};
static const struct factor binary_sizes[] = {
    {"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40}, {0}};

static const struct suffixes {
    enum ns_unit unit;
    const struct factor *prefixes, *bases;
} suffixes[] = {
    {NS_RATE, large, rates},
    {NS_SECONDS, small, times},
    {NS_BYTES, large, sizes},
    {NS_BYTES, none, binary_sizes},
};

static const struct {
    const char *name, *advice;
} units[] = {
    [NS_PLAIN] = {"", "a number, as in 2 or 0.5"},
    [NS_RATE] = {"bit/s", "a number of bit/s, or one with a unit: b, kb, Mb, Gb or Tb (as in "
                          "1.5Mb or 10Gbps), or B/s, kB/s, MB/s or GB/s"},
    [NS_SECONDS] = {"s", "a number of seconds, or one with a unit: s, ms, us, ns or ps (as in "
                         "20ms)"},
    [NS_BYTES] = {"bytes", "a number of bytes, or one with a unit: B, kB, MB, GB, TB, KiB, MiB, "
                           "GiB or TiB (as in 64kB)"},
    [NS_PACKETS] = {"packets", "a number of packets"},
    [NS_ANY_UNIT] = {"", "a number, or a quantity such as 20ms or 1kB"},
};

static bool scale(const struct suffixes *known, const char *suffix, double *number)
{
    for (const struct factor *prefix = known->prefixes; prefix->text; prefix++) {
        size_t length = strlen(prefix->text);

        if (strncmp(suffix, prefix->text, length) != 0)
            continue;
        for (const struct factor *base = known->bases; base->text; base++) {
            if (strcmp(suffix + length, base->text) == 0) {
                *number = *number * prefix->value * base->value;
                return isfinite(*number);
            }
        }
    }
    return false;
}

enum ns_unit ns_guess_quantity(const char *text, double *number)
{
    const char *suffix = ns_scan_real(text, number);

    for (size_t i = 0; suffix && i < NS_COUNT_OF(suffixes); i++)
        if (scale(&suffixes[i], suffix + (*suffix == ' '), number))
            return suffixes[i].unit;
    return NS_PLAIN;
}

bool ns_parse_quantity(const char *text, enum ns_unit unit, double *number)
{
    const char *suffix = ns_scan_real(text, number);

    if (suffix && !*suffix)
        return true;

    enum ns_unit found = ns_guess_quantity(text, number);

    return found != NS_PLAIN && (found == unit || unit == NS_ANY_UNIT);
}

const char *ns_unit_name(enum ns_unit unit)
{
    return units[unit].name;
}

const char *ns_unit_advice(enum ns_unit unit)
{
    return units[unit].advice;
}

/* What cmocka needs included before it, and a seeded generator for the property tests. */
#ifndef NS_TESTS_UNIT_H
#define NS_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sim/rng.h"

/* cmocka's own comparison is of floats. */
#define assert_near(actual, expected, tolerance)           \
    do {                                                   \
        double found = (actual), wanted = (expected);      \
        if (!(fabs(found - wanted) <= (tolerance)))        \
            fail_msg("%.17g is not %.17g", found, wanted); \
    } while (0)

static inline struct ns_rng seeded(int64_t seed)
{
    struct ns_rng rng;

    ns_rng_seed(&rng, seed);
    return rng;
}

static inline int64_t below(struct ns_rng *rng, int64_t bound)
{
    return ns_rng_integer(rng) % bound;
}

#endif

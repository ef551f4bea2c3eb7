/* A Gaussian sequence of unit variance with long memory: a mix of white noise and fractional
 * ARIMA(0, d, 0), made by the method of J. R. M. Hosking (Water Resources Research 20(12), 1984).
 */
#ifndef NS_SIM_LONG_MEMORY_H
#define NS_SIM_LONG_MEMORY_H

#include <stddef.h>

#include "sim/rng.h"

/* Set the first three, and zero the rest. */
struct ns_long_memory {
    double exponent;    /* d, below 1/2 */
    size_t order;       /* how many past values the next depends on */
    double noise_share; /* of the variance */

    double *weights; /* of the past values, the newest first */
    double *past;    /* from `newest` on */
    size_t newest;
    double deviation, gain;
};

/* The first call takes time that grows with the square of the order. */
double ns_long_memory_next(struct ns_long_memory *sequence, struct ns_rng *rng);
void ns_long_memory_release(struct ns_long_memory *sequence);

/* A standard normal, by the ratio of uniforms (Kinderman and Monahan, 1977). */
double ns_rng_normal(struct ns_rng *rng);

#endif

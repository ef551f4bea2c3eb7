/* The generator MRG32k3a, with the streams and substreams of L'Ecuyer, Simard, Chen and Kelton
 * (Operations Research 50(6), 2002). */
#ifndef NS_SIM_RNG_H
#define NS_SIM_RNG_H

#include <math.h>
#include <stdint.h>

#define NS_RNG_M1 UINT64_C(4294967087)
#define NS_RNG_M2 UINT64_C(4294944443)
#define NS_RNG_LARGEST_SEED 2147483646

/* The last three values of the two recurrences, oldest first. */
struct ns_rng_state {
    uint64_t x[3], y[3];
};

struct ns_rng {
    struct ns_rng_state state;
    struct ns_rng_state substream; /* where the present substream began */
};

/* `seed` is 1 to NS_RNG_LARGEST_SEED. */
void ns_rng_seed(struct ns_rng *rng, int64_t seed);

/* Each moves on from the start of the present substream, whatever has been drawn since. */
void ns_rng_skip_streams(struct ns_rng *rng, uint64_t count);
void ns_rng_skip_substreams(struct ns_rng *rng, uint64_t count);

/* Strictly between 0 and 1. */
static inline double ns_rng_uniform(struct ns_rng *rng)
{
    uint64_t *x = rng->state.x, *y = rng->state.y;
    uint64_t new_x = (1403580 * x[1] + 810728 * (NS_RNG_M1 - x[0])) % NS_RNG_M1;
    uint64_t new_y = (527612 * y[2] + 1370589 * (NS_RNG_M2 - y[0])) % NS_RNG_M2;

    rng->state = (struct ns_rng_state){{x[1], x[2], new_x}, {y[1], y[2], new_y}};
    return (double)(int64_t)(new_x - new_y + (new_x > new_y ? 0 : NS_RNG_M1)) *
           (1.0 / 4294967088.0);
}

/* From 0 to 2^31 - 1. */
static inline int64_t ns_rng_integer(struct ns_rng *rng)
{
    return (int64_t)(2147483648.0 * ns_rng_uniform(rng));
}

/* From 0 to 1, in the 31 bits that ns-2's scripts get. */
static inline double ns_rng_coarse_uniform(struct ns_rng *rng)
{
    return (double)ns_rng_integer(rng) / 2147483647.0;
}

static inline double ns_rng_exponential(struct ns_rng *rng, double mean)
{
    return mean * -log(ns_rng_uniform(rng));
}

static inline double ns_rng_weibull(struct ns_rng *rng, double shape, double scale)
{
    return pow(-log(ns_rng_uniform(rng)), 1 / shape) * scale;
}

/* `shape` is above 1. */
static inline double ns_rng_pareto(struct ns_rng *rng, double mean, double shape)
{
    return mean * (shape - 1) / shape * (1.0 / pow(ns_rng_uniform(rng), 1.0 / shape));
}

#endif

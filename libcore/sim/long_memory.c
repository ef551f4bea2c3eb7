#include "sim/long_memory.h"

#include <string.h>

#include "base/memory.h"

double ns_rng_normal(struct ns_rng *rng)
{
    for (;;) {
        double u = ns_rng_uniform(rng), x = sqrt(8 / M_E) * (ns_rng_uniform(rng) - 0.5) / u;

        if (x * x <= -4 * log(u))
            return x;
    }
}

/* Separate sums can go in vector registers, with the same result on every machine. */
static double dot(const double *a, const double *b, size_t count)
{
    enum { LANES = 8 };
    double sums[LANES] = {0}, total = 0;
    size_t i = 0;

    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        total += a[i] * b[i];
    for (size_t lane = 0; lane < LANES; lane++)
        total += sums[lane];
    return total;
}

static void extend(struct ns_long_memory *sequence, size_t order, struct ns_rng *rng)
{
    double *past = sequence->past;

    if (sequence->newest == 0) {
        sequence->newest = sequence->order;
        memcpy(past + sequence->order, past, sequence->order * sizeof *past);
    }
    past += sequence->newest--;
    past[-1] = dot(sequence->weights, past, order) + sequence->deviation * ns_rng_normal(rng);
}

/* Durbin and Levinson's step to the weights of an order from those of the one below. */
static double raise_order(double *weights, size_t order, double exponent)
{
    double last = exponent / ((double)order - exponent);

    for (size_t low = 0, high = order - 1; low < high--; low++) {
        double a = weights[low], b = weights[high];

        weights[low] = a - last * b;
        weights[high] = b - last * a;
    }
    return weights[order - 1] = last;
}

static void warm_up(struct ns_long_memory *sequence, struct ns_rng *rng)
{
    double d = sequence->exponent, variance = tgamma(1 - 2 * d) / pow(tgamma(1 - d), 2);

    sequence->weights = ns_alloc(sequence->order, sizeof(double));
    sequence->past = ns_alloc(2 * sequence->order, sizeof(double));
    sequence->gain = sqrt((1 - sequence->noise_share) * (1 - d) / (2 * variance));
    ns_rng_normal(rng); /* as ns-2 does, so that a seed gives its sequence */
    for (size_t order = 0; order <= sequence->order; order++) {
        double last = order > 0 ? raise_order(sequence->weights, order, d) : 0;

        variance *= 1 - last * last;
        sequence->deviation = sqrt(variance);
        extend(sequence, order, rng);
    }
    extend(sequence, sequence->order, rng);
}

double ns_long_memory_next(struct ns_long_memory *sequence, struct ns_rng *rng)
{
    if (!sequence->past)
        warm_up(sequence, rng);
    extend(sequence, sequence->order, rng);

    const double *last = sequence->past + sequence->newest;

    return sequence->gain * (last[0] + last[1]) + sqrt(sequence->noise_share) * ns_rng_normal(rng);
}

void ns_long_memory_release(struct ns_long_memory *sequence)
{
    free(sequence->weights);
    free(sequence->past);
}

#include "sim/rng.h"

#include <string.h>

enum { SUBSTREAM_BITS = 76, STREAM_BITS = 127 };

/* Multiplying the three values of a recurrence by its matrix is one step; by its square, two. */
struct matrix {
    uint64_t cell[3][3];
};

static uint64_t dot(const uint64_t row[3], uint64_t a, uint64_t b, uint64_t c, uint64_t modulus)
{
    return (row[0] * a % modulus + row[1] * b % modulus + row[2] * c % modulus) % modulus;
}

static struct matrix square(const struct matrix *m, uint64_t modulus)
{
    struct matrix result;

    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.cell[i][j] =
                dot(m->cell[i], m->cell[0][j], m->cell[1][j], m->cell[2][j], modulus);
    return result;
}

/* Moves a recurrence on by count * 2^bits steps. */
static inline void leap(uint64_t values[3], struct matrix step, uint64_t modulus, int bits,
                        uint64_t count)
{
    for (int i = 0; count > 0 && i < bits; i++)
        step = square(&step, modulus);
    for (; count > 0; count /= 2, step = square(&step, modulus)) {
        uint64_t old[3];

        memcpy(old, values, sizeof old);
        for (int i = 0; count % 2 == 1 && i < 3; i++)
            values[i] = dot(step.cell[i], old[0], old[1], old[2], modulus);
    }
}

static void skip(struct ns_rng *rng, int bits, uint64_t count)
{
    static const struct matrix x_step = {{{0, 1, 0}, {0, 0, 1}, {NS_RNG_M1 - 810728, 1403580, 0}}};
    static const struct matrix y_step = {{{0, 1, 0}, {0, 0, 1}, {NS_RNG_M2 - 1370589, 0, 527612}}};

    leap(rng->substream.x, x_step, NS_RNG_M1, bits, count);
    leap(rng->substream.y, y_step, NS_RNG_M2, bits, count);
    rng->state = rng->substream;
}

void ns_rng_seed(struct ns_rng *rng, int64_t seed)
{
    uint64_t word = (uint64_t)seed;

    rng->state = rng->substream = (struct ns_rng_state){{word, word, word}, {word, word, word}};
}

void ns_rng_skip_streams(struct ns_rng *rng, uint64_t count)
{
    skip(rng, STREAM_BITS, count);
}

void ns_rng_skip_substreams(struct ns_rng *rng, uint64_t count)
{
    skip(rng, SUBSTREAM_BITS, count);
}

/* Looks at many bytes at once. */
#ifndef NS_BASE_BYTES_H
#define NS_BASE_BYTES_H

#include <stdint.h>
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* One of 2^bits slots for a word, by Fibonacci hashing. */
static inline size_t ns_slot_of(uint64_t word, int bits)
{
    return word * 0x9e3779b97f4a7c15U >> (64 - bits);
}

/* A bit for each of the 64 bytes at `text`, set where the byte is `wanted`. */
static inline uint64_t ns_find_bytes_portably(const char *text, char wanted)
{
    const uint64_t ones = 0x0101010101010101U, low_bits = 0x7f * ones;
    uint64_t found = 0, word;

    for (unsigned offset = 0; offset < 64; offset += sizeof word) {
        memcpy(&word, text + offset, sizeof word);
        word ^= (unsigned char)wanted * ones;
        word = ~(((word & low_bits) + low_bits) | word | low_bits); /* 0x80 where it was 0 */
        found |= ((word >> 7) * 0x0102040810204080U >> 56) << offset;
    }
    return found;
}

/* The same, with vector instructions where every processor of its kind has them. */
static inline uint64_t ns_find_bytes(const char *text, char wanted)
{
#ifdef __SSE2__
    uint64_t found = 0;

#pragma GCC unroll 4
    for (unsigned offset = 0; offset < 64; offset += sizeof(__m128i)) {
        __m128i bytes = _mm_loadu_si128((const void *)(text + offset));

        found |= (uint64_t)(unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(wanted)))
                 << offset;
    }
    return found;
#else
    return ns_find_bytes_portably(text, wanted);
#endif
}

#endif

/* The few things that we ask of gcc and clang beyond C11. */
#ifndef NS_BASE_COMPILER_H
#define NS_BASE_COMPILER_H

#include <stdint.h>

#define NS_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define NS_RARELY(condition) __builtin_expect(!!(condition), 0)
#define NS_PREFETCH(address) __builtin_prefetch(address)

#define NS_UNROLL _Pragma("GCC unroll 32")
#define NS_UNROLL_FOUR _Pragma("GCC unroll 4")

/* Keeps a slow path out of its caller, which then needs fewer registers. */
#define NS_NOINLINE __attribute__((noinline))

/* gcc takes a function that only prefetches for one that does nothing, unless it has this. */
#define NS_ALWAYS_INLINE inline __attribute__((always_inline))

/* Inlines all that a function calls. */
#define NS_FLATTEN __attribute__((flatten))

/* For a main loop, which the compiler would otherwise take for code that runs once. */
#define NS_HOT_LOOP __attribute__((hot, noinline))

/* Two numbers that one instruction adds or multiplies, each rounded as it would be alone. */
typedef double ns_pair __attribute__((vector_size(2 * sizeof(double))));

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "text is handled in 64-bit words");

/* `word` must not be 0. */
static inline unsigned ns_trailing_zeros(uint64_t word)
{
    return (unsigned)__builtin_ctzll(word);
}

/* `word` must not be 0. */
static inline unsigned ns_leading_zeros(uint64_t word)
{
    return (unsigned)__builtin_clzll(word);
}

#endif

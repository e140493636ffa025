/* Random numbers that are the same on every platform (SplitMix64; Steele, Lea and Flood 2014). */
#ifndef RANDOM_H
#define RANDOM_H

#include "platform.h"

INLINE uint64_t random_bits(uint64_t *state) {
    uint64_t value = *state += UINT64_C(0x9E3779B97F4A7C15);
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}

INLINE int32_t random_below(uint64_t *state, int32_t limit) {
    return (int32_t)((random_bits(state) >> 32) * (uint64_t)limit >> 32);
}

#endif

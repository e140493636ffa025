/* How a label's memories are packed into the 32-bit words that the vector kernels compare.
 *
 * At each vertex the first words hold the ng-memory, one bit a neighbour. If the graph has pairs,
 * the set of the open ones follows, and then its complement. The rest hold the fields
 * of only those cuts that can have a remainder there, which are few when memories are limited.
 * Both directions share the layout, so that their labels can be joined.
 */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "rank1.h"

enum { NIBBLES = 8, NIBBLE_VALUES = 16 };

typedef struct {
    int32_t neighbour_words, ng_words, words; /* up to the pairs, up to the cuts, and in all */
    int32_t coarse_shift;
    uint64_t *live;     /* by word of the rank-1 state: the bits that have a place */
    int32_t *place;     /* by bit of the rank-1 state: its bit among the cut words */
    int64_t *penalties; /* by bit of the cut words */
    int32_t *sums;      /* by cut word, nibble and nibble value: the coarse penalties of its bits */
} Layout;

/* For one bit of the rank-1 state, standing for remainder r of denominator d. */
typedef struct {
    uint8_t offset;    /* r - 1 */
    uint16_t at_most;  /* the field's bits for remainders up to r */
    uint16_t overflow; /* the field's bits for remainders from d - r up */
} Remainder;

typedef struct {
    Layout *at;            /* by vertex */
    Layout *for_dominance; /* the same, but a heuristic may have lowered the penalties */
    Remainder *remainders;
    int32_t most_words;
} Layouts;

bool layouts_init(Layouts *layouts, Arena *arena, const Network *network, const rcsp_prices *prices,
                  const Rank1 *rank1);
bool layouts_discount(Layouts *layouts, Arena *arena, int32_t vertices, int32_t percent);

/* Vector lanes hold costs rounded down and clamped to 2^30 in size, and all coarse penalties
 * together stay under 2^28. So do all tolls. */
INLINE int32_t coarse_cost(const Layout *layout, int64_t cost) {
    return (int32_t)MAX(-(1 << 30), MIN(cost >> layout->coarse_shift, 1 << 30));
}

/* A limit such that a cost and penalties within the exact limit are within the coarse one. */
INLINE int32_t coarse_limit(const Layout *layout, int64_t limit) {
    return (int32_t)MAX(-(1 << 29), MIN(limit >> layout->coarse_shift, INT32_MAX));
}

/* Writes a set of open pairs among a label's words. */
INLINE void pack_pairs(const Layout *layout, const uint32_t *open, uint32_t *words) {
    int32_t count = (layout->ng_words - layout->neighbour_words) / 2;
    words += layout->neighbour_words;
    for (int32_t w = 0; w < count; w++) {
        words[w] = open[w];
        words[count + w] = ~open[w];
    }
}

/* Sets a mask to match the labels with these open pairs. They may lack the `skippable` ones, unless
 * that is NULL. */
INLINE void mask_pairs(const Layout *layout, const uint32_t *open, const uint32_t *skippable,
                       uint32_t *mask) {
    int32_t count = (layout->ng_words - layout->neighbour_words) / 2;
    mask += layout->neighbour_words;
    for (int32_t w = 0; w < count; w++) {
        mask[w] = ~open[w];
        mask[count + w] = skippable ? open[w] & ~skippable[w] : open[w];
    }
}

#endif

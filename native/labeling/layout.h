/* How a label's memories are packed into the 32-bit words that the vector kernels compare.
 *
 * At each vertex the first words hold the ng-memory, one bit a neighbour. If the graph has pairs,
 * the set of the open ones follows, and then its complement. The rest are the cut words. They have
 * a field for only those cuts that an arc out of the vertex remembers, which are few when memories
 * are limited. So each direction has its own layouts.
 *
 * A cut with denominator d has a field of d - 1 bits. In a label, remainder r sets the lowest r of
 * them, so one remainder is greater than another if it has a bit that the other lacks. The buckets
 * keep only the highest of those bits, so that such a cut is charged once. A label holds its cut
 * words in pairs, as 64-bit words.
 */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "network.h"

enum { PAIRS_IN_BYTE = 4, PAIR_MASK = 0x03030303, BYTE_NUMBERS = 0x0C080400 };

/* The penalties of one cut word, rounded down to bytes, for a vector's look-up of 16 entries. In a
 * table, the entry 4 * b + v is for a pair of bits in the word's byte b that has the value v. */
typedef struct {
    uint8_t tables[PAIRS_IN_BYTE][16];
    int32_t shift; /* that makes them coarse costs */
} Sums;

/* What the highest set bit of a field stands for. */
typedef struct {
    int32_t cut;
    uint8_t value, denominator;
} Remainder;

/* A vertex's part in a cut. */
typedef struct {
    uint32_t weight : 4, present : 1; /* whether it has a field */
    uint32_t place : 27;              /* of the field's first bit */
} Field;

typedef struct {
    int32_t neighbour_words, ng_words, words; /* up to the pairs, up to the cuts, and in all */
    int32_t label_words;                      /* that the cut words take in a label */
    int32_t coarse_shift;
    Field *fields;         /* by cut */
    uint64_t *inner;       /* the bits that are not the highest of their field */
    uint64_t *visited;     /* the remainders after a visit that began with none */
    Remainder *remainders; /* by bit of the cut words */
    int64_t *penalties;    /* likewise */
    Sums *sums;            /* by cut word */
} Layout;

/* Those of one direction. */
typedef struct {
    Layout *at;            /* by vertex */
    Layout *for_dominance; /* the same, but a heuristic may have lowered the penalties */
    int32_t most_words;    /* of any layout */
    int32_t label_words;   /* likewise; every `inner` and `visited` has so many */
    uint64_t *remembered;  /* by arc, as many: the fields of the vertex left that it remembers */
    int64_t work;
} Layouts;

/* The shift that brings the costliest elementary path, with every penalty, under 2^28. */
int32_t coarse_shift_of(const Network *network, const rcsp_prices *prices);

/* The cuts must be valid. False if the arena has failed. */
bool layouts_init(Layouts *layouts, Arena *arena, const Network *network, int side,
                  const rcsp_prices *prices, int32_t coarse_shift);
bool layouts_discount(Layouts *layouts, Arena *arena, int32_t vertices, int32_t percent);

/* Vector lanes hold costs rounded down and clamped to 2^30 in size, and all coarse penalties
 * together stay under 2^28. So do all tolls. */
INLINE int32_t coarse_cost(int32_t coarse_shift, int64_t cost) {
    return (int32_t)MAX(-(1 << 30), MIN(cost >> coarse_shift, 1 << 30));
}

/* A limit such that a cost and penalties within the exact limit are within the coarse one. */
INLINE int32_t coarse_limit(const Layout *layout, int64_t limit) {
    return (int32_t)MAX(-(1 << 29), MIN(limit >> layout->coarse_shift, INT32_MAX));
}

INLINE uint32_t lowest_bits(uint32_t count) { return (1u << count) - 1; }

/* A 32-bit word of a run of 64-bit ones. */
INLINE uint32_t half_of(const uint64_t *words, int32_t index) {
    return (uint32_t)(words[index / 2] >> index % 2 * 32);
}

INLINE void split_words(const uint64_t *words, int32_t count, uint32_t *halves) {
    for (int32_t w = 0; w < count; w++)
        halves[w] = half_of(words, w);
}

/* Of one of a label's words: the highest set bit of each field. */
INLINE uint64_t highest_in_fields(const Layout *layout, int32_t word, uint64_t bits) {
    return bits & ~(bits >> 1 & layout->inner[word]);
}

/* The penalties of the cuts in which one label's remainder is greater than the other's. */
INLINE int64_t penalties_beyond(const Layout *layout, const uint64_t *one, const uint64_t *other) {
    int64_t total = 0;
    for (int32_t w = 0; w < layout->label_words; w++)
        for (uint64_t bits = highest_in_fields(layout, w, one[w] & ~other[w]); bits;
             bits &= bits - 1)
            total += layout->penalties[64 * w + lowest_bit(bits)];
    return total;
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

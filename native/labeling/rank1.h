/* Rank-1 cuts by vertex, and their state along a path that forgets nothing (Pecin, Contardo,
 * Desaulniers and Uchoa 2017). Labels have a smaller state (layout.h), and given paths a quicker
 * one (tally.h).
 *
 * A cut with denominator d owns a field of d - 1 bits in a run of 64-bit words. Remainder r sets
 * the highest r of them: bit s - 1 tells whether a further remainder s would overflow.
 */
#ifndef RANK1_H
#define RANK1_H

#include "network.h"

/* A vertex's part in one cut. */
typedef struct {
    int64_t penalty;
    int32_t cut, word;
    uint8_t shift, weight, denominator;
} Member;

typedef struct {
    int32_t words;
    int32_t *first_bit; /* by cut */
    int32_t *first;     /* by vertex, into members */
    Member *members;
} Rank1;

rcsp_status cuts_check(const Network *network, const rcsp_cuts *cuts);

/* `penalties` may be NULL. */
rcsp_status rank1_init(Rank1 *rank1, Arena *arena, const Network *network, const rcsp_cuts *cuts,
                       const int64_t *penalties);

/* Adds a member's weight to its cut's remainder. True if the cut counts the path. */
INLINE bool rank1_add(const Member *member, uint64_t *state) {
    uint32_t width = member->denominator - 1u;
    uint32_t field = (uint32_t)(state[member->word] >> member->shift) & ((1u << width) - 1);
    uint32_t sum = width - lowest_bit(field | 1u << width) + member->weight;
    bool counted = sum > width;
    sum -= counted * member->denominator;
    state[member->word] ^= (uint64_t)(field ^ ((1u << sum) - 1) << (width - sum)) << member->shift;
    return counted;
}

/* Visits a vertex, and returns the penalties that fall due. */
INLINE int64_t rank1_visit(const Rank1 *rank1, int32_t vertex, uint64_t *state) {
    int64_t due = 0;
    for (int32_t m = rank1->first[vertex]; m < rank1->first[vertex + 1]; m++)
        due += rank1->members[m].penalty & -(int64_t)rank1_add(&rank1->members[m], state);
    return due;
}

#endif

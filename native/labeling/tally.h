/* The rank-1 cuts along one given path after another.
 *
 * Each cut has a byte for its remainder, and a bit that tells whether that is still remembered.
 * Crossing an arc is one AND of those bits, and a new path only has to clear them.
 */
#ifndef TALLY_H
#define TALLY_H

#include "rank1.h"

typedef struct {
    Rank1 rank1;
    size_t words;         /* of a set of cuts */
    uint64_t *remembered; /* a set by arc */
    uint64_t *visited;    /* a set by vertex: the cuts of which it is a member */
    uint64_t *alive;
    uint8_t *remainders;
} Tally;

/* `penalties` may be NULL. */
rcsp_status tally_init(Tally *tally, Arena *arena, const Network *network, const rcsp_cuts *cuts,
                       const int64_t *penalties);

INLINE void tally_restart(const Tally *tally) {
    for (size_t w = 0; w < tally->words; w++)
        tally->alive[w] = 0;
}

/* Leaves a vertex, once each of its members has been added. */
INLINE void tally_cross(const Tally *tally, int32_t vertex, int32_t arc) {
    uint64_t *restrict alive = tally->alive;
    for (size_t w = 0, words = tally->words; w < words; w++)
        alive[w] =
            (alive[w] | tally->visited[vertex * words + w]) & tally->remembered[arc * words + w];
}

/* Adds a member's weight to its cut's remainder. True if the cut counts the path. */
INLINE bool tally_add(const Tally *tally, Member member) {
    uint32_t cut = member.cut, kept = tally->alive[cut / 64] >> cut % 64 & 1;
    uint32_t sum = (tally->remainders[cut] & -kept) + member.weight;
    bool counted = sum >= member.denominator;
    tally->remainders[cut] = (uint8_t)(sum - (member.denominator & -(uint32_t)counted));
    return counted;
}

#endif

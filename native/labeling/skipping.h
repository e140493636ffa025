/* Dominance by a label with fewer open pairs (Dumas, Desrosiers and Soumis 1991).
 *
 * Such a label completes the other's path without the vertices that close the pairs which it lacks.
 * So a pair is skippable only if each way through its second vertex has a shortcut: an arc that is
 * open as long, and arrives no later and no heavier. Nothing is assumed: each search tests the
 * graph as it stands, and labels must agree in the other pairs. The label must also be cheaper by
 * the most that a shortcut costs beyond the way that it replaces. That comes to the same as the
 * shift of the prices by which Ropke and Cordeau (2009) restore the triangle inequality.
 *
 * A shortcut may keep an ng-memory or a remainder that the longer way forgets. The argument thus
 * covers elementary paths, with cuts that forget nothing, which is all that a bound needs. It is
 * for forward labels alone: a backward one would have to shorten a prefix that may have cycles.
 * Nor is it for fixing or enumeration, which are about all cheap paths.
 */
#ifndef SKIPPING_H
#define SKIPPING_H

#include "pairs.h"

typedef struct {
    uint32_t *pairs[2]; /* by side: the set of the skippable ones */
    int64_t *excess;    /* by pair: the most that skipping it costs, or 0 if it is not skippable */
} Skipping;

/* With no `costs`, no pair is skippable. False if memory ran out. */
bool skipping_init(Skipping *skipping, Arena *arena, const Network *network, const int64_t *costs,
                   const int32_t *stop);

/* The excess of the pairs in one word of a set. */
INLINE int64_t excess_of(const Skipping *skipping, int32_t word, uint32_t bits) {
    int64_t total = 0;
    for (; bits; bits &= bits - 1)
        total += skipping->excess[32 * word + lowest_bit(bits)];
    return total;
}

#endif

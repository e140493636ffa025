/* A dominance test in one look-up, which rejects most extensions before they are built.
 *
 * Each vertex has a table by the first few bits of the ng-memory. An entry holds the cheapest
 * settled label that remembers nothing outside those bits, charged in advance for every cut in
 * which it has a remainder. It dominates any later label with those bits, no cheaper and no
 * lighter.
 */
#ifndef CHAMPIONS_H
#define CHAMPIONS_H

#include "arena.h"

enum { CHAMPION_BITS = 7, CHAMPIONS = 1 << CHAMPION_BITS };

typedef struct {
    int32_t cost; /* coarse, and rounded up */
    int32_t load;
} Champion;

#define NO_CHAMPION ((Champion){INT32_MAX, INT32_MAX})

INLINE Champion champion_for(const Champion *tables, int32_t vertex, uint64_t memory) {
    return tables[vertex * CHAMPIONS + (int32_t)(memory % CHAMPIONS)];
}

/* It beats every exact cost from this one up. */
INLINE int64_t champion_cost(Champion champion, int32_t coarse_shift) {
    return champion.cost == INT32_MAX ? INT64_MAX : champion.cost * (INT64_C(1) << coarse_shift);
}

INLINE bool champion_beats(Champion champion, int32_t coarse_shift, int64_t cost, int32_t load) {
    return (champion.cost <= cost >> coarse_shift) & (champion.load <= load);
}

/* `memory` must be all that the label remembers, and less than CHAMPIONS. */
INLINE void champions_enter(Champion *tables, int32_t vertex, uint32_t memory, int32_t coarse_shift,
                            int64_t cost, int32_t load) {
    Champion *table = tables + vertex * CHAMPIONS;
    int64_t coarse = MAX((cost >> coarse_shift) + 1, INT32_MIN);
    if (coarse >= table[memory].cost)
        return;
    for (uint32_t wider = memory; wider < CHAMPIONS; wider = (wider + 1) | memory)
        table[wider] =
            coarse < table[wider].cost ? (Champion){(int32_t)coarse, load} : table[wider];
}

#endif

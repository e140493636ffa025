/* A dominance test in one look-up, which rejects most extensions before they are built.
 *
 * Each vertex has a table by the first few bits of the ng-memory. An entry holds the cheapest
 * settled label that remembers nothing outside those bits, charged in advance for every cut in
 * which its remainder exceeds that of a path which arrives with none. It dominates any later label
 * with those bits that is no lighter, and no cheaper before the cuts count its visit.
 */
#ifndef DOMINANCE_CACHE_H
#define DOMINANCE_CACHE_H

#include "common/arena.h"

enum { CACHE_BITS = 7, CACHE_SIZE = 1 << CACHE_BITS };

typedef struct {
    int32_t cost; /* coarse, and rounded up */
    int32_t load;
} CachedLabel;

#define NOTHING_CACHED ((CachedLabel){INT32_MAX, INT32_MAX})

INLINE CachedLabel cache_lookup(const CachedLabel *tables, int32_t vertex, uint64_t memory) {
    return tables[vertex * CACHE_SIZE + (int32_t)(memory % CACHE_SIZE)];
}

/* It beats every exact cost from this one up. */
INLINE int64_t cached_cost(CachedLabel cached, int32_t coarse_shift) {
    return cached.cost == INT32_MAX ? INT64_MAX : cached.cost * (INT64_C(1) << coarse_shift);
}

INLINE bool cached_dominates(CachedLabel cached, int32_t coarse_shift, int64_t cost, int32_t load) {
    return (cached.cost <= cost >> coarse_shift) & (cached.load <= load);
}

/* `memory` must be all that the label remembers, and less than CACHE_SIZE. */
INLINE void cache_enter(CachedLabel *tables, int32_t vertex, uint32_t memory, int32_t coarse_shift,
                        int64_t cost, int32_t load) {
    CachedLabel *table = tables + vertex * CACHE_SIZE;
    int64_t coarse = MAX((cost >> coarse_shift) + 1, INT32_MIN);
    if (coarse >= table[memory].cost)
        return;
    for (uint32_t wider = memory; wider < CACHE_SIZE; wider = (wider + 1) | memory)
        table[wider] =
            coarse < table[wider].cost ? (CachedLabel){(int32_t)coarse, load} : table[wider];
}

#endif

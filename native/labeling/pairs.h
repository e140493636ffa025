/* Pairs of vertices, such as the pickup and the delivery of a shipment (Ropke and Cordeau 2009).
 *
 * The first vertex of a pair that a direction comes to opens it, and the other one closes it. A
 * label carries the set of its open pairs, a bit for each. Both directions have the same set on an
 * arc, so labels join only if theirs are equal. A label is dropped as soon as it is too late to
 * close one of its pairs, or two of them in either order.
 */
#ifndef PAIRS_H
#define PAIRS_H

#include "network.h"

/* Fills the network's pairs, once it has its arcs. */
rcsp_status pairs_init(Network *network, const rcsp_graph *graph);

/* Whether the open pairs can still be closed after a start at the vertex at that time. */
bool pairs_in_reach(const Network *network, int side, int32_t vertex, int32_t time,
                    const uint32_t *open);

/* Whether a path, given by its inner vertices, keeps the pairs. */
bool pairs_kept(const Network *network, const int32_t *first, const int32_t *end);

INLINE bool pairs_may_take(const Network *network, const Arc *arc) {
    return !network->pairs.usable || network->pairs.usable[arc->number];
}

INLINE bool closes_pair(const Network *network, int side, int32_t vertex) {
    const Pairs *pairs = &network->pairs;
    return pairs->count && pairs->at[vertex] != NONE &&
           pairs->ends[pairs->at[vertex]][!side] == vertex;
}

/* Whether the vertex closes a pair that is open, opens one that is not, or has none. */
INLINE bool pairs_allow(const Network *network, int side, int32_t vertex, const uint32_t *open) {
    int32_t pair = network->pairs.at[vertex];
    return pair == NONE || (open[pair / 32] >> pair % 32 & 1) == closes_pair(network, side, vertex);
}

INLINE void pairs_visit(const Network *network, int32_t vertex, uint32_t *open) {
    int32_t pair = network->pairs.count ? network->pairs.at[vertex] : NONE;
    if (pair != NONE)
        open[pair / 32] ^= 1u << pair % 32;
}

#endif

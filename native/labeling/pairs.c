#include "pairs.h"

#include <string.h>

enum { MOST_COMPARED = 12 }; /* open pairs, of which each two are tested together */

static const Approach OUT_OF_REACH = {-1, RCSP_MAX_RESOURCE};

/* Fills in the approaches to one vertex, by label correcting along the arcs against the direction.
 * No triangle inequality is assumed. `queue` and `queued` are scratch, by vertex. */
static void set_approaches(const Network *network, int side, int32_t goal, Approach *from,
                           int32_t *queue, bool *queued) {
    const Direction *against = &network->directions[!side];
    int32_t n = network->vertices;
    for (int32_t v = 0; v < n; v++)
        from[v] = OUT_OF_REACH;
    from[queue[0] = goal] = (Approach){network->top, 0};
    for (int32_t first = 0, count = 1; count; first = (first + 1) % n, count--) {
        int32_t v = queue[first], time = network->top - from[v].latest;
        const Arc *arc = against->arcs + against->first[v];
        queued[v] = false;
        for (; arc < against->arcs + against->first[v + 1] && time <= arc->latest; arc++) {
            Approach by = {network->top - arrival(against, arc, time), from[v].time + arc->time};
            Approach *known = &from[arc->to];
            if (by.latest <= known->latest && by.time >= known->time)
                continue;
            *known = (Approach){MAX(by.latest, known->latest), MIN(by.time, known->time)};
            if (!queued[arc->to])
                queue[(first + count++) % n] = arc->to;
            queued[arc->to] = true;
        }
    }
}

/* Rules out the arcs after which the pairs that their own ends leave open are out of reach. */
static void rule_out_arcs(Network *network, int side, uint32_t *open) {
    const Direction *direction = &network->directions[side];
    for (int32_t v = 0; v < network->vertices; v++)
        for (int32_t s = direction->first[v]; s < direction->first[v + 1]; s++) {
            const Arc *arc = &direction->arcs[s];
            memset(open, 0, network->pairs.words * sizeof *open);
            if (!closes_pair(network, side, v))
                pairs_visit(network, v, open);
            if (pairs_allow(network, side, arc->to, open))
                pairs_visit(network, arc->to, open);
            network->pairs.usable[arc->number] &=
                pairs_in_reach(network, side, arc->to, arc->floor, open);
        }
}

rcsp_status pairs_init(Network *network, const rcsp_graph *graph) {
    Arena *arena = &network->arena;
    Pairs *pairs = &network->pairs;
    size_t n = network->vertices, count = graph->pair_count;
    if (!count)
        return RCSP_DONE;
    if (count > n || !within(graph->pairs, 2 * count, 1, n - 2))
        return RCSP_INVALID;
    *pairs = (Pairs){.count = graph->pair_count,
                     .words = (graph->pair_count + 31) / 32,
                     .may_skip = graph->may_skip,
                     .usable = arena_copy(arena, graph->usable, graph->arcs, sizeof(uint8_t)),
                     .at = arena_raw(arena, n, sizeof(int32_t)),
                     .ends = arena_copy(arena, graph->pairs, count, sizeof *pairs->ends),
                     .approaches = {arena_raw(arena, n * count, sizeof(Approach)),
                                    arena_raw(arena, n * count, sizeof(Approach))}};
    Approach *from = arena_raw(arena, n, sizeof *from);
    int32_t *queue = arena_raw(arena, n, sizeof *queue);
    bool *queued = arena_zeros(arena, n, sizeof *queued);
    uint32_t *open = arena_raw(arena, pairs->words, sizeof *open);
    if (arena->failed)
        return RCSP_NO_MEMORY;
    memset(pairs->at, NONE, n * sizeof *pairs->at);
    for (int32_t pair = 0; pair < pairs->count; pair++)
        for (int side = FORWARD; side <= BACKWARD; side++) {
            int32_t goal = pairs->ends[pair][!side];
            if (is_raised(graph->stop))
                return RCSP_STOPPED;
            if (pairs->at[goal] != NONE)
                return RCSP_INVALID;
            pairs->at[goal] = pair;
            set_approaches(network, side, goal, from, queue, queued);
            for (size_t v = 0; v < n; v++)
                pairs->approaches[side][v * count + pair] = from[v];
        }
    for (int side = FORWARD; side <= BACKWARD; side++)
        rule_out_arcs(network, side, open);
    return RCSP_DONE;
}

bool pairs_in_reach(const Network *network, int side, int32_t vertex, int32_t time,
                    const uint32_t *open) {
    const Pairs *pairs = &network->pairs;
    const Approach *all = pairs->approaches[side], *here = all + (size_t)vertex * pairs->count;
    struct {
        int32_t pair, soonest;
        const Approach *onward;
    } seen[MOST_COMPARED + 1];
    for (int32_t w = 0, count = 0; w < pairs->words; w++)
        for (uint32_t bits = open[w]; bits; bits &= bits - 1) {
            int32_t pair = 32 * w + lowest_bit(bits), goal = pairs->ends[pair][!side];
            if (time > here[pair].latest)
                return false;
            seen[count].pair = pair;
            seen[count].soonest =
                MAX(time + here[pair].time, network->directions[side].opens[goal]);
            seen[count].onward = all + (size_t)goal * pairs->count;
            for (int32_t k = 0; k < count; k++)
                if ((seen[k].soonest > seen[k].onward[pair].latest) &
                    (seen[count].soonest > seen[count].onward[seen[k].pair].latest))
                    return false;
            count += count < MOST_COMPARED;
        }
    return true;
}

bool pairs_kept(const Network *network, const int32_t *first, const int32_t *end) {
    const Pairs *pairs = &network->pairs;
    if (!pairs->count)
        return true;
    uint32_t open[RCSP_MAX_VERTICES / 64 + 1], left = 0;
    memset(open, 0, pairs->words * sizeof *open);
    for (const int32_t *vertex = first; vertex < end; vertex++) {
        if (!pairs_allow(network, FORWARD, *vertex, open))
            return false;
        pairs_visit(network, *vertex, open);
    }
    for (int32_t w = 0; w < pairs->words; w++)
        left |= open[w];
    return !left;
}

/* The further resources of a graph, or those of them that one search heeds.
 *
 * Labeling, fixing, enumeration and the walks along given paths all extend a state here. Each
 * resource has the same words in every selection, so states of different selections can be joined.
 */
#ifndef RESOURCES_H
#define RESOURCES_H

#include "resources/contract.h"

typedef struct {
    Resource *at, *end;
    int32_t width;     /* of a state; 0 if there is no resource to heed */
    bool forward_only; /* whether one of them cannot run backward */
    bool has_joins;
    bool timed; /* whether one of them can delay a path */
} Resources;

typedef bool Joins(const Resources *resources, const int32_t *own, const int32_t *match);

/* A question about the states of settled labels. */
typedef struct {
    const Resources *resources;
    const int32_t *own;
    int32_t *most; /* by word */
    Joins *joins;  /* a further test of a match, or NULL */
} StateQuery;

/* Each table has a row for so many arcs. False if one is malformed, or the arena has failed. */
bool resources_init(Resources *all, Arena *arena, const resource_spec *specs, int32_t count,
                    int32_t arcs, int32_t *fault);

/* Whether each rate is in range, and 0 for a resource that charges nothing. */
bool rates_valid(const Resources *all, const int64_t *rates);

/* Those with one of the roles, or with a rate. `rates` may be NULL. False if memory ran out. */
bool resources_select(Resources *chosen, Arena *arena, const Resources *all, int32_t roles,
                      const int64_t *rates);

void resources_start(const Resources *resources, int side, int32_t *state);

/* Sets the query to match the states from the other side that join this one. */
void query_joining_states(StateQuery *query, int side, const int32_t *state);

/* What it costs to join two states at one vertex, or BROKEN. */
int64_t resources_join(const Resources *resources, const int32_t *forward, const int32_t *backward);

/* How much cheaper than `other` the state `one` must be to dominate it, or BROKEN if it cannot. */
int64_t lead_needed(const Resources *resources, const int32_t *one, const int32_t *other);

/* Takes a state over an arc. Returns what that costs, or BROKEN. */
INLINE int64_t resources_extend(const Resources *resources, int side, int32_t arc,
                                const int32_t *before, int32_t *after) {
    for (int32_t w = 0; w < resources->width; w++)
        after[w] = before[w];
    int64_t cost = 0;
    for (const Resource *each = resources->at; each != resources->end; each++) {
        const int32_t *row = each->given.table + (size_t)arc * each->given.columns;
        int64_t charge = each->kind->extend(each, side, row, after + each->first);
        if (charge == BROKEN)
            return BROKEN;
        cost += each->rate * charge;
    }
    return cost;
}

INLINE int32_t resources_ways(const Resources *resources, int32_t arc) {
    int32_t ways = 1;
    for (const Resource *each = resources->at; each != resources->end; each++)
        ways *= ways_of(each, each->given.table + (size_t)arc * each->given.columns);
    return ways;
}

/* Takes the state that `resources_extend` has left along one way. False if it is not open. */
INLINE bool resources_travel(const Resources *resources, int side, int32_t arc, int32_t *state,
                             Move *move) {
    for (const Resource *each = resources->at; each != resources->end; each++) {
        const int32_t *row = each->given.table + (size_t)arc * each->given.columns;
        if (each->kind->travel && !each->kind->travel(each, side, row, state + each->first, move))
            return false;
    }
    return true;
}

#endif

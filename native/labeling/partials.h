/* The partial paths of an enumeration, in groups of one length and one last vertex.
 *
 * A partial path is kept only while some backward label completes it below the threshold. Two are
 * compared only if they visit the same vertices and end at the same one, and then by true cost and
 * by every resource: a reduced cost says nothing of which belongs in an optimal solution. Such
 * rivals are always in one group. So a group is made at once, within the cache, and needs nothing
 * of the others of its length.
 *
 * A set holds only those waypoints that the path has visited since its last other vertex.
 */
#ifndef PARTIALS_H
#define PARTIALS_H

#include "rank1.h"
#include "search.h"

/* All that is remembered of a shorter path: which one it extends. */
typedef struct {
    int32_t number, vertex;
} Step;

typedef struct {
    int64_t cost, true_cost;
    int32_t time, load;
    int32_t number; /* in its group, of the path which it extends */
    int16_t tail;   /* where that path ends */
    bool dominated;
    uint64_t bits[]; /* the visited set, the further resources' state, and the open pairs */
} Partial;

typedef struct Enumeration Enumeration;

/* What one share of the forward labeling holds for the enumeration. */
typedef struct {
    _Alignas(64) Vector partials[2]; /* by length % 2 */
    Vector remainders[2];            /* likewise; see rank1.h */
    _Alignas(64) const Enumeration *enumeration;
    Share *share; /* lends its arena, query and status, and is charged with the work */
    Slab steps;
    Vector candidates, keys, table, moves, visited; /* scratch */
} Store;

/* A run of a store's partial paths, by rising coarse cost, and of their remainders. */
typedef struct {
    const Store *store;
    size_t first;
    int32_t count, earliest;
    const Step *steps;
} Group;

struct Enumeration {
    Search *search;
    const rcsp_prices *true_prices;
    Store *stores;
    Rank1 rank1;
    Resources resources, true_resources; /* all of them, at the two kinds of rates */
    int64_t below;                       /* the options' threshold, unless it has been narrowed */
    int32_t set_words;
    size_t size;    /* of a partial path */
    int32_t length; /* in arcs, of the paths that are being made */
    Vector groups;  /* by length and vertex */
};

/* Makes a vertex's group from those that are one arc shorter. At length 0 only the source has one.
 * It is a task for `labeling_deal`. */
void group_grow(Share *share, void *enumeration, int32_t vertex);

INLINE Partial *partial_in(const Enumeration *enumeration, const Vector *partials, size_t index) {
    return (Partial *)(partials->data + index * enumeration->size);
}

INLINE Group *group_at(const Enumeration *enumeration, int32_t length, int32_t vertex) {
    size_t vertices = enumeration->search->context.network->vertices;
    return (Group *)enumeration->groups.data + length * vertices + vertex;
}

/* Only the groups of the last two lengths still have their members. */
INLINE const Partial *member_of(const Enumeration *enumeration, int32_t length, const Group *group,
                                int32_t index) {
    return partial_in(enumeration, &group->store->partials[length % 2], group->first + index);
}

#endif

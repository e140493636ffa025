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

#include "search.h"

enum { SHARES = 2 }; /* vertex v belongs to share v % SHARES, and each share may have a thread */

typedef struct {
    int64_t cost, true_cost;
    int32_t time, load;
    int32_t step; /* its last; until it is kept, that of the path which it extends */
    bool dominated;
    uint64_t bits[]; /* as a label's, with the visited set in place of the ng-memory */
} Partial;

/* All that is remembered of a shorter path. Step s is number s / SHARES of share s % SHARES. */
typedef struct {
    int32_t previous, vertex;
} Step;

/* A run of a share's partial paths, by rising coarse cost. */
typedef struct {
    int32_t first, count;
    int32_t earliest;
} Group;

typedef struct Enumeration Enumeration;

typedef struct {
    _Alignas(64) Enumeration *enumeration;
    Labeling *labeling; /* lends its arena, query and status, and is charged with the work */
    Vector partials[2]; /* by length % 2 */
    Vector steps;
    Vector candidates, keys, table; /* scratch */
} Share;

struct Enumeration {
    Share shares[SHARES];
    Search *search;
    const rcsp_prices *true_prices;
    Resources resources, true_resources; /* all of them, at the two kinds of rates */
    int32_t set_words;
    size_t size;      /* of a partial path */
    int32_t length;   /* in arcs, of the paths that are being made */
    Group *groups[2]; /* by length % 2, and by vertex */
};

/* Makes the group of the path that is still at the source. */
void group_start(Enumeration *enumeration);

/* Makes a vertex's group from those that are one arc shorter. */
void group_grow(Share *share, int32_t vertex);

INLINE Partial *partial_in(const Enumeration *enumeration, const Vector *partials, size_t index) {
    return (Partial *)(partials->data + index * enumeration->size);
}

INLINE const Partial *member_of(const Enumeration *enumeration, int32_t length, int32_t vertex,
                                int32_t index) {
    return partial_in(enumeration, &enumeration->shares[vertex % SHARES].partials[length % 2],
                      enumeration->groups[length % 2][vertex].first + index);
}

#endif

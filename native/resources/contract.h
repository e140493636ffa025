/* The contract of a further resource. Time, load, ng-memory and rank-1 state are built in.
 * Labeling and ruin and recreate both go through it, so a rule is written once for the two.
 *
 * A resource's state is a few 32-bit words at the end of a label. A forward state speaks of the
 * arcs up to the label's vertex, and a backward state of those from there on. Smaller is better:
 * whatever arcs and joins a state allows, one with no greater word allows too, at no higher charge.
 *
 * A resource may limit paths, or charge them some units at its rate. No charge is negative, so a
 * path costs at least as much as its two halves, which completion bounds rely on. The words of
 * one whose role is to charge have soft limits. A join is charged each unit by which a word passes
 * its room, and a state is at most as many units worse off than another as its words are greater.
 * With a toll, the same holds for the last word alone, and each of its units counts that many.
 *
 * A resource may also delay a path, and offer several ways to take an arc. A path is then allowed
 * if some choice of ways is, and costs what the cheapest choice does. Earlier is better too: for
 * any ways on from a later and greater state, an earlier and smaller one has ways that are as good.
 */
#ifndef CONTRACT_H
#define CONTRACT_H

#include "common/arena.h"
#include "resources/spec.h"

enum { FORWARD, BACKWARD };
enum { BROKEN = -1 }; /* in place of a charge, where a limit is passed */

/* What a resource is for. A search takes only some of these roles. */
enum { LIMITS_LOAD = 1, LIMITS_OTHERWISE = 2, CHARGES = 4, EVERY_ROLE = 7 };

enum { MOST_COLUMNS = 8 }; /* of any kind */

/* One way over an arc. Times are the graph's own, and backward they are negated. */
typedef struct {
    int32_t way;
    int64_t left;    /* the start at the vertex left */
    int64_t reached; /* no start at the other end is earlier; a resource may raise it */
    int64_t cost;    /* a resource may add a charge, at its rate */
} Move;

typedef struct Kind Kind;

typedef struct {
    const Kind *kind;
    resource_spec given; /* with its own copies of the arrays */
    int32_t first;       /* its first word in a label's state */
    int32_t *fault;      /* set if a caller's function fails */
    int64_t rate;        /* in the search at hand */
} Resource;

struct Kind {
    const char *name;
    int32_t role;
    int32_t width, columns; /* a width of 0 stands for any */
    bool forward_only;      /* backward states disregard it, so joins only give bounds */
    /* Takes the state over the arc with that row of the table. Returns the charge, or BROKEN. */
    int64_t (*extend)(const Resource *resource, int side, const int32_t *row, int32_t *state);
    /* The rest may be NULL. */
    /* Follows `extend`, and may change the state further. False if that way is not open. */
    bool (*travel)(const Resource *resource, int side, const int32_t *row, int32_t *state,
                   Move *move);
    /* Of the arc with that row, where not every arc has them all. */
    int32_t (*ways)(const Resource *resource, const int32_t *row);
    /* Sets each word to the most that a state from the other side may have, to join this one. */
    void (*room)(const Resource *resource, const int32_t *state, int32_t *most);
    /* Whether two states that leave each other room may join. */
    bool (*join)(const Resource *resource, const int32_t *forward, const int32_t *backward);
};

/* As `extend`, for a kind that does all in `travel`. */
int64_t unchanged(const Resource *resource, int side, const int32_t *row, int32_t *state);

INLINE int32_t ways_of(const Resource *resource, const int32_t *row) {
    return resource->kind->ways ? resource->kind->ways(resource, row) : resource->given.ways;
}

/* What it costs for each unit by which the word passes its limit, if that is soft. */
INLINE int64_t toll_on(const Resource *resource, int32_t word) {
    return resource->kind->role == CHARGES     ? resource->rate
           : word == resource->given.width - 1 ? resource->rate * resource->given.toll
                                               : 0;
}

#endif

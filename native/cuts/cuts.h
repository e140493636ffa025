/* The inner loops of separating capacity and rank-1 cuts: the public interface.
 *
 * They only propose sets and memories. A cut is valid whatever they return.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef CUTS_H
#define CUTS_H

#include <stdint.h>

typedef enum { CUTS_DONE, CUTS_INVALID, CUTS_NO_MEMORY } cuts_status;

/* List i is items[starts[i]] up to items[starts[i + 1]]. */
typedef struct {
    int32_t count;
    const int64_t *starts;
    const int32_t *items;
} cuts_lists;

/* The routes of an LP solution. Customer 0 stands for none, and has no visitors. */
typedef struct {
    cuts_lists routes;   /* of customers */
    cuts_lists visitors; /* by customer: a route for each visit */
    const double *values;
} cuts_support;

/* An LP solution in which each customer is entered once, or less where it is skipped. */
typedef struct {
    int32_t customers;
    const double *ties;    /* square: the flow between two customers, either way */
    const double *skipped; /* by customer; may be NULL */
    const int64_t *demand;
    int64_t capacity;
} cuts_flow;

/* The most violated sets, in no order. */
typedef struct {
    int32_t most, count;
    double least_violation;
    double *violations;
    uint8_t *members; /* a line for each set, with a flag for each customer */
} cuts_sets;

/* Sets that are entered less often than max(1, demand / capacity), rounded up. If the flow is whole
 * and has a subtour or an overloaded route, some set is found. */
cuts_status cuts_capacity_sets(const cuts_flow *flow, cuts_sets *found);

/* From each customer, keeps adding the one most tied to the set (Laporte, Nobert and Desrochers
 * 1985). `ties` is square, and holds the flow between two customers either way. `orders` and
 * `inflows` have a line of `largest` for each customer; its end stays as it is once no tie is left.
 */
cuts_status cuts_grow_sets(int32_t customers, const double *ties, int32_t largest, int64_t *orders,
                           double *inflows);

/* The multipliers of a rank-1 cut, for up to eight customers. */
typedef struct {
    int32_t size, denominator;
    const int64_t *weights;
} cuts_weights;

/* Adds to the square `pairs` the value of the routes that visit both of two customers. */
cuts_status cuts_pairs(const cuts_support *support, float *pairs);

/* Local search on each line of `members`, which has a place for each weight. A place that gains
 * nothing stays as it is, and may be empty. */
cuts_status cuts_improve_members(const cuts_support *support, const float *pairs,
                                 const cuts_weights *given, int32_t lines, int64_t *members,
                                 int64_t *work);

cuts_status cuts_left_sides(const cuts_support *support, const cuts_weights *given, int32_t lines,
                            const int64_t *members, double *left_sides);

/* Rank-1 cuts, each with the arcs that it remembers already, as tail * vertices + head. */
typedef struct {
    cuts_lists members, memory;
    const int32_t *weights; /* parallel to the members */
    const int32_t *denominators;
} cuts_rank1;

/* For each cut, lists few arcs on which each route keeps its full coefficient. With an arc comes
 * its reverse. The list starts with the known ones and those among the members. */
cuts_status cuts_memories(const cuts_support *support, int32_t vertices, const cuts_rank1 *cuts,
                          int64_t room, int64_t *starts, int32_t *arcs);

#endif

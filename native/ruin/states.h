/* The further resources along the routes, extended and joined as in labeling.
 *
 * A route keeps the states that it has been asked for, counted from either end. So a change leaves
 * those before and after it valid, and trying a position mostly takes two arcs and a join.
 */
#ifndef STATES_H
#define STATES_H

#include "routes.h"

typedef struct {
    int64_t charge; /* so far, or IMPOSSIBLE */
    int32_t words[RESOURCE_MAX_WORDS];
} State;

/* False if a resource is malformed, or the arena has failed. */
bool states_init(Routes *routes);

/* Waypoints count, since the ways by them are also found only along the whole route. */
INLINE bool has_resources(const Routes *routes, int32_t fleet) {
    return routes->resources[fleet].width || routes->problem->waypoint_count;
}

/* Reads a resource's row for an arc. Returns the columns of the next resource. */
INLINE const ruin_column *read_row(const Resource *resource, const ruin_column *column,
                                   int32_t tail, int32_t head, int32_t *row) {
    for (int32_t c = 0; c < resource->given.columns; c++, column++)
        row[c] = (int32_t)column->values[tail * column->tail_step + head * column->head_step];
    return column;
}

/* The route has changed, except in its first and its last so many visits. */
INLINE void states_keep(Route *route, size_t first, size_t last) {
    Vector *known = route->states;
    known[FORWARD].count = MIN(known[FORWARD].count, first);
    known[BACKWARD].count = MIN(known[BACKWARD].count, last);
}

/* The forward state at a visit of a route without choices, and its step over an arc. */
void state_at(Routes *routes, int32_t index, int32_t visit, State *state);
void state_step(Routes *routes, int32_t fleet, int32_t tail, int32_t head, State *state);

/* These return what the resources charge for a route that keeps its windows, or IMPOSSIBLE. */

/* For the customers on a vehicle of the fleet. */
int64_t charge_with(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);

/* For a route in hand that has no choices. */
int64_t charge_of(Routes *routes, int32_t index);

/* For that route up to the visit `before`, then the customer, and on from the visit `after`. */
int64_t charge_through(Routes *routes, int32_t index, int32_t before, int32_t customer,
                       int32_t after);

#endif

/* A route that leaves choices: of the ways that its resources offer, and of waypoints.
 *
 * A route in hand holds only customers, and must keep its windows by the arcs between them. Its
 * choices are made anew whenever it is asked about, and what they add to its cost is its charge.
 * Only the waypoints of least detour are tried, and at most two in a row.
 */
#ifndef WALK_H
#define WALK_H

#include "routes.h"

INLINE bool has_choices(const Routes *routes, int32_t fleet) {
    return routes->resources[fleet].timed || routes->problem->waypoint_count;
}

/* The charge, or IMPOSSIBLE. */
int64_t walk_charge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);

/* Writes the stops of a feasible route, with its waypoints, and returns their number. */
int32_t walk_stops(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                   int32_t *stops);

#endif

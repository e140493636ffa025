/* A route that leaves choices: of the ways that its resources offer, and of waypoints.
 *
 * A route in hand holds only customers, and is scheduled by the best ways between them. What its
 * choices add to that cost is its charge. Only the waypoints of least detour are tried, and at most
 * two in a row. They are chosen anew when the route loses customers or changes its vehicle, and
 * noted in its visits. An insertion chooses only those on either side of its customer.
 */
#ifndef WALK_H
#define WALK_H

#include "routes.h"

enum { ANY_WAYPOINTS = -1 };        /* in place of a noted one */
#define ANY_COST (INT64_C(1) << 60) /* no limit, with room to add to it */

INLINE bool has_choices(const Routes *routes, int32_t fleet) {
    return routes->resources[fleet].timed || routes->problem->waypoint_count;
}

/* These return the charge, or IMPOSSIBLE. */

int64_t walk_charge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);

/* For a route in hand that costs `plain` without it. Its waypoints are noted. */
int64_t walk_route(Routes *routes, Route *route, int64_t plain, bool anew);

/* For that route with a customer who adds so much `lateness`. A charge of more than `most_charge`
 * may count as impossible. Call `walk_forget` before turning to another route. */
int64_t walk_insertion(Routes *routes, const Route *route, int32_t after, int32_t customer,
                       int64_t lateness, int64_t most_charge);

INLINE void walk_forget(Routes *routes) { routes->stages.count = 0; }

/* What it costs more to go by way of a stop. */
INLINE int64_t detour_by(const ruin_problem *problem, const ruin_fleet *fleet, int32_t tail,
                         int32_t via, int32_t head) {
    return fleet->cost[arc_at(problem, tail, via)] + fleet->cost[arc_at(problem, via, head)] -
           fleet->cost[arc_at(problem, tail, head)];
}

INLINE int64_t noted_detour(const ruin_problem *problem, const ruin_fleet *fleet, const Visit *at) {
    return at->via > 0 ? detour_by(problem, fleet, at->stop, at->via, at[1].stop) : 0;
}

/* The part of a route's charge that is for its noted waypoints. */
INLINE int64_t noted_detours(const ruin_problem *problem, const Route *route) {
    int64_t total = 0;
    for (int32_t i = 0; problem->waypoint_count && i <= size_of(route); i++)
        total += noted_detour(problem, &problem->fleets[route->fleet], visits_of(route) + i);
    return MIN(total, route->charge);
}

/* How that changes with a customer after the visit, on the better side of its waypoint. */
INLINE int64_t detour_change(const ruin_problem *problem, const ruin_fleet *fleet, const Visit *at,
                             int32_t customer) {
    if (at->via <= 0)
        return 0;
    return MIN(detour_by(problem, fleet, at->stop, at->via, customer),
               detour_by(problem, fleet, customer, at->via, at[1].stop)) -
           noted_detour(problem, fleet, at);
}

/* Writes the stops of a feasible route, with its waypoints, and returns their number. */
int32_t walk_stops(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                   int32_t *stops);

#endif

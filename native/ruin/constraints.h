/* Side constraints, which the routes in hand may break.
 *
 * Each has a multiplier, which grows while the limit is passed and otherwise decays.
 * Insertion adds it to the arcs' costs, and acceptance charges it for each unit of excess. So the
 * search stays near the limits that bind. The sums are of the arcs between customers, even where a
 * route goes by waypoints.
 */
#ifndef CONSTRAINTS_H
#define CONSTRAINTS_H

#include "routes.h"

/* Adds a route to the totals (sign 1), or takes it out of them (sign -1). */
void constraints_count(Routes *routes, const Route *route, int sign);

/* What the multipliers add to the cost of a route, and to that of a detour to a customer. */
int64_t route_surcharge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);
int64_t detour_surcharge(const Routes *routes, int32_t fleet, int32_t tail, int32_t customer,
                         int32_t head);

bool constraints_hold(const Routes *routes);
int64_t constraints_penalty(const Routes *routes);
/* By what factor the multipliers have raised the cost of an arc, roughly. */
double constraints_inflation(const Routes *routes);
void constraints_adapt(Routes *routes);

#endif

/* An exchange of two routes' tails, at points where neither has a shipment on board.
 *
 * Shipments tie a route's stops together, so that it would take many insertions to get there. So do
 * trips, which it deals out to the vehicles in another way.
 */
#include <string.h>

#include "moves.h"
#include "walk.h"

/* The cheapest exchange alone would be tried again and again. */
static const double PASS_CHANCE = 0.5;

/* Two routes, and in each the last visit before its tail. */
typedef struct {
    int32_t routes[2], after[2];
    int64_t cost;
} Crossing;

/* The next visit after which the route is empty again, or else its end. */
static int32_t next_empty(const ruin_problem *problem, const Visit *visits, int32_t visit) {
    int32_t open = 0;
    do {
        int32_t partner = problem->partners[visits[++visit].stop];
        open += (partner > 0) - (partner < 0);
    } while (open);
    return visit;
}

/* What it costs more to go from one route's visit to the visit after another's, or IMPOSSIBLE. */
static int64_t link_cost(const Routes *routes, const Route *route, const Visit *last,
                         const Visit *other) {
    const ruin_fleet *fleet = &routes->problem->fleets[route->fleet];
    int64_t arc = arc_at(routes->problem, last->stop, other[1].stop);
    if (!arc && routes->problem->waypoint_count) /* the vehicle is saved */
        return -last->leg;
    if (!fleet->allowed[arc] || last->earliest + fleet->time[arc] > other[1].latest)
        return IMPOSSIBLE;
    int64_t cost = fleet->cost[arc] - last->leg - noted_detour(routes->problem, fleet, last);
    if (last->via > 0 && other[1].stop)
        cost += detour_by(routes->problem, fleet, last->stop, last->via, other[1].stop);
    return cost;
}

static void try_routes(Search *search, int32_t first, int32_t second, Crossing *best) {
    const Route *one = &search->routes.at[first], *other = &search->routes.at[second];
    const Visit *a = visits_of(one), *b = visits_of(other);
    for (int32_t i = 0; i <= size_of(one); i = next_empty(&search->problem, a, i)) {
        search->routes.work += size_of(other);
        for (int32_t j = 0; j <= size_of(other); j = next_empty(&search->problem, b, j)) {
            int64_t there = link_cost(&search->routes, one, a + i, b + j);
            if (there == IMPOSSIBLE || !(i || j) || (i == size_of(one) && j == size_of(other)))
                continue;
            int64_t back = link_cost(&search->routes, other, b + j, a + i);
            if (back != IMPOSSIBLE && there + back < best->cost && uniform(search) >= PASS_CHANCE)
                *best = (Crossing){{first, second}, {i, j}, there + back};
        }
    }
}

/* Makes the exchange, unless some rule forbids it. */
static void exchange(Search *search, Crossing crossing) {
    Routes *routes = &search->routes;
    int32_t fleets[2], sizes[2];
    Visit *visits[2] = {search->visits, NULL};
    for (int k = 0; k < 2; k++) {
        const Route *head = &routes->at[crossing.routes[k]],
                    *tail = &routes->at[crossing.routes[!k]];
        int32_t kept = crossing.after[k], taken = size_of(tail) - crossing.after[!k];
        visits[k] = search->visits + (k ? sizes[0] : 0);
        memcpy(visits[k], visits_of(head) + 1, kept * sizeof(Visit));
        memcpy(visits[k] + kept, visits_of(tail) + 1 + crossing.after[!k], taken * sizeof(Visit));
        fleets[k] = head->fleet;
        sizes[k] = kept + taken;
        if (sizes[k] && cost_with(routes, fleets[k], visits[k], sizes[k]) == IMPOSSIBLE)
            return;
    }
    for (int k = 0; k < 2; k++)
        routes_clear(routes, crossing.routes[k], search->absent + search->absent_count);
    for (int k = 0; k < 2; k++)
        if (sizes[k])
            routes_open(routes, fleets[k], visits[k], sizes[k]);
}

void cross_tails(Search *search) {
    const Routes *routes = &search->routes;
    Crossing best = {.cost = IMPOSSIBLE};
    for (int32_t a = 0; a < routes->changes; a++)
        for (int32_t b = 0; b < a; b++)
            if (size_of(&routes->at[routes->changed[a]]) &&
                size_of(&routes->at[routes->changed[b]]))
                try_routes(search, routes->changed[a], routes->changed[b], &best);
    if (best.cost != IMPOSSIBLE)
        exchange(search, best);
}

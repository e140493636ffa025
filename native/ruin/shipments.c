#include "shipments.h"

#include <string.h>

#include "constraints.h"
#include "states.h"
#include "walk.h"

/* Resources and lateness take a walk along the route, so only the positions of least detour get
 * one. Where those break a limit, the others mostly do too. */
enum { MOST_WALKED = 8 };

typedef struct {
    Position at[MOST_WALKED + 1]; /* by rising cost */
    int32_t count;
} Shortlist;

/* A route with the pickup in it, up to some visit. */
typedef struct {
    int32_t stop;
    int64_t time;
    State state;
} Prefix;

/* Takes the prefix on to a stop. False if that is not feasible. */
INLINE bool go_on(Routes *routes, int32_t fleet, Prefix *prefix, int32_t stop) {
    const ruin_problem *problem = routes->problem;
    int64_t arc = arc_at(problem, prefix->stop, stop);
    prefix->time = start_after(problem, stop, prefix->time + problem->fleets[fleet].time[arc]);
    if (prefix->time > problem->closes[stop] || !problem->fleets[fleet].allowed[arc])
        return false;
    if (has_resources(routes, fleet) && !has_choices(routes, fleet))
        state_step(routes, fleet, prefix->stop, stop, &prefix->state);
    prefix->stop = stop;
    return prefix->state.charge != IMPOSSIBLE;
}

/* What the arcs cost more with a stop between two others. */
INLINE int64_t detour(const Routes *routes, int32_t fleet, int32_t tail, int32_t stop,
                      int32_t head) {
    const ruin_problem *problem = routes->problem;
    const int64_t *cost = problem->fleets[fleet].cost;
    int64_t more =
        problem->constraint_count ? detour_surcharge(routes, fleet, tail, stop, head) : 0;
    return more + cost[arc_at(problem, tail, stop)] + cost[arc_at(problem, stop, head)] -
           cost[arc_at(problem, tail, head)];
}

/* Whether the windows let the route go on to its next visit by way of the delivery. */
INLINE bool delivers_in_time(const ruin_problem *problem, const ruin_fleet *fleet,
                             const Prefix *prefix, int32_t delivery, const Visit *next) {
    int64_t in = arc_at(problem, prefix->stop, delivery),
            out = arc_at(problem, delivery, next->stop);
    int64_t start = start_after(problem, delivery, prefix->time + fleet->time[in]);
    return start <= problem->closes[delivery] && start + fleet->time[out] <= next->latest &&
           fleet->allowed[in] && fleet->allowed[out];
}

/* What the positions add to the route's cost with lateness and charges, or IMPOSSIBLE. */
static int64_t full_cost(Search *search, Position at, int32_t pickup) {
    Routes *routes = &search->routes;
    const Route *route = &routes->at[at.route];
    const Visit *visits = visits_of(route) + 1;
    Visit *trial = search->visits;
    int32_t size = size_of(route);
    memcpy(trial, visits, at.after * sizeof *trial);
    trial[at.after].stop = pickup;
    memcpy(trial + at.after + 1, visits + at.after, (at.until - at.after) * sizeof *trial);
    trial[at.until + 1].stop = delivery_of(routes->problem, pickup);
    memcpy(trial + at.until + 2, visits + at.until, (size - at.until) * sizeof *trial);
    routes->work += 2 * size;
    int64_t cost = cost_with(routes, route->fleet, trial, size + 2);
    if (cost == IMPOSSIBLE)
        return IMPOSSIBLE;
    return cost + route_surcharge(routes, route->fleet, trial, size + 2) - route->cost -
           route_surcharge(routes, route->fleet, visits, size);
}

/* Returns the cost that a position must beat from now on. */
static int64_t list(Shortlist *listed, Position at, int32_t most, int64_t limit) {
    int32_t place = listed->count;
    for (; place && listed->at[place - 1].cost > at.cost; place--)
        listed->at[place] = listed->at[place - 1];
    listed->at[place] = at;
    listed->count = MIN(listed->count + 1, most);
    return listed->count == most ? listed->at[most - 1].cost : limit;
}

INLINE bool needs_walk(const Routes *routes, int32_t fleet) {
    return routes->soft || has_resources(routes, fleet);
}

/* Tries the delivery at each place after the pickup's, whose cost the position has. */
static void try_deliveries(Search *search, Position at, int32_t pickup, Shortlist *listed,
                           int64_t *limit) {
    Routes *routes = &search->routes;
    const ruin_problem *problem = routes->problem;
    const Route *route = &routes->at[at.route];
    const Visit *visits = visits_of(route);
    int32_t fleet = route->fleet, delivery = delivery_of(problem, pickup), stop = pickup;
    Prefix prefix;
    prefix.stop = visits[at.after].stop;
    prefix.time = visits[at.after].earliest;
    prefix.state.charge = 0;
    if (has_resources(routes, fleet) && !has_choices(routes, fleet))
        state_at(routes, at.route, at.after, &prefix.state);
    for (at.until = at.after;
         stop && go_on(routes, fleet, &prefix, stop) && prefix.time <= problem->closes[delivery];
         stop = visits[++at.until].stop) {
        const Visit *next = visits + at.until + 1;
        Position both = at;
        both.cost += detour(routes, fleet, stop, delivery, next->stop);
        routes->work++;
        if (both.cost < *limit &&
            delivers_in_time(problem, &problem->fleets[fleet], &prefix, delivery, next) &&
            !blinks(search))
            *limit = list(listed, both, needs_walk(routes, fleet) ? MOST_WALKED : 1, *limit);
        if (next->latest < prefix.time)
            return;
    }
}

void try_shipment(Search *search, int32_t index, int32_t pickup, Position *best) {
    const ruin_problem *problem = &search->problem;
    const Route *route = &search->routes.at[index];
    const Visit *visits = visits_of(route);
    Shortlist listed;
    int64_t limit = best->cost;
    int32_t i = listed.count = 0;
    for (; i <= size_of(route) && visits[i].earliest <= problem->closes[pickup]; i++) {
        if (visits[i + 1].latest < problem->opens[pickup])
            continue;
        int64_t cost =
            detour(&search->routes, route->fleet, visits[i].stop, pickup, visits[i + 1].stop);
        Position at = {.cost = cost - route->charge, .route = index, .after = i};
        if (at.cost < limit)
            try_deliveries(search, at, pickup, &listed, &limit);
    }
    search->routes.work += i + 2;
    for (Position *at = listed.at; at < listed.at + listed.count && at->cost < best->cost; at++) {
        if (needs_walk(&search->routes, route->fleet))
            at->cost = full_cost(search, *at, pickup);
        if (at->cost < best->cost)
            *best = *at;
    }
}

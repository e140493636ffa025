#include "walk.h"

#include "resources/walkers.h"
#include "states.h"

enum { MOST_IN_A_ROW = 2, NEAREST = 3, WALKER_WORK = 12 };
_Static_assert(1 + 2 * MOST_IN_A_ROW <= RUIN_STOPS_A_CUSTOMER, "a plan has room for them");

/* The way from one customer, or the depot, to the next. */
typedef struct {
    Routes *routes;
    int32_t fleet, head, most_waypoints;
    size_t first; /* of the walkers at the head */
} Leg;

/* Takes a walker along one way over an arc. False if it cannot go. */
static bool take_way(const Leg *leg, int32_t tail, int32_t head, int32_t way, Walker *walker) {
    const ruin_problem *problem = leg->routes->problem;
    const ruin_fleet *fleet = &problem->fleets[leg->fleet];
    const Resources *resources = &leg->routes->resources[leg->fleet];
    const ruin_column *column = fleet->columns;
    int64_t arc = arc_at(problem, tail, head),
            closes = head ? problem->closes[head] : fleet->closes;
    Move move = {way, walker->time, start_after(problem, head, walker->time + fleet->time[arc])};
    leg->routes->work += WALKER_WORK;
    if (!fleet->allowed[arc] || move.reached > closes)
        return false;
    for (const Resource *each = resources->at; each != resources->end; each++) {
        int32_t row[MOST_COLUMNS], *state = walker->state + each->first;
        column = read_row(each, column, tail, head, row);
        int64_t charge = each->kind->extend(each, FORWARD, row, state);
        if (charge == BROKEN ||
            (each->kind->travel && !each->kind->travel(each, FORWARD, row, state, &move)))
            return false;
        walker->cost += each->rate * charge;
    }
    walker->time = start_after(problem, head, move.reached);
    walker->cost += fleet->cost[arc] + lateness_at(problem, head, walker->time);
    return walker->time <= closes;
}

/* Fills in the waypoints of least detour from the tail to the leg's head. Returns how many. */
static int32_t nearest_waypoints(const Leg *leg, int32_t tail, int32_t *nearest) {
    const ruin_problem *problem = leg->routes->problem;
    const ruin_fleet *fleet = &problem->fleets[leg->fleet];
    int64_t detours[NEAREST + 1];
    int32_t count = 0;
    for (const int32_t *w = problem->waypoints; w < problem->waypoints + problem->waypoint_count;
         w++) {
        int64_t in = arc_at(problem, tail, *w), out = arc_at(problem, *w, leg->head);
        if (!fleet->allowed[in] || !fleet->allowed[out])
            continue;
        int32_t place = count;
        for (; place && detours[place - 1] > fleet->cost[in] + fleet->cost[out]; place--) {
            detours[place] = detours[place - 1];
            nearest[place] = nearest[place - 1];
        }
        detours[place] = fleet->cost[in] + fleet->cost[out];
        nearest[place] = *w;
        count = MIN(count + 1, NEAREST);
    }
    leg->routes->work += problem->waypoint_count;
    return count;
}

/* Takes a walker from the tail to the leg's head. It has passed so many waypoints on this leg. */
static void go_on(const Leg *leg, const Walker *walker, int32_t tail, int32_t passed) {
    Routes *routes = leg->routes;
    const Resources *resources = &routes->resources[leg->fleet];
    int32_t nearest[NEAREST + 1];
    int32_t count = passed < MIN(leg->most_waypoints, MOST_IN_A_ROW)
                        ? nearest_waypoints(leg, tail, nearest)
                        : 0;
    for (int32_t way = 0; way < resources->ways; way++) {
        Walker next = *walker;
        if (take_way(leg, tail, leg->head, way, &next))
            walkers_add(&routes->walkers, routes->arena, leg->first, resources, &next);
        for (int32_t k = 0; k < count; k++) {
            next = *walker;
            next.choices[passed] = nearest[k];
            if (take_way(leg, tail, nearest[k], way, &next))
                go_on(leg, &next, nearest[k], passed + 1);
        }
    }
}

/* The cheapest walker at the route's end, with up to so many waypoints in a row, or NULL. */
static const Walker *walk_with(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                               int32_t most_waypoints) {
    Vector *walkers = &routes->walkers;
    Walker walker = {.time = routes->problem->fleets[fleet].opens};
    size_t first = walkers->count = 0;
    resources_start(&routes->resources[fleet], FORWARD, walker.state);
    walkers_add(walkers, routes->arena, first, &routes->resources[fleet], &walker);
    for (int32_t i = 0, tail = 0; i <= count; tail = stop_at(visits, count, i++)) {
        Leg leg = {routes, fleet, stop_at(visits, count, i), most_waypoints, walkers->count};
        for (; first < leg.first; first++) {
            walker = *walker_at(walkers, first);
            walker.parent = (int32_t)first;
            walker.choices[0] = walker.choices[1] = 0;
            go_on(&leg, &walker, tail, 0);
        }
    }
    return cheapest_walker(walkers, first);
}

/* What the route costs by the arcs between its customers, with no resource. */
static int64_t plain_cost(const ruin_problem *problem, const ruin_fleet *fleet, const Visit *visits,
                          int32_t count) {
    int64_t cost = 0, time = fleet->opens;
    for (int32_t i = 0, tail = 0; i <= count; tail = stop_at(visits, count, i++)) {
        int32_t head = stop_at(visits, count, i);
        time = start_after(problem, head, time + fleet->time[arc_at(problem, tail, head)]);
        cost += fleet->cost[arc_at(problem, tail, head)] + lateness_at(problem, head, time);
    }
    return cost;
}

/* Waypoints are tried only if the route costs more than `plain` without them. */
static const Walker *walk(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                          int64_t plain) {
    const Walker *direct = walk_with(routes, fleet, visits, count, 0);
    if (!routes->problem->waypoint_count || (direct && direct->cost <= plain))
        return direct;
    return walk_with(routes, fleet, visits, count, MOST_IN_A_ROW);
}

int64_t walk_charge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    int64_t plain = plain_cost(routes->problem, &routes->problem->fleets[fleet], visits, count);
    const Walker *best = walk(routes, fleet, visits, count, plain);
    return best ? MAX(0, best->cost - plain) : IMPOSSIBLE;
}

/* Writes the stops on the way to a walker that has taken so many legs. Returns where they end. */
static int32_t *trace(const Vector *walkers, const Walker *walker, const Visit *visits,
                      int32_t legs, int32_t *stops) {
    if (legs > 1) {
        stops = trace(walkers, walker_at(walkers, walker->parent), visits, legs - 1, stops);
        *stops++ = visits[legs - 2].stop;
    }
    for (int32_t k = 0; k < MOST_IN_A_ROW && walker->choices[k]; k++)
        *stops++ = walker->choices[k];
    return stops;
}

int32_t walk_stops(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                   int32_t *stops) {
    int64_t plain = plain_cost(routes->problem, &routes->problem->fleets[fleet], visits, count);
    const Walker *best = walk(routes, fleet, visits, count, plain);
    return best ? (int32_t)(trace(&routes->walkers, best, visits, count + 1, stops) - stops) : 0;
}

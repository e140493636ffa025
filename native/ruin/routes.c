#include "routes.h"

#include <stdlib.h>
#include <string.h>

#include "constraints.h"
#include "states.h"
#include "walk.h"

enum { UNKNOWN = -1 }; /* in place of a charge */

void routes_init(Routes *routes, const ruin_problem *problem, Arena *arena) {
    size_t n = problem->customers + 1;
    *routes =
        (Routes){.problem = problem,
                 .arena = arena,
                 .used_by_fleet = arena_zeros(arena, problem->fleet_count, sizeof(int32_t)),
                 .at = arena_zeros(arena, n, sizeof(Route)),
                 .route_of = arena_raw(arena, n, sizeof(int32_t)),
                 .changed = arena_raw(arena, n, sizeof(int32_t)),
                 .is_changed = arena_zeros(arena, n, sizeof(bool)),
                 .before = arena_zeros(arena, n, sizeof(Route)),
                 .totals = arena_zeros(arena, problem->constraint_count, sizeof(int64_t)),
                 .multipliers = arena_zeros(arena, problem->constraint_count, sizeof(double))};
    for (size_t stop = 0; stop < n && !arena->failed; stop++) {
        routes->route_of[stop] = ABSENT;
        routes->soft |= problem->lateness[stop] > 0;
    }
}

bool routes_can_open(const Routes *routes, int32_t fleet) {
    return routes->used < routes->most &&
           routes->used_by_fleet[fleet] < routes->problem->fleets[fleet].count;
}

int64_t cost_with(Routes *routes, int32_t index, const Visit *visits, int32_t count) {
    const ruin_problem *problem = routes->problem;
    const ruin_fleet *fleet = &problem->fleets[index];
    int64_t cost = 0, load = 0, time = fleet->opens;
    for (int32_t i = 0, tail = 0; i <= count; i++) {
        int32_t head = stop_at(visits, count, i);
        int64_t arc = arc_at(problem, tail, head);
        time = start_after(problem, head, time + fleet->time[arc]);
        if (!fleet->allowed[arc] || time > (head ? problem->closes[head] : fleet->closes))
            return IMPOSSIBLE;
        cost += fleet->cost[arc] + lateness_at(problem, head, time);
        load += problem->demand[head];
        tail = head;
    }
    if (load > fleet->capacity)
        return IMPOSSIBLE;
    int64_t charge = has_resources(routes, index) ? charge_with(routes, index, visits, count) : 0;
    return charge == IMPOSSIBLE ? IMPOSSIBLE : cost + charge;
}

/* The last start of service up to a deadline. */
static int64_t start_before(const ruin_problem *problem, int32_t stop, int64_t deadline) {
    int64_t time = MIN(deadline, problem->closes[stop]);
    for (int64_t b = problem->gap_starts[stop]; b < problem->gap_starts[stop + 1]; b += 2)
        if (problem->gaps[b] < time && time < problem->gaps[b + 1])
            time = problem->gaps[b];
    return time;
}

/* Adds a route to the totals (sign 1), or takes it out of them (sign -1). */
static void count_route(Routes *routes, const Route *route, int sign) {
    if (!size_of(route))
        return;
    routes->cost += sign * (route->cost - route->prizes);
    routes->used += sign;
    routes->used_by_fleet[route->fleet] += sign;
    if (routes->problem->constraint_count)
        constraints_count(routes, route, sign);
}

/* Ends a change. False if the route is late, takes a forbidden arc or breaks a rule; then it is not
 * counted. */
static bool schedule(Routes *routes, int32_t index, int64_t charge) {
    Route *route = &routes->at[index];
    const ruin_problem *problem = routes->problem;
    const ruin_fleet *fleet = &problem->fleets[route->fleet];
    Visit *visits = visits_of(route);
    int32_t last = size_of(route) + 1;
    int64_t time = visits[0].earliest = (int32_t)fleet->opens, cost = 0, load = 0;
    for (int32_t i = 1; last > 1 && i <= last; i++) {
        int32_t stop = visits[i].stop;
        int64_t arc = arc_at(problem, visits[i - 1].stop, stop);
        time = start_after(problem, stop, time + fleet->time[arc]);
        if (!fleet->allowed[arc] || time > (stop ? problem->closes[stop] : fleet->closes))
            return false;
        visits[i].earliest = (int32_t)time;
        cost += visits[i - 1].leg = fleet->cost[arc];
        load += problem->demand[stop];
        cost += lateness_at(problem, stop, time);
    }
    if (last > 1 && (problem->waypoint_count || charge == UNKNOWN) &&
        has_choices(routes, route->fleet))
        charge = walk_route(routes, route, cost, charge == UNKNOWN);
    if (charge == UNKNOWN)
        charge = last > 1 && has_resources(routes, route->fleet) ? charge_of(routes, index) : 0;
    if (charge == IMPOSSIBLE)
        return false;
    int64_t prizes = 0;
    for (int32_t i = 1; problem->skip_costs && i < last; i++)
        prizes += MAX(0, problem->skip_costs[visits[i].stop]);
    time = visits[last].latest = (int32_t)fleet->closes;
    for (int32_t i = last - 1; i > 0; i--) {
        time -= fleet->time[arc_at(problem, visits[i].stop, visits[i + 1].stop)];
        visits[i].latest = (int32_t)(time = start_before(problem, visits[i].stop, time));
    }
    route->load = load;
    for (int32_t s = 0; s < fleet->sum_count; s++) {
        route->sums[s] = 0;
        for (int32_t i = 1; i < last; i++)
            route->sums[s] += fleet->sums[s].amounts[visits[i].stop];
    }
    route->cost = cost + charge;
    route->charge = charge;
    route->prizes = prizes;
    routes->work += (4 + fleet->sum_count) * last;
    count_route(routes, route, 1);
    return true;
}

/* A copy of a vector, in the memory of a spare one. */
static Vector copied(Arena *arena, const Vector *from, const Vector *spare, size_t size) {
    Vector copy = {spare->data, 0, spare->capacity};
    if (from->count && vector_room(arena, &copy, from->count, size))
        memcpy(copy.data, from->data, (copy.count = from->count) * size);
    return copy;
}

/* Begins a change that adds up to `extra` visits. NULL if there is no memory for it. */
static Route *change(Routes *routes, int32_t index, int32_t extra) {
    Route *route = &routes->at[index], *before = &routes->before[index];
    if (!vector_room(routes->arena, &route->visits, extra, sizeof(Visit)))
        return NULL;
    if (!routes->is_changed[index]) {
        Route copy = *route;
        copy.visits = copied(routes->arena, &route->visits, &before->visits, sizeof(Visit));
        for (int side = FORWARD; side <= BACKWARD; side++)
            copy.states[side] = copied(routes->arena, &route->states[side], &before->states[side],
                                       routes->state_size);
        *before = copy;
        if (routes->arena->failed)
            return NULL;
        routes->is_changed[index] = true;
        routes->changed[routes->changes++] = index;
    }
    count_route(routes, route, -1);
    return route;
}

int32_t routes_open(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    int32_t index = 0;
    while (size_of(&routes->at[index]))
        index++;
    Route *route = change(routes, index, count + 2);
    if (!route)
        return ABSENT;
    routes->slots = MAX(routes->slots, index + 1);
    route->fleet = fleet;
    route->visits.count = count + 2;
    visits_of(route)[0] = visits_of(route)[count + 1] = (Visit){0};
    for (int32_t i = 0; i < count; i++) {
        visits_of(route)[i + 1] = visits[i];
        routes->route_of[visits[i].stop] = index;
    }
    states_keep(route, 0, 0);
    schedule(routes, index, UNKNOWN);
    return index;
}

/* Adds a visit to a route that is being changed. */
static void put(Routes *routes, int32_t index, int32_t after, int32_t customer) {
    Route *route = &routes->at[index];
    Visit *place = visits_of(route) + after + 1;
    memmove(place + 1, place, (route->visits.count++ - after - 1) * sizeof *place);
    place->stop = customer;
    place->via = place[-1].via = routes->problem->waypoint_count ? ANY_WAYPOINTS : 0;
    routes->route_of[customer] = index;
    states_keep(route, after + 1, size_of(route) - after);
}

void routes_insert(Routes *routes, int32_t index, int32_t after, int32_t customer, int64_t charge) {
    if (!change(routes, index, 1))
        return;
    put(routes, index, after, customer);
    schedule(routes, index, charge);
}

void routes_insert_shipment(Routes *routes, int32_t index, int32_t after, int32_t until,
                            int32_t pickup) {
    if (!change(routes, index, 2))
        return;
    put(routes, index, until, delivery_of(routes->problem, pickup));
    put(routes, index, after, pickup);
    schedule(routes, index, UNKNOWN);
}

void routes_set_fleet(Routes *routes, int32_t index, int32_t fleet) {
    Route *route = change(routes, index, 0);
    if (!route)
        return;
    route->fleet = fleet;
    states_keep(route, 0, 0);
    schedule(routes, index, UNKNOWN);
}

int32_t routes_remove(Routes *routes, int32_t index, int32_t first, int32_t spared, int32_t resumed,
                      int32_t last, int32_t *absent) {
    Route *route = change(routes, index, 0);
    if (!route)
        return 0;
    const int32_t *partners = routes->problem->partners;
    Visit *visits = visits_of(route);
    int32_t count = (int32_t)route->visits.count, kept = 1, gone = 0;
    for (int32_t i = first; i < last; i++)
        if (i < spared || resumed <= i)
            routes->route_of[visits[i].stop] = routes->route_of[abs(partners[visits[i].stop])] =
                ABSENT;
    for (int32_t i = 1; i < count; i++)
        if (!visits[i].stop || routes->route_of[visits[i].stop] != ABSENT)
            visits[kept++] = visits[i];
        else {
            states_keep(route, i, count - 1 - i);
            absent[gone] = visits[i].stop;
            gone += !is_delivery(routes->problem, visits[i].stop);
        }
    route->visits.count = kept;
    if (!schedule(routes, index, UNKNOWN)) {
        for (int32_t i = 1; i < kept - 1; i++) {
            routes->route_of[absent[gone] = visits[i].stop] = ABSENT;
            gone += !is_delivery(routes->problem, visits[i].stop);
        }
        route->visits.count = 0;
    }
    return gone;
}

void routes_accept(Routes *routes) {
    while (routes->changes)
        routes->is_changed[routes->changed[--routes->changes]] = false;
}

static void assign(Routes *routes, const Route *route, int32_t index) {
    for (int32_t i = 1; i <= size_of(route); i++)
        routes->route_of[visits_of(route)[i].stop] = index;
}

void routes_reject(Routes *routes) {
    for (int32_t i = 0; i < routes->changes; i++)
        assign(routes, &routes->at[routes->changed[i]], ABSENT);
    for (int32_t i = 0; i < routes->changes; i++) {
        int32_t index = routes->changed[i];
        Route rejected = routes->at[index];
        routes->at[index] = routes->before[index];
        routes->before[index] = rejected;
        count_route(routes, &rejected, -1);
        count_route(routes, &routes->at[index], 1);
        assign(routes, &routes->at[index], index);
    }
    routes_accept(routes);
}

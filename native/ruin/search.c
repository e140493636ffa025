/* The annealing loop, and the search for a plan that leaves no customer absent. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "constraints.h"
#include "moves.h"
#include "states.h"
#include "walk.h"

enum { MOST_NEIGHBOURS = 100 };

/* The cost of an arc between two customers, whichever way and by whichever fleet it is allowed. */
static int64_t distance_between(const ruin_problem *problem, int32_t one, int32_t other) {
    int64_t there = arc_at(problem, one, other), back = arc_at(problem, other, one);
    for (int32_t f = 0; f < problem->fleet_count; f++) {
        const ruin_fleet *fleet = &problem->fleets[f];
        if (fleet->allowed[there] || fleet->allowed[back])
            return fleet->cost[fleet->allowed[there] ? there : back];
    }
    return one == other ? -1 : IMPOSSIBLE;
}

/* Each customer comes first among its own neighbours. Returns how many are at its address. */
static int32_t find_neighbours(Search *search, int32_t customer) {
    int32_t *line = search->neighbours + (int64_t)customer * search->neighbour_count, count = 0;
    int64_t distances[MOST_NEIGHBOURS];
    for (int32_t other = 1; other <= search->problem.customers; other++) {
        int64_t distance = distance_between(&search->problem, customer, other);
        if (search->problem.is_waypoint[other] ||
            (count == search->neighbour_count && distance >= distances[count - 1]))
            continue;
        int32_t place = count < search->neighbour_count ? count++ : count - 1;
        for (; place > 0 && distances[place - 1] > distance; place--) {
            distances[place] = distances[place - 1];
            line[place] = line[place - 1];
        }
        distances[place] = distance;
        line[place] = other;
    }
    while (count && distances[count - 1] > 0)
        count--;
    return count;
}

ruin_status ruin_search_new(const ruin_problem *problem, uint64_t seed, Search **result) {
    *result = NULL;
    int32_t served = problem->customers - problem->waypoint_count;
    if (served < 1 || problem->fleet_count < 1)
        return RUIN_INVALID;
    for (int32_t f = 0; f < problem->fleet_count; f++)
        if (problem->fleets[f].sum_count > RUIN_MAX_SUMS)
            return RUIN_INVALID;
    Search *search = malloc(sizeof *search);
    if (!search)
        return RUIN_NO_MEMORY;
    *search = (Search){.arena.limit = SIZE_MAX,
                       .problem = *problem,
                       .random = seed,
                       .neighbour_count = MIN(served, MOST_NEIGHBOURS)};
    Arena *arena = &search->arena;
    size_t n = problem->customers + 1;
    routes_init(&search->routes, &search->problem, arena);
    search->absent = arena_raw(arena, n, sizeof(int32_t));
    search->neighbours = arena_zeros(arena, n * search->neighbour_count, sizeof(int32_t));
    search->absences = arena_zeros(arena, n, sizeof(int64_t));
    search->alone = arena_raw(arena, n * problem->fleet_count, sizeof(int64_t));
    search->best.fleets = arena_raw(arena, n, sizeof(int32_t));
    search->best.sizes = arena_raw(arena, n, sizeof(int32_t));
    search->best.customers = arena_raw(arena, n, sizeof(int32_t));
    search->absent_before = arena_raw(arena, n, sizeof(int32_t));
    search->ranked = arena_raw(arena, n, sizeof(Ranked));
    search->visits = arena_zeros(arena, n, sizeof(Visit));
    search->pending = arena_raw(arena, n, sizeof(Position));
    search->marks = arena_zeros(arena, n, sizeof(int64_t));
    if (!states_init(&search->routes)) {
        ruin_status status = arena->failed ? RUIN_NO_MEMORY : RUIN_INVALID;
        ruin_search_free(search);
        return status;
    }
    double addresses = 0;
    for (int32_t customer = 1; customer <= problem->customers; customer++) {
        int32_t at_address = find_neighbours(search, customer);
        if (problem->is_waypoint[customer])
            continue;
        addresses += 1.0 / at_address;
        int32_t count = own_route(problem, customer, search->visits);
        for (int32_t fleet = 0; fleet < problem->fleet_count; fleet++)
            search->alone[(int64_t)customer * problem->fleet_count + fleet] =
                cost_with(&search->routes, fleet, search->visits, count);
    }
    search->crowding = served / addresses;
    *result = search;
    return RUIN_DONE;
}

void ruin_search_free(Search *search) {
    if (search)
        arena_free(&search->arena);
    free(search);
}

static void accept(Search *search) {
    Routes *routes = &search->routes;
    routes_accept(routes);
    if (search->absent_count || routes->cost >= search->best_cost || search->arena.failed ||
        !constraints_hold(routes))
        return;
    ruin_plan *best = &search->best;
    search->best_cost = routes->cost;
    best->routes = 0;
    for (int32_t index = 0, *next = best->customers; index < routes->slots; index++) {
        const Route *route = &routes->at[index];
        if (!size_of(route))
            continue;
        best->fleets[best->routes] = route->fleet;
        best->sizes[best->routes++] = size_of(route);
        for (int32_t i = 1; i <= size_of(route); i++)
            *next++ = visits_of(route)[i].stop;
    }
    routes->work += search->problem.customers / 4;
}

/* Keeps the visits whose partners are on the right side of them, and returns their number. */
static int32_t keep_paired(Search *search, Visit *visits, int32_t count) {
    const int32_t *partners = search->problem.partners;
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t partner = partners[visits[i].stop];
        bool paired = !partner;
        for (int32_t k = partner > 0 ? i : 0; !paired && k < (partner > 0 ? count : kept); k++)
            paired = visits[k].stop == abs(partner);
        if (paired)
            visits[kept++] = visits[i];
    }
    return kept;
}

/* Takes up the customers of a given route that are still absent, if they make a feasible one. */
static bool adopt(Search *search, int32_t fleet, const int32_t *customers, int32_t size) {
    Routes *routes = &search->routes;
    int32_t count = 0;
    for (int32_t i = 0; i < size; i++) {
        if (customers[i] < 1 || customers[i] > search->problem.customers)
            return false;
        if (routes->route_of[customers[i]] == ABSENT &&
            !search->problem.is_waypoint[customers[i]]) {
            routes->route_of[customers[i]] = 0;
            search->visits[count++].stop = customers[i];
        }
    }
    for (int32_t i = 0; i < count; i++)
        routes->route_of[search->visits[i].stop] = ABSENT;
    count = keep_paired(search, search->visits, count);
    if (count && routes_can_open(routes, fleet) &&
        cost_with(routes, fleet, search->visits, count) != IMPOSSIBLE)
        routes_open(routes, fleet, search->visits, count);
    return true;
}

ruin_status ruin_start(Search *search, const ruin_plan *plan, int32_t most_routes) {
    Routes *routes = &search->routes;
    for (int32_t index = 0; index < routes->slots; index++)
        if (size_of(&routes->at[index]))
            routes_clear(routes, index, search->absent);
    routes->most = MIN(most_routes, search->problem.customers);
    routes->slots = search->absent_count = search->best.routes = 0;
    search->best_cost = IMPOSSIBLE;
    bool valid = true;
    for (int32_t r = 0, first = 0; valid && r < plan->routes; first += plan->sizes[r++])
        valid = 0 <= plan->fleets[r] && plan->fleets[r] < search->problem.fleet_count &&
                plan->sizes[r] >= 0 &&
                adopt(search, plan->fleets[r], plan->customers + first, plan->sizes[r]);
    for (int32_t customer = 1; customer <= search->problem.customers; customer++) {
        search->absences[customer] = 0;
        if (routes->route_of[customer] == ABSENT && !search->problem.is_waypoint[customer] &&
            !is_delivery(&search->problem, customer))
            search->absent[search->absent_count++] = customer;
    }
    if (!plan->routes)
        construct(search);
    recreate(search, INT32_MAX, IMPOSSIBLE);
    accept(search);
    return search->arena.failed ? RUIN_NO_MEMORY : valid ? RUIN_DONE : RUIN_INVALID;
}

static int64_t absences_of(const Search *search, const int32_t *customers, int32_t count) {
    int64_t total = 0;
    for (int32_t i = 0; i < count; i++)
        total += search->absences[customers[i]];
    return total;
}

/* A step is taken if fewer customers are absent after it, or such as have seldom been. */
static void reduce_absence(Search *search) {
    int32_t count = search->absent_count, *before = search->absent_before;
    memcpy(before, search->absent, count * sizeof *before);
    ruin(search);
    if (recreate(search, count + 3, IMPOSSIBLE) &&
        (search->absent_count < count ||
         absences_of(search, search->absent, search->absent_count) <=
             absences_of(search, before, count)))
        accept(search);
    else {
        routes_reject(&search->routes);
        memcpy(search->absent, before, (search->absent_count = count) * sizeof *before);
    }
    for (int32_t i = 0; i < search->absent_count; i++)
        search->absences[search->absent[i]]++;
}

static void reduce_cost(Search *search, double temperature) {
    double rise = -temperature * constraints_inflation(&search->routes) * log(1 - uniform(search));
    int64_t most_cost =
        search->routes.cost + constraints_penalty(&search->routes) + (int64_t)MIN(rise, 0x1p60);
    ruin(search);
    if (recreate(search, 0, most_cost))
        accept(search);
    else {
        routes_reject(&search->routes);
        search->absent_count = 0;
    }
    constraints_adapt(&search->routes);
}

/* Arcs that leave the depot do not count, for they carry the vehicle's fixed cost. Nor do
 * those within one address. */
static double mean_arc_cost(const Routes *routes) {
    int64_t total = 0, arcs = 0;
    for (int32_t index = 0; index < routes->slots; index++)
        for (int32_t i = 1; i <= size_of(&routes->at[index]); i++) {
            total += visits_of(&routes->at[index])[i].leg;
            arcs += visits_of(&routes->at[index])[i].leg > 0;
        }
    return (double)total / (double)MAX(1, arcs);
}

ruin_status ruin_run(Search *search, int64_t work, double hottest, double coldest) {
    if (!(work > 0 && 0 < coldest && coldest <= hottest && hottest < 1000))
        return RUIN_INVALID;
    Routes *routes = &search->routes;
    bool complete = !search->absent_count;
    double first = hottest * mean_arc_cost(routes), cooling = log(coldest / hottest) / (double)work;
    for (routes->work = 0; routes->work < work && !stop_requested(search);)
        if (complete)
            reduce_cost(search, first * exp(cooling * (double)routes->work));
        else if (search->absent_count)
            reduce_absence(search);
        else
            break;
    return search->arena.failed ? RUIN_NO_MEMORY : RUIN_DONE;
}

void ruin_best(Search *search, ruin_plan *plan) {
    const ruin_plan *best = &search->best;
    plan->routes = best->routes;
    memcpy(plan->fleets, best->fleets, best->routes * sizeof(int32_t));
    const int32_t *customers = best->customers;
    for (int32_t r = 0, *stops = plan->customers; r < best->routes; stops += plan->sizes[r++]) {
        int32_t size = best->sizes[r];
        for (int32_t i = 0; i < size; i++)
            stops[i] = search->visits[i].stop = *customers++;
        if (search->problem.waypoint_count)
            size = walk_stops(&search->routes, best->fleets[r], search->visits, size, stops);
        plan->sizes[r] = size;
    }
}

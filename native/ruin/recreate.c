/* Greedy insertion with blinks: each position is passed over with a small chance. */
#include <stdlib.h>
#include <string.h>

#include "constraints.h"
#include "shipments.h"
#include "states.h"
#include "walk.h"

/* No single customer repays a new route, so now and then the first is given one regardless. */
static const double NEW_ROUTE_CHANCE = 0.05;
/* Optional customers may repay a trip only together. So now and then, half are served regardless.
 */
static const double EAGER_CHANCE = 0.25;
static const double LAST = 0x1p40; /* more than any key */
enum { NEAR = 20 }; /* only the routes of so many neighbours are tried, if any of them has room */

/* What the visits from `next` on pay for lateness, beyond what they did, after a start at `tail`.
 */
static int64_t added_lateness(const ruin_problem *problem, const ruin_fleet *fleet, int32_t tail,
                              int64_t time, const Visit *next) {
    int64_t cost = lateness_at(problem, tail, time);
    for (; next->stop; tail = next++->stop) {
        time += fleet->time[arc_at(problem, tail, next->stop)];
        if ((time = start_after(problem, next->stop, time)) == next->earliest)
            break;
        cost += lateness_at(problem, next->stop, time) -
                lateness_at(problem, next->stop, next->earliest);
    }
    return cost;
}

/* Takes a position as the best if it is. Its cost is still the least that it may turn out to be. */
INLINE void try_position(Search *search, Position at, int32_t customer, Position *best) {
    const ruin_problem *problem = &search->problem;
    const Route *route = &search->routes.at[at.route];
    const ruin_fleet *fleet = &problem->fleets[route->fleet];
    const Visit *before = visits_of(route) + at.after, *next = before + 1;
    int64_t in = arc_at(problem, before->stop, customer),
            out = arc_at(problem, customer, next->stop);
    int64_t start = start_after(problem, customer, before->earliest + fleet->time[in]);
    if (start > problem->closes[customer] || start + fleet->time[out] > next->latest ||
        !fleet->allowed[in] || !fleet->allowed[out] || blinks(search))
        return;
    Routes *routes = &search->routes;
    int64_t lateness = routes->soft ? added_lateness(problem, fleet, customer, start, next) : 0;
    at.cost += lateness;
    if (has_resources(routes, route->fleet)) {
        int64_t most_charge = MIN(best->cost, ANY_COST) - at.cost;
        at.charge = has_choices(routes, route->fleet)
                        ? walk_insertion(routes, route, at.after, customer, lateness, most_charge)
                        : charge_through(routes, at.route, at.after, customer, at.after + 1);
        at.cost = at.charge == IMPOSSIBLE ? IMPOSSIBLE : at.cost + at.charge;
    }
    if (at.cost < best->cost)
        *best = at;
}

INLINE int64_t promise_of(const Position *at) { return at->cost + at->likely; }

/* Resources are slow to ask, so the cheapest positions go first, while any may beat the best. */
static void try_pending(Search *search, int32_t count, int32_t customer, Position *best) {
    walk_forget(&search->routes);
    for (Position *pending = search->pending; count;) {
        int32_t cheapest = 0;
        for (int32_t k = 1; k < count; k++)
            cheapest = promise_of(pending + k) < promise_of(pending + cheapest) ? k : cheapest;
        search->routes.work += count;
        Position next = pending[cheapest];
        if (promise_of(&next) >= best->cost)
            return;
        pending[cheapest] = pending[--count];
        try_position(search, next, customer, best);
    }
}

static void try_route(Search *search, int32_t index, int32_t customer, Position *best) {
    const ruin_problem *problem = &search->problem;
    const Route *route = &search->routes.at[index];
    const ruin_fleet *fleet = &problem->fleets[route->fleet];
    int32_t size = size_of(route), i = 0, pending = 0;
    search->marks[index] = search->mark;
    if (!size || route->load + problem->demand[customer] > fleet->capacity)
        return;
    search->routes.work += fleet->sum_count;
    for (int32_t s = 0; s < fleet->sum_count; s++)
        if (route->sums[s] + fleet->sums[s].amounts[customer] > fleet->sums[s].limit)
            return;
    if (delivery_of(problem, customer)) {
        try_shipment(search, index, customer, best);
        return;
    }
    const Visit *visits = visits_of(route);
    int64_t opens = problem->opens[customer], closes = problem->closes[customer];
    bool deferred = has_resources(&search->routes, route->fleet);
    int64_t detours = noted_detours(problem, route);
    for (; i <= size && visits[i].earliest <= closes; i++) {
        if (visits[i + 1].latest < opens)
            continue;
        int64_t detour = fleet->cost[arc_at(problem, visits[i].stop, customer)] +
                         fleet->cost[arc_at(problem, customer, visits[i + 1].stop)] - visits[i].leg;
        if (problem->constraint_count)
            detour += detour_surcharge(&search->routes, route->fleet, visits[i].stop, customer,
                                       visits[i + 1].stop);
        Position at = {.cost = detour - route->charge, .route = index, .after = i};
        at.likely = detours ? detours + detour_change(problem, fleet, visits + i, customer) : 0;
        if (promise_of(&at) >= best->cost)
            continue;
        if (deferred)
            search->pending[pending++] = at;
        else
            try_position(search, at, customer, best);
    }
    search->routes.work += i + 2;
    if (pending)
        try_pending(search, pending, customer, best);
}

static Position cheapest_position(Search *search, int32_t customer, int64_t worth) {
    const Routes *routes = &search->routes;
    Position best = {.cost = worth, .route = ABSENT};
    search->mark++;
    /* A good position that is found early spares most of the questions to the resources. */
    bool many = routes->used > NEAR, near_first = many || routes->has_resources;
    for (int32_t k = 1; near_first && k < MIN(NEAR, search->neighbour_count); k++) {
        int32_t index = routes->route_of[neighbours_of(search, customer)[k]];
        if (index != ABSENT && search->marks[index] != search->mark)
            try_route(search, index, customer, &best);
        near_first = many || best.route == ABSENT;
    }
    if (!many || best.route == ABSENT)
        for (int32_t index = 0; index < routes->slots; index++)
            if (search->marks[index] != search->mark)
                try_route(search, index, customer, &best);
    search->routes.work += NEAR;
    return best;
}

/* The fleet of a new route, as the position's `route`. It is the cheapest, or one at random. */
static Position new_route(Search *search, int32_t customer) {
    int32_t fleets = search->problem.fleet_count, first = fleets > 1 ? below(search, fleets) : 0;
    bool any = fleets > 1 && uniform(search) < 0.5;
    Position best = {.cost = IMPOSSIBLE, .route = ABSENT};
    for (int32_t k = 0; k < fleets && !(any && best.route != ABSENT); k++) {
        int32_t fleet = (first + k) % fleets;
        if (!routes_can_open(&search->routes, fleet))
            continue;
        int64_t cost = search->alone[(int64_t)customer * fleets + fleet];
        Visit own[2];
        if (search->problem.constraint_count && cost != IMPOSSIBLE)
            cost += route_surcharge(&search->routes, fleet, own,
                                    own_route(&search->problem, customer, own));
        if (cost < best.cost)
            best = (Position){.cost = cost, .route = fleet};
    }
    return best;
}

/* What it may cost to serve the customer, rather than to skip it. */
static int64_t worth_of(const ruin_problem *problem, int32_t customer) {
    return is_optional(problem, customer) ? problem->skip_costs[customer] : IMPOSSIBLE;
}

static void insert_at(Routes *routes, Position at, int32_t customer) {
    if (at.route == ABSENT)
        return;
    if (delivery_of(routes->problem, customer))
        routes_insert_shipment(routes, at.route, at.after, at.until, customer);
    else
        routes_insert(routes, at.route, at.after, customer, at.charge);
}

/* Serves the customer if that costs less than `worth`, or else gives it a route `alone` if asked.
 */
static bool insert(Search *search, int32_t customer, int64_t worth, bool alone) {
    Visit visits[2];
    Position own = new_route(search, customer), shared = cheapest_position(search, customer, worth);
    if (own.route != ABSENT && (alone || own.cost < shared.cost))
        routes_open(&search->routes, own.route, visits,
                    own_route(&search->problem, customer, visits));
    else
        insert_at(&search->routes, shared, customer);
    return search->routes.route_of[customer] != ABSENT;
}

static bool costs_less_with(Routes *routes, const Route *route, int32_t fleet) {
    const Visit *visits = visits_of(route) + 1;
    int32_t size = size_of(route);
    return cost_with(routes, fleet, visits, size) <
           route->cost + route_surcharge(routes, route->fleet, visits, size) -
               route_surcharge(routes, fleet, visits, size);
}

/* Hands each changed route to the cheapest vehicle that is free. */
static void choose_vehicles(Search *search) {
    Routes *routes = &search->routes;
    for (int32_t i = 0; i < routes->changes; i++) {
        const Route *route = &routes->at[routes->changed[i]];
        for (int32_t fleet = 0; size_of(route) && fleet < search->problem.fleet_count; fleet++)
            if (fleet != route->fleet &&
                routes->used_by_fleet[fleet] < search->problem.fleets[fleet].count &&
                costs_less_with(routes, route, fleet))
                routes_set_fleet(routes, routes->changed[i], fleet);
        routes->work += 2 * size_of(route) * (search->problem.fleet_count - 1);
    }
}

static int by_key(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    return a->key != b->key ? (a->key < b->key ? -1 : 1) : a->customer - b->customer;
}

/* The lower its key, the sooner a customer is inserted. `order` is drawn from [0, 1). */
static double key_of(Search *search, double order, int32_t customer) {
    const ruin_problem *problem = &search->problem;
    double way_home = (double)problem->fleets->cost[arc_at(problem, customer, 0)];
    double jitter = uniform(search);
    if (order < 0.3)
        return jitter;
    if (order < 0.5)
        return jitter - (double)problem->demand[customer];
    if (order < 0.72)
        return jitter + (order < 0.65 ? -way_home : way_home);
    if (order < 0.86)
        return jitter + (double)(problem->closes[customer] - problem->opens[customer]);
    return jitter + (double)(order < 0.93 ? problem->opens[customer] : -problem->closes[customer]);
}

void construct(Search *search) {
    const ruin_problem *problem = &search->problem;
    Routes *routes = &search->routes;
    int32_t count = search->absent_count;
    for (int32_t i = 0; i < count; i++) {
        int32_t customer = search->absent[i];
        double way_home = (double)problem->fleets->cost[arc_at(problem, customer, 0)];
        search->ranked[i] = (Ranked){-way_home, customer};
    }
    qsort(search->ranked, count, sizeof(Ranked), by_key);
    for (int32_t i = 0; i < count && !search->arena.failed; i++) {
        int32_t seed = search->ranked[i].customer;
        if (routes->route_of[seed] != ABSENT ||
            !insert(search, seed, worth_of(problem, seed), false))
            continue;
        for (int32_t k = 1; k < search->neighbour_count; k++) {
            int32_t customer = neighbours_of(search, seed)[k];
            Position best = {.cost = worth_of(problem, customer), .route = ABSENT};
            if (routes->route_of[customer] == ABSENT && !is_delivery(problem, customer))
                try_route(search, routes->route_of[seed], customer, &best);
            insert_at(routes, best, customer);
        }
    }
    search->absent_count = 0;
    for (int32_t i = 0; i < count; i++)
        if (routes->route_of[search->ranked[i].customer] == ABSENT)
            search->absent[search->absent_count++] = search->ranked[i].customer;
}

bool recreate(Search *search, int32_t most_absent, int64_t most_cost) {
    int32_t count = search->absent_count;
    double order = uniform(search);
    bool alone = uniform(search) < NEW_ROUTE_CHANCE;
    for (int32_t i = 0; i < count; i++)
        search->ranked[i] = (Ranked){key_of(search, order, search->absent[i]), search->absent[i]};
    /* Half the time, required customers have the first choice. */
    if (search->problem.skip_costs && uniform(search) < 0.5)
        for (int32_t i = 0; i < count; i++)
            search->ranked[i].key += LAST * is_optional(&search->problem, search->absent[i]);
    qsort(search->ranked, count, sizeof(Ranked), by_key);
    search->absent_count = 0;
    const ruin_problem *problem = &search->problem;
    bool eager = problem->skip_costs && most_cost < IMPOSSIBLE && uniform(search) < EAGER_CHANCE;
    bool may_fall = problem->fleet_count > 1 || problem->skip_costs;
    for (int32_t r = 0; r < problem->fleets->resource_count; r++)
        may_fall |= problem->fleets->rates[r] > 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t customer = search->ranked[i].customer;
        int64_t worth = eager && uniform(search) < 0.5 ? IMPOSSIBLE : worth_of(problem, customer);
        if (!insert(search, customer, worth, alone && !i) && !is_optional(problem, customer))
            search->absent[search->absent_count++] = customer;
        if (search->absent_count > most_absent || (!may_fall && search->routes.cost > most_cost))
            return false;
    }
    choose_vehicles(search);
    return search->routes.cost + constraints_penalty(&search->routes) <= most_cost;
}

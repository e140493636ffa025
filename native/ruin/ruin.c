/* Adjacent string removal. The numbers are those of Christiaens and Vanden Berghe. */
#include "moves.h"

static const double MEAN_REMOVED = 10, LONGEST_STRING = 10;
static const double SPLIT_CHANCE = 0.5; /* that a string spares some customers in its middle */
static const double SPARE_MORE = 0.9;
/* With long routes, a string may now and then be longer, so that a whole route can go. */
static const double LONG_STRING_CHANCE = 0.05, LONG_STRING = 30;
static const double CROSSING_CHANCE = 0.4; /* that two ruined routes swap tails, if at all */
static const double VEHICLE_CHANCE = 0.2;  /* that a ruined route changes its vehicle */

enum { MOST_RECALLED = 12 }; /* of a seed's neighbours, the skipped ones are tried again */

static void remove_string(Search *search, int32_t index, int32_t customer, double longest) {
    const Route *route = &search->routes.at[index];
    int32_t size = size_of(route), place = 1, spared = 0;
    int32_t length = 1 + (int32_t)(uniform(search) * MIN(size, longest));
    while (visits_of(route)[place].stop != customer)
        place++;
    if (1 < length && length < size && uniform(search) < SPLIT_CHANCE)
        for (spared = 1; length + spared < size && uniform(search) < SPARE_MORE;)
            spared++;
    int32_t span = length + spared, earliest = MAX(1, place - span + 1);
    int32_t first = earliest + below(search, MIN(place, size - span + 1) - earliest + 1);
    int32_t gap = first + 1 + below(search, length - 1);
    search->absent_count += routes_remove(&search->routes, index, first, gap, gap + spared,
                                          first + span, search->absent + search->absent_count);
}

static void recall_skipped(Search *search, const int32_t *neighbours) {
    int32_t count = 1 + below(search, MIN(MOST_RECALLED, search->neighbour_count));
    for (const int32_t *next = neighbours; next < neighbours + count; next++)
        if (is_optional(&search->problem, *next) && search->routes.route_of[*next] == ABSENT &&
            !is_delivery(&search->problem, *next))
            search->absent[search->absent_count++] = *next;
}

/* A route only takes in what suits its vehicle, so it would never grow into a larger one. */
static void change_vehicle(Search *search) {
    Routes *routes = &search->routes;
    int32_t index = routes->changed[below(search, routes->changes)];
    int32_t fleet = below(search, search->problem.fleet_count);
    const Route *route = &routes->at[index];
    if (size_of(route) && fleet != route->fleet &&
        routes->used_by_fleet[fleet] < search->problem.fleets[fleet].count &&
        cost_with(routes, fleet, visits_of(route) + 1, size_of(route)) != IMPOSSIBLE)
        routes_set_fleet(routes, index, fleet);
}

void ruin(Search *search) {
    Routes *routes = &search->routes;
    int32_t customers = search->problem.customers;
    int32_t served = customers - search->problem.waypoint_count - search->absent_count;
    for (int32_t customer = 1; search->problem.skip_costs && customer <= customers; customer++)
        served -= is_optional(&search->problem, customer) && routes->route_of[customer] == ABSENT;
    double mean_size = (double)served / MAX(1, routes->used);
    double longest = MIN(LONGEST_STRING, mean_size);
    int32_t strings = 1 + (int32_t)(uniform(search) * (4 * MEAN_REMOVED / (1 + longest) - 1));
    if (uniform(search) < LONG_STRING_CHANCE)
        longest = LONG_STRING;
    else if (search->crowding > 1 && uniform(search) < 0.5) /* so that whole addresses can move */
        longest = MIN(LONG_STRING, longest * search->crowding);
    int32_t seed = 1 + below(search, customers);
    if (search->absent_count && uniform(search) < 0.5)
        seed = search->absent[below(search, search->absent_count)];
    const int32_t *neighbours = neighbours_of(search, seed);
    if (search->problem.skip_costs)
        recall_skipped(search, neighbours);
    for (int32_t k = 0; k < search->neighbour_count && routes->changes < strings; k++) {
        int32_t index = routes->route_of[neighbours[k]];
        if (index != ABSENT && !routes->is_changed[index])
            remove_string(search, index, neighbours[k], longest);
    }
    if ((search->problem.shipment_count || search->problem.waypoint_count) &&
        uniform(search) < CROSSING_CHANCE)
        cross_tails(search);
    if (search->problem.fleet_count > 1 && routes->changes && uniform(search) < VEHICLE_CHANCE)
        change_vehicle(search);
}

#include "constraints.h"

/* A multiplier changes by a share of itself, and at least by a share of its constraint's worth. */
static const double GROWTH = 0.02, DECAY = 0.01, LEAST_STEP = 1e-3, MOST_WORTHS = 1e4;

static int64_t as_cost(double amount) { return (int64_t)MAX(-0x1p50, MIN(amount, 0x1p50)); }

static int64_t entry(const ruin_problem *problem, int32_t k, int32_t fleet, int32_t tail,
                     int32_t head) {
    int64_t stops = problem->customers + 1;
    return problem->constraints[k].arcs[fleet * stops * stops + arc_at(problem, tail, head)];
}

static int64_t sum_along(Routes *routes, int32_t k, int32_t fleet, const Visit *visits,
                         int32_t count) {
    int64_t sum = 0;
    for (int32_t i = 0, tail = 0; i <= count; tail = stop_at(visits, count, i++))
        sum += entry(routes->problem, k, fleet, tail, stop_at(visits, count, i));
    routes->work += count;
    return sum;
}

void constraints_count(Routes *routes, const Route *route, int sign) {
    for (int32_t k = 0; k < routes->problem->constraint_count; k++)
        routes->totals[k] +=
            sign * sum_along(routes, k, route->fleet, visits_of(route) + 1, size_of(route));
}

int64_t route_surcharge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    double total = 0;
    for (int32_t k = 0; k < routes->problem->constraint_count; k++)
        total += routes->multipliers[k] * (double)sum_along(routes, k, fleet, visits, count);
    return as_cost(total);
}

int64_t detour_surcharge(const Routes *routes, int32_t fleet, int32_t tail, int32_t customer,
                         int32_t head) {
    const ruin_problem *problem = routes->problem;
    double total = 0;
    for (int32_t k = 0; k < problem->constraint_count; k++) {
        int64_t detour = entry(problem, k, fleet, tail, customer) +
                         entry(problem, k, fleet, customer, head) -
                         entry(problem, k, fleet, tail, head);
        total += routes->multipliers[k] * (double)detour;
    }
    return as_cost(total);
}

static int64_t excess_of(const Routes *routes, int32_t k) {
    return MAX(0, routes->totals[k] - routes->problem->constraints[k].limit);
}

bool constraints_hold(const Routes *routes) {
    for (int32_t k = 0; k < routes->problem->constraint_count; k++)
        if (excess_of(routes, k))
            return false;
    return true;
}

int64_t constraints_penalty(const Routes *routes) {
    double total = 0;
    for (int32_t k = 0; k < routes->problem->constraint_count; k++)
        total += routes->multipliers[k] * (double)excess_of(routes, k);
    return as_cost(total);
}

double constraints_inflation(const Routes *routes) {
    double factor = 1;
    for (int32_t k = 0; k < routes->problem->constraint_count; k++)
        factor += routes->multipliers[k] / routes->problem->constraints[k].worth;
    return factor;
}

void constraints_adapt(Routes *routes) {
    for (int32_t k = 0; k < routes->problem->constraint_count; k++) {
        double worth = routes->problem->constraints[k].worth, now = routes->multipliers[k];
        now += excess_of(routes, k) ? GROWTH * now + LEAST_STEP * worth : -DECAY * now;
        routes->multipliers[k] = MIN(now, MOST_WORTHS * worth);
    }
}

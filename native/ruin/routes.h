/* The routes in hand with their schedules, and a way back to the last ones that were accepted.
 *
 * No triangle inequality is assumed: taking a customer out can make the rest of its route late.
 */
#ifndef ROUTES_H
#define ROUTES_H

#include "resources/resources.h"
#include "ruin.h"

enum { ABSENT = -1 };
#define IMPOSSIBLE INT64_MAX

typedef struct {
    int64_t leg; /* the cost of the arc to the next visit */
    int32_t stop;
    int32_t via;              /* a waypoint on the way to the next visit, or 0; see walk.h */
    int32_t earliest, latest; /* start of service, such that the whole route keeps its windows */
} Visit;

typedef struct {
    Vector visits;    /* the depot, the customers and the depot again */
    Vector states[2]; /* of its resources, from either end; see states.h */
    int64_t load, sums[RUIN_MAX_SUMS], cost;
    int64_t charge; /* the part of `cost` that is its resources' */
    int64_t prizes; /* what it would cost to skip its optional customers */
    int32_t fleet;
} Route;

typedef struct {
    const ruin_problem *problem;
    Arena *arena;
    bool soft;          /* whether lateness costs anything */
    int32_t slots;      /* routes from this one on have never been used */
    int32_t used, most; /* routes that have customers */
    int32_t *used_by_fleet;
    int64_t cost, work; /* the cost is that of the routes less their prizes */
    Route *at;
    int32_t *route_of; /* by customer, or ABSENT */
    /* The routes that have changed since the last verdict, and what they were. */
    int32_t changes, *changed;
    bool *is_changed;
    Route *before;
    int64_t *totals;     /* by constraint */
    double *multipliers; /* likewise; see constraints.h */
    /* These are for states.h and walk.h. */
    Vector walkers, stages;
    Resources *resources; /* by fleet */
    bool has_resources;   /* for any fleet */
    size_t state_size;
    int32_t fault; /* a caller's function that fails only bars a route here */
} Routes;

INLINE Visit *visits_of(const Route *route) { return (Visit *)route->visits.data; }

/* The number of customers. */
INLINE int32_t size_of(const Route *route) { return MAX(0, (int32_t)route->visits.count - 2); }

INLINE int64_t arc_at(const ruin_problem *problem, int32_t tail, int32_t head) {
    return (int64_t)tail * (problem->customers + 1) + head;
}

/* The i-th of a route's customers, and past the last one the depot. */
INLINE int32_t stop_at(const Visit *visits, int32_t count, int32_t i) {
    return i < count ? visits[i].stop : 0;
}

INLINE bool is_optional(const ruin_problem *problem, int32_t customer) {
    return problem->skip_costs && problem->skip_costs[customer] != RUIN_REQUIRED;
}

/* 0 unless the customer is the pickup of a shipment. */
INLINE int32_t delivery_of(const ruin_problem *problem, int32_t customer) {
    return MAX(0, problem->partners[customer]);
}

INLINE bool is_delivery(const ruin_problem *problem, int32_t customer) {
    return problem->partners[customer] < 0;
}

/* Writes the visits of a route for the customer alone, and returns their number. */
INLINE int32_t own_route(const ruin_problem *problem, int32_t customer, Visit *visits) {
    visits[0] = (Visit){.stop = customer};
    visits[1] = (Visit){.stop = delivery_of(problem, customer)};
    return visits[1].stop ? 2 : 1;
}

/* The first start of service after an arrival. It may be past the closing time. */
INLINE int64_t start_after(const ruin_problem *problem, int32_t stop, int64_t arrival) {
    int64_t time = MAX(arrival, problem->opens[stop]);
    for (int64_t b = problem->gap_starts[stop]; b < problem->gap_starts[stop + 1]; b += 2)
        if (problem->gaps[b] < time && time < problem->gaps[b + 1])
            time = problem->gaps[b + 1];
    return time;
}

INLINE int64_t lateness_at(const ruin_problem *problem, int32_t stop, int64_t start) {
    return problem->lateness[stop] * MAX(0, start - problem->due[stop]);
}

void routes_init(Routes *routes, const ruin_problem *problem, Arena *arena);

/* Whether a vehicle of the fleet is free to start another route. */
bool routes_can_open(const Routes *routes, int32_t fleet);

/* What the customers would cost on one vehicle of the fleet, or IMPOSSIBLE. */
int64_t cost_with(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);

/* These changes must be feasible. Each does nothing once the arena has failed. `charge` is what
 * the route's resources charge after the change. */
int32_t routes_open(Routes *routes, int32_t fleet, const Visit *visits, int32_t count);
void routes_insert(Routes *routes, int32_t index, int32_t after, int32_t customer, int64_t charge);
void routes_insert_shipment(Routes *routes, int32_t index, int32_t after, int32_t until,
                            int32_t pickup);
void routes_set_fleet(Routes *routes, int32_t index, int32_t fleet);

/* Takes out the visits from `first` up to `last`, but for those from `spared` up to `resumed`, and
 * their partners. If the rest is infeasible it goes too. Appends them to `absent`, but for the
 * deliveries, and returns how many it has appended. */
int32_t routes_remove(Routes *routes, int32_t index, int32_t first, int32_t spared, int32_t resumed,
                      int32_t last, int32_t *absent);

/* Likewise for all of a route's visits. */
INLINE void routes_clear(Routes *routes, int32_t index, int32_t *absent) {
    routes_remove(routes, index, 1, 0, 0, size_of(&routes->at[index]) + 1, absent);
}

/* The verdict on the changes since the last one. */
void routes_accept(Routes *routes);
void routes_reject(Routes *routes);

#endif

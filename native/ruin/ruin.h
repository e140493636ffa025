/* Ruin and recreate by string removals (Christiaens and Vanden Berghe 2020): the public interface.
 *
 * Every route is feasible at all times, and a customer that fits nowhere is absent. So the search
 * needs no penalties but for side constraints, and no unit of cost, time or load matters to it. It
 * only proposes plans. An optional customer may be skipped instead, at its price. The two stops of
 * a shipment come and go together, and its pickup has the price for both.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef RUIN_H
#define RUIN_H

#include "resources/spec.h"

typedef enum { RUIN_DONE, RUIN_INVALID, RUIN_NO_MEMORY } ruin_status;

enum { RUIN_REQUIRED = -1, RUIN_MAX_SUMS = 4 };
enum { RUIN_STOPS_A_CUSTOMER = 5 }; /* at most, in a plan with waypoints */

typedef resource_spec ruin_resource; /* its table is not read */

/* One number of a resource's row, for any arc. A step is 0 where that end makes no difference. */
typedef struct {
    const int64_t *values;
    int64_t tail_step, head_step;
} ruin_column;

/* A limit on the sum of a route's amounts. The resources imply it, but it is quicker to test. */
typedef struct {
    const int64_t *amounts; /* by stop */
    int64_t limit;
} ruin_sum;

/* Matrices are by tail and head. Stop 0 is the depot, and the customers follow. */
typedef struct {
    const int64_t *cost, *time;
    const uint8_t *allowed;
} ruin_arcs;

typedef struct {
    const int64_t *cost, *time; /* the least from one stop to another, also by way of waypoints */
    const uint8_t *allowed;     /* whether there is any such way */
    ruin_arcs arcs;             /* the direct ways */
    int64_t opens, closes, capacity, count;
    int32_t sum_count, resource_count;
    ruin_sum sums[RUIN_MAX_SUMS];
    const ruin_resource *resources;
    const int64_t *rates;       /* by resource, for each unit that it charges */
    const ruin_column *columns; /* those of one resource after another */
} ruin_fleet;

/* A limit on a sum over the arcs of the whole plan. */
typedef struct {
    const int64_t *arcs; /* by fleet, tail and head */
    int64_t limit;
    double worth; /* a rough cost of one unit */
} ruin_constraint;

/* The search borrows all of this, for as long as it lives. */
typedef struct {
    int32_t customers, fleet_count;
    const ruin_fleet *fleets;
    const int64_t *demand, *opens, *closes, *due, *lateness; /* by stop */
    const int64_t *gap_starts; /* by stop, and one more: where its pairs start in `gaps` */
    const int64_t *gaps;       /* ascending pairs a, b; no service starts strictly between */
    const int32_t *stop;       /* polled; once it is set, every call ends early */
    const int64_t *skip_costs; /* by stop, or RUIN_REQUIRED; NULL if all customers are */
    const int32_t *partners;   /* by stop: a pickup's delivery, a delivery's pickup negated, or 0 */
    int32_t shipment_count, waypoint_count, constraint_count;
    const int32_t *waypoints;   /* they are numbered among the customers */
    const uint8_t *is_waypoint; /* by stop */
    const ruin_constraint *constraints;
} ruin_problem;

/* Routes one after another. Each array has room for RUIN_STOPS_A_CUSTOMER entries a customer. */
typedef struct {
    int32_t routes;
    int32_t *fleets, *sizes, *customers;
} ruin_plan;

typedef struct ruin_search ruin_search;

ruin_status ruin_search_new(const ruin_problem *problem, uint64_t seed, ruin_search **search);
void ruin_search_free(ruin_search *search);

/* Begins again from as much of a plan as is feasible, and inserts the other customers. */
ruin_status ruin_start(ruin_search *search, const ruin_plan *plan, int32_t most_routes);

/* Anneals for about that much work, between two temperatures, given as shares of the mean cost of
 * an arc in use. While customers are absent it disregards cost, and ends as soon as none is. Work
 * counts the positions tried, the visits scheduled and the resources extended. */
ruin_status ruin_run(ruin_search *search, int64_t work, double hottest, double coldest);

/* The cheapest plan since the start that leaves no customer absent and keeps the constraints. It
 * has no routes if there is none. */
void ruin_best(ruin_search *search, ruin_plan *plan);

#endif

/* Set partitioning within a budget of reduced cost: the public interface.
 *
 * Routes are chosen so that each customer is visited once. A choice is charged its routes' reduced
 * costs, and a penalty for each unit of slack that it leaves in a rank-1 cut. If any choice of
 * least true cost is charged less than the budget, the search finds one of that cost.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef PARTITION_H
#define PARTITION_H

#include <stdint.h>

typedef enum {
    PARTITION_DONE,
    PARTITION_CUT_SHORT,
    PARTITION_NO_MEMORY,
    PARTITION_INVALID
} partition_status;

enum {
    PARTITION_MAX_BUDGET = 1073741824,
    PARTITION_MAX_CUTS = 128,
    PARTITION_MAX_DENOMINATOR = 16,
    PARTITION_MAX_CUSTOMERS = 32767
};

typedef struct {
    int32_t customers; /* numbered from 1 */
    /* Elementary routes, by rising reduced cost. None is negative. */
    int32_t routes;
    const int64_t *starts;
    const int32_t *visits, *reduced, *fleet;
    const int64_t *costs;
    /* The most routes of each fleet, and of the first `vehicle_fleets` together. */
    int32_t fleets, vehicle_fleets, most_routes;
    const int32_t *most;
    /* Rank-1 cuts that forget nothing. */
    int32_t cuts;
    const uint8_t *weights; /* by customer * cuts + cut */
    const int32_t *denominators, *penalties;
} partition_problem;

typedef struct {
    int32_t budget;
    /* Searches with each `part` from 0 up cover all choices. */
    int32_t part, parts;
    int64_t cutoff; /* only choices that cost less are of interest */
    int64_t max_work, max_bytes;
    const int32_t *stop; /* polled; raising it cuts the search short */
} partition_options;

typedef struct {
    int32_t count;   /* 0 if nothing was found */
    int32_t *chosen; /* the caller's, with room for a route for each customer */
    int64_t work;
} partition_result;

typedef struct partition_table partition_table;

partition_status partition_table_new(const partition_problem *problem, int64_t max_bytes,
                                     partition_table **table);
void partition_table_free(partition_table *table);

/* The table refers to the problem's arrays, which must outlive it. */
partition_status partition_search(const partition_table *table, const partition_options *options,
                                  partition_result *result);

#endif

/* Exact cover within a budget of reduced cost: the public interface.
 *
 * Routes are chosen so that each customer is visited once. A choice is charged its routes' reduced
 * costs, and a penalty for each unit of slack that it leaves in a rank-1 cut. Among the choices
 * that are charged less than the budget, the search finds one of least true cost.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef COVER_H
#define COVER_H

#include <stdint.h>

typedef enum { COVER_DONE, COVER_CUT_SHORT, COVER_NO_MEMORY, COVER_INVALID } cover_status;

enum {
    COVER_MAX_BUDGET = 1073741824,
    COVER_MAX_CUTS = 128,
    COVER_MAX_DENOMINATOR = 16,
    COVER_MAX_CUSTOMERS = 32767
};

typedef struct {
    int32_t customers; /* numbered from 1 */
    /* Elementary routes, by rising reduced cost. None is negative. */
    int32_t routes;
    const int64_t *starts;
    const int32_t *visits, *reduced, *fleet;
    const int64_t *costs;
    /* The most routes of each fleet, and in all. */
    int32_t fleets, most_routes;
    const int32_t *most;
    /* Rank-1 cuts that forget nothing. */
    int32_t cuts;
    const uint8_t *weights; /* by customer * cuts + cut */
    const int32_t *denominators, *penalties;
} cover_problem;

typedef struct {
    int32_t budget;
    int64_t cutoff; /* only choices that cost less are of interest */
    int64_t max_work, max_bytes;
    const int32_t *stop; /* polled; raising it cuts the search short */
} cover_options;

typedef struct {
    int32_t count;   /* 0 if nothing was found */
    int32_t *chosen; /* the caller's, with room for a route for each customer */
    int64_t work;
} cover_result;

typedef struct cover_table cover_table;

cover_status cover_table_new(const cover_problem *problem, int64_t max_bytes, cover_table **table);
void cover_table_free(cover_table *table);

/* The table refers to the problem's arrays, which must outlive it. */
cover_status cover_search(const cover_table *table, const cover_options *options,
                          cover_result *result);

#endif

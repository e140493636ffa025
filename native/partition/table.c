#include "table.h"

#include <stdlib.h>
#include <string.h>

static bool cuts_valid(const partition_problem *problem) {
    bool valid = 0 <= problem->cuts && problem->cuts <= PARTITION_MAX_CUTS;
    for (int32_t c = 0; valid && c < problem->cuts; c++) {
        int32_t denominator = problem->denominators[c];
        valid = 2 <= denominator && denominator <= PARTITION_MAX_DENOMINATOR &&
                problem->penalties[c] >= 0;
        for (int32_t customer = 1; customer <= problem->customers; customer++)
            valid &= problem->weights[customer * problem->cuts + c] < denominator;
    }
    return valid;
}

static bool route_valid(const partition_problem *problem, int32_t r) {
    return problem->starts[r] < problem->starts[r + 1] &&
           problem->reduced[r] >= (r ? problem->reduced[r - 1] : 0) && problem->fleet[r] >= 0 &&
           problem->fleet[r] < problem->fleets && (uint64_t)problem->costs[r] >> 47 == 0;
}

static void add_waste(const Table *table, const int8_t *weights, int8_t *restrict waste) {
    for (size_t c = 0, lanes = lanes_of(table); c < lanes; c++) {
        int8_t sum = (int8_t)(waste[c] + weights[c]), denominator = table->denominators[c];
        waste[c] = (int8_t)(sum - (sum >= denominator ? denominator : 0));
    }
}

static partition_status fill(Table *table) {
    const partition_problem *problem = &table->problem;
    size_t words = table->words, lanes = lanes_of(table);
    int8_t *weights = arena_zeros(&table->arena, problem->customers + 1, lanes);
    table->sets = arena_zeros(&table->arena, problem->routes, words * sizeof(uint64_t));
    table->wastes = arena_zeros(&table->arena, problem->routes, lanes);
    if (table->arena.failed)
        return PARTITION_NO_MEMORY;
    for (int32_t c = 0; c < PARTITION_MAX_CUTS; c++)
        table->denominators[c] = (int8_t)(c < problem->cuts ? problem->denominators[c] : 1);
    for (int32_t customer = 1; problem->cuts && customer <= problem->customers; customer++) {
        memcpy(weights + customer * lanes, problem->weights + customer * problem->cuts,
               problem->cuts);
        add_waste(table, weights + customer * lanes, table->spare);
    }
    for (int32_t r = 0; r < problem->routes; r++) {
        if (!route_valid(problem, r))
            return PARTITION_INVALID;
        uint64_t *set = table->sets + r * words;
        for (int64_t i = problem->starts[r]; i < problem->starts[r + 1]; i++) {
            int32_t customer = problem->visits[i];
            if (customer < 1 || customer > problem->customers ||
                set[customer / 64] >> customer % 64 & 1)
                return PARTITION_INVALID;
            set[customer / 64] |= UINT64_C(1) << customer % 64;
            add_waste(table, weights + customer * lanes, table->wastes + r * lanes);
        }
    }
    return PARTITION_DONE;
}

partition_status partition_table_new(const partition_problem *problem, int64_t max_bytes,
                                     Table **result) {
    *result = NULL;
    if (problem->customers < 1 || problem->customers > PARTITION_MAX_CUSTOMERS ||
        problem->routes < 0 || problem->starts[0] || problem->fleets < 1 || max_bytes < 0 ||
        !cuts_valid(problem))
        return PARTITION_INVALID;
    Table *table = malloc(sizeof *table);
    if (!table)
        return PARTITION_NO_MEMORY;
    *table = (Table){.arena.limit = (size_t)max_bytes,
                     .problem = *problem,
                     .words = problem->customers / 64 + 1,
                     .vectors = (problem->cuts + CUT_LANES - 1) / CUT_LANES};
    partition_status status = fill(table);
    if (status == PARTITION_DONE)
        *result = table;
    else
        partition_table_free(table);
    return status;
}

void partition_table_free(Table *table) {
    if (table)
        arena_free(&table->arena);
    free(table);
}

/* Sets of customers with little inflow, grown greedily. */
#include <math.h>
#include <stdlib.h>

#include "cuts.h"

static const double LEAST_TIE = 1e-9;

/* `to_set` is scratch. Each customer is entered once, so one adds 1 less its ties to the inflow. */
static void grow(int32_t customers, const double *ties, int32_t seed, int32_t largest,
                 double *to_set, int64_t *order, double *inflows) {
    for (int32_t other = 0; other < customers; other++)
        to_set[other] = 0;
    double inflow = 0;
    for (int32_t size = 0, next = seed; size < largest; size++) {
        inflow += 1 - to_set[next];
        order[size] = next + 1;
        inflows[size] = inflow;
        to_set[next] = -INFINITY;
        const double *own = ties + (int64_t)next * customers;
        double best = -INFINITY;
        for (int32_t other = 0; other < customers; other++)
            if ((to_set[other] += own[other]) > best)
                best = to_set[next = other];
        if (best < LEAST_TIE)
            break;
    }
}

cuts_status cuts_grow_sets(int32_t customers, const double *ties, int32_t largest, int64_t *orders,
                           double *inflows) {
    if (customers < 1 || largest < 0)
        return CUTS_INVALID;
    double *to_set = malloc(customers * sizeof(double));
    if (!to_set)
        return CUTS_NO_MEMORY;
    for (int32_t seed = 0; seed < customers; seed++) {
        int64_t line = (int64_t)seed * largest;
        grow(customers, ties, seed, largest, to_set, orders + line, inflows + line);
    }
    free(to_set);
    return CUTS_DONE;
}

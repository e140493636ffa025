/* The arcs on which a rank-1 cut is remembered.
 *
 * A stretch is the part of a route between two visits to the cut's customers. For each route, every
 * choice of stretches is tried, and the one that keeps its coefficient with fewest new arcs is
 * taken.
 */
#include "lists.h"

/* A route with more visits than this keeps all its stretches. */
enum { MOST_VISITS = 8 };

typedef struct {
    int32_t count;
    int64_t total; /* of the weights */
    int64_t weights[MOST_VISITS];
    int64_t prices[MOST_VISITS]; /* the arcs missing from the stretch that leads there */
} Visits;

typedef struct {
    int64_t vertices;
    const int64_t *weights;
    uint8_t *memory;
} Cut;

static uint8_t *arc_into(const Cut *cut, const int32_t *stop) {
    return &cut->memory[stop[-1] * cut->vertices + stop[0]];
}

static Visits visits_of(const Cut *cut, const int32_t *stop, const int32_t *end) {
    Visits visits = {0};
    for (int64_t missing = 0; stop < end; stop++) {
        missing += visits.count && !*arc_into(cut, stop);
        if (!cut->weights[*stop])
            continue;
        if (visits.count < MOST_VISITS) {
            visits.weights[visits.count] = cut->weights[*stop];
            visits.prices[visits.count] = missing;
        }
        visits.count++;
        visits.total += cut->weights[*stop];
        missing = 0;
    }
    return visits;
}

/* Bit v stands for the stretch that leads to visit v. */
static uint32_t cheapest_choice(const Visits *visits, int64_t denominator) {
    uint32_t best = UINT32_MAX;
    int64_t least = INT64_MAX;
    for (uint32_t choice = 0; choice < 1u << visits->count; choice += 2) {
        int64_t remainder = 0, coefficient = 0, price = 0;
        for (int32_t v = 0; v < visits->count; v++) {
            bool kept = choice >> v & 1;
            price += kept ? visits->prices[v] : 0;
            remainder = (kept ? remainder : 0) + visits->weights[v];
            coefficient += remainder / denominator;
            remainder %= denominator;
        }
        if (coefficient == visits->total / denominator && price < least) {
            best = choice;
            least = price;
        }
    }
    return best;
}

static void remember_route(const Cut *cut, int64_t denominator, const int32_t *stop,
                           const int32_t *end) {
    Visits visits = visits_of(cut, stop, end);
    if (visits.total < denominator)
        return;
    bool all = visits.count > MOST_VISITS;
    uint32_t choice = all ? 0 : cheapest_choice(&visits, denominator);
    for (int32_t passed = 0; passed < visits.count; stop++) {
        if (passed && (all || choice >> passed & 1))
            *arc_into(cut, stop) = 1;
        passed += cut->weights[*stop] != 0;
    }
}

cuts_status cuts_extend_memory(const cuts_lists *routes, int32_t vertices, const int64_t *weights,
                               int64_t denominator, uint8_t *memory) {
    if (denominator < 1 || !lists_valid(routes, vertices))
        return CUTS_INVALID;
    Cut cut = {vertices, weights, memory};
    for (int32_t r = 0; r < routes->count; r++)
        remember_route(&cut, denominator, routes->items + routes->starts[r],
                       routes->items + routes->starts[r + 1]);
    return CUTS_DONE;
}

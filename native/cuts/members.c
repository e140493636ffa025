/* Local search for the customers of a rank-1 cut: each place in turn gets its best customer. */
#include <stdlib.h>

#include "lists.h"

/* Gains misjudge routes with cycles, so the search might go round for ever. */
enum { EMPTY = 0, MOST_PASSES = 4 };
static const double LEAST_GAIN = 1e-9;

typedef struct {
    const cuts_support *support;
    int32_t size;
    const int64_t *weights;
    int64_t denominator;
    int64_t *sums;        /* by route: the weights of its visits to the members */
    int64_t *seen, stamp; /* by route: the last choice that looked at it */
    double *gains;        /* by customer */
} Search;

static void count_visits(Search *search, int64_t customer, int64_t weight) {
    const cuts_lists *visitors = &search->support->visitors;
    for (int64_t i = visitors->starts[customer]; i < visitors->starts[customer + 1]; i++)
        search->sums[visitors->items[i]] += weight;
}

/* Credits the customers of each route through this one that the weight would round up. */
static void add_gains(Search *search, int64_t member, int64_t weight) {
    const cuts_lists *visitors = &search->support->visitors, *routes = &search->support->routes;
    for (int64_t i = visitors->starts[member]; i < visitors->starts[member + 1]; i++) {
        int32_t route = visitors->items[i];
        if (search->seen[route] != search->stamp &&
            search->sums[route] % search->denominator + weight >= search->denominator)
            for (int64_t k = routes->starts[route]; k < routes->starts[route + 1]; k++)
                search->gains[routes->items[k]] += search->support->values[route];
        search->seen[route] = search->stamp;
    }
}

/* The sums must leave this place out. */
static int64_t best_for(Search *search, const int64_t *members, int32_t place) {
    int32_t customers = search->support->visitors.count;
    double *gains = search->gains;
    search->stamp++;
    for (int32_t customer = 0; customer < customers; customer++)
        gains[customer] = 0;
    for (int32_t other = 0; other < search->size; other++)
        add_gains(search, members[other], search->weights[place]);
    for (int32_t other = 0; other < search->size; other++)
        if (other != place)
            gains[members[other]] = -1;
    gains[EMPTY] = -1;
    int64_t best = members[place];
    for (int32_t customer = 0; customer < customers; customer++)
        if (gains[customer] > gains[best] + LEAST_GAIN)
            best = customer;
    return best;
}

/* Clears the sums on its way. */
static double left_side(Search *search, const int64_t *members) {
    const cuts_lists *visitors = &search->support->visitors;
    double total = 0;
    for (const int64_t *member = members; member < members + search->size; member++)
        for (int64_t i = visitors->starts[*member]; i < visitors->starts[*member + 1]; i++) {
            int32_t route = visitors->items[i];
            int64_t coefficient = search->sums[route] / search->denominator;
            total += (double)coefficient * search->support->values[route];
            search->sums[route] = 0;
        }
    return total;
}

static double improve(Search *search, int64_t *members) {
    int32_t size = search->size, place = 0;
    for (int32_t each = 0; each < size; each++)
        count_visits(search, members[each], search->weights[each]);
    while (place < size - 1 && members[place] != EMPTY)
        place++;
    for (int32_t tries = 0, settled = 0; settled < size && tries < MOST_PASSES * size; tries++) {
        int64_t old = members[place];
        count_visits(search, old, -search->weights[place]);
        members[place] = best_for(search, members, place);
        count_visits(search, members[place], search->weights[place]);
        settled = members[place] == old ? settled + 1 : 1;
        place = (place + 1) % size;
    }
    return left_side(search, members);
}

static bool valid(const Search *search, int32_t lines, const int64_t *members) {
    const cuts_lists *visitors = &search->support->visitors, *routes = &search->support->routes;
    bool sound = search->size > 0 && search->denominator > 0 && visitors->count > 0 &&
                 lists_valid(routes, visitors->count) && lists_valid(visitors, routes->count);
    for (int64_t k = 0; sound && k < (int64_t)lines * search->size; k++)
        sound = 0 <= members[k] && members[k] < visitors->count;
    return sound;
}

cuts_status cuts_improve_members(const cuts_support *support, int32_t size, const int64_t *weights,
                                 int64_t denominator, int32_t lines, int64_t *members,
                                 double *left_sides) {
    Search search = {
        .support = support, .size = size, .weights = weights, .denominator = denominator};
    if (!valid(&search, lines, members))
        return CUTS_INVALID;
    search.sums = calloc(support->routes.count + 1, sizeof(int64_t));
    search.seen = calloc(support->routes.count + 1, sizeof(int64_t));
    search.gains = calloc(support->visitors.count, sizeof(double));
    bool ready = search.sums && search.seen && search.gains;
    for (int32_t line = 0; ready && line < lines; line++)
        left_sides[line] = improve(&search, members + (int64_t)line * size);
    free(search.sums);
    free(search.seen);
    free(search.gains);
    return ready ? CUTS_DONE : CUTS_NO_MEMORY;
}

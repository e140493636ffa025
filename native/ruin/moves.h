/* The two halves of an iteration, and the state that they work on. */
#ifndef MOVES_H
#define MOVES_H

#include "common/flag.h"
#include "common/random.h"
#include "routes.h"

typedef struct {
    double key;
    int32_t customer;
} Ranked;

typedef struct {
    int64_t cost;
    int32_t route, after;
    int32_t until;  /* for a shipment, the visit that its delivery follows, if not its pickup */
    int64_t charge; /* of the route's resources, with the customer there */
    int64_t likely; /* a guess at the part of that which is for waypoints */
} Position;

struct ruin_search {
    Arena arena;
    ruin_problem problem;
    Routes routes;
    uint64_t random;
    int32_t absent_count, *absent;
    int32_t neighbour_count, *neighbours; /* a line for each stop, nearest first */
    int64_t *absences;                    /* by customer: in how many iterations it was absent */
    double crowding;                      /* the mean number of customers at an address */
    int64_t *alone; /* by customer and fleet: the cost of a route of its own */
    int64_t best_cost;
    ruin_plan best;
    /* Scratch. */
    int32_t *absent_before;
    Ranked *ranked;
    Visit *visits;
    Position *pending;    /* with the least that they can cost, before the resources are asked */
    int64_t mark, *marks; /* by route */
};
typedef struct ruin_search Search;

/* Takes strings of customers out of the routes around one customer. The optional customers
 * that are skipped there become absent too, and so get another chance. */
void ruin(Search *search);

/* Lets two of the changed routes exchange their tails, where that costs little. */
void cross_tails(Search *search);

/* Inserts absent customers from the farthest on, and fills each one's route with its neighbours. */
void construct(Search *search);

/* Puts each absent customer where it costs least, if it fits anywhere, or skips it. Gives up, and
 * returns false, once more than `most_absent` have not fitted or the cost has passed `most_cost`.
 */
bool recreate(Search *search, int32_t most_absent, int64_t most_cost);

/* A number in [0, 1). */
INLINE double uniform(Search *search) {
    return (double)(random_bits(&search->random) >> 11) * 0x1p-53;
}

INLINE int32_t below(Search *search, int32_t end) { return (int32_t)(uniform(search) * end); }

/* Whether to pass over a position, as happens to a few at random. */
INLINE bool blinks(Search *search) { return uniform(search) < 0.01; }

INLINE const int32_t *neighbours_of(const Search *search, int32_t customer) {
    return search->neighbours + (int64_t)customer * search->neighbour_count;
}

INLINE bool stop_requested(const Search *search) {
    return search->arena.failed || is_raised(search->problem.stop);
}

#endif

/* The routes, each as a set of customers and a vector of what it wastes of each cut.
 *
 * A route that collects the weight w in a cut of denominator d wastes w mod d. Once the waste of
 * all routes exceeds what the cut's right-hand side rounds away, the cut has a unit of slack, and
 * another for each further d. So waste is added up modulo d, and each overflow is one such unit.
 */
#ifndef TABLE_H
#define TABLE_H

#include "common/arena.h"
#include "partition.h"

/* Loops over the cuts run to a multiple of this, so that compilers make them of whole vectors. */
enum { CUT_LANES = 16 };

struct partition_table {
    Arena arena;
    partition_problem problem;
    int32_t words, vectors;
    uint64_t *sets; /* by route, `words` each */
    int8_t *wastes; /* by route, a lane for each cut */
    int8_t denominators[PARTITION_MAX_CUTS];
    int8_t spare[PARTITION_MAX_CUTS]; /* what can be wasted before the first overflow */
};
typedef struct partition_table Table;

INLINE size_t lanes_of(const Table *table) { return (size_t)table->vectors * CUT_LANES; }

#endif

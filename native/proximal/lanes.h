/* A problem as the sweeps read it, in one lane or in several.
 *
 * Duals count from where they started, and costs are reduced by those first duals. So single
 * precision is enough at any size of cost.
 */
#ifndef LANES_H
#define LANES_H

#include "common/arena.h"
#include "proximal.h"

enum { STRIDE = 4 }; /* a column's units come in such groups, filled up with spare rows */

typedef struct {
    int32_t row;
    float entry;
} Entry;

/* Nearly all entries are 1. Such a unit is known by its row alone, and a 2 is two of them. */
typedef struct {
    uint32_t first_unit, first_entry;
} Place;

/* What a column has in each lane. Its rate is the inverse of its squared norm. */
typedef enum { COST, VALUE, RATE, LAST_ENTRY, FIELDS } Field;

/* The spare rows come first, and the variants' own row last. */
typedef struct {
    int32_t rows, columns;
    Place *places; /* by column, and one more */
    uint16_t *units;
    Entry *entries;
    float *fields;                                           /* by column, field and lane */
    float *start, *duals, *centre, *targets, *lower, *upper; /* by row and lane */
    float *reduced;                                          /* by column: the least in any lane */
    int32_t *order;
    float margin, pull;
    uint64_t random;
    int64_t work;
} Lanes;

INLINE float *field_of(const Lanes *lanes, int32_t column, Field field, int width) {
    return lanes->fields + ((size_t)column * FIELDS + field) * width;
}

/* There is one lane if `variants` is NULL. */
proximal_status lanes_init(Lanes *lanes, Arena *arena, const proximal_problem *problem,
                           const proximal_variants *variants, const proximal_state *state);

#endif

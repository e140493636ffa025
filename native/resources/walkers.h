/* The states in which a given path can be, where it leaves choices: of ways, arcs or waypoints.
 *
 * The walkers of each step follow those of the step before, in one vector.
 */
#ifndef WALKERS_H
#define WALKERS_H

#include <stddef.h>
#include <string.h>

#include "resources/resources.h"

typedef struct {
    int64_t cost, time;
    int32_t load;
    int32_t parent; /* in the vector */
    int32_t choice; /* that led here from the parent; it is the caller's to fill */
    int32_t state[RESOURCE_MAX_WORDS];
} Walker;

INLINE Walker *walker_at(const Vector *walkers, size_t index) {
    return (Walker *)walkers->data + index;
}

/* Only the words in use are copied. */
INLINE void walker_copy(const Resources *resources, const Walker *from, Walker *to) {
    memcpy(to, from, offsetof(Walker, state));
    for (int32_t w = 0; w < resources->width; w++)
        to->state[w] = ((const volatile int32_t *)from->state)[w];
}

/* Adds a walker to those from `first` on, and keeps only those of them that none dominates. */
void walkers_add(Vector *walkers, Arena *arena, size_t first, const Resources *resources,
                 const Walker *walker);

/* The cheapest from `first` on, or NULL if there is none. */
const Walker *cheapest_walker(const Vector *walkers, size_t first);

#endif

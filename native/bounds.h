/* Completion bounds: what one direction can tell the other of the cost of finishing a path.
 *
 * Before its frontier a sweep knows the cheapest label by vertex and slice. Beyond it, the sweep is
 * continued from its waiting candidates in a relaxation: one label a bucket, at the bucket's first
 * moment, with no load and no memories.
 */
#ifndef BOUNDS_H
#define BOUNDS_H

#include "sweep.h"

/* Lowers the cutoffs of `sweep`. `scratch` has room for each bucket and for one more slice. */
void bound_completions(Sweep *sweep, const Sweep *other, int64_t *scratch);

#endif

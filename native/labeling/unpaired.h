/* Completion bounds from the paths that need not keep the pairs.
 *
 * Labels with different open pairs seldom dominate one another, and most of them lead to no cheap
 * path. Without the pairs labels are few, so that relaxation is labeled to the end in both
 * directions first. How tight it is depends on how the prices split each pair's prize between its
 * two vertices, which a caller is free to choose.
 */
#ifndef UNPAIRED_H
#define UNPAIRED_H

#include "search.h"

/* Lowers the cutoffs of both labelings, unless the relaxation meets a limit. */
void bound_without_pairs(Search *search);

#endif

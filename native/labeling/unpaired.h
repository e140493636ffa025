/* Completion bounds from the paths that need not keep the pairs.
 *
 * Labels with different open pairs seldom dominate one another, and most of them lead to no cheap
 * path. Without the pairs labels are mostly few, so that relaxation is labeled to the end in both
 * directions first. How tight it is depends on how the prices split each pair's prize between its
 * two vertices, which a caller is free to choose.
 *
 * Where the pairs are what keeps paths short, the relaxation is the harder problem. So its work is
 * limited, and it is tried again each time that the search has taken a multiple of that.
 */
#ifndef UNPAIRED_H
#define UNPAIRED_H

#include "search.h"

/* Lowers the cutoffs of both labelings, if that is due and the relaxation ends in time. */
void bound_without_pairs(Search *search);

#endif

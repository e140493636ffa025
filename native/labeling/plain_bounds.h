/* Completion bounds from plain paths, which need not keep the pairs, the load or any resource.
 *
 * Labels with different states or open pairs seldom dominate one another, and most of them lead to
 * no cheap path. Plain labels are mostly few, so that relaxation is labeled to the end first. How
 * tight it is depends on how much the resources bind, and on how the prices split each pair's prize
 * between its two vertices, which a caller is free to choose.
 *
 * Where those rules are what keeps paths short, the relaxation is the harder problem. So it gets a
 * share of the search's work, and is tried again each time that this has multiplied.
 */
#ifndef PLAIN_BOUNDS_H
#define PLAIN_BOUNDS_H

#include "search.h"

/* Lowers the labelings' cutoffs, if that is due and the relaxation ends in time. */
void bound_by_plain_paths(Search *search);

#endif

/* Joining a label, over an arc, to those of the other direction.
 *
 * The paths' ng-memories must be disjoint at the vertex where they meet, and each cut whose two
 * remainders overflow counts once more.
 */
#ifndef JOINING_H
#define JOINING_H

#include "labeling.h"

/* Sets the share's query to find the labels of `other` that would complete a path below the
 * threshold, after `label` has taken `arc`. False if a quick test shows that there is none. Each
 * match of the scan then makes a path of cost *cost + query.total. */
bool query_concatenations(Share *share, const Label *label, const Arc *arc, const Labeling *other,
                          int64_t below, int64_t *cost);

bool can_complete(Share *share, const Label *label, const Arc *arc, const Labeling *other);

#endif

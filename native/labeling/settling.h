/* Settling the candidates of one interval that no label dominates.
 *
 * A label dominates a candidate if it is no later and no heavier, remembers nothing that the
 * candidate could still visit, and is no more costly even after paying for each cut in which its
 * remainder is the larger. Its state of further resources must dominate too, and it has the same
 * open pairs, or lacks only skippable ones.
 */
#ifndef SETTLING_H
#define SETTLING_H

#include "labeling.h"

/* Makes the share's fresh batches from its candidates at the frontier. */
void settle_candidates(Share *share);

/* Makes the first batch of all, at the share that has the start. */
void settle_start(Share *share);

#endif

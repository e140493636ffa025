/* k-cycle elimination (Irnich and Villeneuve 2006).
 *
 * A label forbids, as the p-th vertex after it, its own last k - p predecessors. Several cheaper
 * labels together dominate a candidate when every continuation open to it is open to one of them.
 */
#ifndef CYCLES_H
#define CYCLES_H

#include "labeling.h"

bool closes_short_cycle(const Network *network, const Label *label, int32_t next);

/* Whether a forward label, followed by a backward one at another vertex, has no short cycle. */
bool joins_without_cycle(const Network *network, const Label *prefix, const Label *suffix);

/* Whether the matches of the share's query together dominate the candidate. */
bool dominated_together(Share *share, const Label *candidate, const Buckets *buckets);

#endif

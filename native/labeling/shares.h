/* Runs a task on each share of a labeling, side by side, and keeps the account of their work.
 *
 * The limits are tested between two such runs, where the totals do not depend on the threads. A run
 * that passes `most_work` is left midway, at a point that does. So nothing of it counts: the
 * labeling is abandoned, and charged with just that much.
 */
#ifndef SHARES_H
#define SHARES_H

#include "labeling.h"

enum { REPORTED_WORK = 1024 }; /* a share reports its work and heeds the limits this often */

typedef void ShareTask(Share *share, void *argument);
typedef void VertexTask(Share *share, void *argument, int32_t vertex);

void labeling_run(Labeling *labeling, ShareTask *task, void *argument);

/* Deals the vertices out to whichever share is free, and which lends only its scratch. */
void labeling_deal(Labeling *labeling, VertexTask *task, void *argument);

/* What has been found can then be collected, even if a limit has cut the labeling short. */
void labeling_lift_limits(Labeling *labeling);

void share_report(Share *share);

/* Whether the share may go on. */
INLINE bool share_running(Share *share) {
    if (share->query.work - share->reported > REPORTED_WORK)
        share_report(share);
    return share->status == RCSP_DONE && !share->arena.failed;
}

#endif

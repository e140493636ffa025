/* A second thread for the length of one search, which takes one of each two tasks.
 *
 * Two such tasks never write to the same place, except to a counter that deals out the work. So
 * their results do not depend on who runs them. Most last well under a millisecond, so the threads
 * spin for a moment before they sleep.
 */
#ifndef PARTNER_H
#define PARTNER_H

#include "common/platform.h"

typedef struct {
    _Alignas(64) int32_t state; /* atomic */
    Task *task;
    void *argument;
    bool present;
    Thread thread;
    Mutex lock;
    Condition changed;
} Partner;

/* Without this call, or if no thread can be started, the tasks of a zeroed partner run in turn. */
void partner_start(Partner *partner);

/* Runs the task on both arguments. */
void partner_share(Partner *partner, Task *task, void *first, void *second);

void partner_dismiss(Partner *partner);

#endif

/* A pool of threads, on which a job runs as a few numbered tasks.
 *
 * The tasks of a job never write to the same place, except to atomic counters. So their results do
 * not depend on who runs them. The caller takes tasks too, and never waits for a thread to wake. A
 * task may run a job of its own, and several callers may share the pool. Whoever has to wait helps
 * with the other jobs. Most tasks last some microseconds, so an idle thread spins for a moment
 * before it sleeps.
 */
#ifndef THREADS_H
#define THREADS_H

#include "common/arena.h"
#include "rcsp.h"

enum { MOST_TASKS = 32 };

typedef void Job(void *argument, int32_t task);

/* The number of tasks that keeps them all busy. NULL stands for the caller's thread alone. */
int32_t threads_tasks(const rcsp_threads *threads);

/* Returns once the tasks from 0 up to `count` have all run. */
void threads_run(rcsp_threads *threads, int32_t count, Job *job, void *argument);

#endif

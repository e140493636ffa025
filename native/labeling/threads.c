#include "threads.h"

enum {
    MOST_THREADS = 2 * MOST_TASKS, /* as many as the two sides of a search can use */
    MOST_JOBS = 32,
    TASKS_PER_THREAD = 2, /* they differ in length, but each has its overhead */
    SPINS = 1000,         /* some tens of microseconds, in which most tasks end */
    YIELDS = 500 /* a few tenths of a millisecond more, unless another process wants the core */
};

/* A job is posted once `open` is set, and stays until its last task has ended. */
typedef struct {
    _Alignas(64) int32_t open; /* atomic: a bit for each task that no thread has taken */
    int32_t unfinished;        /* atomic */
    Job *job;
    void *argument;
} Slot;

typedef struct {
    Thread thread;
    rcsp_threads *threads;
    int32_t number; /* from 1 */
} Helper;

struct rcsp_threads {
    Slot slots[MOST_JOBS];
    int32_t used;                                 /* atomic: a bit for each slot */
    int32_t count, occupied, sleepers, dismissed; /* atomic */
    int32_t launched;
    Helper helpers[MOST_THREADS];
    Mutex lock;
    Condition jobs_changed, occupied_changed;
    Arena arena;
};

static void broadcast(rcsp_threads *threads, Condition *condition) {
    mutex_lock(&threads->lock);
    condition_broadcast(condition);
    mutex_unlock(&threads->lock);
}

static void wake_sleepers(rcsp_threads *threads) {
    if (atomic_get(&threads->sleepers))
        broadcast(threads, &threads->jobs_changed);
}

/* Runs the first open task from `home` on, or else the last before it. So a thread tends to get the
 * same task of each job, whose data is in its cache. False if none is open. */
static bool run_task(rcsp_threads *threads, Slot *slot, int32_t home) {
    for (uint32_t open; (open = (uint32_t)atomic_get(&slot->open));) {
        int32_t task = open >> home ? home + lowest_bit(open >> home) : highest_bit(open);
        if (!atomic_replace(&slot->open, (int32_t)open, (int32_t)(open ^ 1u << task)))
            continue;
        slot->job(slot->argument, task);
        if (atomic_add(&slot->unfinished, -1) == 1)
            wake_sleepers(threads);
        return true;
    }
    return false;
}

static Slot *open_slot(rcsp_threads *threads) {
    for (uint32_t used = (uint32_t)atomic_get(&threads->used); used; used &= used - 1)
        if (atomic_get(&threads->slots[lowest_bit(used)].open))
            return &threads->slots[lowest_bit(used)];
    return NULL;
}

/* Runs a task of any job, or idles for a while. It returns early once `cell` has that value. */
static void help(rcsp_threads *threads, int32_t home, int32_t *cell, int32_t value) {
    for (int32_t turn = 0; turn < SPINS + YIELDS; turn++) {
        Slot *slot;
        if (atomic_get(cell) == value ||
            ((slot = open_slot(threads)) && run_task(threads, slot, home)))
            return;
        if (turn < SPINS)
            thread_pause();
        else
            thread_yield();
    }
    mutex_lock(&threads->lock);
    atomic_add(&threads->sleepers, 1);
    if (atomic_get(cell) != value && !open_slot(threads))
        condition_wait(&threads->jobs_changed, &threads->lock);
    atomic_add(&threads->sleepers, -1);
    mutex_unlock(&threads->lock);
}

static int32_t tasks_for(int32_t count) {
    return count == 1 ? 1 : MIN(count, MOST_TASKS / TASKS_PER_THREAD) * TASKS_PER_THREAD;
}

static bool must_rest(const Helper *helper) {
    rcsp_threads *threads = helper->threads;
    return helper->number + atomic_get(&threads->occupied) >= atomic_get(&threads->count) &&
           !atomic_get(&threads->dismissed);
}

static void serve(void *argument) {
    const Helper *helper = argument;
    rcsp_threads *threads = helper->threads;
    while (!atomic_get(&threads->dismissed)) {
        if (!must_rest(helper)) {
            int32_t count = atomic_get(&threads->count);
            help(threads, helper->number % count * tasks_for(count) / count, &threads->dismissed,
                 true);
            continue;
        }
        mutex_lock(&threads->lock);
        if (must_rest(helper))
            condition_wait(&threads->occupied_changed, &threads->lock);
        mutex_unlock(&threads->lock);
    }
}

/* NULL if all are in use. */
static Slot *take_slot(rcsp_threads *threads) {
    for (uint32_t used; ~(used = (uint32_t)atomic_get(&threads->used));)
        if (atomic_replace(&threads->used, (int32_t)used, (int32_t)(used | (used + 1))))
            return &threads->slots[lowest_bit(~used)];
    return NULL;
}

void threads_run(rcsp_threads *threads, int32_t count, Job *job, void *argument) {
    Slot *slot = count > 1 && threads && threads->launched ? take_slot(threads) : NULL;
    if (!slot) {
        for (int32_t task = 0; task < count; task++)
            job(argument, task);
        return;
    }
    slot->job = job;
    slot->argument = argument;
    atomic_set(&slot->unfinished, count);
    atomic_set(&slot->open, (int32_t)(UINT32_MAX >> (MOST_TASKS - count)));
    wake_sleepers(threads);
    while (run_task(threads, slot, 0))
        ;
    while (atomic_get(&slot->unfinished))
        help(threads, MOST_TASKS - 1, &slot->unfinished, 0);
    atomic_add(&threads->used, (int32_t)(0u - (1u << (slot - threads->slots))));
}

int32_t threads_tasks(const rcsp_threads *threads) {
    return threads ? tasks_for(atomic_peek(&threads->count)) : 1;
}

rcsp_status rcsp_threads_new(int32_t count, rcsp_threads **result) {
    if (count < 1)
        return RCSP_INVALID;
    Arena arena = {.limit = SIZE_MAX};
    rcsp_threads *threads = *result = arena_zeros(&arena, 1, sizeof *threads);
    if (!threads)
        return RCSP_NO_MEMORY;
    threads->arena = arena;
    threads->count = count;
    threads->dismissed = true;
    mutex_init(&threads->lock);
    condition_init(&threads->jobs_changed);
    condition_init(&threads->occupied_changed);
    return RCSP_DONE;
}

void rcsp_threads_start(rcsp_threads *threads) {
    atomic_set(&threads->dismissed, false);
    for (; threads->launched + 1 < MIN(threads->count, MOST_THREADS); threads->launched++) {
        Helper *helper = &threads->helpers[threads->launched];
        *helper = (Helper){.threads = threads, .number = threads->launched + 1};
        if (!thread_launch(&helper->thread, serve, helper))
            return;
    }
}

void rcsp_threads_resize(rcsp_threads *threads, int32_t count) {
    atomic_set(&threads->count, MAX(1, count));
    broadcast(threads, &threads->occupied_changed);
    if (!atomic_get(&threads->dismissed))
        rcsp_threads_start(threads);
}

void rcsp_threads_occupy(rcsp_threads *threads, int32_t change) {
    atomic_add(&threads->occupied, change);
    if (change < 0)
        broadcast(threads, &threads->occupied_changed);
}

void rcsp_threads_stop(rcsp_threads *threads) {
    atomic_set(&threads->dismissed, true);
    broadcast(threads, &threads->jobs_changed);
    broadcast(threads, &threads->occupied_changed);
    while (threads->launched)
        thread_join(&threads->helpers[--threads->launched].thread);
}

void rcsp_threads_free(rcsp_threads *threads) {
    rcsp_threads_stop(threads);
    condition_destroy(&threads->occupied_changed);
    condition_destroy(&threads->jobs_changed);
    mutex_destroy(&threads->lock);
    Arena arena = threads->arena;
    arena_free(&arena);
}

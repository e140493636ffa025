#include "shares.h"

enum { MEETING_WORK = 100 }; /* about what it takes the threads to begin and end a job together */

typedef struct {
    Labeling *labeling;
    ShareTask *task;
    VertexTask *vertex_task;
    void *argument;
    int32_t next_vertex; /* atomic */
} Errand;

static int64_t ticks_of(const Share *share) {
    return share->query.work * TICKS_PER_WORK + share->ticks;
}

void share_report(Share *share) {
    Labeling *labeling = share->labeling;
    int64_t more = share->query.work - share->reported;
    share->reported = share->query.work;
    if (is_raised(share->context->options->stop))
        share->status = RCSP_STOPPED;
    else if (atomic_add64(&labeling->spent, more) + more > labeling->most_work)
        share->status = MAX(share->status, RCSP_CUT_SHORT);
}

static void take_stock(Labeling *labeling) {
    int64_t ticks = 0, longest = 0, labels = 0;
    for (const Share *share = labeling->shares; share < labeling->shares + labeling->share_count;
         share++) {
        ticks += ticks_of(share);
        longest = MAX(longest, share->longest);
        labels += share->labels;
        rcsp_status status = share->arena.failed ? RCSP_NO_MEMORY : share->status;
        labeling->status = MAX(labeling->status, status);
    }
    int64_t work = MIN(ticks / TICKS_PER_WORK, labeling->most_work);
    labeling->overlap += MAX(0, work - labeling->work - longest / TICKS_PER_WORK - MEETING_WORK);
    labeling->work = work;
    labeling->abandoned = ticks / TICKS_PER_WORK > labeling->most_work;
    labeling->labels = labeling->abandoned ? labeling->labels : labels;
    if (labeling->abandoned || work > labeling->max_work || labels > labeling->max_labels)
        labeling->status = MAX(labeling->status, RCSP_CUT_SHORT);
}

void labeling_lift_limits(Labeling *labeling) {
    labeling->status = RCSP_DONE;
    labeling->max_labels = labeling->max_work = labeling->most_work = INT64_MAX;
}

static void run_share(void *argument, int32_t number) {
    const Errand *errand = argument;
    Share *share = &errand->labeling->shares[number];
    int64_t before = ticks_of(share);
    errand->task(share, errand->argument);
    share->longest = ticks_of(share) - before;
}

static void run_vertices(void *argument, int32_t number) {
    Errand *errand = argument;
    Share *share = &errand->labeling->shares[number];
    int32_t n = share->context->network->vertices;
    share->longest = 0;
    /* The sink comes first, since an enumeration has the most to do there. */
    for (int32_t v; share_running(share) && (v = atomic_add(&errand->next_vertex, 1)) < n;) {
        int64_t before = ticks_of(share);
        errand->vertex_task(share, errand->argument, n - 1 - v);
        share->longest = MAX(share->longest, ticks_of(share) - before);
    }
}

static void run(Job *job, Errand errand) {
    Labeling *labeling = errand.labeling;
    threads_run(labeling->context->options->threads, labeling->share_count, job, &errand);
    take_stock(labeling);
}

void labeling_run(Labeling *labeling, ShareTask *task, void *argument) {
    run(run_share, (Errand){labeling, .task = task, .argument = argument});
}

void labeling_deal(Labeling *labeling, VertexTask *task, void *argument) {
    run(run_vertices, (Errand){labeling, .vertex_task = task, .argument = argument});
}

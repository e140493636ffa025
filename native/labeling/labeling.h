/* Labeling in one direction, an interval of time at a time.
 *
 * Extending a label leaves candidates in the intervals they reach. When an interval's turn
 * comes, each vertex's candidates are tested cheapest first, so a label once settled is never
 * removed.
 *
 * The vertices are divided into shares, which threads take up side by side. In each step, a share
 * extends the labels that all shares settled in the step before, over the arcs into its own
 * vertices, and then settles its own candidates. So it writes only what belongs to its vertices,
 * and of the others it reads only settled labels. What a vertex is offered, and in which order,
 * does not depend on the number of shares. Neither do the results and the work.
 *
 * Invariant, with no heuristic option and after a flush: take any prefix of any path below the
 * threshold. If it ends before the frontier, a settled label dominates it. If it is the first to
 * end beyond, a waiting candidate does.
 */
#ifndef LABELING_H
#define LABELING_H

#include "buckets.h"
#include "dominance_cache.h"
#include "prices.h"
#include "queues.h"
#include "skipping.h"
#include "threads.h"

#define UNREACHED (INT64_C(1) << 62)

/* Work is counted in scans of one block, and what is much quicker in ticks. */
enum { CANDIDATE_WORK = 4, LABEL_WORK = 16, ARCS_PER_WORK = 4, TICKS_PER_WORK = 32 };
enum { ARC_TICKS = TICKS_PER_WORK / ARCS_PER_WORK };

enum { DUE_SHIFT = 13 }; /* brings all coarse penalties together under 2^15 */

struct Label {
    int64_t cost;
    const Label *parent; /* a settled label, or NULL */
    int32_t time, load;
    int32_t arc; /* that led here from the parent */
    int16_t vertex;
    uint16_t due; /* the penalties of this visit, rounded up; see cost_on_arrival */
    /* The ng-memory, by slot of the vertex; the remainders (layout.h); the further resources'
     * state; and the open pairs. */
    uint64_t bits[];
};

/* What both directions of one call share, and neither changes. */
typedef struct {
    const Network *network;
    const rcsp_prices *prices;
    const rcsp_options *options;
    Layouts layouts[2]; /* by side */
    Resources resources;
    int32_t state_width; /* the resources' words, and perhaps a deadline (lateness.h) */
    Toll tolls[RESOURCE_MAX_WORDS + 1];
    Skipping skipping;
    Scan *scan;
    int32_t coarse_shift;
    int32_t ng_words, cut_words; /* of a label */
    size_t label_size;
} Context;

/* The labels that a vertex has settled in one step, by rising coarse cost. */
typedef struct {
    Label *labels;
    int32_t count, vertex;
    int64_t cost; /* no label is cheaper, earlier or lighter */
    int32_t time, load;
} Batch;

/* The batches of one step, by vertex. */
typedef struct {
    Batch *at;
    int32_t count;
} Batches;

typedef struct Labeling Labeling;

typedef struct {
    _Alignas(64) Labeling *labeling; /* two threads must not share a cache line */
    const Context *context;
    int32_t first_vertex, end_vertex;
    Arena arena;
    rcsp_status status;
    int64_t labels, ticks;
    int64_t reported, longest; /* of its work; see labeling_run */
    /* The arcs into its vertices. */
    int32_t *first; /* by the vertex left, into the next two */
    int32_t *arcs;
    int64_t *thresholds; /* a label that costs this much has no use for the arc any more */
    Slab settled;
    Pool pool;
    Queue *waiting; /* candidates by interval; one more holds those that reached the end */
    /* Scratch. */
    Query query; /* it counts the share's work */
    Label *crossed;
    uint32_t *packed;
    int32_t *open_arcs;
    int64_t *limits; /* by open arc: its threshold for the batch in hand */
    int32_t *group;  /* by its vertices, into keys */
    Vector keys, candidates, tails, joins;
    _Alignas(64) Batches fresh[2]; /* by step % 2; the others read those of the step before */
} Share;

struct Labeling {
    _Alignas(64) const Context *context;
    const Direction *direction;
    const Layouts *layouts;
    int side;
    int32_t carried;          /* the words of a state that this side's labels carry */
    bool extended;            /* whether they have a state or open pairs */
    const int64_t *lateness;  /* forward only; backward there is a bound (lateness.h) */
    const Labeling *opposite; /* if set, a label is kept only if it joins one of these */
    Share *shares;
    int32_t share_count;
    int32_t *first; /* by vertex, into arcs */
    Arc *arcs;
    Buckets *buckets_at;
    CachedLabel *cache;
    const Label **rivals; /* see rivals.h */
    uint64_t load_scale;  /* brings a load under 2^32 */
    /* By bucket index * vertices + vertex. */
    int64_t *cheapest; /* settled up to this interval; filled up to the frontier */
    int64_t *arriving; /* the cheapest candidate */
    int64_t *cutoff;   /* a label that costs this much on arrival has no use */
    Label *start;
    Arena arena;
    /* These change between steps. */
    _Alignas(64) int32_t frontier; /* the intervals before this one are settled */
    uint32_t step;
    int32_t fresh_interval; /* of the batches that wait to be extended, or NONE */
    bool untouched;         /* whether no label of the frontier's interval is settled yet */
    rcsp_status status;
    bool abandoned; /* whether a step was left midway, so that the state is of no use */
    int64_t labels, work;
    int64_t max_labels;
    int64_t overhead; /* work on tables and bounds, which no limit counts */
    int64_t overlap;  /* the work that lies off the longest chain of tasks */
    int64_t max_work,
        most_work; /* past the first no step begins, and past the second none goes on */
    _Alignas(64) int64_t spent; /* atomic: the work that the shares have reported */
};

/* The labeling has its context, its arena and its limits, and is otherwise zero. */
void labeling_init(Labeling *labeling, int side);
void labeling_free(Labeling *labeling);

/* Settles the frontier's interval. The labels may be left for the next call to extend. */
void labeling_advance(Labeling *labeling);

/* Extends the labels that are left. */
void labeling_flush(Labeling *labeling);

/* Whether any candidate waits for that interval. */
bool labeling_waits_at(const Labeling *labeling, int32_t bucket_index);

/* Whether the labeling may go on. */
INLINE bool labeling_running(Labeling *labeling) {
    if (labeling->arena.failed)
        labeling->status = RCSP_NO_MEMORY;
    else if (is_raised(labeling->context->options->stop))
        labeling->status = RCSP_STOPPED;
    return labeling->status == RCSP_DONE;
}

INLINE bool owns(const Share *share, int32_t vertex) {
    return (share->first_vertex <= vertex) & (vertex < share->end_vertex);
}

INLINE Label *label_in(const Context *context, const Batch *batch, int32_t index) {
    return (Label *)((char *)batch->labels + index * context->label_size);
}

INLINE const uint64_t *remainders_of(const Context *context, const Label *label) {
    return label->bits + context->ng_words;
}

INLINE int32_t *state_of(const Context *context, const Label *label) {
    return (int32_t *)(label->bits + context->ng_words + context->cut_words);
}

INLINE uint32_t *open_pairs(const Context *context, const Label *label) {
    return (uint32_t *)state_of(context, label) + context->state_width;
}

/* The label cost at least this before the cuts counted its visit. */
INLINE int64_t cost_on_arrival(const Context *context, const Label *label) {
    return label->cost - ((int64_t)label->due << (context->coarse_shift + DUE_SHIFT));
}

/* No settled label at the vertex that is this early costs less. */
INLINE int64_t cheapest_by(const Labeling *labeling, int32_t vertex, int32_t time) {
    const Network *network = labeling->context->network;
    return labeling
        ->cheapest[MIN(time >> network->shift, labeling->frontier) * network->vertices + vertex];
}

#endif

/* Labeling in one direction, an interval of time at a time.
 *
 * Extending a label leaves candidates in the intervals they reach. When an interval's turn
 * comes, each vertex's candidates are tested cheapest first, so a label once settled is never
 * removed.
 *
 * Invariant, with no heuristic option: take any prefix of any path below the threshold. If it ends
 * before the frontier, a settled label dominates it. If it is the first to end beyond, a waiting
 * candidate does.
 */
#ifndef LABELING_H
#define LABELING_H

#include "buckets.h"
#include "dominance_cache.h"
#include "partner.h"
#include "prices.h"
#include "queues.h"
#include "skipping.h"

#define UNREACHED (INT64_C(1) << 62)

/* Work is counted in scans of one block. */
enum { CANDIDATE_WORK = 4, LABEL_WORK = 16, ARCS_PER_WORK = 4, PREFILTERED_PER_WORK = 32 };

enum { PREFETCH_AHEAD = 6 };

typedef struct {
    int64_t cost;
    int32_t time, load;
    int32_t parent; /* a settled label, or NONE */
    int32_t arc;    /* that led here from the parent */
    int32_t vertex;
    /* The ng-memory, by slot of the vertex; the rank-1 state; the further resources' state; and the
     * open pairs. */
    uint64_t bits[];
} Label;

/* What both directions of one call share, and neither changes. */
typedef struct {
    const Network *network;
    const rcsp_prices *prices;
    const rcsp_options *options;
    Rank1 rank1;
    Layouts layouts;
    Resources resources;
    int32_t state_width; /* the resources' words, and perhaps a deadline (lateness.h) */
    Toll tolls[RESOURCE_MAX_WORDS + 1];
    Skipping skipping;
    Scan *scan;
    int32_t ng_words;
    size_t label_size;
} Context;

typedef struct Labeling Labeling;
struct Labeling {
    _Alignas(64) const Context *context; /* two threads must not share a cache line */
    const Direction *direction;
    int side;
    int32_t carried;          /* the words of a state that this side's labels carry */
    bool extended;            /* whether they have a state or open pairs */
    const int64_t *lateness;  /* forward only; backward there is a bound (lateness.h) */
    const Labeling *opposite; /* if set, a label is kept only if it joins one of these */
    Partner *partner;         /* shares that test */
    Arena arena;
    rcsp_status status;
    int64_t overhead; /* work on tables and bounds, apart from that of the queries */
    int32_t frontier; /* the intervals before this one are settled */
    int32_t *first;   /* by vertex, into arcs */
    Arc *arcs;
    int64_t *thresholds; /* by arc: a label that costs this much has no use for it any more */
    Vector labels;
    Buckets *buckets_at;
    CachedLabel *cache;
    int32_t *rivals;     /* see rivals.h */
    uint64_t load_scale; /* brings a load under 2^32 */
    Pool pool;
    Queue *waiting; /* candidates by interval; one more holds those that reached the end */
    /* By bucket index * vertices + vertex. */
    int64_t *cheapest; /* settled up to this interval; filled up to the frontier */
    int64_t *arriving; /* the cheapest candidate */
    int64_t *cutoff;   /* a label that costs this much on arrival has no use */
    /* Scratch. */
    Query query;
    Label *crossed;
    uint32_t *packed;
    int32_t *open_arcs;
    int32_t *group, *group_ends; /* by vertex, into keys */
    int64_t *limits;             /* by open arc: its threshold for the bucket in hand */
    Vector keys, tails;
};

void labeling_init(Labeling *labeling, const Context *context, int side, size_t max_bytes);
void labeling_advance(Labeling *labeling);

/* Sets the query to find the labels of `other` that would complete a path below the threshold,
 * after `label` has taken `arc`. False if a quick test shows that there is none. Each match of the
 * scan then makes a path of cost *cost + query.total. */
bool query_concatenations(Labeling *labeling, const Label *label, const Arc *arc,
                          const Labeling *other, int64_t below, int64_t *cost);
bool can_complete(Labeling *labeling, const Label *label, const Arc *arc, const Labeling *other);

/* Marks, in a query's cut words, the remainders that overflow when added to those of `state`. */
void mark_overflows(const Context *context, const Layout *layout, const uint64_t *state,
                    uint32_t *mask);

INLINE Label *label_in(const Context *context, const Vector *labels, size_t index) {
    return (Label *)(labels->data + index * context->label_size);
}

/* By its index in the pool, or by a sort key, which ends in that. */
INLINE const Label *candidate_at(const Labeling *labeling, uint64_t key) {
    return label_in(labeling->context, &labeling->pool.candidates, key & ((1u << INDEX_BITS) - 1));
}

INLINE int32_t *state_of(const Context *context, const Label *label) {
    return (int32_t *)(label->bits + context->ng_words + context->rank1.words);
}

INLINE uint32_t *open_pairs(const Context *context, const Label *label) {
    return (uint32_t *)state_of(context, label) + context->state_width;
}

INLINE const Label *settled(const Labeling *labeling, int32_t index) {
    return label_in(labeling->context, &labeling->labels, index);
}

/* No settled label at the vertex that is this early costs less. */
INLINE int64_t cheapest_by(const Labeling *labeling, int32_t vertex, int32_t time) {
    const Network *network = labeling->context->network;
    return labeling
        ->cheapest[MIN(time >> network->shift, labeling->frontier) * network->vertices + vertex];
}

INLINE bool stop_requested(const rcsp_options *options) { return is_raised(options->stop); }

/* Whether the labeling may go on. */
INLINE bool labeling_running(Labeling *labeling) {
    if (labeling->arena.failed)
        labeling->status = RCSP_NO_MEMORY;
    else if (stop_requested(labeling->context->options))
        labeling->status = RCSP_STOPPED;
    else if (labeling->status == RCSP_DONE &&
             labeling->query.work > labeling->context->options->max_work)
        labeling->status = RCSP_CUT_SHORT;
    return labeling->status == RCSP_DONE;
}

#endif

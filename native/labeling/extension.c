/* Labels are extended a bucket at a time. One pass over the vertex's arcs, with the best of each
 * resource among them, leaves the few arcs that any of them can usefully take. */
#include "extension.h"

#include "cycles.h"
#include "rivals.h"

enum { EXTENDED_WORK = 3 }; /* of taking a label over an arc with further resources */

/* No label of a bucket is cheaper, earlier or lighter. */
typedef struct {
    int64_t cost;
    int32_t time, load;
} Ideal;

static Ideal ideal_of(const Labeling *labeling, int32_t first) {
    Ideal ideal = {INT64_MAX, INT32_MAX, INT32_MAX};
    for (int32_t i = first; i < (int32_t)labeling->labels.count; i++) {
        const Label *label = settled(labeling, i);
        ideal = (Ideal){MIN(ideal.cost, label->cost), MIN(ideal.time, label->time),
                        MIN(ideal.load, label->load)};
    }
    return ideal;
}

/* Fills the labeling's `open_arcs` with those whose threshold is above the cost. */
static int32_t prefilter_arcs(Labeling *labeling, int32_t vertex, int64_t cost) {
    const int64_t *thresholds = labeling->thresholds;
    int32_t *open = labeling->open_arcs, count = 0;
    for (int32_t s = labeling->first[vertex], last = labeling->first[vertex + 1]; s < last; s++) {
        open[count] = s;
        count += cost < thresholds[s];
    }
    labeling->query.work +=
        (labeling->first[vertex + 1] - labeling->first[vertex]) / PREFILTERED_PER_WORK;
    return count;
}

/* Brings the thresholds of the open arcs up to date, and returns how many of them stay open.
 * Neither cutoffs nor cached costs ever rise with time, so a threshold holds for the rest of the
 * labeling. */
static int32_t filter_arcs(Labeling *labeling, int32_t count, Ideal ideal) {
    const Network *network = labeling->context->network;
    const Arc *arcs = labeling->arcs;
    const int64_t *cutoff = labeling->cutoff;
    const CachedLabel *cache = labeling->cache;
    int32_t *open = labeling->open_arcs, kept = 0, frontier = labeling->frontier,
            n = network->vertices;
    int32_t shift = network->shift, coarse_shift = labeling->context->layouts.at->coarse_shift;
    /* No later bucket of the vertex is earlier than this. */
    int32_t time = network->buckets_advance ? ideal.time : frontier << shift;
    for (int32_t k = 0; k < count; k++) {
        int32_t s = open[k];
        const Arc *arc = &arcs[s];
        if (time > arc->latest) {
            labeling->thresholds[s] = -UNREACHED;
            continue;
        }
        int32_t bucket_index = MAX(time + arc->time, arc->floor) >> shift, to = arc->to;
        uint64_t memory = (uint64_t)((uint32_t)arc->from_slot < 64) << (arc->from_slot & 63);
        CachedLabel cached = cache_lookup(cache, to, memory);
        int64_t limit = cutoff[bucket_index * n + to];
        int64_t dominated =
            bucket_index > frontier ? MIN(limit, cached_cost(cached, coarse_shift)) : limit;
        labeling->thresholds[s] = (cached.load <= arc->load_floor ? dominated : limit) - arc->cost;
        limit =
            (cached.load <= load_after(labeling->direction, arc, ideal.load) ? dominated : limit) -
            arc->cost;
        open[kept] = s;
        labeling->limits[kept] = limit;
        kept += (ideal.cost < limit) & (ideal.load <= arc->heaviest);
    }
    labeling->query.work += count / ARCS_PER_WORK;
    return kept;
}

/* Whether a candidate, before cuts count its visit, is as free as one straight from the start. */
INLINE bool unburdened(const Labeling *labeling, const Label *label) {
    const Context *context = labeling->context;
    uint64_t bits = 0;
    for (int32_t w = 0; w < context->ng_words + context->rank1.words; w++)
        bits |= label->bits[w];
    return !bits && context->network->cycle < 2 &&
           (label->load <= labeling->direction->lightest[label->vertex] ||
            context->options->load_blind);
}

/* Such a one dominates all that arrive later and cost no less, even while it waits. Most long arcs
 * end here, and would otherwise pile up in intervals that have no cached label yet. It does not
 * hold with further resources, in which a later arrival may be better. */
static void bar_later_arrivals(Labeling *labeling, const Label *label) {
    const Network *network = labeling->context->network;
    int32_t n = network->vertices, vertex = label->vertex;
    int32_t bucket_index =
        (label->time >> network->shift) + (label->time > labeling->direction->opens[vertex]);
    for (; bucket_index < network->bucket_count &&
           label->cost < labeling->cutoff[bucket_index * n + vertex];
         bucket_index++)
        labeling->cutoff[bucket_index * n + vertex] = label->cost;
}

INLINE void extend_over(Labeling *labeling, int32_t first, int32_t last, int32_t s, bool extended) {
    const Context *context = labeling->context;
    const Network *network = context->network;
    const Arc arc = labeling->arcs[s];
    int32_t coarse_shift = context->layouts.at->coarse_shift;
    uint64_t *memory = labeling->crossed->bits;
    bool paired = extended && network->pairs.count;
    labeling->query.work += (last - first) * (extended ? EXTENDED_WORK : 1);
    for (int32_t i = first; i < last; i++) {
        const Label *label = settled(labeling, i);
        if ((label->time > arc.latest) | (label->load > arc.heaviest) | forbids(label, &arc))
            continue;
        if (paired && !pairs_allow(network, labeling->side, arc.to, open_pairs(context, label)))
            continue;
        int32_t time = arrival(labeling->direction, &arc, label->time);
        int32_t bucket_index = time >> network->shift,
                cell = bucket_index * network->vertices + arc.to;
        int32_t load = load_after(labeling->direction, &arc, label->load);
        int64_t cost = cost_after(labeling, label, &arc, time);
        if (cost >= labeling->cutoff[cell])
            continue;
        if (extended) {
            labeling->crossed->time = time;
            int64_t charged = carry_state(labeling, label, &arc, labeling->crossed);
            if (charged == BROKEN)
                continue;
            time = labeling->crossed->time;
            bucket_index = time >> network->shift;
            cell = bucket_index * network->vertices + arc.to;
            if ((cost += charged) >= labeling->cutoff[cell])
                continue;
        }
        carry_memory(context, label, &arc, memory);
        CachedLabel cached = cache_lookup(labeling->cache, arc.to, memory[0]);
        if (!extended && cached_dominates(cached, coarse_shift, cost, load) &
                             (bucket_index > labeling->frontier))
            continue;
        if (network->cycle > 1 && closes_short_cycle(labeling, label, arc.to))
            continue;
        bool ends = arc.to == labeling->direction->end;
        Queue *waiting = &labeling->waiting[ends ? network->bucket_count : bucket_index];
        Label *next = queue_room(waiting, &labeling->pool, &labeling->arena, context->label_size);
        if (!next)
            return;
        if (paired && !carry_pairs(labeling, label, arc.to, time, open_pairs(context, next)))
            continue;
        next->bits[0] = memory[0];
        for (int32_t w = 1; w < context->ng_words; w++)
            next->bits[w] = memory[w];
        carry_remainders(context, label, &arc, next->bits);
        for (int32_t w = 0; extended && w < labeling->carried; w++)
            state_of(context, next)[w] = state_of(context, labeling->crossed)[w];
        next->cost = cost;
        next->time = time;
        next->load = load;
        next->parent = i;
        next->arc = s;
        next->vertex = arc.to;
        if (!extended && !ends && unburdened(labeling, next))
            bar_later_arrivals(labeling, next);
        next->cost += rank1_visit(&context->rank1, arc.to, next->bits + context->ng_words);
        if (extended && loses_to_rival(labeling, next)) /* in place of the cache */
            continue;
        waiting->count++;
        labeling->arriving[cell] = MIN(labeling->arriving[cell], next->cost);
        if (context->options->beam == 1 && !ends)
            labeling->cutoff[cell] = MIN(labeling->cutoff[cell], next->cost);
    }
}

/* The end of the labels from `first` on that may cost less than the limit. */
static int32_t cheap_enough(const Labeling *labeling, int32_t first, int64_t limit) {
    const Layout *layout = labeling->context->layouts.at;
    int32_t last = first + 1, coarse = coarse_cost(layout, limit);
    while (last < (int32_t)labeling->labels.count &&
           coarse_cost(layout, settled(labeling, last)->cost) <= coarse)
        last++;
    return last;
}

INLINE void extend_bucket(Labeling *labeling, int32_t first, bool extended) {
    Ideal ideal = ideal_of(labeling, first);
    int32_t prefiltered = prefilter_arcs(labeling, settled(labeling, first)->vertex, ideal.cost);
    int32_t open = filter_arcs(labeling, prefiltered, ideal);
    for (int32_t k = 0; k < open && labeling_running(labeling); k++)
        extend_over(labeling, first, cheap_enough(labeling, first, labeling->limits[k]),
                    labeling->open_arcs[k], extended);
}

/* It stands apart, so that it takes no registers from the plain loop. */
NOINLINE void extend_with_resources(Labeling *labeling, int32_t first) {
    extend_bucket(labeling, first, true);
}

void extend_labels(Labeling *labeling, int32_t first) {
    if (first == (int32_t)labeling->labels.count)
        return;
    if (labeling->extended)
        extend_with_resources(labeling, first);
    else
        extend_bucket(labeling, first, false);
}

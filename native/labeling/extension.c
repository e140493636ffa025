/* Labels are extended a batch at a time. One pass over the vertex's arcs, with the best of each
 * resource among them, leaves the few arcs that any of them can usefully take. */
#include "extension.h"

#include "cycles.h"
#include "remainders.h"
#include "rivals.h"
#include "shares.h"

enum { EXTENDED_WORK = 3 }; /* of taking a label over an arc with further resources */

/* Fills the share's `open_arcs` with those whose threshold is above the batch's cost. */
static int32_t prefilter_arcs(Share *share, const Batch *batch) {
    const int64_t *thresholds = share->thresholds, cost = batch->cost;
    int32_t *open = share->open_arcs, count = 0;
    int32_t first = share->first[batch->vertex], last = share->first[batch->vertex + 1];
    for (int32_t s = first; s < last; s++) {
        open[count] = s;
        count += cost < thresholds[s];
    }
    share->ticks += last - first;
    return count;
}

/* Brings the thresholds of the open arcs up to date, and returns how many of them stay open.
 * Neither cutoffs nor cached costs ever rise with time, so a threshold holds for the rest of the
 * labeling. */
static int32_t filter_arcs(Share *share, int32_t count, Batch ideal) {
    const Labeling *labeling = share->labeling;
    const Network *network = labeling->context->network;
    const Arc *arcs = labeling->arcs;
    const int64_t *cutoff = labeling->cutoff;
    const CachedLabel *cache = labeling->cache;
    int32_t *open = share->open_arcs, kept = 0, frontier = labeling->fresh_interval,
            n = network->vertices;
    int32_t shift = network->shift, coarse_shift = share->context->coarse_shift;
    /* No later bucket of the vertex is earlier than this. */
    int32_t time = network->buckets_advance ? ideal.time : frontier << shift;
    for (int32_t k = 0; k < count; k++) {
        int32_t s = open[k];
        const Arc *arc = &arcs[share->arcs[s]];
        if (time > arc->latest) {
            share->thresholds[s] = -UNREACHED;
            continue;
        }
        int32_t bucket_index = MAX(time + arc->time, arc->floor) >> shift, to = arc->to;
        uint64_t memory = (uint64_t)((uint32_t)arc->from_slot < 64) << (arc->from_slot & 63);
        CachedLabel cached = cache_lookup(cache, to, memory);
        int64_t limit = cutoff[bucket_index * n + to];
        int64_t dominated =
            bucket_index > frontier ? MIN(limit, cached_cost(cached, coarse_shift)) : limit;
        share->thresholds[s] = (cached.load <= arc->load_floor ? dominated : limit) - arc->cost;
        limit =
            (cached.load <= load_after(labeling->direction, arc, ideal.load) ? dominated : limit) -
            arc->cost;
        open[kept] = share->arcs[s];
        share->limits[kept] = limit;
        kept += (ideal.cost < limit) & (ideal.load <= arc->heaviest);
    }
    share->ticks += count * ARC_TICKS;
    return kept;
}

/* Whether a candidate, before cuts count its visit, is as free as one straight from the start. */
INLINE bool unburdened(const Labeling *labeling, const Label *label, const Crossing *crossing) {
    const Context *context = labeling->context;
    uint64_t bits = 0;
    for (int32_t w = 0; w < context->ng_words; w++)
        bits |= label->bits[w];
    return !bits && context->network->cycle < 2 &&
           (label->load <= labeling->direction->lightest[label->vertex] ||
            context->options->load_blind) &&
           forgets_all(crossing, remainders_of(context, label->parent));
}

/* Such a one dominates all that arrive later and cost no less, even while it waits. Most long arcs
 * end here, and would otherwise pile up in intervals that have no cached label yet. It does not
 * hold with further resources, in which a later arrival may be better. */
static void bar_later_arrivals(const Labeling *labeling, const Label *label) {
    const Network *network = labeling->context->network;
    int32_t n = network->vertices, vertex = label->vertex;
    int32_t bucket_index =
        (label->time >> network->shift) + (label->time > labeling->direction->opens[vertex]);
    for (; bucket_index < network->bucket_count &&
           label->cost < labeling->cutoff[bucket_index * n + vertex];
         bucket_index++)
        labeling->cutoff[bucket_index * n + vertex] = label->cost;
}

INLINE void extend_over(Share *share, const Batch *batch, int32_t count, int32_t s, bool extended) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const Network *network = context->network;
    const Arc arc = labeling->arcs[s];
    const Crossing crossing =
        crossing_of(labeling->layouts, batch->vertex, &arc, labeling->layouts);
    int32_t coarse_shift = context->coarse_shift;
    uint64_t *memory = share->crossed->bits;
    bool paired = extended && network->pairs.count;
    share->query.work += count * (extended ? EXTENDED_WORK : 1);
    for (int32_t i = 0; i < count; i++) {
        const Label *label = label_in(context, batch, i);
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
            share->crossed->time = time;
            int64_t charged = carry_state(labeling, label, &arc, share->crossed);
            if (charged == BROKEN)
                continue;
            time = share->crossed->time;
            bucket_index = time >> network->shift;
            cell = bucket_index * network->vertices + arc.to;
            if ((cost += charged) >= labeling->cutoff[cell])
                continue;
        }
        carry_memory(context, label, &arc, memory);
        CachedLabel cached = cache_lookup(labeling->cache, arc.to, memory[0]);
        if (!extended && cached_dominates(cached, coarse_shift, cost, load) &
                             (bucket_index > labeling->fresh_interval))
            continue;
        if (network->cycle > 1 && closes_short_cycle(network, label, arc.to))
            continue;
        bool ends = arc.to == labeling->direction->end;
        Queue *waiting = &share->waiting[ends ? network->bucket_count : bucket_index];
        Label *next = queue_room(waiting, &share->pool, &share->arena, context->label_size);
        if (!next)
            return;
        if (paired && !carry_pairs(labeling, label, arc.to, time, open_pairs(context, next)))
            continue;
        next->bits[0] = memory[0];
        for (int32_t w = 1; w < context->ng_words; w++)
            next->bits[w] = memory[w];
        for (int32_t w = 0; extended && w < labeling->carried; w++)
            state_of(context, next)[w] = state_of(context, share->crossed)[w];
        next->cost = cost;
        next->time = time;
        next->load = load;
        next->parent = label;
        next->arc = s;
        next->vertex = arc.to;
        if (!extended && !ends && unburdened(labeling, next, &crossing))
            bar_later_arrivals(labeling, next);
        int64_t due = cross_and_visit(&crossing, remainders_of(context, label),
                                      next->bits + context->ng_words);
        next->cost += due;
        next->due = (uint16_t)(((due - 1) >> (coarse_shift + DUE_SHIFT)) + 1);
        if (extended &&
            loses_to(labeling, next, *rival_of(labeling, next))) /* in place of the cache */
            continue;
        waiting->count++;
        if (next->cost < labeling->arriving[cell]) /* another thread may have the next cell */
            labeling->arriving[cell] = next->cost;
        if (context->options->beam == 1 && !ends)
            labeling->cutoff[cell] = MIN(labeling->cutoff[cell], next->cost);
    }
}

/* How many of the first labels may cost less than the limit. */
static int32_t cheap_enough(const Context *context, const Batch *batch, int64_t limit) {
    int32_t count = 1, shift = context->coarse_shift, coarse = coarse_cost(shift, limit);
    while (count < batch->count &&
           coarse_cost(shift, label_in(context, batch, count)->cost) <= coarse)
        count++;
    return count;
}

INLINE void extend_over_open_arcs(Share *share, const Batch *batch, int32_t open, bool extended) {
    for (int32_t k = 0; k < open && share_running(share); k++)
        extend_over(share, batch, cheap_enough(share->context, batch, share->limits[k]),
                    share->open_arcs[k], extended);
}

/* It stands apart, so that it takes no registers from the plain loop. */
NOINLINE void extend_with_resources(Share *share, const Batch *batch, int32_t open) {
    extend_over_open_arcs(share, batch, open, true);
}

void extend_batch(Share *share, const Batch *batch) {
    int32_t open = filter_arcs(share, prefilter_arcs(share, batch), *batch);
    if (share->labeling->extended)
        extend_with_resources(share, batch, open);
    else
        extend_over_open_arcs(share, batch, open, false);
}

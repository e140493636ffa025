#include "settling.h"

#include <string.h>

#include "common/sort.h"
#include "cycles.h"
#include "joining.h"
#include "rivals.h"
#include "shares.h"

enum { PREFETCH_AHEAD = 6, INDEX_BITS = 27 }; /* a sort key ends in a candidate's index */

/* Sets the query's mask against the candidate's memories. */
INLINE void mask_memories(Share *share, const Label *label, const Layout *layout,
                          const uint32_t *in_reach) {
    const Context *context = share->context;
    uint32_t *mask = share->query.mask;
    for (int32_t w = 0; w < layout->neighbour_words; w++)
        mask[w] = ~half_of(label->bits, w) & in_reach[w];
    mask_pairs(layout, open_pairs(context, label), context->skipping.pairs[share->labeling->side],
               mask);
    for (int32_t w = 0; w < layout->words - layout->ng_words; w++)
        mask[layout->ng_words + w] = ~half_of(remainders_of(context, label), w);
}

/* Takes the neighbours that the candidate is too heavy to reach out of the query's mask. No
 * label that it can join has visited them, provided that the other side heeds the load too. */
INLINE void overlook_by_load(Share *share, const Label *label) {
    const Labeling *labeling = share->labeling;
    const Network *network = labeling->context->network;
    const Reach *reach = labeling->direction->reach + network->neighbour_starts[label->vertex];
    for (int32_t w = 0; 32 * w < neighbour_count(network, label->vertex); w++) {
        uint32_t mask = share->query.mask[w];
        for (uint32_t bits = mask; bits; bits &= bits - 1)
            mask ^= label->load > reach[32 * w + lowest_bit(bits)].load ? bits & -bits : 0;
        share->query.mask[w] = mask;
    }
}

/* Copies a label's state as scans compare it. */
INLINE void pack_state(const Labeling *labeling, const Label *label, int32_t *words) {
    const Context *context = labeling->context;
    for (int32_t w = 0; w < context->state_width; w++)
        words[w] = w < labeling->carried ? state_of(context, label)[w] : label->time;
}

/* A label's cost as dominance compares it. Then one that lacks a pair has paid for skipping it. */
INLINE int64_t compared_cost(const Labeling *labeling, const Label *label) {
    const Context *context = labeling->context;
    int64_t cost = label->cost;
    for (int32_t w = 0; w < context->network->pairs.words; w++)
        cost -=
            excess_of(&context->skipping, w,
                      open_pairs(context, label)[w] & context->skipping.pairs[labeling->side][w]);
    return cost;
}

/* A beam of k labels has room for k levels of a resource. So it takes those that are nearer to one
 * another for equal, or it would fill up with labels that are much the same. */
static void blur_query(const Context *context, Query *query) {
    const Resources *resources = &context->resources;
    int32_t levels = context->options->beam;
    if (!context->options->load_blind)
        query->load += context->network->capacity / levels;
    for (const Resource *each = resources->at; each != resources->end; each++)
        for (int32_t w = each->first;
             !each->rate && !each->given.cost && w < each->first + each->given.width; w++)
            query->states.most[w] += each->given.limit / levels;
}

static bool dominated(Share *share, const Label *label, const Buckets *buckets) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    Query *query = &share->query;
    query->cost = compared_cost(labeling, label);
    query->time = label->time;
    query->load = context->options->load_blind ? INT32_MAX : label->load;
    query->states.joins = NULL;
    pack_state(labeling, label, query->states.most);
    if (context->options->beam)
        blur_query(context, query);
    query_rewind(query, buckets);
    query->layout = &labeling->layouts->for_dominance[label->vertex];
    if (context->network->cycle > 1)
        return dominated_together(share, label, buckets);
    return context->scan(buckets, query);
}

/* Packs a label's words as the buckets hold them. */
static void pack(Share *share, const Label *label, const Layout *layout) {
    const Context *context = share->context;
    uint32_t *packed = share->packed;
    split_words(label->bits, layout->neighbour_words, packed);
    pack_pairs(layout, open_pairs(context, label), packed);
    for (int32_t w = 0; w < layout->words - layout->ng_words; w++) {
        uint64_t word = highest_in_fields(layout, w / 2, remainders_of(context, label)[w / 2]);
        packed[layout->ng_words + w] = half_of(&word, w % 2);
    }
    pack_state(share->labeling, label, (int32_t *)packed + layout->words);
}

/* Returns the label's lasting copy, at the end of the batch. */
static const Label *settle(Share *share, Batch *batch, const Label *label) {
    const Labeling *labeling = share->labeling;
    Buckets *buckets = &labeling->buckets_at[label->vertex];
    Label *copy = label_in(share->context, batch, batch->count++);
    memcpy(copy, label, share->context->label_size);
    if (!cost_in_range(label->cost))
        share->status = RCSP_OVERFLOW;
    pack(share, label, buckets->layout);
    buckets_add(buckets, &share->arena, copy, compared_cost(labeling, label), label->time,
                label->load, share->packed);
    batch->cost = MIN(batch->cost, label->cost);
    batch->time = MIN(batch->time, label->time);
    batch->load = MIN(batch->load, label->load);
    share->query.work += LABEL_WORK;
    return copy;
}

/* Enters the label that has just been settled in the dominance cache. The cache knows nothing of
 * states and pairs, so with those it stays empty. */
static void cache_label(Share *share, const Label *label, const uint32_t *in_reach) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const Layout *layout = &labeling->layouts->for_dominance[label->vertex];
    const uint32_t *packed = share->packed;
    uint32_t memory = packed[0] & in_reach[0], beyond = memory / CACHE_SIZE;
    for (int32_t w = 1; w < layout->ng_words; w++)
        beyond |= packed[w] & in_reach[w];
    if (beyond || context->network->cycle > 1 || labeling->extended)
        return;
    int64_t cost =
        label->cost + penalties_beyond(layout, remainders_of(context, label), layout->visited);
    cache_enter(labeling->cache, label->vertex, memory, layout->coarse_shift, cost,
                context->options->load_blind ? 0 : label->load);
}

/* Labels with many open pairs are the cheapest, and would crowd all that can end or join out of a
 * beam. So each number of open pairs, up to a last class, has a part of the beam's width. */
enum { PAIR_CLASSES = 6, CLASS_PARTS = 3 };

INLINE int32_t class_count(const Context *context) {
    return context->options->beam && context->network->pairs.count ? PAIR_CLASSES : 1;
}

INLINE int32_t class_of(const Context *context, const Label *label, int32_t classes) {
    int32_t open = 0;
    for (int32_t w = 0; classes > 1 && w < context->network->pairs.words; w++)
        open += count_bits(open_pairs(context, label)[w]);
    return MIN(open, classes - 1);
}

/* The labels that one bucket may take of each class. */
static int64_t class_room(const Context *context) {
    enum { BEAM_INTERVALS = 128 }; /* where there are more, they share the room of so many */
    int64_t beam = context->options->beam, count = context->network->bucket_count;
    int64_t room = beam ? MIN(beam, (beam * BEAM_INTERVALS + count - 1) / count) : INT32_MAX;
    return class_count(context) > 1 ? (room + CLASS_PARTS - 1) / CLASS_PARTS : room;
}

/* It has room for so many labels, unless the arena has failed. */
static Batch open_batch(Share *share, int32_t vertex, size_t room) {
    Label *labels = slab_room(&share->arena, &share->settled, room * share->context->label_size);
    return (Batch){labels, 0, vertex, UNREACHED, INT32_MAX, INT32_MAX};
}

static void close_batch(Share *share, Batch batch) {
    const Labeling *labeling = share->labeling;
    Batches *fresh = &share->fresh[labeling->step % 2];
    if (!batch.count)
        return;
    fresh->at[fresh->count++] = batch;
    share->settled.used += batch.count * share->context->label_size;
    share->labels += batch.count;
    int64_t *cheapest =
        &labeling->cheapest[labeling->frontier * share->context->network->vertices + batch.vertex];
    *cheapest = MIN(*cheapest, batch.cost);
}

INLINE const Label *candidate_at(const Share *share, uint64_t key) {
    return ((const Label **)share->candidates.data)[key & ((1u << INDEX_BITS) - 1)];
}

/* A label that is later and costlier than the last of a full beam will hardly find room either.
 * Without this, nothing would keep those with a state from piling up as candidates. */
static void bar_costlier(const Labeling *labeling, const Label *last) {
    const Network *network = labeling->context->network;
    int64_t *cutoff = labeling->cutoff + last->vertex;
    for (int32_t b = labeling->frontier + 1;
         b < network->bucket_count && last->cost < cutoff[b * network->vertices]; b++)
        cutoff[b * network->vertices] = last->cost;
}

/* Tests one vertex's candidates, in the order of their keys. */
static void settle_bucket(Share *share, int32_t vertex, const uint64_t *keys, size_t count) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const Network *network = context->network;
    const Buckets *buckets = &labeling->buckets_at[vertex];
    uint32_t *in_reach = share->packed + labeling->layouts->most_words + context->state_width;
    memset(in_reach, 0, buckets->layout->ng_words * sizeof *in_reach);
    const Reach *reach = labeling->direction->reach + network->neighbour_starts[vertex];
    int32_t lightest_reach = INT32_MAX;
    for (int32_t s = 0; s < neighbour_count(network, vertex); s++) {
        bool timely = reach[s].time >= labeling->frontier << network->shift;
        in_reach[s / 32] |= (uint32_t)timely << s % 32;
        lightest_reach = timely ? MIN(lightest_reach, reach[s].load) : lightest_reach;
    }

    int32_t classes = class_count(context), taken[PAIR_CLASSES] = {0};
    int64_t each = class_room(context);
    int32_t room = (int32_t)MIN((int64_t)count, classes * each);
    Batch batch = open_batch(share, vertex, room);
    for (size_t k = 0; k < count && batch.count < room && share_running(share); k++) {
        const Label *label = candidate_at(share, keys[k]);
        prefetch(candidate_at(share, keys[MIN(k + PREFETCH_AHEAD, count - 1)]));
        const Label **rival = rival_of(labeling, label);
        int32_t class = class_of(context, label, classes);
        if (taken[class] == each || loses_to(labeling, label, *rival))
            continue;
        mask_memories(share, label, buckets->layout, in_reach);
        if (label->load > lightest_reach && !context->options->ignore_load)
            overlook_by_load(share, label);
        if (dominated(share, label, buckets)) {
            *rival = share->query.label;
            continue;
        }
        if (labeling->opposite &&
            !can_complete(share, label->parent, &labeling->arcs[label->arc], labeling->opposite))
            continue;
        *rival = settle(share, &batch, label);
        cache_label(share, label, in_reach);
        taken[class]++;
    }
    if (labeling->extended && batch.count == classes * each)
        bar_costlier(labeling, label_in(context, &batch, batch.count - 1));
    close_batch(share, batch);
}

/* Lists the candidates that still have a use, and counts them by vertex. Cutoffs and cached costs
 * may have fallen since one was made. Until the interval has labels, all cached ones are earlier.
 */
static size_t list_useful(Share *share, const Queue *queue, const Label **useful) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const int64_t *cutoff = labeling->cutoff + labeling->frontier * context->network->vertices;
    size_t count = 0;
    for (Cursor cursor = {queue->first, 0}; cursor.index < queue->count;) {
        const Label *label = cursor_take(&cursor, context->label_size);
        int64_t cost = cost_on_arrival(context, label);
        CachedLabel cached = cache_lookup(labeling->cache, label->vertex, label->bits[0]);
        bool beaten = labeling->untouched &
                      cached_dominates(cached, context->coarse_shift, cost, label->load);
        bool kept = (cost <= cutoff[label->vertex]) & !beaten;
        useful[count] = label;
        count += kept;
        share->group[label->vertex - share->first_vertex] += kept;
    }
    share->query.work += (CANDIDATE_WORK + context->cut_words) * (int64_t)queue->count;
    return count;
}

void settle_candidates(Share *share) {
    const Context *context = share->context;
    Queue *queue = &share->waiting[share->labeling->frontier];
    if (!queue->count)
        return;
    int32_t vertices = share->end_vertex - share->first_vertex, *group = share->group;
    share->arena.failed |= queue->count >= 1 << INDEX_BITS;
    uint64_t *keys = vector_room(&share->arena, &share->keys, 2 * queue->count, sizeof *keys);
    const Label **useful =
        vector_room(&share->arena, &share->candidates, queue->count, sizeof *useful);
    if (share->arena.failed)
        return;
    memset(group, 0, (vertices + 1) * sizeof *group);
    size_t count = list_useful(share, queue, useful);
    for (int32_t v = 0; v < vertices; v++)
        group[v + 1] += group[v];
    for (size_t k = 0; k < count; k++) {
        const Label *label = useful[k];
        uint64_t cost = (uint32_t)coarse_cost(context->coarse_shift, label->cost) + (1u << 30);
        uint64_t time = ((uint64_t)label->time << 5 >> context->network->shift) % 32;
        keys[--group[label->vertex - share->first_vertex]] = cost << 32 | time << INDEX_BITS | k;
    }
    for (int32_t v = 0; v < vertices; v++)
        if (group[v] < group[v + 1]) {
            sort_keys(keys + group[v], keys + count, group[v + 1] - group[v]);
            settle_bucket(share, share->first_vertex + v, keys + group[v], group[v + 1] - group[v]);
        }
    queue_release(queue, &share->pool);
}

void settle_start(Share *share) {
    const Label *start = share->labeling->start;
    Batch batch = open_batch(share, start->vertex, 1);
    if (batch.labels)
        settle(share, &batch, start);
    close_batch(share, batch);
}

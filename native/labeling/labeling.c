#include "labeling.h"

#include <string.h>

#include "common/sort.h"
#include "completable.h"
#include "cycles.h"
#include "extension.h"
#include "rivals.h"

/* Concatenation. The paths' ng-memories must be disjoint at the vertex where they meet, and each
 * cut whose two remainders overflow counts once more. */

void mark_overflows(const Context *context, const Layout *layout, const uint64_t *state,
                    uint32_t *mask) {
    mask += layout->ng_words;
    for (int32_t w = 0; w < layout->words - layout->ng_words; w++)
        mask[w] = 0;
    for (int32_t w = 0; w < context->rank1.words; w++)
        for (uint64_t bits = state[w]; bits; bits &= bits - 1) {
            int32_t bit = 64 * w + lowest_bit(bits);
            Remainder remainder = context->layouts.remainders[bit];
            uint32_t field = layout->place[bit] - remainder.offset;
            mask[field / 32] |= (uint32_t)remainder.overflow << field % 32;
        }
}

INLINE void pack_ng(const Layout *layout, const uint64_t *memory, uint32_t *words) {
    for (int32_t w = 0; w < layout->neighbour_words; w++)
        words[w] = (uint32_t)(memory[w / 2] >> w % 2 * 32);
}

bool query_concatenations(Labeling *labeling, const Label *label, const Arc *arc,
                          const Labeling *other, int64_t below, int64_t *cost) {
    const Context *context = labeling->context;
    const Network *network = context->network;
    Query *query = &labeling->query;
    int32_t time = arrival(labeling->direction, arc, label->time);
    *cost = cost_after(labeling, label, arc, time);
    query->cost = below - 1 - *cost;
    query->time = network->top - time;
    query->load = network->capacity - load_after(labeling->direction, arc, label->load);
    if (cheapest_by(other, arc->to, query->time) > query->cost || forbids(label, arc) ||
        label->load > arc->heaviest)
        return false;
    if (labeling->carried) {
        labeling->crossed->time = time;
        int64_t charged = carry_state(labeling, label, arc, labeling->crossed);
        if (charged == BROKEN)
            return false;
        time = labeling->crossed->time;
        query->time = network->top - time;
        *cost += charged;
        query->cost -= charged;
        query_joining_states(&query->states, labeling->side, state_of(context, labeling->crossed));
    }
    int32_t deadline = context->resources.width;
    if (deadline < context->state_width)
        query->states.most[deadline] =
            network->top -
            (labeling->side == FORWARD ? time : state_of(context, labeling->crossed)[deadline]);
    const Buckets *buckets = &other->buckets_at[arc->to];
    uint64_t *bits = labeling->crossed->bits;
    carry_memory(context, label, arc, bits);
    carry_remainders(context, label, arc, bits);
    pack_ng(buckets->layout, bits, query->mask);
    mask_pairs(buckets->layout, open_pairs(context, label), NULL, query->mask);
    mark_overflows(context, buckets->layout, bits + context->ng_words, query->mask);
    query_rewind(query, buckets);
    query->work += CANDIDATE_WORK;
    return true;
}

bool can_complete(Labeling *labeling, const Label *label, const Arc *arc, const Labeling *other) {
    int64_t cost;
    return query_concatenations(labeling, label, arc, other, labeling->context->options->below,
                                &cost) &&
           labeling->context->scan(&other->buckets_at[arc->to], &labeling->query);
}

/* Dominance. A label dominates a candidate if it is no later and no heavier, remembers nothing
 * that the candidate could still visit, and is no more costly even after paying for each cut in
 * which its remainder is the larger. Its state of further resources must dominate too, and
 * it has the same open pairs, or lacks only skippable ones. */

/* Packs the candidate's memories for the buckets, and sets the query's mask against them. */
INLINE void pack(Labeling *labeling, const Label *label, const Layout *layout,
                 const uint32_t *in_reach) {
    const Context *context = labeling->context;
    uint32_t *packed = labeling->packed, *mask = labeling->query.mask;
    pack_ng(layout, label->bits, packed);
    for (int32_t w = 0; w < layout->neighbour_words; w++)
        mask[w] = ~packed[w] & in_reach[w];
    pack_pairs(layout, open_pairs(context, label), packed);
    mask_pairs(layout, open_pairs(context, label), context->skipping.pairs[labeling->side], mask);
    packed += layout->ng_words;
    mask += layout->ng_words;
    for (int32_t w = 0; w < layout->words - layout->ng_words; w++) {
        packed[w] = 0;
        mask[w] = UINT32_MAX;
    }
    /* Places rise with the bits, so each word is gathered in a register. */
    const Remainder *remainders = context->layouts.remainders;
    const int32_t *places = layout->place, words = context->rank1.words;
    const uint64_t *state = label->bits + context->ng_words;
    uint32_t word = 0, own = 0, lesser = 0;
    for (int32_t w = 0; w < words; w++)
        for (uint64_t bits = state[w]; bits; bits &= bits - 1) {
            int32_t bit = 64 * w + lowest_bit(bits);
            Remainder remainder = remainders[bit];
            uint32_t place = places[bit], same = -(uint32_t)(place / 32 == word);
            word = place / 32;
            own = (own & same) | 1u << place % 32;
            lesser = (lesser & same) | (uint32_t)remainder.at_most
                                           << (place - remainder.offset) % 32;
            packed[word] = own;
            mask[word] = ~lesser;
        }
}

/* Takes the neighbours that the candidate is too heavy to reach out of the query's mask. No
 * label that it can join has visited them, provided that the other side heeds the load too. */
INLINE void overlook_by_load(Labeling *labeling, const Label *label) {
    const Network *network = labeling->context->network;
    const Reach *reach = labeling->direction->reach + network->neighbour_starts[label->vertex];
    for (int32_t w = 0; 32 * w < neighbour_count(network, label->vertex); w++) {
        uint32_t mask = labeling->query.mask[w];
        for (uint32_t bits = mask; bits; bits &= bits - 1)
            mask ^= label->load > reach[32 * w + lowest_bit(bits)].load ? bits & -bits : 0;
        labeling->query.mask[w] = mask;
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

static bool dominated(Labeling *labeling, const Label *label, const Buckets *buckets) {
    const Context *context = labeling->context;
    Query *query = &labeling->query;
    query->cost = compared_cost(labeling, label);
    query->time = label->time;
    query->load = context->options->load_blind ? INT32_MAX : label->load;
    query->states.joins = NULL;
    pack_state(labeling, label, query->states.most);
    if (context->options->beam)
        blur_query(context, query);
    query_rewind(query, buckets);
    query->layout = &context->layouts.for_dominance[label->vertex];
    if (context->network->cycle > 1)
        return dominated_together(labeling, label, buckets);
    return context->scan(buckets, query);
}

/* Settling. */

static void settle(Labeling *labeling, const Label *label) {
    const Context *context = labeling->context;
    int32_t index = (int32_t)labeling->labels.count;
    if (!cost_in_range(label->cost))
        labeling->status = RCSP_OVERFLOW;
    else if (index >= MIN(context->options->max_labels, INT32_MAX))
        labeling->status = RCSP_CUT_SHORT;
    if (labeling->status != RCSP_DONE)
        return;
    Label *copy = vector_push(&labeling->arena, &labeling->labels, context->label_size);
    if (!copy)
        return;
    memcpy(copy, label, context->label_size);
    pack_state(labeling, label,
               (int32_t *)labeling->packed + context->layouts.at[label->vertex].words);
    if (!buckets_add(&labeling->buckets_at[label->vertex], &labeling->arena, index,
                     compared_cost(labeling, label), label->time, label->load, labeling->packed))
        return;
    int64_t *cheapest =
        &labeling->cheapest[labeling->frontier * context->network->vertices + label->vertex];
    *cheapest = MIN(*cheapest, label->cost);
    labeling->query.work += LABEL_WORK;
}

/* Enters the label that has just been packed in the dominance cache. The cache knows nothing of
 * states and pairs, so with those it stays empty. */
static void cache_label(Labeling *labeling, const Label *label, const Layout *layout,
                        const uint32_t *in_reach) {
    const uint32_t *packed = labeling->packed;
    uint32_t memory = packed[0] & in_reach[0], beyond = memory / CACHE_SIZE;
    for (int32_t w = 1; w < layout->ng_words; w++)
        beyond |= packed[w] & in_reach[w];
    if (beyond || labeling->context->network->cycle > 1 || labeling->extended)
        return;
    int64_t cost = label->cost;
    const int64_t *penalties = layout->penalties;
    for (int32_t w = layout->ng_words; w < layout->words; w++, penalties += 32)
        for (uint32_t bits = packed[w]; bits; bits &= bits - 1)
            cost += penalties[lowest_bit(bits)];
    cache_enter(labeling->cache, label->vertex, memory, layout->coarse_shift, cost,
                labeling->context->options->load_blind ? 0 : label->load);
}

/* The labels that one bucket may take. */
static int64_t bucket_room(const Context *context) {
    enum { BEAM_INTERVALS = 128 }; /* where there are more, they share the room of so many */
    int64_t beam = context->options->beam, count = context->network->bucket_count;
    return beam ? MIN(beam, (beam * BEAM_INTERVALS + count - 1) / count) : INT32_MAX;
}

/* Tests one vertex's candidates, in the order of their keys. */
static void settle_bucket(Labeling *labeling, int32_t vertex, const uint64_t *keys, size_t count) {
    const Context *context = labeling->context;
    const Network *network = context->network;
    const Buckets *buckets = &labeling->buckets_at[vertex];
    uint32_t *in_reach = labeling->packed + context->layouts.most_words + context->state_width;
    memset(in_reach, 0, buckets->layout->ng_words * sizeof *in_reach);
    const Reach *reach = labeling->direction->reach + network->neighbour_starts[vertex];
    int32_t lightest_reach = INT32_MAX;
    for (int32_t s = 0; s < neighbour_count(network, vertex); s++) {
        bool timely = reach[s].time >= labeling->frontier << network->shift;
        in_reach[s / 32] |= (uint32_t)timely << s % 32;
        lightest_reach = timely ? MIN(lightest_reach, reach[s].load) : lightest_reach;
    }

    int32_t first_label = (int32_t)labeling->labels.count;
    int64_t full = buckets->count + bucket_room(context);
    for (size_t k = 0; k < count && buckets->count < full && labeling_running(labeling); k++) {
        const Label *label = candidate_at(labeling, keys[k]);
        prefetch(candidate_at(labeling, keys[MIN(k + PREFETCH_AHEAD, count - 1)]));
        int32_t *rival = rival_of(labeling, label);
        if (loses_to_rival(labeling, label))
            continue;
        pack(labeling, label, buckets->layout, in_reach);
        if (label->load > lightest_reach && !context->options->ignore_load)
            overlook_by_load(labeling, label);
        if (dominated(labeling, label, buckets)) {
            *rival = labeling->query.label;
            continue;
        }
        settle(labeling, label);
        *rival = (int32_t)labeling->labels.count - 1;
        cache_label(labeling, label, &context->layouts.for_dominance[vertex], in_reach);
    }
    extend_labels(labeling, first_label);
}

/* Cutoffs may have fallen since a candidate was made. They apply before cuts count its visit. */
INLINE bool within_cutoff(const Labeling *labeling, const Label *label, int64_t cutoff) {
    return label->cost <= cutoff || (labeling->context->rank1.words &&
                                     cost_after(labeling, settled(labeling, label->parent),
                                                &labeling->arcs[label->arc], label->time) < cutoff);
}

/* `fresh` says that no label of this interval is settled yet, so that all cached labels are
 * earlier. */
static void settle_candidates(Labeling *labeling, Queue candidates, bool fresh) {
    const Context *context = labeling->context;
    int32_t n = context->network->vertices, shift = context->network->shift,
            *group = labeling->group;
    size_t count = candidates.count;
    uint64_t *keys = vector_room(&labeling->arena, &labeling->keys, 2 * count, sizeof *keys);
    if (labeling->arena.failed)
        return;
    const int64_t *cutoff = labeling->cutoff + labeling->frontier * n;
    uint64_t *scratch = keys + count;
    int32_t coarse_shift = context->layouts.at->coarse_shift;
    size_t kept = 0;
    memset(group, 0, (n + 1) * sizeof *group);
    for (size_t k = 0, i = (size_t)candidates.first * PAGE; k < count;
         k++, i = queue_next(&labeling->pool, i)) {
        const Label *label = candidate_at(labeling, i);
        CachedLabel cached = cache_lookup(labeling->cache, label->vertex, label->bits[0]);
        bool dominated = fresh & cached_dominates(cached, coarse_shift, label->cost, label->load);
        bool useful = within_cutoff(labeling, label, cutoff[label->vertex]) & !dominated;
        scratch[kept] = i;
        kept += useful;
        group[label->vertex] += useful;
    }
    for (int32_t v = 0; v < n; v++)
        group[v + 1] += group[v];
    for (size_t k = 0; k < kept; k++) {
        const Label *label = candidate_at(labeling, scratch[k]);
        uint64_t cost = (uint32_t)coarse_cost(context->layouts.at, label->cost) + (1u << 30);
        uint64_t time = ((uint64_t)label->time << 5 >> shift) % 32;
        keys[--group[label->vertex]] = cost << 32 | time << INDEX_BITS | scratch[k];
    }
    labeling->query.work += CANDIDATE_WORK * (1 + context->rank1.words) * (int64_t)count;
    const int32_t *ends = labeling->opposite ? keep_completable(labeling, keys) : group + 1;
    for (int32_t v = 0; v < n; v++)
        if (group[v] < ends[v]) {
            sort_keys(keys + group[v], scratch, ends[v] - group[v]);
            settle_bucket(labeling, v, keys + group[v], ends[v] - group[v]);
        }
}

void labeling_advance(Labeling *labeling) {
    const Network *network = labeling->context->network;
    Queue *waiting = &labeling->waiting[labeling->frontier];
    /* An arc shorter than an interval can leave new candidates in this one. */
    for (bool fresh = true; waiting->count && labeling_running(labeling); fresh = false) {
        Queue candidates = *waiting;
        *waiting = (Queue){0};
        settle_candidates(labeling, candidates, fresh);
        queue_release(candidates, &labeling->pool);
    }
    if (!labeling_running(labeling))
        return;
    int64_t *cheapest = labeling->cheapest + labeling->frontier++ * network->vertices;
    memcpy(cheapest + network->vertices, cheapest, network->vertices * sizeof *cheapest);
}

/* Setting up. */

/* The `degree`-th least cost of the arcs. Those that close a pair are always kept, so they do not
 * count. */
static int64_t costliest_kept(Labeling *labeling, const Arc *arcs, int32_t count, int32_t degree) {
    const Network *network = labeling->context->network;
    const int64_t *costs = labeling->context->prices->arcs;
    int64_t *least = labeling->limits;
    if (!degree || count <= degree)
        return INT64_MAX;
    for (int32_t i = 0; i < degree; i++)
        least[i] = INT64_MAX;
    for (int32_t s = 0; s < count; s++) {
        int64_t cost = costs[arcs[s].number];
        int32_t i = degree - 1;
        if (cost >= least[i] || arcs[s].way || !pairs_may_take(network, &arcs[s]) ||
            closes_pair(network, labeling->side, arcs[s].to))
            continue;
        for (; i > 0 && least[i - 1] > cost; i--)
            least[i] = least[i - 1];
        least[i] = cost;
    }
    return least[degree - 1];
}

static void price_arcs(Labeling *labeling) {
    const Context *context = labeling->context;
    const Direction *direction = labeling->direction;
    const int64_t *costs = context->prices->arcs;
    const uint8_t *favoured = context->options->favoured;
    int32_t kept = 0;
    for (int32_t v = 0; v < context->network->vertices; v++) {
        const Arc *arcs = direction->arcs + direction->first[v];
        int32_t count = direction->first[v + 1] - direction->first[v];
        int32_t degree = v == direction->start ? 0 : context->options->degree;
        int64_t costliest = costliest_kept(labeling, arcs, count, degree);
        for (int32_t s = 0; s < count; s++) {
            int32_t number = arcs[s].number;
            if (!pairs_may_take(context->network, &arcs[s]))
                continue;
            if (costs[number] > costliest && arcs[s].to != direction->end &&
                !(favoured && favoured[number]) &&
                !closes_pair(context->network, labeling->side, arcs[s].to))
                continue;
            labeling->arcs[kept] = arcs[s];
            labeling->arcs[kept].cost = costs[number];
            if (context->options->ignore_load)
                labeling->arcs[kept].load = labeling->arcs[kept].load_floor = 0;
            labeling->thresholds[kept++] = UNREACHED;
        }
        labeling->first[v + 1] = kept;
    }
}

void labeling_init(Labeling *labeling, const Context *context, int side, size_t max_bytes) {
    const Network *network = context->network;
    const Direction *direction = &network->directions[side];
    *labeling =
        (Labeling){.context = context,
                   .direction = direction,
                   .side = side,
                   .carried = side == FORWARD ? context->resources.width : context->state_width,
                   .lateness = side == FORWARD ? context->prices->lateness : NULL,
                   .arena.limit = max_bytes};
    labeling->extended = labeling->carried || network->pairs.count;
    Arena *arena = &labeling->arena;
    size_t n = network->vertices, cells = n * network->bucket_count,
           words = context->layouts.most_words, width = context->state_width;
    labeling->first = arena_zeros(arena, n + 1, sizeof(int32_t));
    labeling->arcs = arena_raw(arena, direction->first[n], sizeof(Arc));
    labeling->thresholds = arena_raw(arena, direction->first[n], sizeof(int64_t));
    labeling->buckets_at = arena_raw(arena, n, sizeof(Buckets));
    labeling->waiting = arena_zeros(arena, network->bucket_count + 1, sizeof(Queue));
    labeling->cheapest = arena_raw(arena, cells + n, sizeof(int64_t));
    labeling->arriving = arena_raw(arena, cells, sizeof(int64_t));
    labeling->cutoff = arena_raw(arena, cells, sizeof(int64_t));
    labeling->query.mask = arena_raw(arena, words, sizeof(uint32_t));
    labeling->query.states.resources = &context->resources;
    labeling->query.states.most = arena_zeros(arena, width, sizeof(int32_t));
    labeling->query.tolls = context->tolls;
    labeling->packed = arena_zeros(arena, 2 * words + width, sizeof(uint32_t));
    labeling->crossed = arena_zeros(arena, 1, context->label_size);
    labeling->cache = arena_raw(arena, n * CACHE_SIZE, sizeof(CachedLabel));
    labeling->rivals = arena_zeros(arena, n << RIVAL_BITS, sizeof(int32_t));
    labeling->load_scale = UINT32_MAX / MAX(1, network->capacity);
    labeling->open_arcs = arena_raw(arena, network->most_arcs, sizeof(int32_t));
    labeling->limits = arena_raw(arena, network->most_arcs, sizeof(int64_t));
    labeling->group = arena_raw(arena, n + 1, sizeof(int32_t));
    labeling->group_ends = arena_raw(arena, n, sizeof(int32_t));
    if (!labeling_running(labeling))
        return;
    price_arcs(labeling);
    labeling->overhead = (int64_t)(cells + network->arcs) / ARCS_PER_WORK;
    for (size_t v = 0; v < n; v++) {
        labeling->buckets_at[v] = buckets_new(&context->layouts.at[v], context->state_width);
        labeling->cheapest[v] = UNREACHED;
    }
    for (size_t c = 0; c < n * CACHE_SIZE; c++)
        labeling->cache[c] = NOTHING_CACHED;
    for (size_t b = 0; b < cells; b++)
        labeling->arriving[b] = labeling->cutoff[b] = UNREACHED;
    /* Whole paths are collected going forward. */
    for (size_t b = direction->end; b < cells; b += n)
        labeling->cutoff[b] = side == FORWARD ? context->options->below : -UNREACHED;
    Label *start = labeling->crossed;
    start->time = direction->start_time;
    start->parent = NONE;
    start->vertex = direction->start;
    resources_start(&context->resources, side, state_of(context, start));
    pack_pairs(&context->layouts.at[start->vertex], open_pairs(context, start), labeling->packed);
    settle(labeling, start);
    extend_labels(labeling, 0);
}

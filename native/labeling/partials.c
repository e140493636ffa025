#include "partials.h"

#include <string.h>

#include "common/sort.h"

enum {
    SMALLEST_TABLE = 64,
    PARTIAL_WORK = 4, /* to keep a partial path */
    TRIED_PER_WORK = 2
};

static int32_t *partial_state(const Enumeration *enumeration, const Partial *partial) {
    return (int32_t *)(partial->bits + enumeration->set_words +
                       enumeration->search->context.rank1.words);
}

static uint32_t *partial_pairs(const Enumeration *enumeration, const Partial *partial) {
    return (uint32_t *)partial_state(enumeration, partial) +
           enumeration->search->context.network->resources.width;
}

static bool contains(const uint64_t *set, int32_t vertex) {
    return set[vertex / 64] >> vertex % 64 & 1;
}

static bool visits(const Partial *partial, int32_t vertex) {
    return contains(partial->bits, vertex);
}

/* Rivals. The table finds the candidates by their sets. It has open addressing, and is at most half
 * full. */

static size_t home_of(const Share *share, const Partial *partial) {
    uint64_t hash = 0;
    for (int32_t w = 0; w < share->enumeration->set_words; w++) {
        hash = (hash + partial->bits[w]) * UINT64_C(0x9E3779B97F4A7C15);
        hash = (hash ^ hash >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    }
    return (hash >> 32) & (share->table.count - 1);
}

static void enter(Share *share, int32_t index) {
    int32_t *table = (int32_t *)share->table.data;
    size_t place = home_of(share, partial_in(share->enumeration, &share->candidates, index));
    while (table[place] != NONE)
        place = (place + 1) & (share->table.count - 1);
    table[place] = index;
}

static bool resize_table(Share *share, size_t size) {
    share->table.count = 0;
    if (!vector_room(&share->labeling->arena, &share->table, size, sizeof(int32_t)))
        return false;
    share->table.count = size;
    memset(share->table.data, NONE, size * sizeof(int32_t));
    for (size_t i = 0; i < share->candidates.count; i++)
        enter(share, (int32_t)i);
    return true;
}

/* The next candidate from `place` on that has the same set and is not dominated, or NULL. */
INLINE Partial *next_rival(const Share *share, const Partial *partial, size_t *place) {
    const int32_t *table = (int32_t *)share->table.data;
    while (table[*place] != NONE) {
        Partial *rival = partial_in(share->enumeration, &share->candidates, table[*place]);
        *place = (*place + 1) & (share->table.count - 1);
        uint64_t differs = rival->dominated;
        for (int32_t w = 0; w < share->enumeration->set_words; w++)
            differs |= rival->bits[w] ^ partial->bits[w];
        if (!differs)
            return rival;
    }
    return NULL;
}

/* Both visit the same vertices, and end at the same one. */
static bool dominates(const Enumeration *enumeration, const Partial *one, const Partial *other,
                      bool whole) {
    int64_t lead = 0;
    if (enumeration->resources.width && !whole)
        lead = lead_needed(&enumeration->true_resources, partial_state(enumeration, one),
                           partial_state(enumeration, other));
    bool strictly = enumeration->search->context.options->keep_ties;
    return lead != BROKEN && one->true_cost + lead + strictly <= other->true_cost &&
           (whole || (one->time <= other->time && one->load <= other->load));
}

/* Whether a candidate, before it visits its vertex, has a completion. */
static bool completes(Share *share, const Partial *partial, int32_t vertex) {
    const Enumeration *enumeration = share->enumeration;
    const Context *context = &enumeration->search->context;
    const Network *network = context->network;
    const Buckets *buckets = &enumeration->search->labelings[BACKWARD].buckets_at[vertex];
    Query *query = &share->labeling->query;
    query->cost = context->options->below - 1 - partial->cost;
    query->time = network->top - partial->time;
    query->load = network->capacity - partial->load;
    const int32_t *neighbours = network->neighbours + network->neighbour_starts[vertex];
    int64_t count = neighbour_count(network, vertex);
    for (int32_t w = 0; w < buckets->layout->neighbour_words; w++) {
        uint32_t mask = 0;
        for (int64_t s = 32 * w; s < MIN(count, 32 * w + 32); s++)
            mask |= (uint32_t)visits(partial, neighbours[s]) << s % 32;
        query->mask[w] = mask;
    }
    mask_pairs(buckets->layout, partial_pairs(enumeration, partial), NULL, query->mask);
    uint64_t *state = share->labeling->crossed->bits;
    for (int32_t w = 0; w < context->rank1.words; w++)
        state[w] = partial->bits[enumeration->set_words + w] & buckets->layout->live[w];
    mark_overflows(context, buckets->layout, state, query->mask);
    if (context->resources.width)
        query_joining_states(&query->states, FORWARD, partial_state(enumeration, partial));
    if (context->state_width > context->resources.width) /* a deadline follows */
        query->states.most[context->resources.width] = query->time;
    query_rewind(query, buckets);
    query->work += CANDIDATE_WORK + 2 * context->rank1.words;
    return context->scan(buckets, query);
}

/* Counts the candidate that stands just past the last one, if it has a use. */
static void admit(Share *share, const Partial *partial, int32_t vertex) {
    const Enumeration *enumeration = share->enumeration;
    bool whole = vertex == enumeration->search->context.network->vertices - 1;
    size_t home = home_of(share, partial), place = home;
    for (const Partial *rival; (rival = next_rival(share, partial, &place));)
        if (dominates(enumeration, rival, partial, whole))
            return;
    if (!completes(share, partial, vertex))
        return;
    for (Partial *rival; (rival = next_rival(share, partial, &home));)
        rival->dominated = dominates(enumeration, partial, rival, whole);
    ((int32_t *)share->table.data)[place] = (int32_t)share->candidates.count++;
    if (2 * share->candidates.count > share->table.count)
        resize_table(share, 4 * share->table.count);
}

/* Extension. */

/* Takes these resources over an arc, with their delay, and adds what they charge to `cost`. False
 * if one is broken. */
static bool take_resources(const Enumeration *enumeration, const Resources *resources,
                           const Partial *partial, const Arc *arc, Partial *next, int64_t *cost) {
    int32_t *state = partial_state(enumeration, next);
    int64_t charged = resources_extend(resources, FORWARD, arc->number,
                                       partial_state(enumeration, partial), state);
    *cost += charged;
    if (charged != BROKEN && resources->timed)
        next->time = delayed_arrival(enumeration->search->context.network, resources, FORWARD, arc,
                                     partial->time, state, cost);
    return charged != BROKEN && next->time != NONE;
}

/* Takes the tail's group over an arc. It is the network's, for a labeling's may lack the load. */
static void extend_group(Share *share, int32_t tail, const Arc *arc) {
    const Enumeration *enumeration = share->enumeration;
    const Context *context = &enumeration->search->context;
    const Network *network = context->network;
    const Direction *direction = &network->directions[FORWARD];
    const Labeling *backward = &enumeration->search->labelings[BACKWARD];
    const rcsp_prices *prices = context->prices, *true_prices = enumeration->true_prices;
    Labeling *labeling = share->labeling;
    int32_t shorter = enumeration->length - 1, to = arc->to;
    Group group = enumeration->groups[shorter % 2][tail];
    if (group.earliest > arc->latest)
        return;
    bool forgets = contains(network->waypoints, tail) && !contains(network->waypoints, to);
    int32_t soonest = arrival(direction, arc, group.earliest);
    int64_t below = context->options->below - prices->arcs[arc->number];
    int32_t costliest =
        coarse_cost(context->layouts.at, below - cheapest_by(backward, to, network->top - soonest));
    for (int32_t i = 0; i < group.count && labeling_running(labeling); i++) {
        const Partial *partial = member_of(enumeration, shorter, tail, i);
        if (coarse_cost(context->layouts.at, partial->cost) > costliest)
            return;
        labeling->query.work += i % TRIED_PER_WORK == 0;
        if ((partial->time > arc->latest) | (partial->load > arc->heaviest) | visits(partial, to))
            continue;
        const uint32_t *open = partial_pairs(enumeration, partial);
        if (network->pairs.count && !pairs_allow(network, FORWARD, to, open))
            continue;
        int32_t time = arrival(direction, arc, partial->time);
        int64_t cost = partial->cost + lateness_cost(network, prices->lateness, to, time);
        if (cost + cheapest_by(backward, to, network->top - time) >= below)
            continue;
        Partial *next = vector_room(&labeling->arena, &share->candidates, 1, enumeration->size);
        if (!next)
            return;
        *next = (Partial){.cost = partial->cost + prices->arcs[arc->number],
                          .true_cost = partial->true_cost + true_prices->arcs[arc->number],
                          .time = time,
                          .load = load_after(direction, arc, partial->load),
                          .step = partial->step};
        for (int32_t w = 0; w < enumeration->set_words + context->rank1.words; w++)
            next->bits[w] = partial->bits[w];
        for (int32_t w = 0; w < network->pairs.words; w++)
            partial_pairs(enumeration, next)[w] = open[w];
        for (int32_t w = 0; forgets && w < enumeration->set_words; w++)
            next->bits[w] &= ~network->waypoints[w];
        if (enumeration->resources.width &&
            !take_resources(enumeration, &enumeration->resources, partial, arc, next, &next->cost))
            continue;
        if (true_prices->rates)
            take_resources(enumeration, &enumeration->true_resources, partial, arc, next,
                           &next->true_cost);
        next->cost += lateness_cost(network, prices->lateness, to, next->time);
        next->true_cost += lateness_cost(network, true_prices->lateness, to, next->time);
        admit(share, next, to);
    }
}

/* Keeping. */

/* Lets the candidates that are left visit their vertex, and gives each a key. Returns how many. */
static size_t visit_all(Share *share, int32_t vertex, uint64_t *keys) {
    const Enumeration *enumeration = share->enumeration;
    const Context *context = &enumeration->search->context;
    size_t count = 0;
    for (size_t i = 0; i < share->candidates.count; i++) {
        Partial *partial = partial_in(enumeration, &share->candidates, i);
        if (partial->dominated)
            continue;
        partial->bits[vertex / 64] |= UINT64_C(1) << vertex % 64;
        pairs_visit(context->network, vertex, partial_pairs(enumeration, partial));
        partial->cost +=
            rank1_visit(&context->rank1, vertex, partial->bits + enumeration->set_words);
        if (!cost_in_range(partial->cost) || !cost_in_range(partial->true_cost))
            share->labeling->status = RCSP_OVERFLOW;
        uint64_t cost = (uint32_t)coarse_cost(context->layouts.at, partial->cost) + (1u << 30);
        keys[count++] = cost << 32 | i;
    }
    return count;
}

/* Makes the candidates the vertex's group. */
static void keep_candidates(Share *share, int32_t vertex) {
    const Enumeration *enumeration = share->enumeration;
    Labeling *labeling = share->labeling;
    Vector *partials = &share->partials[enumeration->length % 2];
    Group *group = &enumeration->groups[enumeration->length % 2][vertex];
    *group = (Group){.first = (int32_t)partials->count, .earliest = INT32_MAX};
    size_t most = share->candidates.count;
    if (share->steps.count + most >
        (size_t)MIN(labeling->context->options->max_labels, INT32_MAX / (2 * SHARES)))
        labeling->status = MAX(labeling->status, RCSP_CUT_SHORT);
    if (!labeling_running(labeling))
        return;
    uint64_t *keys = vector_room(&labeling->arena, &share->keys, 2 * most, sizeof *keys);
    Step *steps = vector_room(&labeling->arena, &share->steps, most, sizeof *steps);
    vector_room(&labeling->arena, partials, most, enumeration->size);
    if (!labeling_running(labeling))
        return;
    group->count = (int32_t)visit_all(share, vertex, keys);
    sort_keys(keys, keys + most, group->count);
    for (int32_t k = 0; k < group->count; k++) {
        Partial *kept = partial_in(enumeration, partials, partials->count++);
        memcpy(kept, partial_in(enumeration, &share->candidates, (uint32_t)keys[k]),
               enumeration->size);
        steps[k] = (Step){kept->step, vertex};
        kept->step = (int32_t)share->steps.count++ * SHARES + vertex % SHARES;
        group->earliest = MIN(group->earliest, kept->time);
    }
    labeling->query.work += PARTIAL_WORK * (int64_t)group->count;
}

void group_start(Enumeration *enumeration) {
    Share *share = enumeration->shares;
    Partial *start = vector_push(&share->labeling->arena, &share->candidates, enumeration->size);
    if (!start)
        return;
    memset(start, 0, enumeration->size);
    start->step = NONE;
    resources_start(&enumeration->resources, FORWARD, partial_state(enumeration, start));
    keep_candidates(share, 0);
}

void group_grow(Share *share, int32_t vertex) {
    const Network *network = share->labeling->context->network;
    const Direction *backward = &network->directions[BACKWARD];
    const Group *shorter = share->enumeration->groups[(share->enumeration->length - 1) % 2];
    share->candidates.count = 0;
    if (!resize_table(share, SMALLEST_TABLE))
        return;
    int32_t first = backward->first[vertex], last = backward->first[vertex + 1];
    for (const Arc *into = backward->arcs + first; into < backward->arcs + last; into++)
        if (shorter[into->to].count)
            extend_group(share, into->to, forward_arc(network, into->number, into->way));
    share->labeling->query.work += (last - first) / ARCS_PER_WORK;
    keep_candidates(share, vertex);
}

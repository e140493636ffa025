#include "partials.h"

#include <string.h>

#include "common/sort.h"
#include "shares.h"

enum {
    SMALLEST_TABLE = 64,
    PARTIAL_WORK = 4, /* to keep a partial path */
    TRIED_TICKS = 16,
    MOVE_TICKS = 2
};

static int32_t *partial_state(const Enumeration *enumeration, const Partial *partial) {
    return (int32_t *)(partial->bits + enumeration->set_words);
}

static uint32_t *partial_pairs(const Enumeration *enumeration, const Partial *partial) {
    return (uint32_t *)partial_state(enumeration, partial) +
           enumeration->search->context.network->resources.width;
}

/* Those of the shorter path that a candidate extends. */
static const uint64_t *remainders_before(const Enumeration *enumeration, const Partial *candidate) {
    int32_t shorter = enumeration->length - 1;
    const Group *group = group_at(enumeration, shorter, candidate->tail);
    return (const uint64_t *)group->store->remainders[shorter % 2].data +
           (group->first + candidate->number) * enumeration->rank1.words;
}

static bool contains(const uint64_t *set, int32_t vertex) {
    return set[vertex / 64] >> vertex % 64 & 1;
}

static bool visits(const Partial *partial, int32_t vertex) {
    return contains(partial->bits, vertex);
}

/* Rivals. The table finds the candidates by their sets. It has open addressing, and is at most half
 * full. */

typedef struct {
    uint32_t hash;
    int32_t index; /* NONE in a free place */
} Entry;

static uint32_t hash_of(const Enumeration *enumeration, const Partial *partial) {
    uint64_t hash = 0;
    for (int32_t w = 0; w < enumeration->set_words; w++) {
        hash = (hash + partial->bits[w]) * UINT64_C(0x9E3779B97F4A7C15);
        hash = (hash ^ hash >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    }
    return (uint32_t)(hash >> 32);
}

static Entry *entry_at(const Store *store, size_t place) {
    return (Entry *)store->table.data + (place & (store->table.count - 1));
}

static bool resize_table(Store *store, size_t size) {
    store->table.count = 0;
    if (!vector_room(&store->share->arena, &store->table, size, sizeof(Entry)))
        return false;
    store->table.count = size;
    memset(store->table.data, NONE, size * sizeof(Entry));
    for (size_t i = 0; i < store->candidates.count; i++) {
        uint32_t hash =
            hash_of(store->enumeration, partial_in(store->enumeration, &store->candidates, i));
        size_t place = hash;
        while (entry_at(store, place)->index != NONE)
            place++;
        *entry_at(store, place) = (Entry){hash, (int32_t)i};
    }
    return true;
}

/* The next candidate from `place` on that has the same set and is not dominated, or NULL. */
INLINE Partial *next_rival(const Store *store, const Partial *partial, uint32_t hash,
                           size_t *place) {
    for (Entry entry; (entry = *entry_at(store, *place)).index != NONE;) {
        ++*place;
        if (entry.hash != hash)
            continue;
        Partial *rival = partial_in(store->enumeration, &store->candidates, entry.index);
        uint64_t differs = rival->dominated;
        for (int32_t w = 0; w < store->enumeration->set_words; w++)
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

/* Completion. */

/* Takes a cut's field from a path's remainders to its place in a query's mask. */
typedef struct {
    int32_t from, to; /* 64-bit words */
    int32_t rotation;
    uint64_t bits;
} FieldMove;

/* Lists those for the backward labels at the vertex, by place. False if the arena has failed. */
static bool list_moves(Store *store, int32_t vertex) {
    const Enumeration *enumeration = store->enumeration;
    const Layout *layout = &enumeration->search->context.layouts[BACKWARD].at[vertex];
    int32_t places = 32 * (layout->words - layout->ng_words);
    FieldMove *move = vector_room(&store->share->arena, &store->moves, places + 1, sizeof *move);
    if (!move)
        return false;
    for (int32_t place = 0; place < places; place++) {
        Remainder remainder = layout->remainders[place];
        if (remainder.value != 1)
            continue;
        int32_t bit = enumeration->rank1.first_bit[remainder.cut];
        *move++ = (FieldMove){bit / 64, place / 64, (place - bit) & 63,
                              (uint64_t)lowest_bits(remainder.denominator - 1) << place % 64};
    }
    move->to = NONE;
    return true;
}

/* Marks the remainders of backward labels that would overflow with the candidate's. */
static void mark_overflows(const Store *store, const Partial *partial, const Layout *layout,
                           uint32_t *mask) {
    const uint64_t *state = remainders_before(store->enumeration, partial);
    const FieldMove *first = (const FieldMove *)store->moves.data, *move = first;
    uint64_t *words = store->share->crossed->bits;
    for (int32_t w = 0; w < layout->label_words; w++) {
        uint64_t word = 0;
        for (; move->to == w; move++)
            word |= (state[move->from] << move->rotation |
                     state[move->from] >> (-move->rotation & 63)) &
                    move->bits;
        words[w] = word;
    }
    split_words(words, layout->words - layout->ng_words, mask + layout->ng_words);
    store->share->ticks += MOVE_TICKS * (move - first);
}

/* Whether a candidate, before it visits its vertex, has a completion. */
static bool completes(Store *store, const Partial *partial, int32_t vertex) {
    const Enumeration *enumeration = store->enumeration;
    const Context *context = &enumeration->search->context;
    const Network *network = context->network;
    const Buckets *buckets = &enumeration->search->labelings[BACKWARD].buckets_at[vertex];
    Query *query = &store->share->query;
    query->cost = enumeration->below - 1 - partial->cost;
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
    mark_overflows(store, partial, buckets->layout, query->mask);
    if (context->resources.width)
        query_joining_states(&query->states, FORWARD, partial_state(enumeration, partial));
    if (context->state_width > context->resources.width) /* a deadline follows */
        query->states.most[context->resources.width] = query->time;
    query_rewind(query, buckets);
    query->work += CANDIDATE_WORK;
    return context->scan(buckets, query);
}

/* Counts the candidate that stands just past the last one, if it has a use. */
static void admit(Store *store, const Partial *partial, int32_t vertex) {
    const Enumeration *enumeration = store->enumeration;
    bool whole = vertex == enumeration->search->context.network->vertices - 1;
    uint32_t hash = hash_of(enumeration, partial);
    size_t place = hash;
    prefetch(entry_at(store, place));
    if (!completes(store, partial, vertex))
        return;
    for (const Partial *rival; (rival = next_rival(store, partial, hash, &place));)
        if (dominates(enumeration, rival, partial, whole))
            return;
    place = hash;
    for (Partial *rival; (rival = next_rival(store, partial, hash, &place));)
        rival->dominated = dominates(enumeration, partial, rival, whole);
    *entry_at(store, place) = (Entry){hash, (int32_t)store->candidates.count++};
    if (2 * store->candidates.count > store->table.count)
        resize_table(store, 4 * store->table.count);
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
static void extend_group(Store *store, int32_t tail, const Arc *arc) {
    const Enumeration *enumeration = store->enumeration;
    const Context *context = &enumeration->search->context;
    const Network *network = context->network;
    const Direction *direction = &network->directions[FORWARD];
    const Labeling *backward = &enumeration->search->labelings[BACKWARD];
    const rcsp_prices *prices = context->prices, *true_prices = enumeration->true_prices;
    Share *share = store->share;
    int32_t shorter = enumeration->length - 1, to = arc->to;
    Group group = *group_at(enumeration, shorter, tail);
    if (group.earliest > arc->latest)
        return;
    bool forgets = contains(network->waypoints, tail) && !contains(network->waypoints, to);
    bool may_return = contains(network->waypoints, to) && arc->to_slot == NONE;
    int32_t soonest = arrival(direction, arc, group.earliest);
    int64_t below = enumeration->below - prices->arcs[arc->number];
    int32_t costliest = coarse_cost(context->coarse_shift,
                                    below - cheapest_by(backward, to, network->top - soonest));
    for (int32_t i = 0; i < group.count && share_running(share); i++) {
        const Partial *partial = member_of(enumeration, shorter, &group, i);
        if (coarse_cost(context->coarse_shift, partial->cost) > costliest)
            return;
        share->ticks += TRIED_TICKS;
        if ((partial->time > arc->latest) | (partial->load > arc->heaviest) |
            (visits(partial, to) & !may_return))
            continue;
        const uint32_t *open = partial_pairs(enumeration, partial);
        if (network->pairs.count && !pairs_allow(network, FORWARD, to, open))
            continue;
        int32_t time = arrival(direction, arc, partial->time);
        int64_t cost = partial->cost + lateness_cost(network, prices->lateness, to, time);
        if (cost + cheapest_by(backward, to, network->top - time) >= below)
            continue;
        Partial *next = vector_room(&share->arena, &store->candidates, 1, enumeration->size);
        if (!next)
            return;
        *next = (Partial){.cost = partial->cost + prices->arcs[arc->number],
                          .true_cost = partial->true_cost + true_prices->arcs[arc->number],
                          .time = time,
                          .load = load_after(direction, arc, partial->load),
                          .number = i,
                          .tail = (int16_t)tail};
        for (int32_t w = 0; w < enumeration->set_words; w++)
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
        admit(store, next, to);
    }
}

/* Keeping. */

/* Lets the candidates that are left visit their vertex, and gives each a key. Returns how many. */
static int32_t visit_all(Store *store, int32_t vertex, uint64_t *states, uint64_t *keys) {
    const Enumeration *enumeration = store->enumeration;
    const Context *context = &enumeration->search->context;
    int32_t count = 0, words = enumeration->rank1.words;
    for (size_t i = 0; i < store->candidates.count; i++) {
        Partial *partial = partial_in(enumeration, &store->candidates, i);
        if (partial->dominated)
            continue;
        uint64_t *state = states + i * words;
        if (enumeration->length)
            memcpy(state, remainders_before(enumeration, partial), words * sizeof *state);
        else
            memset(state, 0, words * sizeof *state);
        partial->bits[vertex / 64] |= UINT64_C(1) << vertex % 64;
        pairs_visit(context->network, vertex, partial_pairs(enumeration, partial));
        partial->cost += rank1_visit(&enumeration->rank1, vertex, state);
        if (!cost_in_range(partial->cost) || !cost_in_range(partial->true_cost))
            store->share->status = RCSP_OVERFLOW;
        uint64_t cost = (uint32_t)coarse_cost(context->coarse_shift, partial->cost) + (1u << 30);
        keys[count++] = cost << 32 | i;
    }
    return count;
}

/* Makes the candidates the vertex's group. */
static void keep_candidates(Store *store, int32_t vertex) {
    const Enumeration *enumeration = store->enumeration;
    Share *share = store->share;
    Vector *partials = &store->partials[enumeration->length % 2];
    Vector *remainders = &store->remainders[enumeration->length % 2];
    size_t most = store->candidates.count, words = enumeration->rank1.words;
    if (!most)
        return;
    uint64_t *keys = vector_room(&share->arena, &store->keys, 2 * most, sizeof *keys);
    uint64_t *visited = vector_room(&share->arena, &store->visited, most * words, sizeof *visited);
    Step *steps = slab_room(&share->arena, &store->steps, most * sizeof *steps);
    uint64_t *states = vector_room(&share->arena, remainders, most, words * sizeof *states);
    vector_room(&share->arena, partials, most, enumeration->size);
    if (!share_running(share))
        return;
    Group group = {store, partials->count, visit_all(store, vertex, visited, keys), INT32_MAX,
                   steps};
    sort_keys(keys, keys + most, group.count);
    for (int32_t k = 0; k < group.count; k++) {
        size_t index = (uint32_t)keys[k];
        const Partial *partial = partial_in(enumeration, &store->candidates, index);
        memcpy(partial_in(enumeration, partials, group.first + k), partial, enumeration->size);
        memcpy(states + k * words, visited + index * words, words * sizeof *states);
        steps[k] = (Step){partial->number, partial->tail};
        group.earliest = MIN(group.earliest, partial->time);
    }
    *group_at(enumeration, enumeration->length, vertex) = group;
    partials->count = remainders->count += group.count;
    store->steps.used += group.count * sizeof *steps;
    share->labels += group.count;
    share->query.work += PARTIAL_WORK * (int64_t)group.count;
}

static void add_start(Store *store) {
    const Enumeration *enumeration = store->enumeration;
    Partial *start = vector_push(&store->share->arena, &store->candidates, enumeration->size);
    if (!start)
        return;
    memset(start, 0, enumeration->size);
    resources_start(&enumeration->resources, FORWARD, partial_state(enumeration, start));
}

static void add_extensions(Store *store, int32_t vertex) {
    const Network *network = store->share->context->network;
    const Direction *backward = &network->directions[BACKWARD];
    const Group *shorter = group_at(store->enumeration, store->enumeration->length - 1, 0);
    if (!resize_table(store, SMALLEST_TABLE) || !list_moves(store, vertex))
        return;
    int32_t first = backward->first[vertex], last = backward->first[vertex + 1];
    for (const Arc *into = backward->arcs + first; into < backward->arcs + last; into++)
        if (shorter[into->to].count)
            extend_group(store, into->to, forward_arc(network, into->number, into->way));
    store->share->ticks += (last - first) * ARC_TICKS;
}

void group_grow(Share *share, void *argument, int32_t vertex) {
    const Enumeration *enumeration = argument;
    Store *store = &enumeration->stores[share - share->labeling->shares];
    store->candidates.count = 0;
    if (enumeration->length)
        add_extensions(store, vertex);
    else if (!vertex)
        add_start(store);
    keep_candidates(store, vertex);
}

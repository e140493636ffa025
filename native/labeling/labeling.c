#include "labeling.h"

#include <string.h>

#include "extension.h"
#include "rivals.h"
#include "settling.h"
#include "shares.h"

/* Steps. */

static void extend_fresh(Share *share, void *argument) {
    (void)argument;
    const Labeling *labeling = share->labeling;
    share->fresh[labeling->step % 2].count = 0;
    for (int32_t s = 0; s < labeling->share_count && labeling->fresh_interval != NONE; s++) {
        Batches fresh = labeling->shares[s].fresh[(labeling->step - 1) % 2];
        for (int32_t b = 0; b < fresh.count && share_running(share); b++) {
            prefetch(fresh.at[MIN(b + 1, fresh.count - 1)].labels);
            extend_batch(share, &fresh.at[b]);
        }
    }
}

static void extend_and_settle(Share *share, void *argument) {
    extend_fresh(share, argument);
    settle_candidates(share);
}

static void take_step(Labeling *labeling, ShareTask *task) {
    labeling->step++;
    labeling_run(labeling, task, NULL);
    labeling->fresh_interval = NONE;
    for (int32_t s = 0; s < labeling->share_count; s++)
        if (labeling->shares[s].fresh[labeling->step % 2].count)
            labeling->fresh_interval = labeling->frontier;
}

bool labeling_waits_at(const Labeling *labeling, int32_t bucket_index) {
    bool found = false;
    for (int32_t s = 0; s < labeling->share_count && !found; s++)
        found = labeling->shares[s].waiting[bucket_index].count;
    return found;
}

void labeling_advance(Labeling *labeling) {
    const Network *network = labeling->context->network;
    labeling->untouched = true;
    /* An arc shorter than an interval can leave new candidates in this one. */
    while ((labeling->untouched || !network->buckets_advance) &&
           (labeling->fresh_interval != NONE || labeling_waits_at(labeling, labeling->frontier))) {
        take_step(labeling, extend_and_settle);
        labeling->untouched = false;
        if (!labeling_running(labeling))
            return;
    }
    int64_t *cheapest = labeling->cheapest + labeling->frontier++ * network->vertices;
    memcpy(cheapest + network->vertices, cheapest, network->vertices * sizeof *cheapest);
}

void labeling_flush(Labeling *labeling) {
    if (labeling->fresh_interval != NONE && labeling_running(labeling))
        take_step(labeling, extend_fresh);
}

/* Setting up. */

/* The `degree`-th least cost of the arcs. Those that close a pair are always kept, so they do not
 * count. */
static int64_t costliest_kept(const Labeling *labeling, const Arc *arcs, int32_t count,
                              int32_t degree, int64_t *least) {
    const Network *network = labeling->context->network;
    const int64_t *costs = labeling->context->prices->arcs;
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

static void price_arcs(Labeling *labeling, int64_t *scratch) {
    const Context *context = labeling->context;
    const Direction *direction = labeling->direction;
    const int64_t *costs = context->prices->arcs;
    const uint8_t *favoured = context->options->favoured;
    int32_t kept = 0;
    for (int32_t v = 0; v < context->network->vertices; v++) {
        const Arc *arcs = direction->arcs + direction->first[v];
        int32_t count = direction->first[v + 1] - direction->first[v];
        int32_t degree = v == direction->start ? 0 : context->options->degree;
        int64_t costliest = costliest_kept(labeling, arcs, count, degree, scratch);
        for (int32_t s = 0; s < count; s++) {
            int32_t number = arcs[s].number;
            if (!pairs_may_take(context->network, &arcs[s]) ||
                (arcs[s].way && !context->resources.timed))
                continue;
            if (costs[number] > costliest && arcs[s].to != direction->end &&
                !(favoured && favoured[number]) &&
                !closes_pair(context->network, labeling->side, arcs[s].to))
                continue;
            labeling->arcs[kept] = arcs[s];
            labeling->arcs[kept].cost = costs[number];
            if (context->options->ignore_load)
                labeling->arcs[kept].load = labeling->arcs[kept].load_floor = 0;
            kept++;
        }
        labeling->first[v + 1] = kept;
    }
}

static void list_own_arcs(Share *share) {
    const Labeling *labeling = share->labeling;
    int32_t count = 0;
    for (int32_t v = 0; v < share->context->network->vertices; v++) {
        for (int32_t s = labeling->first[v]; s < labeling->first[v + 1]; s++) {
            share->arcs[count] = s;
            share->thresholds[count] = UNREACHED;
            count += owns(share, labeling->arcs[s].to);
        }
        share->first[v + 1] = count;
    }
}

/* Fills the labeling's tables at the share's vertices. */
static void clear_tables(const Share *share) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    size_t first = share->first_vertex, end = share->end_vertex;
    for (size_t v = first; v < end; v++) {
        labeling->buckets_at[v] = buckets_new(&labeling->layouts->at[v], context->state_width);
        labeling->cheapest[v] = UNREACHED;
    }
    for (size_t c = first * CACHE_SIZE; c < end * CACHE_SIZE; c++)
        labeling->cache[c] = NOTHING_CACHED;
    for (size_t r = first << RIVAL_BITS; r < end << RIVAL_BITS; r++)
        labeling->rivals[r] = labeling->start;
}

static void start_share(Share *share, void *argument) {
    (void)argument;
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const Network *network = context->network;
    const int32_t *into = network->directions[!labeling->side].first;
    Arena *arena = &share->arena;
    size_t vertices = share->end_vertex - share->first_vertex, width = context->state_width;
    size_t arcs = 1 + into[share->end_vertex] - into[share->first_vertex];
    size_t words = MAX(context->layouts[FORWARD].most_words, context->layouts[BACKWARD].most_words);
    share->first = arena_zeros(arena, network->vertices + 1, sizeof(int32_t));
    share->arcs = arena_raw(arena, arcs, sizeof(int32_t));
    share->thresholds = arena_raw(arena, arcs, sizeof(int64_t));
    share->waiting = arena_zeros(arena, network->bucket_count + 1, sizeof(Queue));
    share->query.mask = arena_raw(arena, words, sizeof(uint32_t));
    share->query.states.resources = &context->resources;
    share->query.states.most = arena_zeros(arena, width, sizeof(int32_t));
    share->query.tolls = context->tolls;
    share->packed = arena_zeros(arena, 2 * words + width, sizeof(uint32_t));
    share->crossed = arena_zeros(arena, 1, context->label_size);
    share->open_arcs = arena_raw(arena, network->most_arcs, sizeof(int32_t));
    share->limits = arena_raw(arena, network->most_arcs, sizeof(int64_t));
    share->group = arena_raw(arena, vertices + 1, sizeof(int32_t));
    for (int parity = 0; parity < 2; parity++)
        share->fresh[parity].at = arena_raw(arena, vertices, sizeof(Batch));
    if (arena->failed)
        return;
    list_own_arcs(share);
    clear_tables(share);
    if (owns(share, labeling->direction->start))
        settle_start(share);
}

static void divide_vertices(Labeling *labeling) {
    const Context *context = labeling->context;
    int32_t n = context->network->vertices,
            count = MIN(n, threads_tasks(context->options->threads));
    labeling->shares = arena_raw(&labeling->arena, count, sizeof(Share));
    labeling->share_count = labeling->shares ? count : 0;
    for (int32_t s = 0; s < labeling->share_count; s++)
        labeling->shares[s] = (Share){.labeling = labeling,
                                      .context = context,
                                      .first_vertex = s * n / count,
                                      .end_vertex = (s + 1) * n / count,
                                      .arena = arena_beside(&labeling->arena)};
}

void labeling_init(Labeling *labeling, int side) {
    const Context *context = labeling->context;
    const Network *network = context->network;
    const Direction *direction = labeling->direction = &network->directions[side];
    labeling->layouts = &context->layouts[side];
    labeling->side = side;
    labeling->carried = side == FORWARD ? context->resources.width : context->state_width;
    labeling->lateness = side == FORWARD ? context->prices->lateness : NULL;
    labeling->extended = labeling->carried || network->pairs.count;
    labeling->load_scale = UINT32_MAX / MAX(1, network->capacity);
    Arena *arena = &labeling->arena;
    size_t n = network->vertices, cells = n * network->bucket_count;
    labeling->first = arena_zeros(arena, n + 1, sizeof(int32_t));
    labeling->arcs = arena_raw(arena, direction->first[n], sizeof(Arc));
    labeling->buckets_at = arena_raw(arena, n, sizeof(Buckets));
    labeling->cheapest = arena_raw(arena, cells + n, sizeof(int64_t));
    labeling->arriving = arena_raw(arena, cells, sizeof(int64_t));
    labeling->cutoff = arena_raw(arena, cells, sizeof(int64_t));
    labeling->cache = arena_raw(arena, n * CACHE_SIZE, sizeof(CachedLabel));
    labeling->rivals = arena_raw(arena, n << RIVAL_BITS, sizeof(Label *));
    Label *start = labeling->start = arena_zeros(arena, 1, context->label_size);
    int64_t *scratch = arena_raw(arena, network->most_arcs, sizeof *scratch);
    divide_vertices(labeling);
    if (!labeling_running(labeling))
        return;
    price_arcs(labeling, scratch);
    labeling->overhead += (int64_t)(cells + network->arcs) / ARCS_PER_WORK;
    for (size_t b = 0; b < cells; b++)
        labeling->arriving[b] = labeling->cutoff[b] = UNREACHED;
    /* Whole paths are collected going forward. */
    for (size_t b = direction->end; b < cells; b += n)
        labeling->cutoff[b] = side == FORWARD ? context->options->below : -UNREACHED;
    start->time = direction->start_time;
    start->vertex = (int16_t)direction->start;
    resources_start(&context->resources, side, state_of(context, start));
    take_step(labeling, start_share);
    labeling_flush(labeling);
}

void labeling_free(Labeling *labeling) {
    for (int32_t s = 0; s < labeling->share_count; s++)
        arena_free(&labeling->shares[s].arena);
    arena_free(&labeling->arena);
}

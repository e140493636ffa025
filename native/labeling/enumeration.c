/* Enumeration of elementary paths (Baldacci, Christofides and Mingozzi 2008).
 *
 * Partial paths grow forward, all of one length at a time. The vertices are dealt out in fixed
 * shares, so the result does not depend on the number of threads.
 */
#include <stdlib.h>

#include "partials.h"

_Static_assert(SHARES == 2, "each share borrows one of the two labelings");

typedef struct {
    int64_t cost, true_cost;
    int32_t step, inner_vertices;
} Whole;

static void grow_share(void *argument) {
    Share *share = argument;
    const Enumeration *enumeration = share->enumeration;
    share->partials[enumeration->length % 2].count = 0;
    for (int32_t vertex = (int32_t)(share - enumeration->shares);
         vertex < share->labeling->context->network->vertices && labeling_running(share->labeling);
         vertex += SHARES)
        group_grow(share, vertex);
}

/* Adds the paths that have just reached the sink. */
static rcsp_status collect_wholes(const Enumeration *enumeration, Vector *wholes) {
    Search *search = enumeration->search;
    int32_t sink = search->context.network->vertices - 1, length = enumeration->length;
    int32_t count = enumeration->groups[length % 2][sink].count;
    if ((int64_t)wholes->count + count > search->context.options->max_paths)
        return RCSP_CUT_SHORT;
    Whole *room = vector_room(&search->arena, wholes, count, sizeof *room);
    if (!room)
        return RCSP_NO_MEMORY;
    for (int32_t i = 0; i < count; i++) {
        const Partial *partial = member_of(enumeration, length, sink, i);
        room[i] = (Whole){partial->cost, partial->true_cost, partial->step, length - 1};
    }
    wholes->count += count;
    return RCSP_DONE;
}

static rcsp_status grow_all(Enumeration *enumeration, Vector *wholes) {
    Share *shares = enumeration->shares;
    group_start(enumeration);
    rcsp_status status = search_status(enumeration->search);
    while (status == RCSP_DONE) {
        int32_t last = enumeration->length++ % 2;
        if (!shares[0].partials[last].count && !shares[1].partials[last].count)
            break;
        partner_share(&enumeration->search->partner, grow_share, &shares[0], &shares[1]);
        if ((status = search_status(enumeration->search)) == RCSP_DONE)
            status = collect_wholes(enumeration, wholes);
    }
    return status;
}

static Step step_at(const Enumeration *enumeration, uint32_t step) {
    return ((const Step *)enumeration->shares[step % SHARES].steps.data)[step / SHARES];
}

/* Paths are traced several at a time, so that their misses of the cache overlap. */
static void trace_paths(const Enumeration *enumeration, Whole *wholes, size_t count,
                        const int64_t *starts, int32_t *vertices) {
    for (size_t i = 0; i < count; i++)
        wholes[i].step = step_at(enumeration, wholes[i].step).previous;
    for (int32_t place = wholes[count - 1].inner_vertices - 1; place >= 0; place--)
        for (size_t i = 0; i < count; i++)
            if (place < wholes[i].inner_vertices) {
                Step step = step_at(enumeration, wholes[i].step);
                vertices[starts[i] + place] = step.vertex;
                wholes[i].step = step.previous;
            }
}

static rcsp_status write_paths(const Enumeration *enumeration, Vector *found, rcsp_result *result) {
    enum { TRACED_TOGETHER = 32 };
    Whole *wholes = (Whole *)found->data; /* by rising length */
    int64_t end = 0;
    for (size_t i = 0; i < found->count; i++)
        end += wholes[i].inner_vertices;
    result->true_costs = calloc(found->count + 1, sizeof *result->true_costs);
    if (!result->true_costs || result_reserve(result, found->count, end) != RCSP_DONE)
        return RCSP_NO_MEMORY;
    for (size_t i = 0; i < found->count; i++) {
        result->costs[i] = wholes[i].cost;
        result->true_costs[i] = wholes[i].true_cost;
        result->starts[i + 1] = result->starts[i] + wholes[i].inner_vertices;
    }
    for (size_t i = 0; i < found->count; i += TRACED_TOGETHER) {
        if (stop_requested(enumeration->search->context.options))
            return RCSP_STOPPED;
        trace_paths(enumeration, wholes + i, MIN(TRACED_TOGETHER, found->count - i),
                    result->starts + i, result->vertices);
    }
    result->count = (int64_t)found->count;
    return RCSP_DONE;
}

static rcsp_status enumerate(Search *search, const rcsp_prices *true_prices, rcsp_result *result) {
    const Network *network = search->context.network;
    int32_t set_words = (network->vertices + 63) / 64;
    int32_t words = set_words + search->context.rank1.words +
                    (network->resources.width + network->pairs.words + 1) / 2;
    Enumeration enumeration = {
        .search = search,
        .true_prices = true_prices,
        .set_words = set_words,
        .size = sizeof(Partial) + words * sizeof(uint64_t),
        .groups = {arena_zeros(&search->arena, network->vertices, sizeof(Group)),
                   arena_zeros(&search->arena, network->vertices, sizeof(Group))},
    };
    for (int share = 0; share < SHARES; share++)
        enumeration.shares[share] =
            (Share){.enumeration = &enumeration, .labeling = &search->labelings[share]};
    int32_t roles = LIMITS_LOAD | LIMITS_OTHERWISE | CHARGES;
    resources_select(&enumeration.resources, &search->arena, &network->resources, roles,
                     search->context.prices->rates);
    resources_select(&enumeration.true_resources, &search->arena, &network->resources, roles,
                     true_prices->rates);
    if (search->arena.failed)
        return RCSP_NO_MEMORY;
    Vector wholes = {0};
    rcsp_status status = grow_all(&enumeration, &wholes);
    for (int share = 0; share < SHARES; share++)
        result->labels += (int64_t)enumeration.shares[share].steps.count;
    return status == RCSP_DONE ? write_paths(&enumeration, &wholes, result) : status;
}

rcsp_status rcsp_enumerate(const Network *network, const rcsp_prices *prices,
                           const rcsp_prices *true_prices, const rcsp_options *options,
                           rcsp_result *result) {
    *result = (rcsp_result){0};
    if (!prices_valid(network, true_prices))
        return RCSP_INVALID;
    Search search;
    rcsp_status status = search_open(&search, network, prices, options, ALL_PATHS);
    if (status == RCSP_DONE)
        status = search_meet(&search);
    if (status == RCSP_DONE)
        status = search_finish(&search, BACKWARD);
    if (status == RCSP_DONE)
        status = enumerate(&search, true_prices, result);
    search_close(&search, result);
    return status;
}

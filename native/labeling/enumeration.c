/* Enumeration of elementary paths (Baldacci, Christofides and Mingozzi 2008).
 *
 * Partial paths grow forward, all of one length at a time. The threads take a vertex at a time.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "partials.h"
#include "shares.h"

enum { TRACED_TOGETHER = 32, STEP_TICKS = 16 };
static const double LEAST_EXCESS = 1.2; /* so that narrowing comes to an end */

typedef struct {
    int64_t cost, true_cost;
    Step last; /* of those that have not been traced */
    int32_t inner_vertices;
} Whole;

/* Adds the paths that have just reached the sink. */
static rcsp_status collect_wholes(const Enumeration *enumeration, Vector *wholes) {
    Search *search = enumeration->search;
    int32_t length = enumeration->length;
    const Group *group = group_at(enumeration, length, search->context.network->vertices - 1);
    Whole *room = vector_room(&search->arena, wholes, group->count, sizeof *room);
    if (!room)
        return RCSP_NO_MEMORY;
    for (int32_t i = 0; i < group->count; i++) {
        const Partial *partial = member_of(enumeration, length, group, i);
        room[i] = (Whole){partial->cost, partial->true_cost, group->steps[i], length - 1};
    }
    wholes->count += group->count;
    return RCSP_DONE;
}

/* Lowers the threshold as if the paths multiplied with its fourth power, and drops those above it.
 * False if it may not, or cannot. */
static bool narrow(Enumeration *enumeration, Vector *found, double excess) {
    if (!enumeration->search->context.options->narrow || enumeration->below <= 1)
        return false;
    int64_t lower = (int64_t)((double)enumeration->below / sqrt(sqrt(excess)));
    enumeration->below = MAX(1, MIN(lower, enumeration->below - 1));
    Whole *wholes = (Whole *)found->data;
    size_t count = 0;
    for (size_t i = 0; i < found->count; i++) {
        wholes[count] = wholes[i];
        count += wholes[i].cost < enumeration->below;
    }
    found->count = count;
    return true;
}

/* Makes the groups of the present length. */
static rcsp_status grow_groups(Enumeration *enumeration) {
    Search *search = enumeration->search;
    Labeling *forward = &search->labelings[FORWARD];
    size_t bytes = search->context.network->vertices * sizeof(Group);
    Group *groups = vector_push(&search->arena, &enumeration->groups, bytes);
    if (!groups)
        return RCSP_NO_MEMORY;
    memset(groups, 0, bytes);
    for (Store *store = enumeration->stores; store < enumeration->stores + forward->share_count;
         store++)
        store->partials[enumeration->length % 2].count =
            store->remainders[enumeration->length % 2].count = 0;
    labeling_deal(forward, group_grow, enumeration);
    return search_status(search);
}

static rcsp_status grow_all(Enumeration *enumeration, Vector *wholes) {
    const Labeling *forward = &enumeration->search->labelings[FORWARD];
    double most = (double)forward->context->options->max_paths;
    for (double shorter = 1;; enumeration->length++) {
        int64_t before = forward->labels;
        rcsp_status status = grow_groups(enumeration);
        if (status == RCSP_DONE)
            status = collect_wholes(enumeration, wholes);
        while (status == RCSP_DONE && (double)wholes->count > most)
            if (!narrow(enumeration, wholes, MAX(LEAST_EXCESS, (double)wholes->count / most)))
                status = RCSP_CUT_SHORT;
        double made = (double)(forward->labels - before), coming = made * made / shorter;
        if (status != RCSP_DONE || !made)
            return status;
        if (coming > most && shorter > 1)
            narrow(enumeration, wholes, coming / most);
        shorter = made;
    }
}

typedef struct {
    const Enumeration *enumeration;
    Whole *wholes; /* by rising length */
    size_t count;
    const rcsp_result *result;
} Tracing;

/* Paths are traced several at a time, so that their misses of the cache overlap. */
static void trace_paths(const Tracing *tracing, size_t first, size_t end) {
    Whole *wholes = tracing->wholes;
    for (int32_t length = wholes[end - 1].inner_vertices; length; length--)
        for (size_t i = first; i < end; i++)
            if (length <= wholes[i].inner_vertices) {
                Step last = wholes[i].last;
                tracing->result->vertices[tracing->result->starts[i] + length - 1] = last.vertex;
                wholes[i].last =
                    group_at(tracing->enumeration, length, last.vertex)->steps[last.number];
            }
}

/* There are as many parts as vertices. */
static void trace_part(Share *share, void *argument, int32_t part) {
    const Tracing *tracing = argument;
    size_t parts = share->context->network->vertices;
    size_t first = tracing->count * part / parts, end = tracing->count * (part + 1) / parts;
    for (size_t i = first; i < end && !is_raised(share->context->options->stop);
         i += TRACED_TOGETHER)
        trace_paths(tracing, i, MIN(i + TRACED_TOGETHER, end));
    share->ticks += STEP_TICKS * (tracing->result->starts[end] - tracing->result->starts[first]);
}

static rcsp_status write_paths(const Enumeration *enumeration, Vector *found, rcsp_result *result) {
    Whole *wholes = (Whole *)found->data;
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
    Labeling *forward = &enumeration->search->labelings[FORWARD];
    labeling_lift_limits(forward);
    labeling_deal(forward, trace_part, &(Tracing){enumeration, wholes, found->count, result});
    result->count = labeling_running(forward) ? (int64_t)found->count : 0;
    return forward->status;
}

/* The forward labeling does the work. It may have what the backward one has left of its limits. */
static void pool_limits(Labeling *forward, const Labeling *backward) {
    forward->most_work = forward->max_work += backward->max_work - backward->work;
    forward->max_labels += backward->max_labels - backward->labels;
}

static rcsp_status enumerate(Search *search, const rcsp_prices *true_prices, rcsp_result *result) {
    const Network *network = search->context.network;
    int32_t set_words = (network->vertices + 63) / 64;
    int32_t words = set_words + (network->resources.width + network->pairs.words + 1) / 2;
    Labeling *forward = &search->labelings[FORWARD];
    Enumeration enumeration = {
        .search = search,
        .true_prices = true_prices,
        .stores = arena_raw(&search->arena, forward->share_count, sizeof(Store)),
        .below = search->context.options->below,
        .set_words = set_words,
        .size = sizeof(Partial) + words * sizeof(uint64_t),
    };
    const rcsp_prices *prices = search->context.prices;
    rcsp_status status =
        rank1_init(&enumeration.rank1, &search->arena, network, &prices->cuts, prices->penalties);
    int32_t roles = LIMITS_LOAD | LIMITS_OTHERWISE | CHARGES;
    resources_select(&enumeration.resources, &search->arena, &network->resources, roles,
                     prices->rates);
    resources_select(&enumeration.true_resources, &search->arena, &network->resources, roles,
                     true_prices->rates);
    if (search->arena.failed || status != RCSP_DONE)
        return RCSP_NO_MEMORY;
    for (int32_t s = 0; s < forward->share_count; s++)
        enumeration.stores[s] = (Store){.enumeration = &enumeration, .share = &forward->shares[s]};
    pool_limits(forward, &search->labelings[BACKWARD]);
    Vector wholes = {0};
    status = grow_all(&enumeration, &wholes);
    result->below = enumeration.below;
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

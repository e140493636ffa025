/* The cheapest paths: each forward candidate beyond the meeting point, with its best completion.
 *
 * A path has exactly one arc that crosses the forward frontier or else enters the sink before it,
 * so no path is found twice.
 *
 * The candidates are joined an interval at a time, by all shares. The cost to beat falls only
 * between two intervals, so that the work does not depend on the threads.
 */
#include <stdlib.h>

#include "cycles.h"
#include "joining.h"
#include "search.h"
#include "shares.h"

typedef struct {
    int64_t cost;
    int64_t rank; /* breaks ties, by the candidate's vertex, interval and place in its queue */
    const Label *prefix, *suffix; /* a forward and a backward label */
} Join;

static bool precedes(const Join *a, const Join *b) {
    return a->cost != b->cost ? a->cost < b->cost : a->rank < b->rank;
}

static int by_cost(const void *a, const void *b) { return precedes(b, a) - precedes(a, b); }

/* The paths in hand. */
typedef struct {
    Search *search;
    int32_t bucket_index;
    int64_t below;
    Join *by_vertex; /* the best through each, if paths are spread */
    Vector heap;     /* otherwise the best of all, with the worst of them first */
} Collection;

static int64_t cost_to_beat(const Collection *collection, const Label *prefix) {
    return collection->by_vertex ? collection->by_vertex[prefix->vertex].cost : collection->below;
}

static Join best_completion(Share *share, const Collection *collection, const Label *candidate) {
    const Context *context = share->context;
    const Labeling *backward = &collection->search->labelings[BACKWARD];
    Query *query = &share->query;
    Join join = {cost_to_beat(collection, candidate->parent), .prefix = candidate->parent};
    int64_t cost;
    if (query_concatenations(share, join.prefix, &share->labeling->arcs[candidate->arc], backward,
                             join.cost, &cost))
        while (context->scan(&backward->buckets_at[candidate->vertex], query))
            if (context->network->cycle < 2 ||
                joins_without_cycle(context->network, join.prefix, query->label)) {
                join.cost = cost + query->total;
                join.suffix = query->label;
                query->cost = query->total - 1;
            }
    return join;
}

/* Lists the joins of the share's candidates in the interval. */
static void join_candidates(Share *share, void *argument) {
    const Collection *collection = argument;
    const Queue *queue = &share->waiting[collection->bucket_index];
    for (Cursor cursor = {queue->first, 0}; cursor.index < queue->count && share_running(share);) {
        const Label *candidate = cursor_take(&cursor, share->context->label_size);
        Join join = best_completion(share, collection, candidate), *entry;
        join.rank = (int64_t)candidate->vertex << 48 | (int64_t)collection->bucket_index << 36 |
                    (int64_t)cursor.index;
        if (join.suffix && (entry = vector_push(&share->arena, &share->joins, sizeof join)))
            *entry = join;
    }
}

/* Keeps the join if it is among the best `max_paths`. */
static void offer(Collection *collection, Join join) {
    size_t most = collection->search->context.options->max_paths, place = collection->heap.count;
    if (place < most && !vector_push(&collection->search->arena, &collection->heap, sizeof join))
        return;
    Join *heap = (Join *)collection->heap.data;
    if (place < most) {
        for (; place && precedes(&heap[(place - 1) / 2], &join); place = (place - 1) / 2)
            heap[place] = heap[(place - 1) / 2];
    } else {
        if (precedes(heap, &join))
            return;
        place = 0;
        for (size_t child; (child = 2 * place + 1) < most; place = child) {
            child += child + 1 < most && precedes(&heap[child], &heap[child + 1]);
            if (precedes(&heap[child], &join))
                break;
            heap[place] = heap[child];
        }
    }
    heap[place] = join;
    collection->below = collection->heap.count == most ? heap->cost : collection->below;
}

static void join_interval(Collection *collection) {
    Labeling *forward = &collection->search->labelings[FORWARD];
    if (!labeling_waits_at(forward, collection->bucket_index))
        return;
    labeling_run(forward, join_candidates, collection);
    for (Share *share = forward->shares; share < forward->shares + forward->share_count; share++)
        while (share->joins.count) {
            Join join = ((const Join *)share->joins.data)[--share->joins.count];
            if (!collection->by_vertex)
                offer(collection, join);
            else if (precedes(&join, &collection->by_vertex[join.prefix->vertex]))
                collection->by_vertex[join.prefix->vertex] = join;
        }
}

static rcsp_status join_all(Search *search, Vector *joins) {
    const Context *context = &search->context;
    Labeling *forward = &search->labelings[FORWARD];
    Collection collection = {search, context->network->bucket_count,
                             .below = context->options->below};
    int32_t places = context->options->spread ? context->network->vertices : 0;
    if (places && !(collection.by_vertex = arena_raw(&search->arena, places, sizeof(Join))))
        return RCSP_NO_MEMORY;
    for (int32_t v = 0; v < places; v++)
        collection.by_vertex[v] = (Join){.cost = collection.below};
    labeling_lift_limits(forward);
    for (; collection.bucket_index >= forward->frontier && labeling_running(forward);
         collection.bucket_index--)
        join_interval(&collection);
    for (int32_t v = 0; v < places; v++)
        if (collection.by_vertex[v].suffix)
            offer(&collection, collection.by_vertex[v]);
    *joins = collection.heap;
    if (joins->count)
        qsort(joins->data, joins->count, sizeof(Join), by_cost);
    return search->arena.failed ? RCSP_NO_MEMORY : forward->status;
}

/* Counts a label's inner vertices. If `out` is set, writes them from there in steps of `stride`. */
static int64_t trace(const Label *label, int32_t *out, int stride) {
    int64_t count = 0;
    for (; label->parent; label = label->parent, count++)
        if (out)
            out[count * stride] = label->vertex;
    return count;
}

static rcsp_status write_paths(const Vector *found, rcsp_result *result) {
    const Join *joins = (const Join *)found->data;
    int64_t end = 0;
    for (size_t j = 0; j < found->count; j++)
        end += trace(joins[j].prefix, NULL, 0) + trace(joins[j].suffix, NULL, 0);
    if (result_reserve(result, found->count, end) != RCSP_DONE)
        return RCSP_NO_MEMORY;
    end = 0;
    for (size_t j = 0; j < found->count; j++) {
        end += trace(joins[j].prefix, NULL, 0);
        trace(joins[j].prefix, result->vertices + MAX(0, end - 1), -1);
        end += trace(joins[j].suffix, result->vertices + end, 1);
        result->costs[j] = joins[j].cost;
        result->starts[++result->count] = end;
    }
    return RCSP_DONE;
}

static rcsp_status find_paths(Search *search, rcsp_result *result) {
    const rcsp_options *options = search->context.options;
    bool both = options->bidirectional && !options->early_stop;
    rcsp_status labeled = both ? search_meet(search) : search_forward(search, options->early_stop);
    if (labeled > RCSP_CUT_SHORT || search->labelings[FORWARD].abandoned ||
        search->labelings[BACKWARD].abandoned)
        return labeled;
    Vector joins = {0};
    rcsp_status status = join_all(search, &joins);
    if (status == RCSP_DONE)
        status = write_paths(&joins, result);
    return MAX(labeled, status);
}

rcsp_status rcsp_shortest(const Network *network, const rcsp_prices *prices,
                          const rcsp_options *options, rcsp_result *result) {
    Search search;
    *result = (rcsp_result){0};
    rcsp_status status = search_open(&search, network, prices, options, CHEAPEST_PATHS);
    if (status == RCSP_DONE)
        status = find_paths(&search, result);
    search_close(&search, result);
    return status;
}

#include "cycles.h"

enum { HORIZON = RCSP_MAX_CYCLE - 1 };

/* A label's predecessors, nearest first; or a continuation's vertices, with NONE left free. */
typedef struct {
    int32_t at[HORIZON];
} Sequence;

static Sequence nothing(void) {
    Sequence sequence;
    for (int i = 0; i < HORIZON; i++)
        sequence.at[i] = NONE;
    return sequence;
}

static Sequence predecessors(const Network *network, const Label *label) {
    Sequence tail = nothing();
    for (int i = 0; i < network->cycle - 1 && label->parent && label->parent->parent; i++) {
        label = label->parent;
        tail.at[i] = label->vertex;
    }
    return tail;
}

static bool bars(const Sequence *tail, int length, int position, int32_t vertex) {
    for (int i = 0; i < length - position; i++)
        if (tail->at[i] == vertex)
            return true;
    return false;
}

bool closes_short_cycle(const Network *network, const Label *label, int32_t next) {
    Sequence tail = predecessors(network, label);
    return bars(&tail, network->cycle - 1, 0, next);
}

static bool bars_any(const Sequence *tail, int length, const Sequence *continuation) {
    for (int p = 0; p < length; p++)
        if (continuation->at[p] != NONE && bars(tail, length, p, continuation->at[p]))
            return true;
    return false;
}

bool joins_without_cycle(const Network *network, const Label *prefix, const Label *suffix) {
    int length = network->cycle - 1;
    Sequence tail = predecessors(network, prefix), after = predecessors(network, suffix);
    if (bars(&after, length, 0, prefix->vertex))
        return false;
    for (int p = length - 1; p > 0; p--)
        after.at[p] = after.at[p - 1];
    after.at[0] = suffix->vertex;
    return !bars_any(&tail, length, &after);
}

/* Fills free places of the continuation until all the rivals bar it and `own` does not. */
static bool find_escape(const Sequence *own, const Sequence *rivals, size_t count, int length,
                        Sequence *continuation) {
    while (count && bars_any(&rivals[count - 1], length, continuation))
        count--;
    if (!count)
        return true;
    for (int p = 0; p < length; p++) {
        if (continuation->at[p] != NONE)
            continue;
        for (int i = 0; i < length - p; i++) {
            int32_t vertex = rivals[count - 1].at[i];
            if (vertex == NONE || bars(own, length, p, vertex) ||
                bars(continuation, length, 0, vertex))
                continue;
            continuation->at[p] = vertex;
            if (find_escape(own, rivals, count - 1, length, continuation))
                return true;
            continuation->at[p] = NONE;
        }
    }
    return false;
}

bool dominated_together(Share *share, const Label *candidate, const Buckets *buckets) {
    const Network *network = share->context->network;
    int length = network->cycle - 1;
    Sequence own = predecessors(network, candidate), escape = nothing();
    share->tails.count = 0;
    while (share->context->scan(buckets, &share->query)) {
        Sequence *rival = vector_push(&share->arena, &share->tails, sizeof *rival);
        if (!rival)
            return false;
        *rival = predecessors(network, share->query.label);
        if (bars_any(rival, length, &escape))
            continue;
        escape = nothing();
        if (!find_escape(&own, (Sequence *)share->tails.data, share->tails.count, length, &escape))
            return true;
    }
    return false;
}

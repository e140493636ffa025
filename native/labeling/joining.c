#include "joining.h"

#include "extension.h"
#include "remainders.h"

bool query_concatenations(Share *share, const Label *label, const Arc *arc, const Labeling *other,
                          int64_t below, int64_t *cost) {
    const Labeling *labeling = share->labeling;
    const Context *context = share->context;
    const Network *network = context->network;
    Query *query = &share->query;
    Label *crossed = share->crossed;
    int32_t time = arrival(labeling->direction, arc, label->time);
    *cost = cost_after(labeling, label, arc, time);
    query->cost = below - 1 - *cost;
    query->time = network->top - time;
    query->load = network->capacity - load_after(labeling->direction, arc, label->load);
    share->ticks += ARC_TICKS;
    if (cheapest_by(other, arc->to, query->time) > query->cost || forbids(label, arc) ||
        label->load > arc->heaviest)
        return false;
    if (labeling->carried) {
        crossed->time = time;
        int64_t charged = carry_state(labeling, label, arc, crossed);
        if (charged == BROKEN)
            return false;
        time = crossed->time;
        query->time = network->top - time;
        *cost += charged;
        query->cost -= charged;
        query_joining_states(&query->states, labeling->side, state_of(context, crossed));
    }
    int32_t deadline = context->resources.width;
    if (deadline < context->state_width)
        query->states.most[deadline] =
            network->top -
            (labeling->side == FORWARD ? time : state_of(context, crossed)[deadline]);
    const Buckets *buckets = &other->buckets_at[arc->to];
    carry_memory(context, label, arc, crossed->bits);
    split_words(crossed->bits, buckets->layout->neighbour_words, query->mask);
    mask_pairs(buckets->layout, open_pairs(context, label), NULL, query->mask);
    Crossing crossing = crossing_of(labeling->layouts, label->vertex, arc, other->layouts);
    cross_and_mark(&crossing, remainders_of(context, label), query->mask);
    query_rewind(query, buckets);
    query->work += CANDIDATE_WORK + crossing.from->label_words;
    return true;
}

bool can_complete(Share *share, const Label *label, const Arc *arc, const Labeling *other) {
    int64_t cost;
    return query_concatenations(share, label, arc, other, share->context->options->below, &cost) &&
           share->context->scan(&other->buckets_at[arc->to], &share->query);
}

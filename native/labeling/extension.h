/* Taking an arc: what a label carries over it, and the candidates that come of it. */
#ifndef EXTENSION_H
#define EXTENSION_H

#include "lateness.h"

/* Takes its labels over the arcs into the share's vertices. */
void extend_batch(Share *share, const Batch *batch);

INLINE void remember(uint64_t *memory, int32_t slot) {
    memory[MAX(slot, 0) / 64] |= (uint64_t)(slot != NONE) << (slot & 63);
}

/* The ng-memory that a label carries over an arc. */
INLINE void carry_memory(const Context *context, const Label *label, const Arc *arc,
                         uint64_t *memory) {
    const Network *network = context->network;
    const int32_t *neighbours = network->neighbours + network->neighbour_starts[label->vertex];
    const int16_t *slot = network->slot + arc->to * network->vertices;
    if (context->ng_words == 1) { /* the usual case, in which the memory stays in a register */
        uint64_t kept = (uint64_t)(arc->from_slot != NONE) << (arc->from_slot & 63);
        for (uint64_t bits = label->bits[0]; bits; bits &= bits - 1) {
            int32_t place = slot[neighbours[lowest_bit(bits)]];
            kept |= (uint64_t)(place != NONE) << (place & 63);
        }
        memory[0] = kept;
        return;
    }
    for (int32_t w = 0; w < context->ng_words; w++)
        memory[w] = 0;
    remember(memory, arc->from_slot);
    for (int32_t w = 0; w < context->ng_words; w++)
        for (uint64_t bits = label->bits[w]; bits; bits &= bits - 1)
            remember(memory, slot[neighbours[64 * w + lowest_bit(bits)]]);
}

/* The state that a label carries over an arc, and the start time, which `next` has as the graph
 * alone would have it. Returns what the resources add to the cost, or BROKEN. */
INLINE int64_t carry_state(const Labeling *labeling, const Label *label, const Arc *arc,
                           Label *next) {
    const Context *context = labeling->context;
    int64_t cost = resources_extend(&context->resources, labeling->side, arc->number,
                                    state_of(context, label), state_of(context, next));
    if (cost != BROKEN && context->resources.timed) {
        const Network *network = context->network;
        cost -= lateness_cost(network, labeling->lateness, arc->to, next->time);
        next->time = delayed_arrival(network, &context->resources, labeling->side, arc, label->time,
                                     state_of(context, next), &cost);
        if (next->time == NONE)
            return BROKEN;
        cost += lateness_cost(network, labeling->lateness, arc->to, next->time);
    }
    if (cost != BROKEN && labeling->carried > context->resources.width)
        cost += carry_deadline(labeling, label, arc, next);
    return cost;
}

/* The open pairs after a visit that they allow. False if they cannot all be closed any more. */
INLINE bool carry_pairs(const Labeling *labeling, const Label *label, int32_t vertex, int32_t time,
                        uint32_t *open) {
    const Network *network = labeling->context->network;
    for (int32_t w = 0; w < network->pairs.words; w++)
        open[w] = open_pairs(labeling->context, label)[w];
    pairs_visit(network, vertex, open);
    return pairs_in_reach(network, labeling->side, vertex, time, open);
}

INLINE bool forbids(const Label *label, const Arc *arc) {
    uint32_t slot = (uint32_t)MAX(arc->to_slot, 0);
    return (arc->to_slot != NONE) & (label->bits[slot / 64] >> slot % 64);
}

/* The cost of a label after an arc that starts service at `time`, before cuts count the visit and
 * further resources charge for it. */
INLINE int64_t cost_after(const Labeling *labeling, const Label *label, const Arc *arc,
                          int32_t time) {
    return label->cost + arc->cost +
           lateness_cost(labeling->context->network, labeling->lateness, arc->to, time);
}

#endif

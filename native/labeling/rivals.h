/* Dominance by one likely rival, which spares a candidate the queue, the sort and the scan.
 *
 * Where several resources bind, the cheapest label is too heavy to dominate much, so the dominance
 * cache fails. But a label that has just dominated one candidate is likely to dominate the next
 * that is like it, and so is one that has just been settled. Each vertex keeps those by class of
 * load and of memory, and their open pairs shuffle the classes.
 */
#ifndef RIVALS_H
#define RIVALS_H

#include "labeling.h"

enum {
    LOAD_CLASS_BITS = 4,
    MEMORY_CLASS_BITS = 4,
    RIVAL_BITS = LOAD_CLASS_BITS + MEMORY_CLASS_BITS
};

/* The place for the candidate's rival, which starts as the first label of all. */
INLINE const Label **rival_of(const Labeling *labeling, const Label *candidate) {
    uint64_t load = (uint64_t)candidate->load * labeling->load_scale >> (32 - LOAD_CLASS_BITS);
    uint64_t memory = candidate->bits[0] * UINT64_C(0x9E3779B97F4A7C15) >> (64 - MEMORY_CLASS_BITS);
    uint32_t pairs = 0;
    for (int32_t w = 0; w < labeling->context->network->pairs.words; w++)
        pairs = (pairs + open_pairs(labeling->context, candidate)[w]) * 0x9E3779B9u;
    uint64_t class = (load << MEMORY_CLASS_BITS | memory) ^ pairs >> (32 - RIVAL_BITS);
    return labeling->rivals + ((size_t)candidate->vertex << RIVAL_BITS | class);
}

/* It is stricter than a scan: the rival may have no memory that the other lacks, nor a greater
 * remainder. */
INLINE bool loses_to(const Labeling *labeling, const Label *label, const Label *rival) {
    const Context *context = labeling->context;
    uint64_t worse = (context->network->cycle > 1) | (rival->vertex != label->vertex) |
                     (rival->time > label->time) | (rival->load > label->load);
    for (int32_t w = 0; w < context->ng_words; w++)
        worse |= rival->bits[w] & ~label->bits[w];
    uint64_t tolls = 0; /* these cannot overflow unless the rival is worse anyway */
    for (int32_t w = 0; w < context->network->pairs.words; w++) {
        uint32_t own = open_pairs(context, label)[w], differ = own ^ open_pairs(context, rival)[w];
        if (differ & ~(own & context->skipping.pairs[labeling->side][w]))
            return false;
        tolls += excess_of(&context->skipping, w, differ);
    }
    for (int32_t w = 0; w < labeling->carried; w++) {
        uint64_t excess =
            MAX(0, (int64_t)state_of(context, rival)[w] - state_of(context, label)[w]);
        worse |= context->tolls[w].rate ? 0 : excess;
        tolls += excess * context->tolls[w].rate;
    }
    int64_t cost = (int64_t)(rival->cost + tolls);
    if (worse | (cost > label->cost))
        return false;
    return penalties_beyond(&labeling->layouts->for_dominance[label->vertex],
                            remainders_of(context, rival),
                            remainders_of(context, label)) <= label->cost - cost;
}

#endif

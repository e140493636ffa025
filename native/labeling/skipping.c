#include "skipping.h"

/* Whether a label that can take `in` and then `out` does as well by the shortcut. */
static bool no_worse(const Arc *shortcut, const Arc *in, const Arc *out) {
    return shortcut->time <= in->time + out->time &&
           shortcut->floor <= MAX(in->floor + out->time, out->floor) &&
           shortcut->latest >= MIN(in->latest, out->latest - in->time) &&
           shortcut->load <= in->load + out->load &&
           shortcut->load_floor <= MAX(in->load_floor + out->load, out->load_floor) &&
           shortcut->heaviest >= MIN(in->heaviest, out->heaviest - in->load);
}

/* Finds the most that a shortcut costs beyond the way through the vertex that it leaves out. False
 * if some way has no shortcut. */
static bool costliest_shortcut(const Network *network, const int32_t *pair, const int64_t *costs,
                               int64_t *excess) {
    const Direction *forward = network->directions, *backward = forward + 1;
    int32_t vertex = pair[1];
    const Arc *last = forward->arcs + forward->first[vertex + 1];
    *excess = INT64_MIN;
    for (int32_t s = backward->first[vertex]; s < backward->first[vertex + 1]; s++) {
        int32_t tail = backward->arcs[s].to;
        const Arc *in = forward_arc(network, backward->arcs[s].number, 0);
        const Arc *out = forward->arcs + forward->first[vertex];
        for (; pairs_may_take(network, in) && out < last && in->floor <= out->latest; out++) {
            if (out->to == tail || out->to == pair[0] || in->load_floor > out->heaviest ||
                !pairs_may_take(network, out))
                continue;
            int32_t number = network->arc_at[tail * network->vertices + out->to];
            const Arc *shortcut = number == NONE ? NULL : forward_arc(network, number, 0);
            if (!shortcut || !no_worse(shortcut, in, out))
                return false;
            *excess = MAX(*excess, costs[number] - costs[in->number] - costs[out->number]);
        }
    }
    return true;
}

bool skipping_init(Skipping *skipping, Arena *arena, const Network *network, const int64_t *costs,
                   const int32_t *stop) {
    const Pairs *pairs = &network->pairs;
    if (!pairs->count)
        return true;
    *skipping = (Skipping){{arena_zeros(arena, pairs->words, sizeof(uint32_t)),
                            arena_zeros(arena, pairs->words, sizeof(uint32_t))},
                           arena_zeros(arena, pairs->count, sizeof(int64_t))};
    if (arena->failed || !costs || !pairs->may_skip)
        return !arena->failed;
    for (int32_t pair = 0; pair < pairs->count && !is_raised(stop); pair++) {
        int64_t excess, most = (INT64_C(1) << 60) / pairs->count; /* so that no sum overflows */
        if (costliest_shortcut(network, pairs->ends[pair], costs, &excess) && excess <= most) {
            skipping->pairs[FORWARD][pair / 32] |= 1u << pair % 32;
            skipping->excess[pair] = MAX(excess, -most);
        }
    }
    return true;
}

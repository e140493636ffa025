#include "layout.h"

#include <string.h>

/* The shift that brings the costliest elementary path, with every penalty, under 2^28. */
static int32_t coarse_shift(const Network *network, const rcsp_prices *prices) {
    const Direction *forward = &network->directions[FORWARD];
    double total = 0;
    for (int32_t v = 0; v < network->vertices; v++) {
        int64_t largest = 0;
        for (int32_t s = forward->first[v]; s < forward->first[v + 1]; s++) {
            int64_t cost = prices->arcs[forward->arcs[s].number];
            largest = MAX(largest, MAX(cost, -cost));
        }
        total += (double)largest;
    }
    for (int64_t c = 0; c < prices->cuts.members.count; c++)
        total += (double)prices->penalties[c];
    int32_t shift = 0;
    for (; total >= 1 << 28; total /= 2)
        shift++;
    return shift;
}

/* The fields that can be set at a vertex, on arriving from either side or on visiting it. */
static void live_fields(const Network *network, const Rank1 *rank1, int32_t vertex,
                        uint64_t *live) {
    memset(live, 0, rank1->words * sizeof *live);
    for (int side = FORWARD; side <= BACKWARD && rank1->words; side++) {
        const Direction *direction = &network->directions[side];
        for (int32_t s = direction->first[vertex]; s < direction->first[vertex + 1]; s++)
            for (int32_t w = 0; w < rank1->words; w++)
                live[w] |= rank1->remembered[(size_t)direction->arcs[s].number * rank1->words + w];
    }
    for (int32_t m = rank1->first[vertex]; m < rank1->first[vertex + 1]; m++)
        live[rank1->members[m].word] |= ((UINT64_C(1) << (rank1->members[m].denominator - 1)) - 1)
                                        << rank1->members[m].shift;
}

/* Packs the live fields, none across two words. Returns the number of words. */
static int32_t place_fields(Layout *layout, const rcsp_prices *prices, const Rank1 *rank1,
                            const uint64_t *live, int64_t *penalties) {
    int32_t bit = 0;
    for (int64_t c = 0; c < prices->cuts.members.count; c++) {
        int32_t first = rank1->first_bit[c], width = prices->cuts.denominators[c] - 1;
        if (!(live[first / 64] >> first % 64 & 1))
            continue;
        while (bit % 32 + width > 32)
            penalties[bit++] = 0;
        for (int32_t b = 0; b < width; b++) {
            layout->place[first + b] = bit;
            penalties[bit++] = prices->penalties[c];
        }
    }
    while (bit % 32)
        penalties[bit++] = 0;
    return bit / 32;
}

static void tabulate_sums(Layout *layout) {
    for (int32_t nibble = 0; nibble < (layout->words - layout->ng_words) * NIBBLES; nibble++) {
        int32_t *sums = layout->sums + nibble * NIBBLE_VALUES;
        sums[0] = 0;
        for (int32_t bit = 0; bit < 4; bit++) {
            int32_t penalty =
                (int32_t)(layout->penalties[4 * nibble + bit] >> layout->coarse_shift);
            for (int32_t lower = 0; lower < 1 << bit; lower++)
                sums[(1 << bit) + lower] = sums[lower] + penalty;
        }
    }
}

bool layouts_init(Layouts *layouts, Arena *arena, const Network *network, const rcsp_prices *prices,
                  const Rank1 *rank1) {
    size_t bits = (size_t)rank1->words * 64;
    *layouts = (Layouts){.at = arena_raw(arena, network->vertices, sizeof(Layout)),
                         .remainders = arena_raw(arena, bits, sizeof(Remainder))};
    int32_t *places = arena_raw(arena, network->vertices, bits * sizeof(int32_t));
    uint64_t *live = arena_raw(arena, network->vertices, rank1->words * sizeof *live);
    int64_t *penalties = arena_raw(arena, 2 * bits, sizeof *penalties);
    if (arena->failed)
        return false;
    for (int64_t c = 0; c < prices->cuts.members.count; c++)
        for (int32_t d = prices->cuts.denominators[c], r = 1; r < d; r++)
            layouts->remainders[rank1->first_bit[c] + r - 1] =
                (Remainder){(uint8_t)(r - 1), (uint16_t)((1 << r) - 1),
                            (uint16_t)(((1 << r) - 1) << (d - 1 - r))};
    int32_t shift = coarse_shift(network, prices);
    for (int32_t v = 0; v < network->vertices; v++) {
        Layout *layout = &layouts->at[v];
        int32_t neighbour_words = MAX(1, (neighbour_count(network, v) + 31) / 32);
        *layout = (Layout){.neighbour_words = neighbour_words,
                           .ng_words = neighbour_words + 2 * network->pairs.words,
                           .coarse_shift = shift,
                           .live = live + v * rank1->words,
                           .place = places + v * bits};
        live_fields(network, rank1, v, layout->live);
        size_t words = place_fields(layout, prices, rank1, layout->live, penalties);
        layout->words = layout->ng_words + (int32_t)words;
        layouts->most_words = MAX(layouts->most_words, layout->words);
        if (!words)
            continue;
        layout->penalties = arena_copy(arena, penalties, words * 32, sizeof *penalties);
        layout->sums = arena_raw(arena, words * NIBBLES * NIBBLE_VALUES, sizeof(int32_t));
        if (arena->failed)
            return false;
        tabulate_sums(layout);
    }
    return true;
}

bool layouts_discount(Layouts *layouts, Arena *arena, int32_t vertices, int32_t percent) {
    layouts->for_dominance =
        percent ? arena_copy(arena, layouts->at, vertices, sizeof(Layout)) : layouts->at;
    for (int32_t v = 0; percent && v < vertices && !arena->failed; v++) {
        Layout *layout = &layouts->for_dominance[v];
        size_t words = layout->words - layout->ng_words;
        if (!words)
            continue;
        layout->penalties = arena_copy(arena, layout->penalties, words * 32, sizeof(int64_t));
        layout->sums = arena_raw(arena, words * NIBBLES * NIBBLE_VALUES, sizeof(int32_t));
        if (arena->failed)
            return false;
        for (size_t bit = 0; bit < words * 32; bit++)
            layout->penalties[bit] -= layout->penalties[bit] * percent / 100;
        tabulate_sums(layout);
    }
    return !arena->failed;
}

#include "rank1.h"

#include <stdlib.h>

static bool weights_valid(const Network *network, const rcsp_cuts *cuts) {
    int64_t n = network->vertices;
    if (cuts->members.count != cuts->memory.count || !lists_valid(&cuts->members, 1, n - 2) ||
        !lists_valid(&cuts->memory, 0, n * n - 1))
        return false;
    for (int64_t c = 0; c < cuts->members.count; c++) {
        if (cuts->denominators[c] < 2 || cuts->denominators[c] > RCSP_MAX_DENOMINATOR)
            return false;
        for (int64_t m = cuts->members.starts[c]; m < cuts->members.starts[c + 1]; m++)
            if (cuts->weights[m] < 1 || cuts->weights[m] >= cuts->denominators[c])
                return false;
    }
    return true;
}

rcsp_status cuts_check(const Network *network, const rcsp_cuts *cuts) {
    if (!weights_valid(network, cuts))
        return RCSP_INVALID;
    int64_t *last_cut = calloc(network->vertices, sizeof *last_cut); /* counted from 1 */
    if (!last_cut)
        return RCSP_NO_MEMORY;
    bool repeats = false;
    for (int64_t c = 1; c <= cuts->members.count; c++)
        for (int64_t m = cuts->members.starts[c - 1]; m < cuts->members.starts[c]; m++) {
            repeats |= last_cut[cuts->members.items[m]] == c;
            last_cut[cuts->members.items[m]] = c;
        }
    free(last_cut);
    return repeats ? RCSP_INVALID : RCSP_DONE;
}

/* Gives each cut its field, none across two words. Returns the number of words. */
static int32_t place_fields(const rcsp_cuts *cuts, int32_t *first_bit) {
    int32_t bit = 0;
    for (int64_t c = 0; c < cuts->members.count; c++) {
        int32_t width = cuts->denominators[c] - 1;
        if (bit % 64 + width > 64)
            bit += 64 - bit % 64;
        first_bit[c] = bit;
        bit += width;
    }
    return (bit + 63) / 64;
}

static void index_members(Rank1 *rank1, int32_t vertices, const rcsp_cuts *cuts,
                          const int64_t *penalties) {
    const rcsp_lists *members = &cuts->members;
    for (int64_t m = 0; m < members->starts[members->count]; m++)
        rank1->first[members->items[m]]++;
    for (int32_t v = 0; v < vertices; v++)
        rank1->first[v + 1] += rank1->first[v];
    for (int32_t c = 0; c < members->count; c++)
        for (int64_t m = members->starts[c]; m < members->starts[c + 1]; m++)
            rank1->members[--rank1->first[members->items[m]]] = (Member){
                .penalty = penalties ? penalties[c] : 0,
                .cut = c,
                .word = rank1->first_bit[c] / 64,
                .shift = rank1->first_bit[c] % 64,
                .weight = (uint8_t)cuts->weights[m],
                .denominator = (uint8_t)cuts->denominators[c],
            };
}

rcsp_status rank1_init(Rank1 *rank1, Arena *arena, const Network *network, const rcsp_cuts *cuts,
                       const int64_t *penalties) {
    rcsp_status status = cuts_check(network, cuts);
    if (status != RCSP_DONE)
        return status;
    int64_t count = cuts->members.count;
    rank1->first_bit = arena_raw(arena, count, sizeof(int32_t));
    if (arena->failed)
        return RCSP_NO_MEMORY;
    rank1->words = place_fields(cuts, rank1->first_bit);
    rank1->first = arena_zeros(arena, network->vertices + 1, sizeof(int32_t));
    rank1->members = arena_raw(arena, cuts->members.starts[count], sizeof(Member));
    if (arena->failed)
        return RCSP_NO_MEMORY;
    index_members(rank1, network->vertices, cuts, penalties);
    return RCSP_DONE;
}

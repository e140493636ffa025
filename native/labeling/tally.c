#include "tally.h"

static void mark_memories(Tally *tally, const Network *network, const rcsp_lists *memory) {
    size_t words = tally->words;
    uint64_t *everywhere = tally->alive; /* as scratch */
    for (int64_t c = 0; c < memory->count; c++) {
        uint64_t bit = UINT64_C(1) << c % 64;
        if (memory->starts[c] == memory->starts[c + 1])
            everywhere[c / 64] |= bit;
        for (int64_t m = memory->starts[c]; m < memory->starts[c + 1]; m++)
            for (int32_t a = network->arc_at[memory->items[m]]; a != NONE; a = network->parallel[a])
                tally->remembered[a * words + c / 64] |= bit;
    }
    for (size_t w = 0; w < words; w++)
        for (int32_t a = 0; everywhere[w] && a < network->arcs; a++)
            tally->remembered[a * words + w] |= everywhere[w];
}

rcsp_status tally_init(Tally *tally, Arena *arena, const Network *network, const rcsp_cuts *cuts,
                       const int64_t *penalties) {
    rcsp_status status = rank1_init(&tally->rank1, arena, network, cuts, penalties);
    if (status != RCSP_DONE)
        return status;
    const rcsp_lists *members = &cuts->members;
    size_t words = tally->words = (members->count + 63) / 64;
    tally->remembered = arena_zeros(arena, network->arcs, words * sizeof(uint64_t));
    tally->visited = arena_zeros(arena, network->vertices, words * sizeof(uint64_t));
    tally->alive = arena_zeros(arena, words, sizeof(uint64_t));
    tally->remainders = arena_zeros(arena, members->count, 1);
    if (arena->failed)
        return RCSP_NO_MEMORY;
    for (int64_t c = 0; c < members->count; c++)
        for (int64_t m = members->starts[c]; m < members->starts[c + 1]; m++)
            tally->visited[members->items[m] * words + c / 64] |= UINT64_C(1) << c % 64;
    mark_memories(tally, network, &cuts->memory);
    return RCSP_DONE;
}

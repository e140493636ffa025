#include "shelf.h"

#include <string.h>

Shelf shelf_new(const Layout *layout) {
    return (Shelf){.layout = layout,
                   .block_size = sizeof(Block) + layout->words * sizeof(uint32_t[LANES])};
}

static bool open_block(Shelf *shelf, Arena *arena, int32_t slice) {
    const Bucket *buckets = (Bucket *)shelf->buckets.data;
    size_t count = shelf->buckets.count;
    if (!count || buckets[count - 1].slice != slice) {
        Bucket next = {count ? buckets[count - 1].cheapest : INT64_MAX, shelf->count / LANES,
                       slice};
        Bucket *bucket = vector_push(arena, &shelf->buckets, sizeof *bucket);
        if (!bucket)
            return false;
        *bucket = next;
    }
    Block *block = vector_push(arena, &shelf->blocks, shelf->block_size);
    int64_t *cheapest = vector_push(arena, &shelf->cheapest, sizeof *cheapest);
    if (!block || !cheapest)
        return false;
    memset(block, 0, shelf->block_size);
    for (int lane = 0; lane < LANES; lane++)
        block->time[lane] = INT32_MAX; /* so that an empty lane matches no probe */
    *cheapest = INT64_MAX;
    return true;
}

bool shelf_add(Shelf *shelf, Arena *arena, int32_t slice, int32_t label, int64_t cost, int32_t time,
               int32_t load, const uint32_t *words) {
    int32_t index = shelf->count / LANES, lane = shelf->count % LANES;
    if (lane == 0 && !open_block(shelf, arena, slice))
        return false;
    Block *block = (Block *)(shelf->blocks.data + index * shelf->block_size);
    block->cost[lane] = cost;
    block->label[lane] = label;
    block->coarse[lane] = coarse_cost(shelf->layout, cost);
    block->time[lane] = time;
    block->load[lane] = load;
    for (int32_t w = 0; w < shelf->layout->words; w++)
        block->words[w][lane] = words[w];
    int64_t *cheapest = (int64_t *)shelf->cheapest.data + index;
    Bucket *bucket = (Bucket *)shelf->buckets.data + shelf->buckets.count - 1;
    *cheapest = MIN(*cheapest, cost);
    bucket->cheapest = MIN(bucket->cheapest, cost);
    shelf->count++;
    return true;
}

#include "buckets.h"

#include <string.h>

/* A class splits once it has filled this many blocks. Sooner, too many would be left half empty. */
enum { BLOCKS_PER_CLASS = 3 };

/* A node of the tree that sorts labels into classes by their ng-memories and open pairs. */
typedef struct {
    uint32_t bit;         /* that tells its two children apart, or 0 for a class */
    int32_t word;         /* that has the bit */
    int32_t child;        /* the first of them */
    int32_t block, count; /* the last block of a class, and its labels in all */
} Class;

Toll toll_of(int64_t rate, int32_t width, int32_t coarse_shift) {
    int32_t most = (1 << 28) / width, coarse = (int32_t)MIN(rate >> coarse_shift, most);
    return (Toll){rate, coarse, most / MAX(1, coarse)};
}

Buckets buckets_new(const Layout *layout, int32_t state_width) {
    int32_t words = layout->words + state_width;
    return (Buckets){.layout = layout,
                     .words = words,
                     .cheapest = INT64_MAX,
                     .block_size = sizeof(Block) + words * sizeof(uint32_t[LANES])};
}

static bool push_block(const Buckets *buckets, Arena *arena, Vector *blocks) {
    Block *block = vector_push(arena, blocks, buckets->block_size);
    if (!block)
        return false;
    memset(block, 0, buckets->block_size);
    for (int lane = 0; lane < LANES; lane++)
        block->time[lane] = INT32_MAX; /* so that an empty lane matches no query */
    return true;
}

/* Gives a class the bit that comes nearest to halving its last block. False if none divides it. */
static bool choose_bit(const Buckets *buckets, Class *class) {
    const Block *block = block_in(buckets, &buckets->blocks, class->block);
    for (int32_t w = 0, most = 0; w < buckets->layout->ng_words; w++) {
        uint32_t some = 0, all = UINT32_MAX;
        for (int lane = 0; lane < LANES; lane++) {
            some |= block->words[w][lane];
            all &= block->words[w][lane];
        }
        for (some ^= all; some; some &= some - 1) {
            uint32_t bit = some & -some;
            int count = 0;
            for (int lane = 0; lane < LANES; lane++)
                count += (block->words[w][lane] & bit) != 0;
            if (count * (LANES - count) > most) {
                most = count * (LANES - count);
                class->bit = bit;
                class->word = w;
            }
        }
    }
    return class->bit;
}

/* The class of a label's words, with a free lane in its last block. NULL if the arena has failed.
 */
static Class *class_of(Buckets *buckets, Arena *arena, const uint32_t *words) {
    Class *fresh = vector_room(arena, &buckets->classes, 2, sizeof *fresh);
    if (!fresh)
        return NULL;
    Class *root = (Class *)buckets->classes.data, *class = root;
    if (!buckets->classes.count)
        root[buckets->classes.count++] = (Class){0};
    while (class->bit)
        class = root + class->child + ((words[class->word] & class->bit) != 0);
    if (class->count % LANES)
        return class;
    if (class->count >= BLOCKS_PER_CLASS * LANES && choose_bit(buckets, class)) {
        class->child = (int32_t)(fresh - root);
        fresh[0] = fresh[1] = (Class){0};
        buckets->classes.count += 2;
        class = fresh + ((words[class->word] & class->bit) != 0);
    }
    class->block = (int32_t)buckets->blocks.count;
    if (class->block % LANES == 0 && !push_block(buckets, arena, &buckets->ideals))
        return NULL;
    return push_block(buckets, arena, &buckets->blocks) ? class : NULL;
}

bool buckets_add(Buckets *buckets, Arena *arena, const Label *label, int64_t cost, int32_t time,
                 int32_t load, const uint32_t *words) {
    Class *class = class_of(buckets, arena, words);
    if (!class)
        return false;
    Block *block = block_in(buckets, &buckets->blocks, class->block);
    Block *ideal = block_in(buckets, &buckets->ideals, class->block / LANES);
    int lane = class->count++ % LANES, own = class->block % LANES;
    int32_t coarse = coarse_cost(buckets->layout->coarse_shift, cost);
    block->cost[lane] = cost;
    block->label[lane] = label;
    block->coarse[lane] = coarse;
    block->time[lane] = time;
    block->load[lane] = load;
    ideal->coarse[own] = lane ? MIN(ideal->coarse[own], coarse) : coarse;
    ideal->time[own] = MIN(ideal->time[own], time);
    ideal->load[own] = lane ? MIN(ideal->load[own], load) : load;
    for (int32_t w = 0; w < buckets->words; w++) {
        uint32_t word = block->words[w][lane] = words[w],
                 least = lane ? ideal->words[w][own] : word;
        ideal->words[w][own] = w < buckets->layout->words
                                   ? least & word
                                   : (uint32_t)MIN((int32_t)least, (int32_t)word);
    }
    buckets->cheapest = MIN(buckets->cheapest, cost);
    buckets->count++;
    return true;
}

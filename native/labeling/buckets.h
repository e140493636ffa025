/* The settled labels of one vertex, laid out for one question asked in vector registers:
 *
 *     which label has time <= T, load <= Q, no ng bit in a mask, and
 *     cost + the penalties of its cut bits in that mask <= C?
 *
 * Dominance, concatenation and completion checks all ask it, each with a query of its own. Labels
 * stand in blocks of 16, and the blocks in buckets of rising time, each bucket by rising cost. The
 * vector kernels work on coarse costs and let too many through, never too few; the verdict is
 * exact.
 *
 * With further resources, a label's state follows its other words. Each of those has a limit in the
 * query too, and the verdict adds a surcharge to the cost.
 */
#ifndef BUCKETS_H
#define BUCKETS_H

#include "layout.h"

enum { LANES = 16 };

typedef struct {
    int64_t cost[LANES];
    int32_t label[LANES], coarse[LANES], time[LANES], load[LANES];
    uint32_t words[][LANES];
} Block;

/* A bucket's first labels may fill the last block of the bucket before, and then belong to it. */
typedef struct {
    int64_t cheapest; /* in this bucket and all earlier ones */
    int32_t first_block, bucket_index;
} Bucket;

typedef struct {
    const Layout *layout;
    size_t block_size;
    int32_t count, words; /* the layout's words, and those of the state */
    Vector blocks, cheapest /* int64_t, by block */, list;
} Buckets;

typedef struct {
    int64_t cost; /* may be lowered between two calls of a scan */
    int32_t time, load;
    uint32_t *mask;
    const Layout *layout; /* with the penalties that apply */
    /* The scan's place. */
    int32_t bucket, block, end;
    uint32_t lanes;
    /* What it found, and the work of every scan so far. */
    int32_t label;
    int64_t total, work;
    StateQuery states;
} Query;

/* Finds the query's next match. False when there is none. */
typedef bool Scan(const Buckets *buckets, Query *query);
Scan *scan_with(rcsp_kernel kernel, bool extended);

Buckets buckets_new(const Layout *layout, int32_t state_width);
bool buckets_add(Buckets *buckets, Arena *arena, int32_t bucket_index, int32_t label, int64_t cost,
                 int32_t time, int32_t load, const uint32_t *words);

/* Starts a scan of the labels up to an interval. */
INLINE void query_rewind(Query *query, const Buckets *buckets, int32_t bucket_index) {
    const Bucket *list = (const Bucket *)buckets->list.data;
    int32_t low = 0, high = (int32_t)buckets->list.count;
    if (high && list[high - 1].bucket_index > bucket_index)
        while (low < high) {
            int32_t middle = (low + high) / 2;
            bool early = list[middle].bucket_index <= bucket_index;
            low = early ? middle + 1 : low;
            high = early ? high : middle;
        }
    query->layout = buckets->layout;
    query->bucket = high;
    query->block = query->end = 0;
    query->lanes = 0;
}

#endif

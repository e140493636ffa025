/* The settled labels of one vertex, laid out for one question asked in vector registers:
 *
 *     which label has time <= T, load <= Q, no ng bit in a mask, and
 *     cost + the penalties of its cut bits in that mask <= C?
 *
 * Dominance, joining and completion checks all ask it, each with a probe of its own. Labels stand
 * in blocks of 16, and the blocks in buckets of rising time, each bucket by rising cost. The vector
 * kernels work on coarse costs and let too many through, never too few; the verdict is exact.
 */
#ifndef SHELF_H
#define SHELF_H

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
    int32_t first_block, slice;
} Bucket;

typedef struct {
    const Layout *layout;
    size_t block_size;
    int32_t count;
    Vector blocks, cheapest /* int64_t, by block */, buckets;
} Shelf;

typedef struct {
    int64_t cost; /* may be lowered between two calls of a scan */
    int32_t time, load;
    uint32_t *mask;
    /* The scan's place. */
    int32_t bucket, block, end;
    uint32_t lanes;
    /* What it found, and the work of every scan so far. */
    int32_t label;
    int64_t total, work;
} Probe;

/* Finds the probe's next match. False when there is none. */
typedef bool Scan(const Shelf *shelf, Probe *probe);
Scan *scan_with(rcsp_kernel kernel);

Shelf shelf_new(const Layout *layout);
bool shelf_add(Shelf *shelf, Arena *arena, int32_t slice, int32_t label, int64_t cost, int32_t time,
               int32_t load, const uint32_t *words);

/* Starts a scan of the labels up to a slice. */
INLINE void probe_rewind(Probe *probe, const Shelf *shelf, int32_t slice) {
    const Bucket *buckets = (const Bucket *)shelf->buckets.data;
    int32_t low = 0, high = (int32_t)shelf->buckets.count;
    if (high && buckets[high - 1].slice > slice)
        while (low < high) {
            int32_t middle = (low + high) / 2;
            bool early = buckets[middle].slice <= slice;
            low = early ? middle + 1 : low;
            high = early ? high : middle;
        }
    probe->bucket = high;
    probe->block = probe->end = 0;
    probe->lanes = 0;
}

#endif

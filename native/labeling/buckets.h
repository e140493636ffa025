/* The settled labels of one vertex, laid out for one question asked in vector registers:
 *
 *     which label has time <= T, load <= Q, no ng bit in a mask, and
 *     cost + the penalties of its cut bits in that mask <= C?
 *
 * Dominance, concatenation and completion checks all ask it, each with a query of its own. Labels
 * stand in blocks of 16. The vector kernels work on coarse costs and let too many through, never
 * too few; the verdict is exact.
 *
 * Each block has an ideal: a label that is as good in every respect as the best of its own. The
 * ideals stand in blocks too, so one test rules out up to 256 labels. That works as far as a
 * block's labels are alike. They come by rising time and then cost, and are dealt into classes of
 * like ng-memory, each of which fills its own blocks. A class splits as it grows.
 *
 * With further resources, a label's state follows its other words, and each word of it has a limit
 * in the query too.
 */
#ifndef BUCKETS_H
#define BUCKETS_H

#include "layout.h"

enum { LANES = 16 };

typedef struct Label Label;

typedef struct {
    const Label *label[LANES];
    int64_t cost[LANES];
    int32_t coarse[LANES], time[LANES], load[LANES];
    uint32_t words[][LANES];
} Block;

typedef struct {
    _Alignas(64) const Layout *layout; /* the next vertex may belong to another thread */
    size_t block_size;
    int32_t count, words; /* the layout's words, and those of the state */
    int64_t cheapest;
    Vector blocks, ideals, classes;
} Buckets;

/* What a match pays for each unit by which a word of its state passes the query's limit. */
typedef struct {
    int64_t rate;   /* 0 if the limit is hard */
    int32_t coarse; /* the rate, rounded down */
    int32_t units;  /* the most that a vector lane counts, so that it cannot overflow */
} Toll;

typedef struct {
    int64_t cost; /* may be lowered between two calls of a scan */
    int32_t time, load;
    uint32_t *mask;
    const Layout *layout; /* with the penalties that apply */
    /* The scan's place. */
    int32_t ideals, block;
    uint32_t blocks, lanes; /* those still to be tried, as bits */
    /* What it found, and the work of every scan so far. */
    const Label *label;
    int64_t total, work;
    StateQuery states;
    const Toll *tolls; /* by word of the state */
} Query;

/* Finds the query's next match. False when there is none. */
typedef bool Scan(const Buckets *buckets, Query *query);
Scan *scan_with(rcsp_kernel kernel, bool extended);

/* For one of `width` words. */
Toll toll_of(int64_t rate, int32_t width, int32_t coarse_shift);

Buckets buckets_new(const Layout *layout, int32_t state_width);
bool buckets_add(Buckets *buckets, Arena *arena, const Label *label, int64_t cost, int32_t time,
                 int32_t load, const uint32_t *words);

INLINE Block *block_in(const Buckets *buckets, const Vector *blocks, int32_t index) {
    return (Block *)(blocks->data + index * buckets->block_size);
}

/* Starts a scan, once the query has its cost. */
INLINE void query_rewind(Query *query, const Buckets *buckets) {
    query->layout = buckets->layout;
    query->ideals = buckets->cheapest <= query->cost ? (int32_t)buckets->ideals.count : 0;
    query->blocks = query->lanes = 0;
}

#endif

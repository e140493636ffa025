#include "common/sort.h"

#include <string.h>

enum { SHORT_RUN = 24, MOST_BINS = 1024 };

static void insertion_sort(uint64_t *keys, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t j = i;
        for (; j > 0 && keys[j - 1] > key; j--)
            keys[j] = keys[j - 1];
        keys[j] = key;
    }
}

/* Deals the keys into bins of equal width, about one for each key, until all bins are short. */
static void deal(uint64_t *keys, uint64_t *scratch, size_t count) {
    uint64_t least = UINT64_MAX, most = 0;
    for (size_t i = 0; i < count; i++) {
        least = MIN(least, keys[i]);
        most = MAX(most, keys[i]);
    }
    if (least == most)
        return;
    int wanted = 1 + highest_bit(MIN(count, MOST_BINS - 1));
    int shift = MAX(0, 1 + highest_bit(most - least) - wanted);
    size_t bins = ((most - least) >> shift) + 1;
    uint32_t starts[MOST_BINS + 1];
    memset(starts, 0, (bins + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++)
        starts[(keys[i] - least) >> shift]++;
    for (size_t b = 0; b < bins; b++)
        starts[b + 1] += starts[b];
    for (size_t i = 0; i < count; i++)
        scratch[--starts[(keys[i] - least) >> shift]] = keys[i];
    memcpy(keys, scratch, count * sizeof *keys);
    for (size_t b = 0; b < bins; b++)
        if (starts[b + 1] - starts[b] > SHORT_RUN)
            deal(keys + starts[b], scratch, starts[b + 1] - starts[b]);
}

void sort_keys(uint64_t *keys, uint64_t *scratch, size_t count) {
    if (count > SHORT_RUN)
        deal(keys, scratch, count);
    insertion_sort(keys, count);
}

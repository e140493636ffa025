/* A further resource as a caller describes it, to labeling and to ruin and recreate alike.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef SPEC_H
#define SPEC_H

#include <stdint.h>

enum {
    RESOURCE_MAX_AMOUNT = 536870912, /* limits and the numbers of an arc lie in [0, 2^29] */
    RESOURCE_MAX_WORDS = 64,         /* of all further resources together */
    RESOURCE_MAX_WAYS = 32767
};

/* A caller's functions. They return 1 for yes, 0 for no, and -1 if they failed. */
typedef int32_t (*resource_step)(int32_t *state, int32_t tail, int32_t head);
typedef int32_t (*resource_join)(const int32_t *forward, const int32_t *backward);
/* This one returns a charge, which is negative if it failed. */
typedef int64_t (*resource_cost)(const int32_t *state, int32_t tail, int32_t head);

/* The file of its kind says what the numbers mean. */
typedef struct {
    char kind[16];
    int32_t width, columns;
    int32_t limit;         /* for a kind that charges, no single charge exceeds it */
    const int32_t *starts; /* `width` words at the source, then as many at the sink */
    const int32_t *table;  /* a row of `columns` numbers for each listed arc */
    int32_t data_size;
    const int32_t *data; /* numbers that belong to no arc */
    int32_t ways;        /* to take an arc, at most; only one resource may have several */
    int64_t toll;        /* if not 0, the last word is soft, at so many units of charge a unit */
    /* Only for the kind "custom". `backward` and `join` may both be NULL, and so may `cost`. */
    resource_step forward, backward;
    resource_join join;
    resource_cost cost;
} resource_spec;

#endif

/* An arena owns every allocation of one object or one call, and holds their sum under a limit.
 *
 * A failed allocation returns NULL and sets `failed`, so a run of allocations needs one check.
 * An arena belongs to one thread at a time.
 */
#ifndef ARENA_H
#define ARENA_H

#include <stddef.h>

#include "common/platform.h"

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct Chunk Chunk;

typedef struct {
    Chunk *chunks;
    size_t used, limit;
    bool failed;
} Arena;

/* A growing array. Its user knows the size of an item. */
typedef struct {
    char *data;
    size_t count, capacity;
} Vector;

void *arena_raw(Arena *arena, size_t count, size_t size); /* aligned to a cache line */
void *arena_zeros(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *source, size_t count, size_t size);
void arena_release(Arena *arena, void *data);
void arena_free(Arena *arena);

bool vector_grow(Arena *arena, Vector *vector, size_t capacity, size_t size);

/* Room for `extra` more items. Returns the first of them without counting it, or NULL. */
INLINE void *vector_room(Arena *arena, Vector *vector, size_t extra, size_t size) {
    size_t needed = vector->count + extra;
    if ((needed > vector->capacity || !vector->data) && !vector_grow(arena, vector, needed, size))
        return NULL;
    return vector->data + vector->count * size;
}

INLINE void *vector_push(Arena *arena, Vector *vector, size_t size) {
    void *item = vector_room(arena, vector, 1, size);
    vector->count += item != NULL;
    return item;
}

#endif

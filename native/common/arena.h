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
    int64_t *spare; /* atomic: the bytes that a group of arenas may still take; may be NULL */
} Arena;

/* A growing array. Its user knows the size of an item. */
typedef struct {
    char *data;
    size_t count, capacity;
} Vector;

/* Room for items that never move. Its user adds to `used` what it has taken. */
typedef struct {
    char *data;
    size_t used, size;
} Slab;

/* An empty arena in the same group, for another thread. */
INLINE Arena arena_beside(const Arena *arena) {
    return (Arena){.limit = arena->limit, .spare = arena->spare};
}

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

/* That many bytes in one piece, or NULL. A full slab is left to its items, and a larger one begun.
 */
INLINE void *slab_room(Arena *arena, Slab *slab, size_t bytes) {
    enum { LEAST = 1 << 12, MOST = 1 << 24 };
    if (bytes > slab->size - slab->used) {
        size_t size = MAX(2 * bytes, MIN(2 * slab->size + LEAST, MOST));
        char *data = arena_raw(arena, size, 1);
        *slab = (Slab){data, 0, data ? size : 0};
    }
    return slab->data ? slab->data + slab->used : NULL;
}

#endif

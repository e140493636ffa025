#include "arena.h"

#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* Stands just before the aligned data, somewhere inside the block that malloc gave. */
struct Chunk {
    Chunk *next, *previous;
    void *block;
    size_t bytes;
};

void *arena_raw(Arena *arena, size_t count, size_t size) {
    size_t bytes;
    bool fits = !__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 2 &&
                bytes <= arena->limit - arena->used;
    char *block = fits ? malloc(bytes + sizeof(Chunk) + CACHE_LINE) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    char *data = block + sizeof(Chunk);
    data += -(uintptr_t)data % CACHE_LINE;
    Chunk *chunk = (Chunk *)data - 1;
    *chunk = (Chunk){.next = arena->chunks, .block = block, .bytes = bytes};
    if (chunk->next)
        chunk->next->previous = chunk;
    arena->chunks = chunk;
    arena->used += bytes;
    return data;
}

void *arena_zeros(Arena *arena, size_t count, size_t size) {
    void *data = arena_raw(arena, count, size);
    return data ? memset(data, 0, count * size) : NULL;
}

void *arena_copy(Arena *arena, const void *source, size_t count, size_t size) {
    void *data = arena_raw(arena, count, size);
    return data && count ? memcpy(data, source, count * size) : data;
}

void arena_release(Arena *arena, void *data) {
    if (!data)
        return;
    Chunk *chunk = (Chunk *)data - 1;
    *(chunk->previous ? &chunk->previous->next : &arena->chunks) = chunk->next;
    if (chunk->next)
        chunk->next->previous = chunk->previous;
    arena->used -= chunk->bytes;
    free(chunk->block);
}

void arena_free(Arena *arena) {
    while (arena->chunks)
        arena_release(arena, arena->chunks + 1);
}

bool vector_grow(Arena *arena, Vector *vector, size_t capacity, size_t size) {
    capacity = MAX(capacity, 2 * vector->capacity + 4);
    char *data = arena_raw(arena, capacity, size);
    if (!data)
        return false;
    if (vector->count)
        memcpy(data, vector->data, vector->count * size);
    arena_release(arena, vector->data);
    vector->data = data;
    vector->capacity = capacity;
    return true;
}

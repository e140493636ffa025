#include "common/arena.h"

#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* Stands just before the aligned data, somewhere inside the block that malloc gave. */
struct Chunk {
    Chunk *next, *previous;
    void *block;
    size_t bytes;
};

/* Takes bytes from the arena's group, or gives them back. False if it has too few. */
static bool draw(Arena *arena, int64_t bytes) {
    if (!arena->spare || atomic_add64(arena->spare, -bytes) >= bytes || bytes <= 0)
        return true;
    atomic_add64(arena->spare, bytes);
    return false;
}

static void unlink_chunk(Arena *arena, const Chunk *chunk) {
    *(chunk->previous ? &chunk->previous->next : &arena->chunks) = chunk->next;
    if (chunk->next)
        chunk->next->previous = chunk->previous;
    arena->used -= chunk->bytes;
}

/* Allocates in place of `old`, if that is not NULL, and keeps its first `kept` bytes. A large block
 * grows by remapping, which spares both the copy and the page faults. */
static void *reallocate(Arena *arena, void *old, size_t kept, size_t count, size_t size) {
    Chunk before = old ? ((Chunk *)old)[-1] : (Chunk){0};
    size_t bytes = count * size, offset = old ? (size_t)((char *)old - (char *)before.block) : 0;
    bool fits = count < SIZE_MAX / 2 / MAX(size, 1) &&
                bytes <= arena->limit - arena->used + before.bytes &&
                draw(arena, (int64_t)bytes - (int64_t)before.bytes);
    char *block = fits ? realloc(before.block, bytes + sizeof(Chunk) + CACHE_LINE) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    char *data = block + sizeof(Chunk);
    data += -(uintptr_t)data % CACHE_LINE;
    if (old)
        unlink_chunk(arena, &before);
    if (kept && data != block + offset)
        memmove(data, block + offset, kept);
    Chunk *chunk = (Chunk *)data - 1;
    *chunk = (Chunk){.next = arena->chunks, .block = block, .bytes = bytes};
    if (chunk->next)
        chunk->next->previous = chunk;
    arena->chunks = chunk;
    arena->used += bytes;
    return data;
}

void *arena_raw(Arena *arena, size_t count, size_t size) {
    return reallocate(arena, NULL, 0, count, size);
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
    unlink_chunk(arena, chunk);
    draw(arena, -(int64_t)chunk->bytes);
    free(chunk->block);
}

void arena_free(Arena *arena) {
    while (arena->chunks)
        arena_release(arena, arena->chunks + 1);
}

bool vector_grow(Arena *arena, Vector *vector, size_t capacity, size_t size) {
    capacity = MAX(capacity, 2 * vector->capacity + 4);
    char *data = reallocate(arena, vector->data, vector->count * size, capacity, size);
    if (!data)
        return false;
    vector->data = data;
    vector->capacity = capacity;
    return true;
}

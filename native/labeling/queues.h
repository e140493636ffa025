/* The candidates that wait for their interval, in one queue for each.
 *
 * The queues take pages from one pool and give them back. So nothing is copied as a queue grows,
 * and new candidates land in memory that has just been in use.
 */
#ifndef QUEUES_H
#define QUEUES_H

#include "network.h"

enum { PAGE = 64 }; /* candidates */

typedef struct Page Page;
struct Page {
    Page *next;
    uint64_t candidates[];
};

typedef struct {
    size_t count, room;
    Page *first, *last;
} Queue;

typedef struct {
    Slab slab;
    Page *spare;
} Pool;

/* A place in a queue. */
typedef struct {
    const Page *page;
    size_t index;
} Cursor;

/* Adds an empty page at the end of the queue. False if the arena has failed. */
bool queue_grow(Queue *queue, Pool *pool, Arena *arena, size_t size);

/* Empties the queue, and gives back its pages. They keep their candidates until a queue grows. */
void queue_release(Queue *queue, Pool *pool);

/* The place for one more candidate, which it does not count yet, or NULL. */
INLINE void *queue_room(Queue *queue, Pool *pool, Arena *arena, size_t size) {
    if (queue->count == queue->room && !queue_grow(queue, pool, arena, size))
        return NULL;
    return (char *)queue->last->candidates + queue->count % PAGE * size;
}

/* The candidate at the cursor, which then moves on. */
INLINE const void *cursor_take(Cursor *cursor, size_t size) {
    const char *candidate = (const char *)cursor->page->candidates + cursor->index % PAGE * size;
    if (++cursor->index % PAGE == 0)
        cursor->page = cursor->page->next;
    return candidate;
}

#endif

#include "queues.h"

bool queue_grow(Queue *queue, Pool *pool, Arena *arena, size_t size) {
    Page *page = pool->spare;
    size_t bytes = sizeof(Page) + PAGE * size;
    if (page)
        pool->spare = page->next;
    else if ((page = slab_room(arena, &pool->slab, bytes)))
        pool->slab.used += bytes;
    else
        return false;
    page->next = NULL;
    *(queue->room ? &queue->last->next : &queue->first) = page;
    queue->last = page;
    queue->room += PAGE;
    return true;
}

void queue_release(Queue *queue, Pool *pool) {
    if (queue->room) {
        queue->last->next = pool->spare;
        pool->spare = queue->first;
    }
    *queue = (Queue){0};
}

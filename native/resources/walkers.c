#include "resources/walkers.h"

static bool dominates(const Resources *resources, const Walker *one, const Walker *other) {
    if (one->cost > other->cost || one->time > other->time || one->load > other->load)
        return false;
    int64_t lead = lead_needed(resources, one->state, other->state);
    return lead != BROKEN && one->cost + lead <= other->cost;
}

void walkers_add(Vector *walkers, Arena *arena, size_t first, const Resources *resources,
                 const Walker *walker) {
    for (size_t i = first; i < walkers->count; i++)
        if (dominates(resources, walker_at(walkers, i), walker))
            return;
    for (size_t i = walkers->count; i-- > first;)
        if (dominates(resources, walker, walker_at(walkers, i)) && i < --walkers->count)
            walker_copy(resources, walker_at(walkers, walkers->count), walker_at(walkers, i));
    Walker *place = vector_push(arena, walkers, sizeof *place);
    if (place)
        walker_copy(resources, walker, place);
}

const Walker *cheapest_walker(const Vector *walkers, size_t first) {
    const Walker *best = NULL;
    for (size_t i = first; i < walkers->count; i++)
        if (!best || walker_at(walkers, i)->cost < best->cost)
            best = walker_at(walkers, i);
    return best;
}

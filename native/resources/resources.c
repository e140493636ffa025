#include "resources/resources.h"

#include <string.h>

#include "common/range.h"

/* A new kind is a file in this folder, and an entry here. */
extern const Kind LOAD, PICKUPS, CARRIED, DURATION, WAITING, BREAKS, RELEASES, TIMETABLE,
    DEPARTURES, TOGETHER, VISITING, PASSING, EXCLUDED, CUSTOM;
static const Kind *const KINDS[] = {&LOAD,     &PICKUPS,  &CARRIED,   &DURATION,   &WAITING,
                                    &BREAKS,   &RELEASES, &TIMETABLE, &DEPARTURES, &TOGETHER,
                                    &VISITING, &PASSING,  &EXCLUDED,  &CUSTOM};

enum { CHARGE_BITS = 54 }; /* no arc or join is charged more than 2^54 in all */

int64_t unchanged(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    (void)resource, (void)side, (void)row, (void)state;
    return 0;
}

/* NULL unless the resource is well formed. */
static const Kind *kind_of(const resource_spec *given, int32_t arcs) {
    const Kind *kind = NULL;
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++)
        if (!strncmp(given->kind, KINDS[k]->name, sizeof given->kind))
            kind = KINDS[k];
    int32_t most = RESOURCE_MAX_AMOUNT;
    bool valid = kind && within(&given->width, 1, 1, RESOURCE_MAX_WORDS) &&
                 (!kind->width || given->width == kind->width) && given->columns == kind->columns &&
                 kind->columns <= MOST_COLUMNS && within(&given->limit, 1, 0, most) &&
                 within(given->starts, 2 * given->width, -most, most) &&
                 within(given->table, (int64_t)arcs * given->columns, 0, most) &&
                 given->data_size >= 0 && within(given->data, given->data_size, 0, most) &&
                 within(&given->ways, 1, 1, kind->travel ? RESOURCE_MAX_WAYS : 1) &&
                 given->toll >= 0 && !given->backward == !given->join;
    return valid ? kind : NULL;
}

bool resources_init(Resources *all, Arena *arena, const resource_spec *specs, int32_t count,
                    int32_t arcs, int32_t *fault) {
    if (!within(&count, 1, 0, RESOURCE_MAX_WORDS))
        return false;
    *all = (Resources){0};
    int32_t ways = 1;
    all->at = all->end = arena_raw(arena, count, sizeof(Resource));
    for (int32_t r = 0; r < count && !arena->failed; r++) {
        resource_spec given = specs[r];
        const Kind *kind = kind_of(&given, arcs);
        if (!kind || !fault || all->width + given.width > RESOURCE_MAX_WORDS ||
            MIN(ways, given.ways) > 1)
            return false;
        given.starts = arena_copy(arena, given.starts, 2 * given.width, sizeof(int32_t));
        given.table = arena_copy(arena, given.table, arcs, given.columns * sizeof(int32_t));
        given.data = arena_copy(arena, given.data, given.data_size, sizeof(int32_t));
        *all->end++ = (Resource){kind, given, all->width, fault, 0};
        all->width += given.width;
        ways *= given.ways;
        all->timed |= kind->travel != NULL;
    }
    return !arena->failed;
}

bool rates_valid(const Resources *all, const int64_t *rates) {
    int64_t left = INT64_C(1) << CHARGE_BITS;
    for (int32_t r = 0; rates && all->at + r != all->end; r++) {
        const Resource *each = all->at + r;
        int64_t largest = MAX(1, MAX(each->given.limit, each->given.toll));
        bool charges = each->kind->role == CHARGES || each->given.cost || each->kind == &DEPARTURES;
        if (rates[r] < 0 || rates[r] > (charges ? left / largest : 0))
            return false;
        left -= rates[r] * largest;
    }
    return true;
}

bool resources_select(Resources *chosen, Arena *arena, const Resources *all, int32_t roles,
                      const int64_t *rates) {
    *chosen = (Resources){0};
    if (!all->width)
        return true;
    chosen->at = chosen->end = arena_raw(arena, all->end - all->at, sizeof(Resource));
    for (int32_t r = 0; chosen->at && all->at + r != all->end; r++) {
        Resource resource = all->at[r];
        resource.rate = rates ? rates[r] : 0;
        if (!(resource.kind->role & roles) && !resource.rate)
            continue;
        *chosen->end++ = resource;
        chosen->width = resource.first + resource.given.width;
        chosen->forward_only |= resource.kind->forward_only ||
                                (resource.given.forward && !resource.given.backward) ||
                                (resource.given.cost && resource.rate);
        chosen->timed |= resource.kind->travel != NULL;
        chosen->has_joins |= resource.kind->join != NULL;
    }
    return chosen->at != NULL;
}

void resources_start(const Resources *resources, int side, int32_t *state) {
    memset(state, 0, resources->width * sizeof *state);
    for (const Resource *each = resources->at; each != resources->end; each++)
        memcpy(state + each->first, each->given.starts + side * each->given.width,
               each->given.width * sizeof *state);
}

/* What a resource's words cost where they pass their limits, or BROKEN. */
static int64_t excess_cost(const Resource *resource, const int32_t *words, const int32_t *most) {
    int64_t cost = 0;
    for (int32_t w = 0; w < resource->given.width; w++) {
        if (words[w] <= most[w])
            continue;
        int64_t toll = toll_on(resource, w);
        if (!toll && resource->kind->role != CHARGES)
            return BROKEN;
        cost += toll * ((int64_t)words[w] - most[w]);
    }
    return cost;
}

/* Dominance. */

int64_t lead_needed(const Resources *resources, const int32_t *one, const int32_t *other) {
    int64_t lead = 0;
    for (const Resource *each = resources->at; each != resources->end; each++) {
        int64_t cost = excess_cost(each, one + each->first, other + each->first);
        if (cost == BROKEN)
            return BROKEN;
        lead += cost;
    }
    return lead;
}

/* Joins. */

static bool joins(const Resources *resources, const int32_t *forward, const int32_t *backward) {
    for (const Resource *each = resources->at; each != resources->end; each++)
        if (each->kind->join &&
            !each->kind->join(each, forward + each->first, backward + each->first))
            return false;
    return true;
}

int64_t resources_join(const Resources *resources, const int32_t *forward,
                       const int32_t *backward) {
    int64_t total = 0;
    for (const Resource *each = resources->at; each != resources->end; each++) {
        if (!each->kind->room)
            continue;
        int32_t most[RESOURCE_MAX_WORDS];
        each->kind->room(each, forward + each->first, most);
        int64_t cost = excess_cost(each, backward + each->first, most);
        if (cost == BROKEN)
            return BROKEN;
        total += cost;
    }
    return !resources->has_joins || joins(resources, forward, backward) ? total : BROKEN;
}

static bool joins_from_behind(const Resources *resources, const int32_t *backward,
                              const int32_t *forward) {
    return joins(resources, forward, backward);
}

void query_joining_states(StateQuery *query, int side, const int32_t *state) {
    const Resources *resources = query->resources;
    query->own = state;
    query->joins = !resources->has_joins ? NULL : side == FORWARD ? joins : joins_from_behind;
    for (int32_t w = 0; w < resources->width; w++)
        query->most[w] = INT32_MAX;
    for (const Resource *each = resources->at; each != resources->end; each++)
        if (each->kind->room)
            each->kind->room(each, state + each->first, query->most + each->first);
}

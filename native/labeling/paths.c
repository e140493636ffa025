/* Facts about given paths: whether a graph admits them, their costs, and their cut counts. */
#include <string.h>

#include "pairs.h"
#include "prices.h"
#include "resources/walkers.h"
#include "tally.h"

/* A walk along one path, from the source to the sink. */
typedef struct {
    const Network *network;
    const int32_t *next, *end;
    int32_t vertex, arc, time, load;
} Walk;

static Walk walk_of(const Network *network, const rcsp_lists *paths, int64_t p) {
    return (Walk){.network = network,
                  .next = paths->items + paths->starts[p],
                  .end = paths->items + paths->starts[p + 1]};
}

/* Moves on one arc. False at the sink, and at a missing arc, where `arc` is NONE. */
INLINE bool walk_on(Walk *walk) {
    int32_t n = walk->network->vertices, tail = walk->vertex;
    if (tail == n - 1)
        return false;
    walk->vertex = walk->next < walk->end ? *walk->next++ : n - 1;
    walk->arc = walk->network->arc_at[tail * n + walk->vertex];
    return walk->arc != NONE;
}

/* Advances the time and the load over the walk's last arc. False if either was too great for it. */
static bool keep_resources(Walk *walk) {
    const Direction *forward = &walk->network->directions[FORWARD];
    const Arc *arc = forward_arc(walk->network, walk->arc, 0);
    if (!arc || walk->time > arc->latest || walk->load > arc->heaviest)
        return false;
    walk->time = arrival(forward, arc, walk->time);
    walk->load = load_after(forward, arc, walk->load);
    return true;
}

/* Paths with choices. */

static bool has_choices(const Network *network) {
    return network->has_parallel_arcs || network->resources.timed;
}

typedef struct {
    Arena arena;
    Vector walkers;
    Resources resources;
    const rcsp_prices *prices; /* NULL if all is free */
} Choices;

/* Takes a walker along one way over an arc. False if it cannot go. */
static bool take_way(const Network *network, const Choices *choices, const Arc *arc,
                     Walker *walker) {
    const rcsp_prices *prices = choices->prices;
    if (!arc || walker->time > arc->latest || walker->load > arc->heaviest)
        return false;
    int32_t *state = walker->state;
    int64_t charged = resources_extend(&choices->resources, FORWARD, arc->number, state, state);
    if (charged == BROKEN)
        return false;
    int32_t time = delayed_arrival(network, &choices->resources, FORWARD, arc,
                                   (int32_t)walker->time, state, &charged);
    walker->time = time;
    walker->load = load_after(&network->directions[FORWARD], arc, walker->load);
    walker->choice = arc->number;
    if (prices)
        walker->cost += prices->arcs[arc->number] + charged +
                        lateness_cost(network, prices->lateness, arc->to, time);
    return time != NONE && cost_in_range(walker->cost);
}

/* The cheapest walker at the sink, or NULL if there is none or memory ran out. Cuts cost nothing.
 */
static const Walker *cheapest_choice(Walk walk, Choices *choices) {
    const Network *network = walk.network;
    Vector *walkers = &choices->walkers;
    Walker next = {0};
    size_t first = walkers->count = 0;
    resources_start(&choices->resources, FORWARD, next.state);
    walkers_add(walkers, &choices->arena, first, &choices->resources, &next);
    while (walk_on(&walk))
        for (size_t last = walkers->count; first < last; first++)
            for (int32_t arc = walk.arc; arc != NONE; arc = network->parallel[arc])
                for (int32_t way = 0; way < resources_ways(&network->resources, arc); way++) {
                    walker_copy(&choices->resources, walker_at(walkers, first), &next);
                    next.parent = (int32_t)first;
                    if (take_way(network, choices, forward_arc(network, arc, way), &next))
                        walkers_add(walkers, &choices->arena, last, &choices->resources, &next);
                }
    return walk.arc == NONE ? NULL : cheapest_walker(walkers, first);
}

/* Admission. */

/* Whether the path returns to the vertex at `here` too soon, or while it still remembers it. */
static bool returns_early(const Network *network, const int32_t *first, const int32_t *here) {
    bool remembered = true;
    for (int64_t back = 1; back <= here - first; back++) {
        if (!remembered && back > network->cycle)
            break;
        if (here[-back] == *here)
            return true;
        remembered &= network->slot[here[-back] * network->vertices + *here] != NONE;
    }
    return false;
}

static bool admits(Walk walk, Choices *choices) {
    const Network *network = walk.network;
    for (const int32_t *here = walk.next; here < walk.end; here++)
        if (returns_early(network, walk.next, here))
            return false;
    if (!pairs_kept(network, walk.next, walk.end))
        return false;
    if (has_choices(network))
        return cheapest_choice(walk, choices);
    int32_t state[RESOURCE_MAX_WORDS];
    resources_start(&network->resources, FORWARD, state);
    while (walk_on(&walk))
        if (!keep_resources(&walk) ||
            resources_extend(&network->resources, FORWARD, walk.arc, state, state) == BROKEN)
            return false;
    return walk.arc != NONE;
}

rcsp_status rcsp_admits(const Network *network, const rcsp_lists *paths, uint8_t *admitted) {
    if (!lists_valid(paths, 1, network->vertices - 2))
        return RCSP_INVALID;
    Choices choices = {.arena.limit = SIZE_MAX, .resources = network->resources};
    for (int64_t p = 0; p < paths->count; p++)
        admitted[p] = admits(walk_of(network, paths, p), &choices);
    rcsp_status status = choices.arena.failed ? RCSP_NO_MEMORY : RCSP_DONE;
    arena_free(&choices.arena);
    return status;
}

/* Costs and counts. */

/* Of its arcs and lateness, unless `prices` is NULL, and of the cuts. */
static rcsp_status path_cost(Walk walk, const rcsp_prices *prices, Tally tally, int64_t *result) {
    int64_t cost = 0;
    tally_restart(&tally);
    for (int32_t tail = 0; walk_on(&walk); tail = walk.vertex) {
        walk.load = 0; /* an overloaded path has a cost too */
        if (prices && prices->lateness && !keep_resources(&walk))
            return RCSP_INVALID;
        tally_cross(&tally, tail, walk.arc);
        const Member *member = tally.rank1.members + tally.rank1.first[walk.vertex];
        for (const Member *end = tally.rank1.members + tally.rank1.first[walk.vertex + 1];
             member < end; member++)
            cost += member->penalty & -(int64_t)tally_add(&tally, *member);
        if (prices)
            cost += prices->arcs[walk.arc] +
                    lateness_cost(walk.network, prices->lateness, walk.vertex, walk.time);
        if (!cost_in_range(cost))
            return RCSP_OVERFLOW;
    }
    *result = cost;
    return walk.arc == NONE ? RCSP_INVALID : RCSP_DONE;
}

/* Adds what the resources with a rate charge for a path whose arcs all exist. */
static rcsp_status add_charges(Walk walk, const Resources *charging, int64_t *cost) {
    int32_t state[RESOURCE_MAX_WORDS];
    resources_start(charging, FORWARD, state);
    while (walk_on(&walk))
        if (!cost_in_range(*cost += resources_extend(charging, FORWARD, walk.arc, state, state)))
            return RCSP_OVERFLOW;
    return RCSP_DONE;
}

/* Adds what the path's cheapest choices cost, and writes their arcs if asked. */
static rcsp_status add_choices(Walk walk, Choices *choices, int64_t *cost, int32_t *arcs) {
    const Walker *walker = cheapest_choice(walk, choices);
    if (!walker)
        return RCSP_INVALID;
    *cost += walker->cost;
    for (int64_t place = walk.end - walk.next; arcs && place >= 0; place--) {
        arcs[place] = walker->choice;
        walker = walker_at(&choices->walkers, walker->parent);
    }
    return RCSP_DONE;
}

static rcsp_status list_counting(Walk walk, Tally tally, int32_t *counting, int64_t *end) {
    int64_t count = *end;
    tally_restart(&tally);
    for (int32_t tail = 0; walk_on(&walk); tail = walk.vertex) {
        tally_cross(&tally, tail, walk.arc);
        for (int32_t m = tally.rank1.first[walk.vertex], last = tally.rank1.first[walk.vertex + 1];
             m < last; m++) {
            counting[count] = tally.rank1.members[m].cut;
            count += tally_add(&tally, tally.rank1.members[m]);
        }
    }
    *end = count;
    return walk.arc == NONE ? RCSP_INVALID : RCSP_DONE;
}

/* Checks the paths, and lays out the cuts. */
static rcsp_status prepare(Arena *arena, const Network *network, const rcsp_lists *paths,
                           const rcsp_cuts *cuts, const int64_t *penalties, Tally *tally) {
    if (!lists_valid(paths, 1, network->vertices - 2))
        return RCSP_INVALID;
    return tally_init(tally, arena, network, cuts, penalties);
}

rcsp_status rcsp_costs(const Network *network, const rcsp_prices *prices, const rcsp_lists *paths,
                       int64_t *costs, int32_t *arcs) {
    if (!prices_valid(network, prices))
        return RCSP_INVALID;
    Choices choices = {.arena.limit = SIZE_MAX, .prices = prices};
    Tally tally = {0};
    rcsp_status status =
        prepare(&choices.arena, network, paths, &prices->cuts, prices->penalties, &tally);
    /* Ways alone change only what lateness and resources cost. */
    bool chooses = arcs || network->has_parallel_arcs ||
                   (network->resources.timed && (prices->lateness || prices->rates));
    if (!resources_select(&choices.resources, &choices.arena, &network->resources,
                          chooses ? EVERY_ROLE : 0, prices->rates))
        status = RCSP_NO_MEMORY;
    for (int64_t p = 0; p < paths->count && status == RCSP_DONE; p++) {
        Walk walk = walk_of(network, paths, p);
        status = path_cost(walk, chooses ? NULL : prices, tally, &costs[p]);
        if (status == RCSP_DONE && chooses)
            status =
                add_choices(walk, &choices, &costs[p], arcs ? arcs + paths->starts[p] + p : NULL);
        else if (status == RCSP_DONE && choices.resources.width)
            status = add_charges(walk, &choices.resources, &costs[p]);
    }
    status = choices.arena.failed ? RCSP_NO_MEMORY : status;
    arena_free(&choices.arena);
    return status;
}

rcsp_status rcsp_charge(const rcsp_resource *given, int32_t count, const int64_t *rates,
                        int32_t arcs, const uint8_t *first, int32_t *fault, int64_t *charge) {
    Arena arena = {.limit = SIZE_MAX};
    Resources all, rated;
    rcsp_status status = RCSP_INVALID;
    if (resources_init(&all, &arena, given, count, arcs, fault) && !all.timed &&
        rates_valid(&all, rates) && resources_select(&rated, &arena, &all, EVERY_ROLE, rates)) {
        int32_t state[RESOURCE_MAX_WORDS];
        *charge = 0;
        for (int32_t arc = 0; arc < arcs && *charge != BROKEN && cost_in_range(*charge); arc++) {
            if (!arc || first[arc])
                resources_start(&rated, FORWARD, state);
            int64_t more = resources_extend(&rated, FORWARD, arc, state, state);
            *charge = more == BROKEN ? BROKEN : *charge + more;
        }
        status = cost_in_range(*charge) ? RCSP_DONE : RCSP_OVERFLOW;
    }
    status = arena.failed ? RCSP_NO_MEMORY : status;
    arena_free(&arena);
    return status;
}

rcsp_status rcsp_counting(const Network *network, const rcsp_cuts *cuts, const rcsp_lists *paths,
                          int64_t *starts, int32_t *counting) {
    Arena arena = {.limit = SIZE_MAX};
    Tally tally = {0};
    rcsp_status status = prepare(&arena, network, paths, cuts, NULL, &tally);
    starts[0] = 0;
    for (int64_t p = 0; p < paths->count && status == RCSP_DONE; p++) {
        starts[p + 1] = starts[p];
        status = list_counting(walk_of(network, paths, p), tally, counting, starts + p + 1);
    }
    arena_free(&arena);
    return status;
}

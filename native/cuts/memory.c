/* The arcs on which a rank-1 cut is remembered.
 *
 * A stretch is the part of a route between two visits to the cut's customers. For each route, every
 * choice of stretches is tried, and the one that keeps its coefficient with fewest new arcs is
 * taken.
 */
#include "common/arena.h"
#include "lists.h"

/* A route with more visits than this keeps all its stretches. */
enum { MOST_VISITS = 8 };

typedef struct {
    int32_t count;
    int64_t total, price; /* the sums of the two below */
    int64_t weights[MOST_VISITS];
    int64_t prices[MOST_VISITS]; /* the arcs missing from the stretch that leads there */
} Visits;

typedef struct {
    int32_t vertices;
    int32_t *weights; /* by vertex */
    uint8_t *memory;  /* by arc */
    uint8_t *visited; /* by route */
    int32_t *arcs;    /* those of the memory, up to the count */
    int64_t count, room;
} Cut;

static void remember(Cut *cut, int32_t tail, int32_t head) {
    int32_t both[] = {tail * cut->vertices + head, head * cut->vertices + tail};
    for (int way = 0; way < 2; way++)
        if (!cut->memory[both[way]] && cut->count++ < cut->room)
            cut->memory[cut->arcs[cut->count - 1] = both[way]] = 1;
}

static Visits visits_of(const Cut *cut, const int32_t *stop, const int32_t *end) {
    Visits visits = {0};
    for (int64_t missing = 0; stop < end; stop++) {
        missing += visits.count && !cut->memory[stop[-1] * cut->vertices + *stop];
        if (!cut->weights[*stop])
            continue;
        if (visits.count < MOST_VISITS) {
            visits.weights[visits.count] = cut->weights[*stop];
            visits.prices[visits.count] = missing;
        }
        visits.count++;
        visits.total += cut->weights[*stop];
        visits.price += missing;
        missing = 0;
    }
    return visits;
}

/* Bit v stands for the stretch that leads to visit v. */
static uint32_t cheapest_choice(const Visits *visits, int64_t denominator) {
    uint32_t best = UINT32_MAX;
    int64_t least = INT64_MAX;
    for (uint32_t choice = 0; choice < 1u << visits->count; choice += 2) {
        int64_t remainder = 0, coefficient = 0, price = 0;
        for (int32_t v = 0; v < visits->count; v++) {
            bool kept = choice >> v & 1;
            price += kept ? visits->prices[v] : 0;
            remainder = (kept ? remainder : 0) + visits->weights[v];
            coefficient += remainder / denominator;
            remainder %= denominator;
        }
        if (coefficient == visits->total / denominator && price < least) {
            best = choice;
            least = price;
        }
    }
    return best;
}

static void remember_route(Cut *cut, int64_t denominator, const int32_t *stop, const int32_t *end) {
    Visits visits = visits_of(cut, stop, end);
    if (visits.total < denominator || !visits.price)
        return;
    bool all = visits.count > MOST_VISITS;
    uint32_t choice = all ? 0 : cheapest_choice(&visits, denominator);
    for (int32_t passed = 0; passed < visits.count; stop++) {
        if (passed && (all || choice >> passed & 1))
            remember(cut, stop[-1], *stop);
        passed += cut->weights[*stop] != 0;
    }
}

static void list_memory(Cut *cut, const cuts_support *support, const cuts_rank1 *cuts, int32_t c) {
    const cuts_lists *visitors = &support->visitors, *routes = &support->routes;
    const int32_t *members = cuts->members.items;
    int64_t first = cuts->members.starts[c], end = cuts->members.starts[c + 1], start = cut->count;
    for (int64_t k = cuts->memory.starts[c]; k < cuts->memory.starts[c + 1]; k++)
        remember(cut, cuts->memory.items[k] / cut->vertices, cuts->memory.items[k] % cut->vertices);
    for (int64_t m = first; m < end; m++) {
        cut->weights[members[m]] = cuts->weights[m];
        for (int64_t other = first; other <= m; other++)
            remember(cut, members[m], members[other]);
        for (int64_t i = visitors->starts[members[m]]; i < visitors->starts[members[m] + 1]; i++)
            cut->visited[visitors->items[i]] += cut->visited[visitors->items[i]] < 2;
    }
    for (int32_t r = 0; r < routes->count; r++) {
        if (cut->visited[r] == 2)
            remember_route(cut, cuts->denominators[c], routes->items + routes->starts[r],
                           routes->items + routes->starts[r + 1]);
        cut->visited[r] = 0;
    }
    for (int64_t m = first; m < end; m++)
        cut->weights[members[m]] = 0;
    for (int64_t k = start; k < MIN(cut->count, cut->room); k++)
        cut->memory[cut->arcs[k]] = 0;
}

static bool valid(const cuts_support *support, int32_t vertices, const cuts_rank1 *cuts) {
    const cuts_lists *visitors = &support->visitors, *routes = &support->routes;
    bool sound = 0 < vertices && vertices <= INT16_MAX && visitors->count <= vertices &&
                 lists_valid(routes, vertices) && lists_valid(visitors, routes->count) &&
                 lists_valid(&cuts->members, visitors->count) &&
                 lists_valid(&cuts->memory, vertices * vertices) &&
                 cuts->memory.count == cuts->members.count;
    for (int32_t c = 0; sound && c < cuts->members.count; c++)
        sound = cuts->denominators[c] > 0;
    return sound;
}

cuts_status cuts_memories(const cuts_support *support, int32_t vertices, const cuts_rank1 *cuts,
                          int64_t room, int64_t *starts, int32_t *arcs) {
    if (!valid(support, vertices, cuts))
        return CUTS_INVALID;
    Arena arena = {.limit = SIZE_MAX};
    Cut cut = {.vertices = vertices,
               .weights = arena_zeros(&arena, vertices, sizeof(int32_t)),
               .memory = arena_zeros(&arena, vertices, vertices),
               .visited = arena_zeros(&arena, support->routes.count, 1),
               .arcs = arcs,
               .room = room};
    starts[0] = 0;
    for (int32_t c = 0; c < cuts->members.count && !arena.failed; c++) {
        list_memory(&cut, support, cuts, c);
        starts[c + 1] = cut.count;
    }
    cuts_status status = arena.failed || cut.count > room ? CUTS_NO_MEMORY : CUTS_DONE;
    arena_free(&arena);
    return status;
}

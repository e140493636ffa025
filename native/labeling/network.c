#include "network.h"

#include <stdlib.h>
#include <string.h>

#include "pairs.h"

enum {
    FEWEST_BUCKET_COUNT = 32, /* enough to balance the two directions */
    MOST_BUCKET_COUNT =
        512,             /* beyond this, passing over empty intervals costs more than it saves */
    MOST_CELLS = 1 << 18 /* tables by interval and vertex stay near the cache */
};

bool lists_valid(const rcsp_lists *lists, int64_t least, int64_t most) {
    if (lists->count < 0 || lists->starts[0] != 0)
        return false;
    for (int64_t i = 0; i < lists->count; i++)
        if (lists->starts[i] > lists->starts[i + 1])
            return false;
    return within(lists->items, lists->starts[lists->count], least, most);
}

static bool gaps_valid(const rcsp_lists *gaps, int32_t vertices) {
    bool valid = gaps->count == vertices && lists_valid(gaps, 0, RCSP_MAX_RESOURCE);
    for (int32_t v = 0; valid && v < vertices; v++) {
        int64_t first = gaps->starts[v], last = gaps->starts[v + 1];
        valid = last % 2 == 0 && (first == last || (0 < v && v < vertices - 1));
        for (int64_t b = first + 1; valid && b < last; b++)
            valid = gaps->items[b - 1] <= gaps->items[b];
    }
    return valid;
}

static bool quantity_valid(const rcsp_quantity *quantity, int32_t vertices, int32_t arcs) {
    int32_t most = RCSP_MAX_RESOURCE;
    return within(quantity->opens, vertices, 0, most) &&
           within(quantity->closes, vertices, 0, most) && within(quantity->use, arcs, 0, most) &&
           within(quantity->arc_opens, arcs, 0, most) &&
           within(quantity->arc_closes, arcs, 0, most) && gaps_valid(&quantity->gaps, vertices);
}

static bool graph_valid(const rcsp_graph *graph) {
    int32_t n = graph->vertices, m = graph->arcs;
    return 2 <= n && n <= RCSP_MAX_VERTICES && m >= 0 && graph->neighbours.count == n &&
           within(&graph->cycle, 1, 0, RCSP_MAX_CYCLE) && quantity_valid(&graph->time, n, m) &&
           quantity_valid(&graph->load, n, m) && within(graph->due, n, 0, RCSP_MAX_RESOURCE) &&
           within(graph->tail, m, 0, n - 2) && within(graph->head, m, 1, n - 1) &&
           lists_valid(&graph->neighbours, 1, n - 2);
}

/* Fills the tables by vertex. False for a loop, or a neighbour given twice. */
static bool index_pairs(Network *network, const rcsp_graph *graph) {
    size_t n = network->vertices;
    memset(network->arc_at, NONE, n * n * sizeof *network->arc_at);
    memset(network->slot, NONE, n * n * sizeof *network->slot);
    for (int32_t a = graph->arcs - 1; a >= 0; a--) {
        int32_t *entry = &network->arc_at[graph->tail[a] * n + graph->head[a]];
        if (graph->tail[a] == graph->head[a])
            return false;
        network->parallel[a] = *entry;
        network->has_parallel_arcs |= *entry != NONE;
        *entry = a;
    }
    for (size_t v = 0; v < n; v++) {
        int64_t first = graph->neighbours.starts[v],
                count = graph->neighbours.starts[v + 1] - first;
        for (int64_t s = 0; s < count; s++) {
            size_t neighbour = graph->neighbours.items[first + s];
            if (network->slot[v * n + neighbour] != NONE || neighbour == v)
                return false;
            network->slot[v * n + neighbour] = (int16_t)s;
        }
        network->waypoints[v / 64] |= (uint64_t)(graph->waypoints[v] != 0) << v % 64;
        network->most_neighbours = MAX(network->most_neighbours, (int32_t)count);
    }
    return true;
}

static void size_buckets(Network *network, const rcsp_graph *graph) {
    int32_t sink = graph->vertices - 1, quickest = INT32_MAX;
    for (int32_t a = 0; a < graph->arcs; a++)
        if (graph->tail[a] != 0 && graph->head[a] != sink)
            quickest = MIN(quickest, graph->time.use[a]);
    int32_t horizon = MAX(0, graph->time.closes[sink] - graph->time.opens[0]), shift = 0;
    int32_t most = MAX(FEWEST_BUCKET_COUNT, MIN(MOST_BUCKET_COUNT, MOST_CELLS / graph->vertices));
    while (horizon >> shift >= most ||
           (2 << shift <= quickest && horizon >> (shift + 1) >= FEWEST_BUCKET_COUNT))
        shift++;
    network->origin = graph->time.opens[0];
    network->shift = shift;
    network->bucket_count = (horizon >> shift) + 1;
    network->top = (network->bucket_count << shift) - 1;
    network->buckets_advance = 1 << shift <= quickest;
}

/* A quantity's gaps on one side's clock. The backward one is `top` less the forward one. */
static Gaps gaps_of(Arena *arena, const rcsp_quantity *quantity, int side, int32_t top) {
    const int64_t *starts = quantity->gaps.starts, n = quantity->gaps.count;
    if (!starts[n])
        return (Gaps){0};
    Gaps gaps = {arena_copy(arena, starts, n + 1, sizeof *starts),
                 arena_raw(arena, starts[n], sizeof(int32_t))};
    for (int64_t v = 0; v < n && gaps.ends; v++)
        for (int64_t b = starts[v]; b < starts[v + 1]; b++) {
            int32_t value = quantity->gaps.items[b] - quantity->opens[0];
            if (side == FORWARD)
                gaps.ends[b] = value;
            else
                gaps.ends[starts[v] + starts[v + 1] - 1 - b] = top - value;
        }
    return gaps;
}

typedef struct {
    int32_t opens, closes;
} Window;

/* A window on the forward clock, clipped to the horizon and shrunk until no end is in a break. */
static Window window_at(const Network *network, int32_t vertex, int32_t opens, int32_t closes) {
    const Direction *forward = network->directions, *backward = forward + 1;
    int32_t mirrored = MAX(network->top - (closes - network->origin), backward->start_time);
    return (Window){after_gaps(&forward->gaps, vertex, MAX(0, opens - network->origin)),
                    network->top - after_gaps(&backward->gaps, vertex, mirrored)};
}

/* The same for the load, which is counted from where the source opens. */
static Window load_window(const Network *network, const rcsp_graph *graph, int32_t vertex,
                          int32_t opens, int32_t closes) {
    const Direction *forward = network->directions, *backward = forward + 1;
    int32_t origin = graph->load.opens[0], mirrored = MAX(0, network->capacity - (closes - origin));
    return (Window){after_gaps(&forward->load_gaps, vertex, MAX(0, opens - origin)),
                    network->capacity - after_gaps(&backward->load_gaps, vertex, mirrored)};
}

/* The least value of a resource after an arc, and its greatest before it. */
typedef struct {
    int32_t first, last;
    bool possible;
} Passage;

static Passage passage(Window from, int32_t use, Window to) {
    int32_t first = MAX(to.opens, from.opens + use);
    return (Passage){first, MIN(from.closes, to.closes - use),
                     from.opens <= from.closes && first <= to.closes};
}

/* Both directions' view of an arc. False if no path can take it. */
static bool directed_arcs(const Network *network, const rcsp_graph *graph, int32_t a, Arc arcs[2]) {
    const rcsp_quantity *time = &graph->time, *load = &graph->load;
    int32_t tail = graph->tail[a], head = graph->head[a];
    Window from = window_at(network, tail, time->opens[tail], time->closes[tail]);
    Window to = window_at(network, head, MAX(time->opens[head], time->arc_opens[a]),
                          MIN(time->closes[head], time->arc_closes[a]));
    Passage times = passage(from, time->use[a], to);
    Passage loads = passage(
        load_window(network, graph, tail, load->opens[tail], load->closes[tail]), load->use[a],
        load_window(network, graph, head, MAX(load->opens[head], load->arc_opens[a]),
                    MIN(load->closes[head], load->arc_closes[a])));
    if (!times.possible || !loads.possible)
        return false;
    arcs[FORWARD] = (Arc){.time = time->use[a],
                          .floor = times.first,
                          .latest = times.last,
                          .load = load->use[a],
                          .load_floor = loads.first,
                          .heaviest = loads.last,
                          .closes = to.closes,
                          .number = a,
                          .to = (int16_t)head,
                          .to_slot = network->slot[tail * network->vertices + head],
                          .from_slot = network->slot[head * network->vertices + tail]};
    arcs[BACKWARD] = (Arc){.time = time->use[a],
                           .floor = network->top - times.last,
                           .latest = network->top - times.first,
                           .load = load->use[a],
                           .load_floor = network->capacity - loads.last,
                           .heaviest = network->capacity - loads.first,
                           .closes = network->top - from.opens,
                           .number = a,
                           .to = (int16_t)tail,
                           .to_slot = arcs[FORWARD].from_slot,
                           .from_slot = arcs[FORWARD].to_slot};
    return true;
}

static int by_falling_latest(const void *left, const void *right) {
    const Arc *a = left, *b = right;
    if (a->latest != b->latest)
        return b->latest - a->latest;
    return a->number != b->number ? a->number - b->number : a->way - b->way;
}

/* False if it was stopped. */
static bool set_arcs(Network *network, const rcsp_graph *graph, int side) {
    Direction *direction = &network->directions[side];
    const int32_t *from = side == FORWARD ? graph->tail : graph->head;
    const Resources *resources = &network->resources;
    Arc arcs[2];
    for (int32_t a = 0; a < graph->arcs && !is_raised(graph->stop); a++)
        if (directed_arcs(network, graph, a, arcs))
            direction->first[from[a]] += resources_ways(resources, a);
    for (int32_t v = 0; v < graph->vertices; v++)
        network->most_arcs = MAX(network->most_arcs, direction->first[v]);
    for (int32_t v = 0; v < graph->vertices; v++)
        direction->first[v + 1] += direction->first[v];
    memset(direction->position, NONE, (size_t)graph->arcs * sizeof *direction->position);
    for (int32_t a = 0; a < graph->arcs && !is_raised(graph->stop); a++)
        if (directed_arcs(network, graph, a, arcs))
            for (int32_t ways = resources_ways(resources, a); arcs[side].way < ways;
                 arcs[side].way++)
                direction->arcs[--direction->first[from[a]]] = arcs[side];
    for (int32_t v = 0; v < graph->vertices && !is_raised(graph->stop); v++)
        qsort(direction->arcs + direction->first[v], direction->first[v + 1] - direction->first[v],
              sizeof(Arc), by_falling_latest);
    if (is_raised(graph->stop))
        return false;
    for (int32_t v = 0; v < graph->vertices; v++)
        direction->opens[v] = direction->lightest[v] = INT32_MAX;
    for (int32_t s = 0; s < direction->first[graph->vertices]; s++) {
        const Arc *arc = &direction->arcs[s];
        direction->position[arc->number] = s - arc->way;
        direction->opens[arc->to] = MIN(direction->opens[arc->to], arc->floor);
        direction->lightest[arc->to] = MIN(direction->lightest[arc->to], arc->load_floor);
    }
    return true;
}

static void widen(Reach *reach, const Arc *arc) {
    *reach = (Reach){MAX(reach->time, arc->latest), MAX(reach->load, arc->heaviest)};
}

/* A neighbour is reached by one arc, or by some arc out and then some other arc into it. No
 * triangle inequality is assumed. */
static void set_reach(Network *network, Direction *direction, Reach *last_entry) {
    const Arc *arcs = direction->arcs;
    for (int32_t v = 0; v < network->vertices; v++)
        last_entry[v] = (Reach){-1, -1};
    for (int32_t v = 0; v < network->vertices; v++)
        for (int32_t s = direction->first[v]; v != direction->start && s < direction->first[v + 1];
             s++)
            widen(&last_entry[arcs[s].to], &arcs[s]);
    for (int32_t v = 0; v < network->vertices; v++) {
        Reach least = {RCSP_MAX_RESOURCE, RCSP_MAX_RESOURCE};
        for (int32_t s = direction->first[v]; s < direction->first[v + 1]; s++)
            if (arcs[s].to != direction->end)
                least = (Reach){MIN(least.time, arcs[s].time), MIN(least.load, arcs[s].load)};
        int64_t first = network->neighbour_starts[v];
        for (int64_t i = first; i < network->neighbour_starts[v + 1]; i++) {
            Reach entry = last_entry[network->neighbours[i]];
            direction->reach[i] = (Reach){entry.time - least.time, entry.load - least.load};
        }
        for (int32_t s = direction->first[v]; s < direction->first[v + 1]; s++)
            if (arcs[s].to_slot != NONE)
                widen(&direction->reach[first + arcs[s].to_slot], &arcs[s]);
    }
}

static rcsp_status prepare(Network *network, const rcsp_graph *graph) {
    Arena *arena = &network->arena;
    if (!resources_init(&network->resources, arena, graph->resources, graph->resource_count,
                        graph->arcs, graph->fault))
        return arena->failed ? RCSP_NO_MEMORY : RCSP_INVALID;
    size_t n = graph->vertices, neighbours = graph->neighbours.starts[n];
    size_t ways = 0;
    for (int32_t a = 0; a < graph->arcs; a++)
        ways += resources_ways(&network->resources, a);
    if (ways > INT32_MAX)
        return RCSP_NO_MEMORY;
    network->parallel = arena_raw(arena, graph->arcs, sizeof(int32_t));
    network->waypoints = arena_zeros(arena, (n + 63) / 64, sizeof(uint64_t));
    network->due = arena_raw(arena, n, sizeof(int32_t));
    network->most_late = arena_raw(arena, n, sizeof(int32_t));
    network->arc_at = arena_raw(arena, n * n, sizeof(int32_t));
    network->slot = arena_raw(arena, n * n, sizeof(int16_t));
    network->neighbour_starts = arena_copy(arena, graph->neighbours.starts, n + 1, sizeof(int64_t));
    network->neighbours = arena_copy(arena, graph->neighbours.items, neighbours, sizeof(int32_t));
    size_buckets(network, graph);
    int32_t sink = graph->vertices - 1, horizon = graph->time.closes[sink] - network->origin;
    network->capacity = graph->load.closes[sink] - graph->load.opens[0];
    for (int side = FORWARD; side <= BACKWARD; side++)
        network->directions[side] = (Direction){
            .start = side == FORWARD ? 0 : sink,
            .end = side == FORWARD ? sink : 0,
            .start_time = side == FORWARD ? 0 : network->top - horizon,
            .first = arena_zeros(arena, n + 1, sizeof(int32_t)),
            .opens = arena_raw(arena, n, sizeof(int32_t)),
            .lightest = arena_raw(arena, n, sizeof(int32_t)),
            .arcs = arena_raw(arena, ways, sizeof(Arc)),
            .position = arena_raw(arena, graph->arcs, sizeof(int32_t)),
            .gaps = gaps_of(arena, &graph->time, side, network->top),
            .load_gaps = gaps_of(arena, &graph->load, side, network->capacity),
            .reach = arena_raw(arena, neighbours, sizeof(Reach)),
        };
    Reach *scratch = arena_raw(arena, n, sizeof(Reach));
    if (arena->failed)
        return RCSP_NO_MEMORY;
    if (!index_pairs(network, graph))
        return RCSP_INVALID;
    for (size_t v = 0; v < n; v++) {
        network->due[v] = graph->due[v] - network->origin;
        network->most_late[v] = MAX(0, graph->time.closes[v] - graph->due[v]);
    }
    for (int side = FORWARD; side <= BACKWARD; side++) {
        if (!set_arcs(network, graph, side))
            return RCSP_STOPPED;
        set_reach(network, &network->directions[side], scratch);
    }
    return pairs_init(network, graph);
}

rcsp_status rcsp_network_new(const rcsp_graph *graph, Network **result) {
    *result = NULL;
    if (!graph_valid(graph))
        return RCSP_INVALID;
    Network *network = malloc(sizeof *network);
    if (!network)
        return RCSP_NO_MEMORY;
    *network = (Network){.arena.limit = SIZE_MAX,
                         .vertices = graph->vertices,
                         .arcs = graph->arcs,
                         .cycle = graph->cycle};
    rcsp_status status = prepare(network, graph);
    if (status == RCSP_DONE)
        *result = network;
    else
        rcsp_network_free(network);
    return status;
}

void rcsp_network_free(Network *network) {
    if (network)
        arena_free(&network->arena);
    free(network);
}

/* Grows tours one vertex at a time (Dumas, Desrosiers, Gelinas and Solomon 1995).
 *
 * The labels of a position are grouped by the set they have visited. All labels that end at v
 * having visited S come from the one group S - v, so dominance never looks beyond a group. A label
 * is dropped when some vertex could no longer follow it, or when its bound reaches the threshold.
 */
#include <stdlib.h>
#include <string.h>

#include "beam.h"
#include "solver.h"

enum { STEP_WORK = 8, LABEL_WORK = 120 }; /* in comparisons of two parts */

typedef uint64_t Word;

static const Word GOLDEN_RATIO = UINT64_C(0x9E3779B97F4A7C15); /* for multiplicative hashing */

typedef struct {
    int32_t last_call, vertex;
} Call;

/* How a label came about. */
typedef struct {
    int32_t parent, vertex;
} Step;

typedef struct {
    Label *labels; /* ordered by set */
    Word *sets;
    size_t count;
} Layer;

typedef struct {
    Run run;
    size_t words;           /* in a set */
    Word *heads, *required; /* by vertex: where its arcs lead, and what must come before it */
    Call *calls;            /* [vertex][rank]: the others, most urgent first, up to a sentinel */
    Word *open;             /* where the group in hand can go */
    Step **trail;           /* by position */
    Layer layer;
    Beam beam;
    Vector front; /* the labels of one state that none dominates */
} Search;

INLINE bool has(const Word *set, int32_t vertex) { return set[vertex / 64] >> vertex % 64 & 1; }

INLINE void put(Word *set, int32_t vertex) { set[vertex / 64] |= (Word)1 << vertex % 64; }

static int by_urgency(const void *left, const void *right) {
    const Call *a = left, *b = right;
    return a->last_call != b->last_call ? a->last_call - b->last_call : a->vertex - b->vertex;
}

static bool prepare(Search *search) {
    const tour_solver *solver = search->run.solver;
    const Side *side = search->run.side;
    Arena *arena = &search->run.scratch;
    int32_t n = solver->vertices;
    size_t words = search->words = (n + 63) / 64;
    search->heads = arena_zeros(arena, n * words, sizeof(Word));
    search->required = arena_zeros(arena, n * words, sizeof(Word));
    search->calls = arena_raw(arena, at(solver, n, 0), sizeof(Call));
    search->open = arena_raw(arena, words, sizeof(Word));
    search->trail = arena_raw(arena, n, sizeof(Step *));
    search->layer =
        (Layer){arena_raw(arena, 1, sizeof(Label)), arena_zeros(arena, words, sizeof(Word)), 1};
    if (arena->failed)
        return false;
    for (int32_t v = 0; v < n; v++) {
        Call *calls = &search->calls[at(solver, v, 0)];
        size_t count = 0;
        for (int32_t u = 0; u < n; u++) {
            int32_t last_call = side->last_call[at(solver, v, u)];
            if (side->arcs[at(solver, u, v)].time != NO_ARC)
                put(search->heads + v * words, u);
            if (u != v && last_call < 0)
                put(search->required + v * words, u);
            else if (u != v)
                calls[count++] = (Call){last_call, u};
        }
        qsort(calls, count, sizeof *calls, by_urgency);
        calls[count] = (Call){NEVER, v};
    }
    *search->layer.labels = (Label){.time = side->earliest[side->first], .vertex = side->first};
    put(search->layer.sets, side->first);
    return true;
}

/* The latest start at an unvisited vertex that every other unvisited one can follow, or -1. */
INLINE int32_t deadline(const Search *search, const Word *visited, int32_t vertex) {
    const Word *required = search->required + vertex * search->words;
    for (size_t w = 0; w < search->words; w++)
        if (required[w] & ~visited[w])
            return -1;
    const Call *call = &search->calls[at(search->run.solver, vertex, 0)];
    while (has(visited, call->vertex))
        call++;
    return call->last_call;
}

INLINE uint32_t memory_of(const tour_solver *solver, const Word *visited, int32_t vertex) {
    const int32_t *neighbours = solver->neighbours[vertex];
    uint32_t memory = 0;
    for (int slot = 0; slot < TOUR_MAX_NEIGHBOURS && neighbours[slot] >= 0; slot++)
        memory |= (uint32_t)has(visited, neighbours[slot]) << slot;
    return memory;
}

/* Adds a label to a front unless one there dominates it. Returns the new size. */
INLINE size_t join_front(Label *front, size_t count, Label label) {
    for (size_t i = 0; i < count; i++)
        if (front[i].cost <= label.cost && front[i].time <= label.time)
            return count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (front[i].cost < label.cost || front[i].time < label.time)
            front[kept++] = front[i];
    front[kept] = label;
    return kept + 1;
}

/* Offers the beam what the group of labels from `first` up to `end` becomes at `head`. */
static bool extend(Search *search, size_t first, size_t end, int32_t position, int32_t head) {
    Run *run = &search->run;
    const tour_solver *solver = run->solver;
    const Label *labels = search->layer.labels;
    const Word *visited = search->layer.sets + labels[first].set * search->words;
    Place place = place_of(run, position, head);
    if (!place_usable(&place))
        return true;
    int32_t closes = deadline(search, visited, head);
    closes = MIN(closes, place.closes);
    if (place.opens > closes)
        return true;
    const Arc *arcs = &run->side->arcs[at(solver, head, 0)];
    int64_t below = solver->below - place.completions->parts->cost;
    Label *front = (Label *)search->front.data;
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        Arc arc = arcs[labels[i].vertex];
        int32_t time = MAX(place.opens, labels[i].time + arc.time);
        int64_t cost = labels[i].cost + arc.price;
        if (arc.time != NO_ARC && time <= closes && cost < below)
            count = join_front(front, count, (Label){cost, 0, time, head, i, labels[i].set});
    }
    run->result->work += STEP_WORK * (end - first);
    uint32_t memory = count ? memory_of(solver, visited, head) : 0;
    for (Label *label = front; label < front + count; label++) {
        label->bound = completed(run, place.completions, (Part){label->cost, label->time, memory});
        if (label->bound < solver->below && !beam_offer(&search->beam, &run->scratch, *label))
            return false;
    }
    return true;
}

static bool extend_group(Search *search, size_t first, size_t end, int32_t position) {
    size_t words = search->words;
    const Label *labels = search->layer.labels;
    const Word *visited = search->layer.sets + labels[first].set * words;
    if (!vector_room(&search->run.scratch, &search->front, end - first, sizeof(Label)))
        return false;
    memset(search->open, 0, words * sizeof(Word));
    for (size_t i = first; i < end; i++)
        for (size_t w = 0; w < words; w++)
            search->open[w] |= search->heads[labels[i].vertex * words + w];
    for (size_t w = 0; w < words; w++)
        for (Word bits = search->open[w] & ~visited[w]; bits; bits &= bits - 1)
            if (!extend(search, first, end, position, 64 * w + lowest_bit(bits)))
                return false;
    return true;
}

/* Gives each label of the beam the number of its own set, and writes the sets to `sets`. */
static bool number_sets(Search *search, Word *sets) {
    size_t words = search->words, bytes = words * sizeof(Word), count = search->beam.labels.count;
    int bits = 1 + highest_bit(2 * count);
    size_t places = (size_t)1 << bits;
    int32_t *numbers = arena_zeros(&search->run.scratch, places, sizeof *numbers), distinct = 0;
    if (!numbers)
        return false;
    Label *labels = (Label *)search->beam.labels.data;
    for (Label *label = labels; label < labels + count; label++) {
        if (is_raised(search->run.stop))
            return false;
        Word *set = memcpy(sets + distinct * words, search->layer.sets + label->set * words, bytes);
        put(set, label->vertex);
        Word hash = 0;
        for (size_t w = 0; w < words; w++)
            hash = (hash ^ hash >> 32 ^ set[w] ^ set[w] >> 29) * GOLDEN_RATIO;
        size_t place = hash >> (64 - bits);
        while (numbers[place] && memcmp(set, sets + (numbers[place] - 1) * words, bytes))
            place = (place + 1) & (places - 1);
        if (!numbers[place])
            numbers[place] = ++distinct;
        label->set = numbers[place] - 1;
    }
    arena_release(&search->run.scratch, numbers);
    return true;
}

/* Makes the beam the new layer. False if it is stopped, or memory runs out. */
static bool settle(Search *search, int32_t position) {
    Arena *arena = &search->run.scratch;
    size_t count = search->beam.labels.count;
    const Label *labels = (const Label *)search->beam.labels.data;
    arena_release(arena, search->layer.labels);
    Layer next = {arena_raw(arena, count, sizeof(Label)),
                  arena_raw(arena, count * search->words, sizeof(Word)), count};
    Step *steps = search->trail[position] = arena_raw(arena, count, sizeof(Step));
    int32_t *starts = arena_zeros(arena, count + 1, sizeof *starts);
    if (arena->failed || !number_sets(search, next.sets))
        return false;
    for (size_t i = 0; i < count; i++)
        starts[labels[i].set + 1]++;
    for (size_t set = 0; set < count; set++)
        starts[set + 1] += starts[set];
    for (size_t i = 0; i < count; i++) {
        if (is_raised(search->run.stop))
            return false;
        int32_t place = starts[labels[i].set]++;
        next.labels[place] = labels[i];
        steps[place] = (Step){labels[i].parent, labels[i].vertex};
    }
    arena_release(arena, starts);
    arena_release(arena, search->layer.sets);
    search->layer = next;
    search->run.result->labels += count;
    search->run.result->work += LABEL_WORK * count;
    return true;
}

static tour_status advance(Search *search, int32_t position) {
    const Layer *layer = &search->layer;
    beam_clear(&search->beam);
    for (size_t first = 0, end = 0; first < layer->count; first = end) {
        while (end < layer->count && layer->labels[end].set == layer->labels[first].set)
            end++;
        if (is_raised(search->run.stop))
            return TOUR_STOPPED;
        if (!extend_group(search, first, end, position))
            return TOUR_NO_MEMORY;
    }
    beam_trim(&search->beam);
    search->layer.count = search->beam.labels.count;
    bool settled = !layer->count || settle(search, position);
    if (is_raised(search->run.stop))
        return TOUR_STOPPED;
    return settled ? TOUR_DONE : TOUR_NO_MEMORY;
}

static void report(const Search *search, int32_t *tour) {
    const Run *run = &search->run;
    const Label *labels = search->layer.labels;
    run->result->bound = search->beam.dropped;
    if (!search->layer.count)
        return;
    size_t best = 0;
    for (size_t i = 1; i < search->layer.count; i++)
        best = labels[i].cost < labels[best].cost ? i : best;
    run->result->found = true;
    run->result->bound = MIN(search->beam.dropped, labels[best].cost);
    int32_t last = run->solver->vertices - 1;
    tour[run->side->first] = run->side->first;
    for (int32_t position = last; position > 0; position--) {
        Step step = search->trail[position][best];
        tour[run->side->first ? last - position : position] = step.vertex;
        best = step.parent;
    }
}

tour_status tour_search(tour_solver *solver, const tour_options *options, int32_t width,
                        int32_t *tour, tour_result *result) {
    Search search = {0};
    if (run_open(&search.run, solver, options, result) != TOUR_DONE || width < 1 ||
        !search.run.opposite->table)
        return TOUR_INVALID;
    search.beam = (Beam){.width = width, .stop = options->stop, .dropped = solver->below};
    tour_status status = prepare(&search) ? TOUR_DONE : TOUR_NO_MEMORY;
    for (int32_t p = 1; p < solver->vertices && status == TOUR_DONE && search.layer.count; p++)
        status = advance(&search, p);
    if (status == TOUR_DONE)
        report(&search, tour);
    arena_free(&search.run.scratch);
    return status;
}

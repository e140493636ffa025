/* The ng-tour relaxation (Baldacci, Mingozzi and Roberti 2012), one position after another.
 *
 * A part may return to a vertex that it has forgotten, and so leave another out. It has the right
 * number of arcs, and keeps to the window of each position.
 */
#include <stdlib.h>

#include "solver.h"

enum { MAKING_WORK = 4, SORTING_WORK = 50 }; /* for a candidate, in comparisons of two parts */
enum { SCREEN_BITS = 9, SLICES = 16 }; /* the screen fits the L1 cache; slices are of a window */

static const uint32_t GOLDEN_RATIO = 0x9E3779B1; /* for multiplicative hashing */

typedef struct {
    Run run;
    int32_t memory;
    Cell *table;
    Vector candidates;
    /* Recent candidates of the cell in hand, by a hash of memory and time. They dominate most of
     * the later ones, which then need no sorting. */
    Part screen[1 << SCREEN_BITS];
    int time_shift;
} Relaxation;

static int by_cost(const void *left, const void *right) {
    const Part *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->memory > b->memory) - (a->memory < b->memory);
}

INLINE uint32_t bit_of(const Relaxation *relaxation, int32_t vertex, int32_t other) {
    const tour_solver *solver = relaxation->run.solver;
    int slot = solver->slots[at(solver, vertex, other)];
    return slot != NO_SLOT && slot < relaxation->memory ? UINT32_C(1) << slot : 0;
}

INLINE bool screened_out(Relaxation *relaxation, Part part) {
    uint32_t key =
        (part.memory * GOLDEN_RATIO + (part.time >> relaxation->time_shift)) * GOLDEN_RATIO;
    Part *rival = &relaxation->screen[key >> (32 - SCREEN_BITS)];
    if (rival->cost <= part.cost && rival->time <= part.time && !(rival->memory & ~part.memory))
        return true;
    *rival = part;
    return false;
}

/* Adds the candidates that come to `head` from the parts at `tail`. */
static bool extend(Relaxation *relaxation, const Cell *from, int32_t tail, int32_t head,
                   const Place *place) {
    Run *run = &relaxation->run;
    const tour_solver *solver = run->solver;
    Arc arc = run->side->arcs[at(solver, head, tail)];
    Part *out = vector_room(&run->scratch, &relaxation->candidates, from->count, sizeof(Part));
    if (!out)
        return false;
    uint32_t barred = bit_of(relaxation, tail, head), left = bit_of(relaxation, head, tail);
    uint32_t carried = 0, becomes[TOUR_MAX_NEIGHBOURS];
    for (int slot = 0; slot < relaxation->memory && solver->neighbours[tail][slot] >= 0; slot++) {
        becomes[slot] = bit_of(relaxation, head, solver->neighbours[tail][slot]);
        carried |= (uint32_t)(becomes[slot] != 0) << slot;
    }
    int64_t below =
        place->completions ? solver->below - place->completions->parts->cost : INT64_MAX;
    for (const Part *part = from->parts; part < from->parts + from->count; part++) {
        Part next = {part->cost + arc.price, MAX(place->opens, part->time + arc.time), left};
        if (next.cost >= below)
            break;
        if (next.time > place->closes || part->memory & barred)
            continue;
        for (uint32_t bits = part->memory & carried; bits; bits &= bits - 1)
            next.memory |= becomes[lowest_bit(bits)];
        if (!screened_out(relaxation, next)) {
            *out++ = next;
            relaxation->candidates.count++;
        }
    }
    run->result->work += MAKING_WORK * (from->count + relaxation->memory);
    return true;
}

/* The neighbours that can no longer follow. They too lie behind, and saying so aids dominance. */
static uint32_t out_of_reach(const Relaxation *relaxation, int32_t vertex, int32_t time) {
    const tour_solver *solver = relaxation->run.solver;
    const int32_t *last_call = &relaxation->run.side->last_call[at(solver, vertex, 0)];
    const int32_t *neighbours = solver->neighbours[vertex];
    uint32_t bits = 0;
    for (int slot = 0; slot < relaxation->memory && neighbours[slot] >= 0; slot++)
        bits |= (uint32_t)(time > last_call[neighbours[slot]]) << slot;
    return bits;
}

/* Moves the candidates that are undominated and can be completed to the front, and counts them. */
static size_t sift(Relaxation *relaxation, int32_t vertex, const Place *place) {
    Run *run = &relaxation->run;
    Part *parts = (Part *)relaxation->candidates.data;
    size_t count = relaxation->candidates.count, kept = 0;
    qsort(parts, count, sizeof *parts, by_cost);
    for (size_t i = 0; i < count && !is_raised(run->stop); i++) {
        Part part = parts[i];
        part.memory |= out_of_reach(relaxation, vertex, part.time);
        size_t rival = kept;
        while (rival &&
               (parts[rival - 1].time > part.time || parts[rival - 1].memory & ~part.memory))
            rival--;
        run->result->work += SORTING_WORK + kept - rival;
        if (!rival &&
            (!place->completions || completed(run, place->completions, part) < run->solver->below))
            parts[kept++] = part;
    }
    return kept;
}

/* The table outlives the run, and shares the memory limit with the run's scratch. */
static bool store(Relaxation *relaxation, Cell *cell, const Part *parts, size_t count) {
    Run *run = &relaxation->run;
    size_t bytes = count * sizeof *parts;
    if (bytes > run->scratch.limit - run->scratch.used)
        return false;
    run->scratch.limit -= bytes;
    run->result->labels += count;
    *cell = (Cell){arena_copy(&run->solver->arena, parts, count, sizeof *parts), count};
    return cell->parts;
}

static tour_status fill_cell(Relaxation *relaxation, int32_t position, int32_t head) {
    Run *run = &relaxation->run;
    const tour_solver *solver = run->solver;
    Place place = place_of(run, position, head);
    if (!place_usable(&place))
        return TOUR_DONE;
    relaxation->candidates.count = 0;
    relaxation->time_shift = 1 + highest_bit((place.closes - place.opens) / SLICES + 1);
    for (size_t i = 0; i < 1 << SCREEN_BITS; i++)
        relaxation->screen[i].cost = INT64_MAX;
    for (int32_t tail = 0; tail < solver->vertices; tail++) {
        const Cell *from = &relaxation->table[at(solver, position - 1, tail)];
        if (from->count && run->side->arcs[at(solver, head, tail)].time != NO_ARC &&
            !extend(relaxation, from, tail, head, &place))
            return TOUR_NO_MEMORY;
    }
    size_t kept = relaxation->candidates.count ? sift(relaxation, head, &place) : 0;
    Cell *cell = &relaxation->table[at(solver, position, head)];
    if (kept && !store(relaxation, cell, (Part *)relaxation->candidates.data, kept))
        return TOUR_NO_MEMORY;
    return is_raised(run->stop) ? TOUR_STOPPED : TOUR_DONE;
}

static tour_status fill_table(Relaxation *relaxation, int64_t max_work) {
    Run *run = &relaxation->run;
    int32_t n = run->solver->vertices, first = run->side->first;
    Part start = {.time = run->side->earliest[first]};
    if (!store(relaxation, &relaxation->table[first], &start, 1))
        return TOUR_NO_MEMORY;
    for (int32_t position = 1; position < n; position++)
        for (int32_t head = 0; head < n; head++) {
            tour_status status = fill_cell(relaxation, position, head);
            if (status != TOUR_DONE)
                return status;
            if (run->result->work > max_work)
                return TOUR_CUT_SHORT;
        }
    const Cell *whole = &relaxation->table[at(run->solver, n - 1, run->side->last)];
    run->result->bound = run->solver->below;
    if (whole->count)
        run->result->bound = MIN(run->solver->below, whole->parts->cost);
    return TOUR_DONE;
}

static void release_table(tour_solver *solver, Cell *table) {
    for (size_t i = 0; table && i < at(solver, solver->vertices, 0); i++)
        arena_release(&solver->arena, table[i].parts);
    arena_release(&solver->arena, table);
}

tour_status tour_relax(tour_solver *solver, const tour_options *options, int32_t memory,
                       int64_t max_work, tour_result *result) {
    Relaxation relaxation = {.memory = memory};
    Run *run = &relaxation.run;
    if (run_open(run, solver, options, result) != TOUR_DONE || memory < 0 ||
        memory > TOUR_MAX_NEIGHBOURS)
        return TOUR_INVALID;
    size_t cells = at(solver, solver->vertices, 0);
    relaxation.table = arena_zeros(&solver->arena, cells, sizeof(Cell));
    if (!relaxation.table)
        return TOUR_NO_MEMORY;
    run->scratch.limit -= cells * sizeof(Cell);
    tour_status status = fill_table(&relaxation, max_work);
    release_table(solver, status == TOUR_DONE ? run->side->table : relaxation.table);
    if (status == TOUR_DONE)
        run->side->table = relaxation.table;
    arena_free(&run->scratch);
    return status;
}

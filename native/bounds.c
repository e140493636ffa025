#include "bounds.h"

#include <string.h>

/* Returns the number of steps tried. */
static int64_t relax_steps(const Sweep *sweep, int32_t vertex, int32_t slice, int64_t cost,
                           int64_t *least) {
    const Network *network = sweep->context->network;
    const Step *first = sweep->steps + sweep->first[vertex], *step = first;
    const Step *last = sweep->steps + sweep->first[vertex + 1];
    int32_t n = network->vertices, shift = network->shift, time = slice << shift;
    for (; step < last && time <= step->latest; step++) {
        int64_t *entry = &least[(MAX(time + step->time, step->floor) >> shift) * n + step->to];
        *entry = MIN(*entry, cost + step->cost);
    }
    return step - first;
}

/* Fills the least cost by slice and vertex, from the frontier up to `slices`. Returns the work. */
static int64_t continue_relaxed(const Sweep *sweep, int32_t slices, int64_t *least) {
    const Network *network = sweep->context->network;
    size_t n = network->vertices, known = sweep->frontier * n;
    memcpy(least + known, sweep->arriving + known, (network->slices * n - known) * sizeof *least);
    /* A settled label must not stand in for a dearer candidate: its memories limit its steps. */
    int64_t *extended = least + network->slices * n, steps = 0;
    for (size_t v = 0; v < n; v++)
        extended[v] = UNREACHED;
    for (int32_t slice = sweep->frontier; slice < slices; slice++)
        for (size_t v = 0; v < n; v++) {
            int64_t *entry = &least[slice * n + v];
            if (*entry < extended[v])
                steps += relax_steps(sweep, (int32_t)v, slice, extended[v] = *entry, least);
            *entry = MIN(extended[v], sweep->cheapest[known + v]);
        }
    return steps / (2 * STEPS_PER_WORK);
}

void bound_completions(Sweep *sweep, const Sweep *other, int64_t *scratch) {
    const Network *network = sweep->context->network;
    int32_t n = network->vertices, slices = network->slices - sweep->frontier;
    if (!network->slices_advance) /* then the relaxation could cycle within a slice */
        slices = MIN(slices, other->frontier);
    if (slices > other->frontier)
        sweep->overhead += continue_relaxed(other, slices, scratch);
    for (int32_t slice = 0; slice < slices; slice++) {
        const int64_t *least = (slice < other->frontier ? other->cheapest : scratch) + slice * n;
        int64_t *cutoff = sweep->cutoff + (network->slices - 1 - slice) * n;
        for (int32_t v = 1; v < n - 1; v++)
            cutoff[v] = MIN(cutoff[v], sweep->context->options->below - least[v]);
    }
}

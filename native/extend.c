/* Labels are extended a bucket at a time. One pass over the vertex's steps, with the best of each
 * resource among them, leaves the few steps that any of them can usefully take. */
#include "extend.h"

#include "cycles.h"

/* No label of a bucket is cheaper, earlier or lighter. */
typedef struct {
    int64_t cost;
    int32_t time, load;
} Ideal;

static Ideal ideal_of(const Sweep *sweep, int32_t first) {
    Ideal ideal = {INT64_MAX, INT32_MAX, INT32_MAX};
    for (int32_t i = first; i < (int32_t)sweep->labels.count; i++) {
        const Label *label = settled(sweep, i);
        ideal = (Ideal){MIN(ideal.cost, label->cost), MIN(ideal.time, label->time),
                        MIN(ideal.load, label->load)};
    }
    return ideal;
}

/* Fills the sweep's `open_steps`, and returns their number. Cutoffs never rise with time. */
static int32_t sift_steps(Sweep *sweep, int32_t vertex, Ideal ideal) {
    const Network *network = sweep->context->network;
    const Step *steps = sweep->steps;
    const int64_t *cutoff = sweep->cutoff;
    const Champion *champions = sweep->champions;
    const int32_t *demand = sweep->context->demand;
    int32_t *open = sweep->open_steps, count = 0, s = sweep->first[vertex];
    int32_t last = sweep->first[vertex + 1], frontier = sweep->frontier, n = network->vertices;
    int32_t shift = network->shift, coarse_shift = sweep->context->layouts.at->coarse_shift;
    for (; s < last && ideal.time <= steps[s].latest; s++) {
        const Step *step = &steps[s];
        int32_t slice = MAX(ideal.time + step->time, step->floor) >> shift, to = step->to;
        int64_t cost = ideal.cost + step->cost;
        uint64_t memory = (uint64_t)((uint32_t)step->from_slot < 64) << (step->from_slot & 63);
        bool beaten = champion_beats(champion_for(champions, to, memory), coarse_shift, cost,
                                     ideal.load + demand[to]);
        open[count] = s;
        count += (cost < cutoff[slice * n + to]) & !(beaten & (slice > frontier));
    }
    sweep->probe.work += (s - sweep->first[vertex]) / STEPS_PER_WORK;
    return count;
}

/* Whether a candidate, before cuts count its visit, is as free as one straight from the start. */
INLINE bool unburdened(const Context *context, const Label *label) {
    uint64_t bits = 0;
    for (int32_t w = 0; w < context->ng_words + context->rank1.words; w++)
        bits |= label->bits[w];
    return !bits && context->network->cycle < 2 &&
           (label->load == context->demand[label->vertex] || context->options->load_blind);
}

/* Such a one dominates all that arrive later and cost no less, even while it waits. Most long steps
 * end here, and would otherwise pile up in slices that have no champions yet. */
static void bar_later_arrivals(Sweep *sweep, const Label *label) {
    const Network *network = sweep->context->network;
    int32_t n = network->vertices, vertex = label->vertex;
    int32_t slice =
        (label->time >> network->shift) + (label->time > sweep->direction->opens[vertex]);
    for (; slice < network->slices && label->cost < sweep->cutoff[slice * n + vertex]; slice++)
        sweep->cutoff[slice * n + vertex] = label->cost;
}

INLINE void take_step(Sweep *sweep, int32_t first, int32_t s) {
    const Context *context = sweep->context;
    const Network *network = context->network;
    const Step step = sweep->steps[s];
    int32_t last = (int32_t)sweep->labels.count, demand = context->demand[step.to];
    int32_t coarse_shift = context->layouts.at->coarse_shift;
    uint64_t *memory = sweep->crossed->bits;
    for (int32_t i = first; i < last; i++) {
        const Label *label = settled(sweep, i);
        if ((label->time > step.latest) | forbids(label, &step))
            continue;
        int32_t time = arrival(network, sweep->direction, &step, label->time);
        int32_t slice = time >> network->shift, bucket = slice * network->vertices + step.to;
        int32_t load = label->load + demand;
        int64_t cost = cost_after(sweep, label, &step, time);
        if ((cost >= sweep->cutoff[bucket]) | (load > network->capacity))
            continue;
        carry_memory(context, label, &step, memory);
        Champion champion = champion_for(sweep->champions, step.to, memory[0]);
        if (champion_beats(champion, coarse_shift, cost, load) & (slice > sweep->frontier))
            continue;
        if (network->cycle > 1 && closes_short_cycle(sweep, label, step.to))
            continue;
        bool ends = step.to == sweep->direction->end;
        Vector *waiting = &sweep->waiting[ends ? network->slices : slice];
        Label *next = vector_push(&sweep->arena, waiting, context->label_size);
        if (!next)
            return;
        next->bits[0] = memory[0];
        for (int32_t w = 1; w < context->ng_words; w++)
            next->bits[w] = memory[w];
        carry_remainders(context, label, &step, next->bits);
        next->cost = cost;
        next->time = time;
        next->load = load;
        next->parent = i;
        next->step = s;
        next->vertex = step.to;
        if (!ends && unburdened(context, next))
            bar_later_arrivals(sweep, next);
        next->cost += rank1_visit(&context->rank1, step.to, next->bits + context->ng_words);
        sweep->arriving[bucket] = MIN(sweep->arriving[bucket], next->cost);
        if (context->options->beam == 1 && !ends)
            sweep->cutoff[bucket] = MIN(sweep->cutoff[bucket], next->cost);
    }
}

void extend_labels(Sweep *sweep, int32_t first) {
    int32_t labels = (int32_t)sweep->labels.count - first;
    if (!labels)
        return;
    int32_t open = sift_steps(sweep, settled(sweep, first)->vertex, ideal_of(sweep, first));
    for (int32_t k = 0; k < open && sweep_running(sweep); k++)
        take_step(sweep, first, sweep->open_steps[k]);
    sweep->probe.work += (int64_t)open * labels;
}

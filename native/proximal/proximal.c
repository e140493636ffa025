/* The number of lanes, `width`, is a constant once these functions are inlined. */
#include <string.h>

#include "common/random.h"
#include "lanes.h"

/* A column with no more than its pull, whose reduced cost is above this share of the first step's
 * size, is looked at only once in this many steps. */
static const float DORMANT_SHARE = 0.3f;
enum { DORMANT_STEPS = 4, SWEEPS = 2 };
static const float OVERRELAXATION = 1.3f;
enum { AHEAD = 4 }; /* columns are fetched so long before their turn */

typedef struct {
    float at[PROXIMAL_LANES];
} Each;

INLINE void add(float *to, const float *from, float times, int width) {
    if (width == 1)
        *to += times * *from;
    for (int lane = 0; lane + 4 <= width; lane += 4)
        add_four(to + lane, from + lane, times);
}

/* It has a sum for each unit of a group, so that no addition waits for the one before. */
INLINE Each worth_of(const Lanes *lanes, int32_t column, int width) {
    const Place place = lanes->places[column], end = lanes->places[column + 1];
    const float *duals = lanes->duals, *last = duals + (size_t)(lanes->rows - 1) * width;
    Each sums[STRIDE] = {0}, total = {0};
    for (size_t k = place.first_unit; k < end.first_unit; k += STRIDE)
        for (size_t unit = 0; unit < STRIDE; unit++)
            add(sums[unit].at, duals + (size_t)lanes->units[k + unit] * width, 1, width);
    for (size_t k = place.first_entry; k < end.first_entry; k++) {
        Entry entry = lanes->entries[k];
        add(sums[0].at, duals + (size_t)entry.row * width, entry.entry, width);
    }
    for (int lane = 0; width > 1 && lane < width; lane++)
        total.at[lane] = field_of(lanes, column, LAST_ENTRY, width)[lane] * last[lane];
    for (size_t unit = 0; unit < STRIDE; unit++)
        add(total.at, sums[unit].at, 1, width);
    return total;
}

INLINE void lower_duals(const Lanes *lanes, int32_t column, Each by, int width) {
    const Place place = lanes->places[column], end = lanes->places[column + 1];
    const uint16_t *units = lanes->units;
    const Entry *entries = lanes->entries;
    float *duals = lanes->duals, *last = duals + (size_t)(lanes->rows - 1) * width;
    for (size_t k = place.first_unit; k < end.first_unit; k += STRIDE)
        for (size_t unit = 0; unit < STRIDE; unit++)
            add(duals + (size_t)units[k + unit] * width, by.at, -1, width);
    for (size_t spare = 0; spare < STRIDE; spare++)
        memset(duals + spare * width, 0, width * sizeof *duals);
    for (size_t k = place.first_entry; k < end.first_entry; k++)
        add(duals + (size_t)entries[k].row * width, by.at, -entries[k].entry, width);
    for (int lane = 0; width > 1 && lane < width; lane++)
        last[lane] -= by.at[lane] * field_of(lanes, column, LAST_ENTRY, width)[lane];
}

INLINE void relax_column(const Lanes *lanes, int32_t column, float step, float rate, int width) {
    Each worth = worth_of(lanes, column, width), reduced, by;
    float *restrict fields = field_of(lanes, column, COST, width);
    int moves = 0;
    for (int lane = 0; lane < width; lane++) {
        float value = fields[VALUE * width + lane];
        reduced.at[lane] = fields[COST * width + lane] - worth.at[lane];
        float own = rate * fields[RATE * width + lane];
        float pulled = MIN((reduced.at[lane] - lanes->margin) * own, lanes->pull - value);
        float change = MAX(reduced.at[lane] * own, MAX(pulled, -value));
        fields[VALUE * width + lane] = value + change;
        by.at[lane] = step * change;
        moves |= change != 0;
    }
    for (int lane = 1; lane < width; lane++)
        reduced.at[0] = MIN(reduced.at[0], reduced.at[lane]);
    lanes->reduced[column] = reduced.at[0];
    if (moves)
        lower_duals(lanes, column, by, width);
}

INLINE void relax_rows(const Lanes *lanes, float step, int width) {
    for (size_t r = STRIDE * width; r < (size_t)lanes->rows * width; r++) {
        float target = lanes->targets[r] - (lanes->start[r] + lanes->duals[r]) / step;
        target = MIN(MAX(target, lanes->lower[r]), lanes->upper[r]);
        lanes->duals[r] += step * (target - lanes->targets[r]);
        lanes->targets[r] = target;
    }
}

/* Takes the first `count` columns of the order at random. */
INLINE void sweep(Lanes *lanes, int32_t count, float step, int width) {
    int32_t *order = lanes->order;
    float rate = -OVERRELAXATION / step;
    for (int32_t i = 1; i < count; i++) {
        int32_t place = random_below(&lanes->random, i + 1), column = order[i];
        order[i] = order[place];
        order[place] = column;
    }
    for (int32_t i = 0; i < count; i++) {
        int32_t coming = order[MIN(i + AHEAD, count - 1)];
        const Place *place = lanes->places + coming;
        prefetch(lanes->places + order[MIN(i + 2 * AHEAD, count - 1)]);
        prefetch(field_of(lanes, coming, COST, width));
        prefetch(field_of(lanes, coming, LAST_ENTRY, width));
        prefetch(lanes->entries + place->first_entry);
        prefetch(lanes->units + place->first_unit);
        prefetch(lanes->units + (place->first_unit + place[1].first_unit) / 2);
        prefetch(lanes->units + place[1].first_unit);
        lanes->work += place[1].first_unit - place->first_unit;
        relax_column(lanes, order[i], step, rate, width);
    }
    relax_rows(lanes, step, width);
}

/* Puts the columns that are in use, or nearly, first in the order. Returns how many they are. */
INLINE int32_t awake_first(Lanes *lanes, float below, int width) {
    int32_t awake = 0, dormant = lanes->columns;
    for (int32_t c = 0; c < lanes->columns; c++) {
        bool used = lanes->reduced[c] < below;
        for (int lane = 0; lane < width; lane++)
            used |= field_of(lanes, c, VALUE, width)[lane] > lanes->pull;
        lanes->order[used ? awake++ : --dormant] = c;
    }
    return awake;
}

/* The duals become the centre, and keep their direction from it. */
INLINE void recentre(const Lanes *lanes, float growth, int width) {
    for (size_t r = 0; r < (size_t)lanes->rows * width; r++) {
        float move = lanes->duals[r] - lanes->centre[r];
        lanes->centre[r] = lanes->duals[r];
        lanes->duals[r] += growth * move;
    }
}

INLINE void take_steps(Lanes *lanes, const proximal_problem *problem, int width) {
    const double *sizes = problem->sizes;
    for (int32_t c = 0; c < lanes->columns; c++) {
        Each by;
        for (int lane = 0; lane < width; lane++)
            by.at[lane] = (float)sizes[0] * field_of(lanes, c, VALUE, width)[lane];
        lower_duals(lanes, c, by, width);
    }
    for (int32_t s = 0, awake = 0; s < problem->steps; s++) {
        if (s)
            recentre(lanes, (float)(sizes[s] / sizes[s - 1]), width);
        relax_rows(lanes, (float)sizes[s], width);
        for (int32_t done = 0; done < SWEEPS; done++) {
            bool all = !done && s % DORMANT_STEPS == 0;
            sweep(lanes, all ? lanes->columns : awake, (float)sizes[s], width);
            if (all)
                awake = awake_first(lanes, DORMANT_SHARE * (float)sizes[0], width);
        }
    }
}

proximal_status proximal_move(const proximal_problem *problem, proximal_state *state) {
    Arena arena = {.limit = SIZE_MAX};
    Lanes lanes;
    proximal_status status = lanes_init(&lanes, &arena, problem, NULL, state);
    if (status == PROXIMAL_DONE) {
        take_steps(&lanes, problem, 1);
        for (int32_t r = 0, own = STRIDE; r < problem->rows; r++, own++) {
            float target = lanes.targets[own];
            bool slack = lanes.lower[own] < target && target < lanes.upper[own];
            state->duals[r] = slack ? 0 : state->duals[r] + lanes.duals[own] * problem->scales[r];
        }
        for (int32_t c = 0; c < problem->columns; c++) {
            state->values[c] = *field_of(&lanes, c, VALUE, 1);
            state->reduced[c] = lanes.reduced[c];
        }
        state->work = lanes.work;
    }
    arena_free(&arena);
    return status;
}

/* The Lagrangian errs far less than the objective of the duals or that of the values. */
static double lagrangian(const Lanes *lanes, int lane, double step) {
    double total = 0;
    for (int32_t c = 0; c < lanes->columns; c++)
        total += (double)field_of(lanes, c, COST, PROXIMAL_LANES)[lane] *
                 field_of(lanes, c, VALUE, PROXIMAL_LANES)[lane];
    for (size_t r = lane; r < (size_t)lanes->rows * PROXIMAL_LANES; r += PROXIMAL_LANES)
        total += (double)lanes->start[r] * lanes->targets[r] +
                 lanes->duals[r] * (lanes->duals[r] - lanes->centre[r]) / step;
    return total;
}

proximal_status proximal_probe(const proximal_problem *problem, const proximal_variants *variants,
                               proximal_state *state) {
    Arena arena = {.limit = SIZE_MAX};
    Lanes lanes;
    proximal_status status = lanes_init(&lanes, &arena, problem, variants, state);
    if (status == PROXIMAL_DONE) {
        take_steps(&lanes, problem, PROXIMAL_LANES);
        for (int lane = 0; lane < PROXIMAL_LANES; lane++)
            variants->objectives[lane] =
                lagrangian(&lanes, lane, problem->sizes[problem->steps - 1]);
        state->work = lanes.work;
    }
    arena_free(&arena);
    return status;
}

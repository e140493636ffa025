#include "proximal.h"

#include <stdbool.h>

#include "common/random.h"

/* An unused column whose reduced cost is above this share of the first step's size is looked at
 * only once in this many steps. */
static const double DORMANT_SHARE = 0.3;
enum { DORMANT_STEPS = 4, SWEEPS = 2 };
static const double OVERRELAXATION = 1.3;

static bool valid(const proximal_problem *problem, const double *sizes, int32_t count) {
    bool sound = problem->rows >= 0 && problem->columns >= 0 && problem->starts[0] == 0;
    for (int32_t s = 0; sound && s < count; s++)
        sound = sizes[s] > 0;
    for (int32_t c = 0; sound && c < problem->columns; c++)
        sound = problem->starts[c] < problem->starts[c + 1];
    for (int64_t k = 0; sound && k < problem->starts[problem->columns]; k++)
        sound = 0 <= problem->indices[k] && problem->indices[k] < problem->rows;
    return sound && count > 0;
}

static void lower_duals(const proximal_problem *problem, int32_t column, double by, double *duals) {
    for (int64_t k = problem->starts[column]; k < problem->starts[column + 1]; k++)
        duals[problem->indices[k]] -= by * problem->entries[k];
}

static void relax_rows(const proximal_problem *problem, double step, const proximal_state *state) {
    for (int32_t r = 0; r < problem->rows; r++) {
        double target = state->targets[r] - state->duals[r] / step;
        target = target < problem->lower[r] ? problem->lower[r] : target;
        target = target > problem->upper[r] ? problem->upper[r] : target;
        state->duals[r] += step * (target - state->targets[r]);
        state->targets[r] = target;
    }
}

/* Four sums, so that no addition waits for the one before. */
static double worth_of(const proximal_problem *problem, int32_t column, const double *duals) {
    double sums[4] = {0};
    int64_t k = problem->starts[column], end = problem->starts[column + 1];
    for (; k + 4 <= end; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += problem->entries[k + lane] * duals[problem->indices[k + lane]];
    for (; k < end; k++)
        sums[0] += problem->entries[k] * duals[problem->indices[k]];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

static double squared_norm(const proximal_problem *problem, int32_t column) {
    int64_t sum = 0;
    for (int64_t k = problem->starts[column]; k < problem->starts[column + 1]; k++)
        sum += (int64_t)problem->entries[k] * problem->entries[k];
    return (double)sum;
}

static void relax_column(const proximal_problem *problem, int32_t column, double step,
                         const proximal_state *state) {
    double reduced = (double)problem->costs[column] - worth_of(problem, column, state->duals);
    double *value = &state->values[column];
    state->reduced[column] = reduced;
    double change = -OVERRELAXATION * reduced / (step * state->norms[column]);
    change = change > -*value ? change : -*value;
    if (change != 0) {
        *value += change;
        lower_duals(problem, column, step * change, state->duals);
    }
}

/* Takes the first `count` columns of the order at random. */
static void sweep(const proximal_problem *problem, int32_t count, double step,
                  proximal_state *state) {
    int32_t *order = state->order;
    for (int32_t left = count; left > 0; left--) {
        int32_t place = random_below(&state->random, left), column = order[place];
        order[place] = order[left - 1];
        order[left - 1] = column;
        relax_column(problem, column, step, state);
        state->work += problem->starts[column + 1] - problem->starts[column];
    }
    relax_rows(problem, step, state);
}

/* Puts the columns that are in use, or nearly, first in the order. Returns how many they are. */
static int32_t awake_first(const proximal_problem *problem, double below, proximal_state *state) {
    int32_t awake = 0, dormant = problem->columns;
    for (int32_t c = 0; c < problem->columns; c++)
        state->order[state->values[c] > 0 || state->reduced[c] < below ? awake++ : --dormant] = c;
    return awake;
}

/* The duals become the centre, and keep their direction from it. */
static void recentre(const proximal_problem *problem, double growth, const proximal_state *state) {
    for (int32_t r = 0; r < problem->rows; r++) {
        double move = state->duals[r] - state->centre[r];
        state->centre[r] = state->duals[r];
        state->duals[r] += growth * move;
    }
}

proximal_status proximal_steps(const proximal_problem *problem, const double *sizes, int32_t count,
                               proximal_state *state) {
    if (!valid(problem, sizes, count))
        return PROXIMAL_INVALID;
    for (int32_t r = 0; r < problem->rows; r++) {
        state->targets[r] = 0;
        state->centre[r] = state->duals[r];
    }
    for (int32_t c = 0; c < problem->columns; c++) {
        state->order[c] = c;
        state->norms[c] = squared_norm(problem, c);
        if (state->values[c] > 0)
            lower_duals(problem, c, sizes[0] * state->values[c], state->duals);
    }
    state->work = 0;
    for (int32_t s = 0, awake = 0; s < count; s++) {
        if (s)
            recentre(problem, sizes[s] / sizes[s - 1], state);
        relax_rows(problem, sizes[s], state);
        for (int32_t done = 0; done < SWEEPS; done++)
            if (!done && s % DORMANT_STEPS == 0) {
                sweep(problem, problem->columns, sizes[s], state);
                awake = awake_first(problem, DORMANT_SHARE * sizes[0], state);
            } else {
                sweep(problem, awake, sizes[s], state);
            }
    }
    return PROXIMAL_DONE;
}

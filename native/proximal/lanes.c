#include "lanes.h"

static const float BARRED_COST = 1e30f;

static bool valid(const proximal_problem *problem) {
    bool sound = problem->rows >= 0 && problem->columns >= 0 && problem->steps > 0 &&
                 problem->starts[0] == 0;
    for (int32_t s = 0; sound && s < problem->steps; s++)
        sound = problem->sizes[s] > 0;
    for (int32_t c = 0; sound && c < problem->columns; c++)
        sound = problem->starts[c] < problem->starts[c + 1];
    int64_t count = sound ? problem->starts[problem->columns] : 0;
    for (int64_t k = 0; k < count; k++)
        sound &= (uint32_t)problem->indices[k] < (uint32_t)problem->rows;
    return sound && count < INT32_MAX / (2 * STRIDE);
}

static void set_rows(Lanes *lanes, const proximal_problem *problem,
                     const proximal_variants *variants, const double *duals, int width) {
    const double *lower = variants ? variants->lower : problem->lower;
    const double *upper = variants ? variants->upper : problem->upper;
    int32_t rows = lanes->rows - STRIDE;
    for (int32_t r = 0; r < rows; r++)
        for (int lane = 0; lane < width; lane++) {
            size_t place = (size_t)(STRIDE + r) * width + lane;
            double scale = r < problem->rows ? problem->scales[r] : 1;
            lanes->start[place] = r < problem->rows ? (float)(duals[r] / scale) : 0;
            lanes->lower[place] = (float)(lower[(size_t)lane * rows + r] * scale);
            lanes->upper[place] = (float)(upper[(size_t)lane * rows + r] * scale);
        }
}

static void set_column(Lanes *lanes, const proximal_problem *problem,
                       const proximal_variants *variants, const proximal_state *state,
                       int32_t column, int width) {
    Place end = lanes->places[column];
    double cost = (double)problem->costs[column], norm = 0;
    for (int64_t k = problem->starts[column]; k < problem->starts[column + 1]; k++) {
        int32_t row = problem->indices[k];
        double entry = problem->entries[k] * problem->scales[row];
        cost -= problem->entries[k] * state->duals[row];
        norm += entry * entry;
        int units = STRIDE + row > UINT16_MAX ? 0 : (entry == 1) + 2 * (entry == 2);
        lanes->units[end.first_unit] = lanes->units[end.first_unit + 1] = (uint16_t)(STRIDE + row);
        lanes->entries[end.first_entry] = (Entry){STRIDE + row, (float)entry};
        end.first_unit += units;
        end.first_entry += !units;
    }
    for (; end.first_unit % STRIDE; end.first_unit++)
        lanes->units[end.first_unit] = end.first_unit % STRIDE;
    lanes->places[column + 1] = end;
    for (int lane = 0; lane < width; lane++) {
        size_t place = (size_t)lane * problem->columns + column;
        double last = variants ? variants->entries[place] : 0;
        bool barred = variants && variants->barred[place];
        field_of(lanes, column, COST, width)[lane] = barred ? BARRED_COST : (float)cost;
        field_of(lanes, column, VALUE, width)[lane] = barred ? 0 : (float)state->values[column];
        field_of(lanes, column, RATE, width)[lane] = (float)(1 / (norm + last * last));
        field_of(lanes, column, LAST_ENTRY, width)[lane] = (float)last;
    }
}

proximal_status lanes_init(Lanes *lanes, Arena *arena, const proximal_problem *problem,
                           const proximal_variants *variants, const proximal_state *state) {
    if (!valid(problem))
        return PROXIMAL_INVALID;
    int width = variants ? PROXIMAL_LANES : 1;
    size_t columns = problem->columns, count = problem->starts[columns];
    *lanes = (Lanes){.rows = STRIDE + problem->rows + (variants != NULL),
                     .columns = problem->columns,
                     .places = arena_zeros(arena, columns + 1, sizeof(Place)),
                     .units = arena_raw(arena, 2 * count + STRIDE * columns, sizeof(uint16_t)),
                     .entries = arena_raw(arena, count, sizeof(Entry)),
                     .fields = arena_raw(arena, columns, FIELDS * width * sizeof(float)),
                     .reduced = arena_zeros(arena, columns, sizeof(float)),
                     .order = arena_raw(arena, columns, sizeof(int32_t)),
                     .margin = (float)problem->margin,
                     .pull = (float)problem->pull,
                     .random = columns};
    float **by_row[] = {&lanes->start,   &lanes->duals, &lanes->centre,
                        &lanes->targets, &lanes->lower, &lanes->upper};
    for (size_t i = 0; i < sizeof by_row / sizeof *by_row; i++)
        *by_row[i] = arena_zeros(arena, lanes->rows, width * sizeof(float));
    if (arena->failed)
        return PROXIMAL_NO_MEMORY;
    set_rows(lanes, problem, variants, state->duals, width);
    for (int32_t c = 0; c < problem->columns; c++) {
        set_column(lanes, problem, variants, state, c, width);
        lanes->order[c] = c;
    }
    return PROXIMAL_DONE;
}

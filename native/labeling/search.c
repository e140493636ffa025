#include "search.h"

#include <stdlib.h>

#include "plain_bounds.h"
#include "rank1.h"
#include "skipping.h"

enum {
    FIRST_ROUND_WORK = 2000,
    BOUND_PAYBACK = 3 /* bounds are made each time that labeling has cost this many times as much */
};

static bool options_valid(const rcsp_options *options) {
    return cost_in_range(options->below) && options->max_paths > 0 && options->max_labels > 0 &&
           options->max_work > 0 && options->max_bytes > 0 && options->beam >= 0 &&
           options->degree >= 0 && options->cut_discount >= 0 && options->cut_discount <= 100 &&
           rcsp_can_run(options->kernel);
}

static int64_t span_of(const Labeling *labeling) {
    return labeling->work + labeling->overhead - labeling->overlap;
}

/* The job's tasks are the sides. */
static void on_both_sides(Search *search, Job *job, void *argument) {
    const Labeling *forward = &search->labelings[FORWARD], *backward = forward + 1;
    int64_t before[2] = {span_of(forward), span_of(backward)};
    threads_run(search->context.options->threads, 2, job, argument);
    search->overlap +=
        MIN(span_of(forward) - before[FORWARD], span_of(backward) - before[BACKWARD]);
}

rcsp_status search_status(Search *search) {
    labeling_running(&search->labelings[FORWARD]);
    labeling_running(&search->labelings[BACKWARD]);
    return MAX(search->labelings[FORWARD].status, search->labelings[BACKWARD].status);
}

static void lay_out_side(void *argument, int32_t side) {
    Search *search = argument;
    Context *context = &search->context;
    Labeling *labeling = &search->labelings[side];
    Layouts *layouts = &context->layouts[side];
    if (layouts_init(layouts, &labeling->arena, context->network, side, context->prices,
                     context->coarse_shift))
        layouts_discount(layouts, &labeling->arena, context->network->vertices,
                         context->options->cut_discount);
    labeling->overhead += layouts->work;
}

static void start_side(void *argument, int32_t side) {
    labeling_init(&((Search *)argument)->labelings[side], side);
}

/* Counts the words of a label's state, and gives each its toll. */
static void lay_out_state(Context *context, const int64_t *lateness) {
    const Resources *resources = &context->resources;
    int64_t least_rate = 0;
    for (int32_t v = 0; lateness && v < context->network->vertices; v++)
        if (lateness[v] && (!least_rate || lateness[v] < least_rate))
            least_rate = lateness[v];
    int32_t width = context->state_width = resources->width + (least_rate > 0);
    for (const Resource *each = resources->at; each != resources->end; each++)
        for (int32_t w = each->first; w < each->first + each->given.width; w++)
            context->tolls[w] =
                toll_of(toll_on(each, w - each->first), width, context->coarse_shift);
    if (least_rate)
        context->tolls[width - 1] = toll_of(least_rate, width, context->coarse_shift);
}

rcsp_status search_open(Search *search, const Network *network, const rcsp_prices *prices,
                        const rcsp_options *options, Goal goal) {
    *search = (Search){.context = {.network = network, .prices = prices, .options = options},
                       .arena = {.limit = SIZE_MAX, .spare = &search->spare_bytes},
                       .spare_bytes = options->max_bytes};
    if (!options_valid(options) || !prices_valid(network, prices))
        return RCSP_INVALID;
    Context *context = &search->context;
    if (options->plain) {
        search->plain = *network;
        search->plain.pairs = (Pairs){.usable = network->pairs.usable};
        search->plain.resources = (Resources){0};
        network = context->network = &search->plain;
    }
    rcsp_status status = cuts_check(network, &prices->cuts);
    if (status != RCSP_DONE)
        return status;
    /* A search for the cheapest paths still has some to give if its last step can end. */
    int64_t max_work = MIN(options->max_work, UNREACHED / 4),
            grace = goal == CHEAPEST_PATHS ? max_work / 2 : 0;
    for (int side = FORWARD; side <= BACKWARD; side++) {
        search->labelings[side] = (Labeling){.context = context,
                                             .arena = arena_beside(&search->arena),
                                             .max_labels = MIN(options->max_labels, INT32_MAX / 2),
                                             .max_work = max_work,
                                             .most_work = max_work + grace};
        search->estimates[side] = arena_raw(&search->arena, network->bucket_count + 1,
                                            network->vertices * sizeof(int64_t));
    }
    if (search->arena.failed ||
        !skipping_init(&context->skipping, &search->arena, network,
                       goal == CHEAPEST_PATHS ? prices->arcs : NULL, options->stop))
        return RCSP_NO_MEMORY;
    context->coarse_shift = coarse_shift_of(network, prices);
    on_both_sides(search, lay_out_side, search);
    if ((status = search_status(search)) != RCSP_DONE)
        return status;
    int32_t roles = LIMITS_OTHERWISE | (options->ignore_further_loads ? 0 : LIMITS_LOAD);
    if (!resources_select(&context->resources, &search->arena, &network->resources, roles,
                          prices->rates))
        return RCSP_NO_MEMORY;
    lay_out_state(context, goal == ALL_PATHS ? prices->lateness : NULL);
    context->scan = scan_with(options->kernel, context->state_width > 0);
    context->ng_words = MAX(1, (network->most_neighbours + 63) / 64);
    context->cut_words =
        MAX(context->layouts[FORWARD].label_words, context->layouts[BACKWARD].label_words);
    int32_t words = context->ng_words + context->cut_words +
                    (context->state_width + network->pairs.words + 1) / 2;
    context->label_size = sizeof(Label) + words * sizeof(uint64_t);
    on_both_sides(search, start_side, search);
    return search_status(search);
}

void search_close(Search *search, rcsp_result *result) {
    result->span -= search->overlap;
    for (Labeling *labeling = search->labelings; labeling < search->labelings + 2; labeling++) {
        result->labels += labeling->labels;
        result->work += labeling->work + labeling->overhead;
        result->span += span_of(labeling);
        labeling_free(labeling);
    }
    arena_free(&search->arena);
}

void search_bound(Search *search, int side) {
    bound_completions(&search->labelings[side], &search->labelings[!side], search->estimates[side]);
}

static void bound_side(void *search, int32_t side) { search_bound(search, side); }

/* One labeling's share of a round: whole intervals, until it reaches either limit. */
typedef struct {
    Labeling *labeling;
    int32_t frontier;
    int64_t work;
} Leg;

static void run_leg(void *legs, int32_t number) {
    const Leg *leg = (const Leg *)legs + number;
    Labeling *labeling = leg->labeling;
    while (labeling->frontier < leg->frontier && labeling->work < leg->work &&
           labeling_running(labeling))
        labeling_advance(labeling);
    labeling_flush(labeling);
}

rcsp_status search_forward(Search *search, bool early_stop) {
    const rcsp_options *options = search->context.options;
    int32_t bucket_count = search->context.network->bucket_count;
    Labeling *forward = &search->labelings[FORWARD];
    const Queue *whole = &forward->shares[forward->share_count - 1].waiting[bucket_count];
    if (options->completion_bounds)
        search_bound(search, FORWARD);
    while (forward->frontier < bucket_count && labeling_running(forward)) {
        if (early_stop && (int64_t)whole->count >= options->max_paths)
            return RCSP_CUT_SHORT;
        bound_by_plain_paths(search);
        labeling_advance(forward);
    }
    labeling_flush(forward);
    return forward->status;
}

rcsp_status search_meet(Search *search) {
    if (goes_forward_only(&search->context))
        return search_forward(search, false);
    const Network *network = search->context.network;
    const rcsp_options *options = search->context.options;
    Labeling *forward = &search->labelings[FORWARD], *backward = &search->labelings[BACKWARD];
    int64_t bounded_at = 0;
    for (int32_t open;
         (open = network->bucket_count - forward->frontier - backward->frontier) > 0;) {
        bound_by_plain_paths(search);
        int64_t work = forward->work + backward->work;
        int64_t bound_work = (int64_t)open * forward->first[network->vertices] / ARCS_PER_WORK;
        if (options->completion_bounds && work - bounded_at > BOUND_PAYBACK * bound_work) {
            on_both_sides(search, bound_side, search);
            bounded_at = work;
        }
        int64_t target = MIN(forward->work, backward->work) * 3 / 2 + FIRST_ROUND_WORK;
        int32_t ahead = (open + (forward->work <= backward->work)) / 2;
        Leg legs[2] = {{forward, forward->frontier + ahead, target},
                       {backward, backward->frontier + open - ahead, target}};
        on_both_sides(search, run_leg, legs);
        if (forward->status != RCSP_DONE || backward->status != RCSP_DONE)
            return MAX(forward->status, backward->status);
    }
    return RCSP_DONE;
}

rcsp_status search_finish(Search *search, int side) {
    Labeling *labeling = &search->labelings[side];
    search_bound(search, side);
    labeling->opposite = &search->labelings[!side];
    run_leg(&(Leg){labeling, search->context.network->bucket_count, INT64_MAX}, 0);
    return labeling->status;
}

rcsp_status search_both_ends(Search *search) {
    rcsp_status status = search_meet(search);
    for (int side = FORWARD; side <= BACKWARD && status == RCSP_DONE; side++)
        status = search_finish(search, side);
    return status;
}

rcsp_status result_reserve(rcsp_result *result, size_t paths, size_t vertices) {
    result->starts = calloc(paths + 1, sizeof *result->starts);
    result->costs = calloc(paths + 1, sizeof *result->costs);
    result->vertices = calloc(vertices + 1, sizeof *result->vertices);
    return result->starts && result->costs && result->vertices ? RCSP_DONE : RCSP_NO_MEMORY;
}

void rcsp_result_free(rcsp_result *result) {
    free(result->starts);
    free(result->costs);
    free(result->true_costs);
    free(result->vertices);
    *result = (rcsp_result){0};
}

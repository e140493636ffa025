#include "search.h"

#include <stdlib.h>

#include "skipping.h"
#include "unpaired.h"

enum {
    MEMORY_SHARES = 3, /* one for each labeling's arena, and one for the search's own */
    FIRST_ROUND_WORK = 2000,
    BOUND_PAYBACK = 2 /* bounds are renewed once labeling has cost this many renewals */
};

static bool options_valid(const rcsp_options *options) {
    return cost_in_range(options->below) && options->max_paths > 0 && options->max_labels > 0 &&
           options->max_work > 0 && options->max_bytes > 0 && options->beam >= 0 &&
           options->degree >= 0 && options->cut_discount >= 0 && options->cut_discount <= 100 &&
           rcsp_can_run(options->kernel);
}

typedef struct {
    Search *search;
    int side;
} Side;

static void on_both_sides(Search *search, Task *task) {
    partner_share(&search->partner, task, &(Side){search, FORWARD}, &(Side){search, BACKWARD});
}

rcsp_status search_status(Search *search) {
    labeling_running(&search->labelings[FORWARD]);
    labeling_running(&search->labelings[BACKWARD]);
    return MAX(search->labelings[FORWARD].status, search->labelings[BACKWARD].status);
}

static void start_side(void *argument) {
    const Side *own = argument;
    Search *search = own->search;
    labeling_init(&search->labelings[own->side], &search->context, own->side, search->arena.limit);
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
            context->tolls[w] = toll_of(toll_on(each, w - each->first), width, context->layouts.at);
    if (least_rate)
        context->tolls[width - 1] = toll_of(least_rate, width, context->layouts.at);
}

rcsp_status search_open(Search *search, const Network *network, const rcsp_prices *prices,
                        const rcsp_options *options, Goal goal) {
    *search = (Search){.context = {.network = network, .prices = prices, .options = options},
                       .arena.limit = (size_t)options->max_bytes / MEMORY_SHARES};
    if (!options_valid(options) || !prices_valid(network, prices))
        return RCSP_INVALID;
    if (options->threads > 1)
        partner_start(&search->partner);
    Context *context = &search->context;
    if (options->ignore_pairs) {
        search->unpaired = *network;
        search->unpaired.pairs = (Pairs){.usable = network->pairs.usable};
        network = context->network = &search->unpaired;
    }
    rcsp_status status =
        rank1_init(&context->rank1, &search->arena, network, &prices->cuts, prices->penalties);
    if (status != RCSP_DONE)
        return status;
    for (int side = FORWARD; side <= BACKWARD; side++)
        search->estimates[side] = arena_raw(&search->arena, network->bucket_count + 1,
                                            network->vertices * sizeof(int64_t));
    if (!skipping_init(&context->skipping, &search->arena, network,
                       goal == CHEAPEST_PATHS ? prices->arcs : NULL, options->stop) ||
        !layouts_init(&context->layouts, &search->arena, network, prices, &context->rank1) ||
        !layouts_discount(&context->layouts, &search->arena, network->vertices,
                          options->cut_discount))
        return RCSP_NO_MEMORY;
    int32_t roles = LIMITS_OTHERWISE | (options->ignore_further_loads ? 0 : LIMITS_LOAD);
    if (!resources_select(&context->resources, &search->arena, &network->resources, roles,
                          prices->rates))
        return RCSP_NO_MEMORY;
    lay_out_state(context, goal == ALL_PATHS ? prices->lateness : NULL);
    context->scan = scan_with(options->kernel, context->state_width > 0);
    context->ng_words = MAX(1, (network->most_neighbours + 63) / 64);
    int32_t words = context->ng_words + context->rank1.words +
                    (context->state_width + network->pairs.words + 1) / 2;
    context->label_size = sizeof(Label) + words * sizeof(uint64_t);
    on_both_sides(search, start_side);
    return search_status(search);
}

void search_close(Search *search, rcsp_result *result) {
    partner_dismiss(&search->partner);
    for (int side = FORWARD; side <= BACKWARD; side++) {
        result->labels += (int64_t)search->labelings[side].labels.count;
        result->work += search->labelings[side].query.work + search->labelings[side].overhead;
        arena_free(&search->labelings[side].arena);
    }
    arena_free(&search->arena);
}

void search_bound(Search *search, int side) {
    bound_completions(&search->labelings[side], &search->labelings[!side], search->estimates[side]);
}

static void bound_side(void *argument) {
    const Side *own = argument;
    search_bound(own->search, own->side);
}

/* One labeling's share of a round: whole intervals, until it reaches either limit. */
typedef struct {
    Labeling *labeling;
    int32_t frontier;
    int64_t work;
} Leg;

static void run_leg(void *argument) {
    const Leg *leg = argument;
    Labeling *labeling = leg->labeling;
    while (labeling->frontier < leg->frontier && labeling->query.work < leg->work &&
           labeling_running(labeling))
        labeling_advance(labeling);
}

rcsp_status search_forward(Search *search, bool early_stop) {
    const rcsp_options *options = search->context.options;
    int32_t bucket_count = search->context.network->bucket_count;
    Labeling *forward = &search->labelings[FORWARD];
    if (options->completion_bounds)
        search_bound(search, FORWARD);
    while (forward->frontier < bucket_count && labeling_running(forward)) {
        if (early_stop && (int64_t)forward->waiting[bucket_count].count >= options->max_paths)
            return RCSP_CUT_SHORT;
        bound_without_pairs(search);
        labeling_advance(forward);
    }
    return forward->status;
}

rcsp_status search_meet(Search *search) {
    if (search->context.prices->lateness || search->context.resources.forward_only)
        return search_forward(search, false);
    const Network *network = search->context.network;
    const rcsp_options *options = search->context.options;
    Labeling *forward = &search->labelings[FORWARD], *backward = &search->labelings[BACKWARD];
    int64_t bounded_at = INT64_MIN / 2; /* so that the first round has bounds */
    for (int32_t open;
         (open = network->bucket_count - forward->frontier - backward->frontier) > 0;) {
        bound_without_pairs(search);
        int64_t work = forward->query.work + backward->query.work;
        int64_t bound_work = (int64_t)open * forward->first[network->vertices] / ARCS_PER_WORK;
        if (options->completion_bounds && work - bounded_at > BOUND_PAYBACK * bound_work) {
            on_both_sides(search, bound_side);
            bounded_at = work;
        }
        int64_t target = MIN(forward->query.work, backward->query.work) * 3 / 2 + FIRST_ROUND_WORK;
        int32_t ahead = (open + (forward->query.work <= backward->query.work)) / 2;
        Leg legs[2] = {{forward, forward->frontier + ahead, target},
                       {backward, backward->frontier + open - ahead, target}};
        partner_share(&search->partner, run_leg, &legs[FORWARD], &legs[BACKWARD]);
        if (forward->status != RCSP_DONE || backward->status != RCSP_DONE)
            return MAX(forward->status, backward->status);
    }
    return RCSP_DONE;
}

rcsp_status search_finish(Search *search, int side) {
    Labeling *labeling = &search->labelings[side];
    search_bound(search, side);
    labeling->opposite = &search->labelings[!side];
    labeling->partner = &search->partner;
    run_leg(&(Leg){labeling, search->context.network->bucket_count, INT64_MAX});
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

#include "unpaired.h"

enum { FIRST_WORK = 200, RETRY_RATIO = 3 }; /* the first for each arc and direction */

void bound_without_pairs(Search *search) {
    const Context *context = &search->context;
    rcsp_options options = *context->options;
    int64_t work = search->labelings[FORWARD].work + search->labelings[BACKWARD].work;
    /* A beam costs little more than these bounds would. */
    if (!context->network->pairs.count || !options.completion_bounds || options.beam ||
        work < search->unpaired_due)
        return;
    options.ignore_pairs = true;
    options.max_work =
        MIN(options.max_work, MAX(work, FIRST_WORK * (int64_t)(1 + context->network->arcs)));
    Search relaxed;
    rcsp_status status =
        search_open(&relaxed, context->network, context->prices, &options, ALL_PATHS);
    if (status == RCSP_DONE)
        status = search_both_ends(&relaxed);
    for (int side = FORWARD; side <= BACKWARD && status == RCSP_DONE; side++)
        bound_completions(&search->labelings[side], &relaxed.labelings[!side],
                          search->estimates[side]);
    search->unpaired_due = status == RCSP_DONE ? INT64_MAX : RETRY_RATIO * options.max_work;
    rcsp_result spent = {0};
    search_close(&relaxed, &spent);
    search->labelings[FORWARD].overhead += spent.work;
    search->overlap += spent.work - spent.span;
}

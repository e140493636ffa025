#include "plain_bounds.h"

/* In each direction, the first try has so much work for each arc. Later ones have a share of the
 * search's, and each has that many times as much as the last. */
enum { FIRST_WORK = 200, RATIO = 3 };

void bound_by_plain_paths(Search *search) {
    const Context *context = &search->context;
    rcsp_options options = *context->options;
    int64_t work = search->labelings[FORWARD].work + search->labelings[BACKWARD].work;
    /* A beam costs little more than these bounds would. */
    if (!search->labelings[FORWARD].extended || !options.completion_bounds || options.beam ||
        work < search->plain_due)
        return;
    options.plain = options.ignore_load = true;
    options.max_work = MIN(options.max_work,
                           MAX(work / RATIO, FIRST_WORK * (int64_t)(1 + context->network->arcs)));
    Search plain;
    rcsp_status status =
        search_open(&plain, context->network, context->prices, &options, ALL_PATHS);
    if (status == RCSP_DONE)
        status = search_meet(&plain);
    for (int side = FORWARD; side <= (goes_forward_only(context) ? FORWARD : BACKWARD); side++)
        if (status == RCSP_DONE && (status = search_finish(&plain, !side)) == RCSP_DONE)
            bound_completions(&search->labelings[side], &plain.labelings[!side],
                              search->estimates[side]);
    search->plain_due = status == RCSP_DONE ? INT64_MAX : RATIO * RATIO * options.max_work;
    rcsp_result spent = {0};
    search_close(&plain, &spent);
    search->labelings[FORWARD].overhead += spent.work;
    for (Labeling *each = search->labelings; each < search->labelings + 2; each++) {
        each->max_work -= spent.work / 2;
        each->most_work -= spent.work / 2;
    }
    search->overlap += spent.work - spent.span;
}

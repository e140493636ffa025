#include "unpaired.h"

void bound_without_pairs(Search *search) {
    const Context *context = &search->context;
    rcsp_options options = *context->options;
    options.ignore_pairs = true;
    Search relaxed;
    rcsp_status status =
        search_open(&relaxed, context->network, context->prices, &options, ALL_PATHS);
    if (status == RCSP_DONE)
        status = search_both_ends(&relaxed);
    for (int side = FORWARD; side <= BACKWARD && status == RCSP_DONE; side++)
        bound_completions(&search->labelings[side], &relaxed.labelings[!side],
                          search->estimates[side]);
    rcsp_result spent = {0};
    search_close(&relaxed, &spent);
    search->labelings[FORWARD].overhead += spent.work;
}

/* The check of lists that come from outside. */
#ifndef LISTS_H
#define LISTS_H

#include <stdbool.h>

#include "cuts.h"

/* Whether the starts are in order, and each item is in [0, end). */
static inline bool lists_valid(const cuts_lists *lists, int32_t end) {
    bool sound = lists->count >= 0 && lists->starts[0] == 0;
    for (int32_t i = 0; sound && i < lists->count; i++)
        sound = lists->starts[i] <= lists->starts[i + 1];
    for (int64_t k = 0; sound && k < lists->starts[lists->count]; k++)
        sound = 0 <= lists->items[k] && lists->items[k] < end;
    return sound;
}

static inline bool support_valid(const cuts_support *support) {
    const cuts_lists *visitors = &support->visitors, *routes = &support->routes;
    return visitors->count > 0 && lists_valid(routes, visitors->count) &&
           lists_valid(visitors, routes->count);
}

#endif

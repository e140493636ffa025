/* Reduced-cost elimination of arcs, and of the times at which they may be taken (Irnich,
 * Desaulniers, Desrosiers and Hadjar 2010; Sadykov, Uchoa and Pessoa 2021).
 *
 * Each prefix of a path below the threshold is dominated by a forward label, which is no later,
 * and each suffix by a backward label, which leaves no less room. So the earliest forward label
 * that can be completed over an arc, and the latest backward one, bound all schedules of the path.
 */
#include "search.h"

/* For each arc, the earliest time on this labeling's clock at the arc's head. */
static rcsp_status earliest_uses(Search *search, int side, int32_t *earliest, const int32_t *used) {
    const Network *network = search->context.network;
    Labeling *labeling = &search->labelings[side];
    for (int32_t a = 0; a < network->arcs; a++)
        earliest[a] = INT32_MAX;
    for (size_t i = 0; i < labeling->labels.count && labeling_running(labeling); i++) {
        const Label *label = settled(labeling, (int32_t)i);
        const Arc *arc = labeling->arcs + labeling->first[label->vertex];
        const Arc *last = labeling->arcs + labeling->first[label->vertex + 1];
        for (; arc < last && label->time <= arc->latest; arc++) {
            int32_t time =
                side == FORWARD ? arrival(labeling->direction, arc, label->time) : label->time;
            if (time < earliest[arc->number] && (!used || used[arc->number] != INT32_MAX) &&
                can_complete(labeling, label, arc, &search->labelings[!side]))
                earliest[arc->number] = time;
        }
    }
    return labeling->status;
}

rcsp_status rcsp_tighten(const Network *network, const rcsp_prices *prices,
                         const rcsp_options *options, int32_t *opens, int32_t *closes,
                         rcsp_result *result) {
    Search search;
    *result = (rcsp_result){0};
    rcsp_status status = search_open(&search, network, prices, options, ALL_PATHS);
    if (status == RCSP_DONE)
        status = search_both_ends(&search);
    if (status == RCSP_DONE)
        status = earliest_uses(&search, FORWARD, opens, NULL);
    if (status == RCSP_DONE)
        status = earliest_uses(&search, BACKWARD, closes, opens);
    for (int32_t a = 0; a < network->arcs && status == RCSP_DONE; a++) {
        bool used = closes[a] != INT32_MAX;
        opens[a] = used ? network->origin + opens[a] : 1;
        closes[a] = used ? network->origin + network->top - closes[a] : 0;
    }
    search_close(&search, result);
    return status;
}

/* Reduced-cost elimination of arcs, and of the times at which they may be taken (Irnich,
 * Desaulniers, Desrosiers and Hadjar 2010; Sadykov, Uchoa and Pessoa 2021).
 *
 * Each prefix of a path below the threshold is dominated by a forward label, which is no later,
 * and each suffix by a backward label, which leaves no less room. So the earliest forward label
 * that can be completed over an arc, and the latest backward one, bound all schedules of the path.
 */
#include "joining.h"
#include "search.h"
#include "shares.h"

typedef struct {
    const Labeling *other;
    int32_t *earliest;   /* by arc: the earliest time on the labeling's clock at the arc's head */
    const int32_t *used; /* by arc: INT32_MAX where there is no need to look; may be NULL */
} Uses;

static void try_block(Share *share, const Uses *uses, const Block *block, const Arc *arc) {
    const Labeling *labeling = share->labeling;
    int32_t *earliest = &uses->earliest[arc->number];
    for (int lane = 0; lane < LANES; lane++) {
        int32_t time = block->time[lane];
        if (time > arc->latest)
            continue;
        time = labeling->side == FORWARD ? arrival(labeling->direction, arc, time) : time;
        if (time < *earliest && can_complete(share, block->label[lane], arc, uses->other))
            *earliest = time;
    }
    share->query.work++;
}

static void try_arcs(Share *share, void *argument, int32_t vertex) {
    const Uses *uses = argument;
    const Labeling *labeling = share->labeling;
    const Buckets *buckets = &labeling->buckets_at[vertex];
    const Arc *last = labeling->arcs + labeling->first[vertex + 1];
    for (const Arc *arc = labeling->arcs + labeling->first[vertex]; arc < last; arc++)
        if (!uses->used || uses->used[arc->number] != INT32_MAX)
            for (int32_t b = 0; b < (int32_t)buckets->blocks.count && share_running(share); b++)
                try_block(share, uses, block_in(buckets, &buckets->blocks, b), arc);
}

static rcsp_status earliest_uses(Search *search, int side, int32_t *earliest, const int32_t *used) {
    for (int32_t a = 0; a < search->context.network->arcs; a++)
        earliest[a] = INT32_MAX;
    labeling_deal(&search->labelings[side], try_arcs,
                  &(Uses){&search->labelings[!side], earliest, used});
    return search_status(search);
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

#include "completable.h"

typedef struct {
    Labeling *labeling;
    uint64_t *keys;
    int32_t *next_vertex;
} Tester;

static void test_groups(void *argument) {
    const Tester *tester = argument;
    Labeling *labeling = tester->labeling;
    const Context *context = labeling->context;
    uint64_t *keys = tester->keys;
    for (int32_t v; (v = atomic_add(tester->next_vertex, 1)) < context->network->vertices;) {
        int32_t kept = labeling->group[v], last = labeling->group[v + 1];
        for (int32_t k = kept; k < last; k++) {
            const Label *label = candidate_at(labeling, keys[k]);
            prefetch(candidate_at(labeling, keys[MIN(k + PREFETCH_AHEAD, last - 1)]));
            if (stop_requested(context->options) ||
                can_complete(labeling, settled(labeling, label->parent),
                             &labeling->arcs[label->arc], labeling->opposite))
                keys[kept++] = keys[k];
        }
        labeling->group_ends[v] = kept;
    }
}

const int32_t *keep_completable(Labeling *labeling, uint64_t *keys) {
    /* The opposite labeling is at rest, so it lends its scratch to the second thread. */
    Labeling twin = *labeling;
    twin.query = labeling->opposite->query;
    twin.query.work = 0;
    twin.crossed = labeling->opposite->crossed;
    int32_t next_vertex = 0;
    partner_share(labeling->partner, test_groups, &(Tester){labeling, keys, &next_vertex},
                  &(Tester){&twin, keys, &next_vertex});
    labeling->query.work += twin.query.work;
    return labeling->group_ends;
}

/* A resource that the caller's own functions extend and join. Without a way backward, backward
 * labels disregard it. They never pay its cost, of which no more than the limit counts on an arc.
 *
 * With a join, the state has one more word, which tells whether it has seen an arc. If one of two
 * states has not, the other has been taken along the whole path, and so they join. The caller's
 * join is thus asked only between two arcs. */
#include "resources/contract.h"

enum { TAIL, HEAD, SEEN }; /* the caller's numbers for an arc's ends, and whether it sees the arc */

static int64_t verdict(const Resource *resource, int32_t answer) {
    if (answer < 0)
        atomic_set(resource->fault, 1);
    return answer > 0 ? 0 : BROKEN;
}

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    resource_step step = side == FORWARD ? resource->given.forward : resource->given.backward;
    if (!step || !row[SEEN])
        return 0;
    bool pays = side == FORWARD && resource->rate;
    int64_t charge = pays ? resource->given.cost(state, row[TAIL], row[HEAD]) : 0;
    if (resource->given.join)
        state[resource->given.width - 1] = 1;
    if (verdict(resource, charge < 0 ? -1 : step(state, row[TAIL], row[HEAD])) == BROKEN)
        return BROKEN;
    return MIN(charge, resource->given.limit);
}

static bool join(const Resource *resource, const int32_t *forward, const int32_t *backward) {
    int32_t moved = resource->given.width - 1;
    return !resource->given.join || !forward[moved] || !backward[moved] ||
           verdict(resource, resource->given.join(forward, backward)) != BROKEN;
}

const Kind CUSTOM = {"custom", LIMITS_OTHERWISE, .columns = 3, .extend = extend, .join = join};

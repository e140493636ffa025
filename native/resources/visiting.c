/* A set of vertices, of which a path visits at least one. The one word is 1 until it has. */
#include "resources/contract.h"

enum { TO_MEMBER, FROM_SOURCE, TO_SINK }; /* the row */

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    (void)resource;
    state[0] &= !row[TO_MEMBER];
    return state[0] && row[side == FORWARD ? TO_SINK : FROM_SOURCE] ? BROKEN : 0;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    (void)resource;
    most[0] = 1 - state[0];
}

const Kind VISITING = {"visiting",   LIMITS_OTHERWISE, .width = 1,
                       .columns = 3, .extend = extend, .room = room};

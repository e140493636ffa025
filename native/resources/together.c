/* Two vertices, of which a path visits both or neither (Ryan and Foster 1981).
 *
 * LEAD is the visits to the first less those to the second. LAG is its negative, so that only equal
 * states are compared. A lead of more than one needs a cycle, and is refused.
 */
#include "resources/contract.h"

enum { TO_FIRST, TO_SECOND, FROM_SOURCE, TO_SINK }; /* the row */
enum { LEAD, LAG };

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    (void)resource;
    state[LEAD] += row[TO_FIRST] - row[TO_SECOND];
    state[LAG] = -state[LEAD];
    int32_t most = !row[side == FORWARD ? TO_SINK : FROM_SOURCE];
    return MAX(state[LEAD], state[LAG]) <= most ? 0 : BROKEN;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    (void)resource;
    most[LEAD] = state[LAG];
    most[LAG] = state[LEAD];
}

const Kind TOGETHER = {"together",   LIMITS_OTHERWISE, .width = 2,
                       .columns = 4, .extend = extend, .room = room};

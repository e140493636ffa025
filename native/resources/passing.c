/* A limit on how many members of a set follow each other on a path.
 *
 * The one word counts those in a row at the label's vertex: forward with that vertex, and backward
 * without it. So it is 0 at any other vertex, and the words of a join add up.
 */
#include "resources/contract.h"

enum { FROM_MEMBER, TO_MEMBER }; /* the row */

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    int32_t in_a_row = row[TO_MEMBER] ? state[0] + 1 : 0;
    state[0] = side == FORWARD || row[FROM_MEMBER] ? in_a_row : 0;
    return in_a_row <= resource->given.limit ? 0 : BROKEN;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    most[0] = resource->given.limit - state[0];
}

const Kind PASSING = {"passing",    LIMITS_OTHERWISE, .width = 1,
                      .columns = 2, .extend = extend, .room = room};

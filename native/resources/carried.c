/* What is on board of the amounts that go from one vertex to another.
 *
 * The word is the sum over the open pairs. Each side counts the vertex that it comes to, so a row
 * has three numbers for its head and then three for its tail. Between them the two sides of a join
 * have checked every arc, so it needs no test.
 */
#include "resources/contract.h"

enum { OPENED, CLOSED, MOST, ONE_END };

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    (void)resource;
    row += side * ONE_END;
    state[0] = MAX(0, state[0] + row[OPENED] - row[CLOSED]);
    return state[0] <= row[MOST] ? 0 : BROKEN;
}

const Kind CARRIED = {"carried", LIMITS_OTHERWISE, .width = 1, .columns = 2 * ONE_END,
                      .extend = extend};

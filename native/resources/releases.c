/* Releases, before which the trip to a vertex cannot be loaded (Cattaruzza, Absi and Feillet 2016).
 *
 * Forward, LOADING is the last start of the trip's loading that keeps its windows, negated, and
 * BUSY the time since then without waiting. A later release delays the label's vertex to that
 * release plus BUSY. Backward, LOADING is the latest release ahead on the trip, and BUSY is that
 * less the last start at the vertex. So two halves join if neither word's sum is positive.
 *
 * The graph must have no gaps and no lateness, as the vertices behind a label move with the
 * loading.
 */
#include "resources/contract.h"

enum { TIME, RELEASE, CLOSES, RELOADS }; /* the row; all but the time are of the arc's head */
enum { LOADING, BUSY };
enum { LAST_RELEASE }; /* the data */

static bool travel(const Resource *resource, int side, const int32_t *row, int32_t *state,
                   Move *move) {
    if (side == BACKWARD) {
        state[LOADING] = row[RELOADS] ? 0 : MAX(state[LOADING], row[RELEASE]);
        state[BUSY] = (int32_t)(state[LOADING] + move->reached);
        return state[BUSY] <= 0;
    }
    int64_t busy = state[BUSY] + row[TIME], loading = MIN(-state[LOADING], row[CLOSES] - busy);
    if (row[RELEASE] > loading)
        return false;
    move->reached = MAX(move->reached, row[RELEASE] + busy);
    if (row[RELOADS]) {
        loading = MIN(row[CLOSES], resource->given.data[LAST_RELEASE]);
        busy = 0;
    }
    /* Waiting that no loading in time can avoid may as well count, and more states are equal. */
    state[LOADING] = (int32_t)-loading;
    state[BUSY] = (int32_t)MAX(busy, move->reached - loading);
    return true;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    (void)resource;
    most[LOADING] = -state[LOADING];
    most[BUSY] = -state[BUSY];
}

const Kind RELEASES = {"releases",          LIMITS_OTHERWISE, .width = 2,  .columns = 4,
                       .extend = unchanged, .travel = travel, .room = room};

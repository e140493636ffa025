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

/* The data lists the different releases, ascending. Only those tell two moments of loading apart,
 * so rounding down to one makes more states equal. */
INLINE int64_t release_by(const Resource *resource, int64_t time) {
    const int32_t *release = resource->given.data;
    for (int32_t count = resource->given.data_size; count > 1; count -= count / 2)
        release += release[count / 2] <= time ? count / 2 : 0;
    return MIN(*release, time);
}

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
        loading = row[CLOSES];
        busy = 0;
    }
    if (loading != -state[LOADING])
        loading = release_by(resource, loading);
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

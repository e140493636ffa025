/* Deliveries that are on board from the source, and pickups that stay on board to the sink.
 *
 * Forward, KEPT is what has been picked up, and PEAK the most that the path has had on board, if
 * nothing more is delivered. Backward, the two kinds of load swap roles. What one half keeps is on
 * board all along the other half, so it must fit beside that half's peak.
 *
 * What goes from one vertex to another is a pickup at the first, and a negative one at the second.
 * At a reload all is unloaded and the next trip's deliveries come on, so both sides start afresh.
 */
#include "resources/contract.h"

enum { DELIVERY, PICKUP, DROP, RELOADS }; /* the row, which is of the arc's head */
enum { KEPT, PEAK };

static int64_t extend(const Resource *resource, int side, const int32_t *row, int32_t *state) {
    if (row[RELOADS])
        state[KEPT] = state[PEAK] = 0;
    int32_t pickup = row[PICKUP] - row[DROP];
    state[KEPT] = MAX(0, state[KEPT] + (side == FORWARD ? pickup : row[DELIVERY]));
    state[PEAK] = MAX(state[PEAK] + (side == FORWARD ? row[DELIVERY] : pickup), state[KEPT]);
    return state[PEAK] <= resource->given.limit ? 0 : BROKEN;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    most[KEPT] = resource->given.limit - state[PEAK];
    most[PEAK] = resource->given.limit - state[KEPT];
}

const Kind PICKUPS = {"pickups",    LIMITS_LOAD,      .width = 2,
                      .columns = 4, .extend = extend, .room = room};

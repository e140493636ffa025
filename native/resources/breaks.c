/* Breaks in a given order, each of which starts within its window (Goel and Irnich 2017).
 *
 * The one word is the number still to be taken, and way k takes the next k on the arc. A break may
 * interrupt the drive or follow it, but not the service at the tail. Backward, the last break comes
 * first. Two halves join if each break is in one of them; one that is in both can be dropped.
 */
#include "resources/contract.h"

enum { SERVICE, DRIVE, FROM_SOURCE, TO_SINK }; /* the row */
enum { LENGTH, OPENS, CLOSES, BREAK_SIZE };    /* the data of each break */

typedef struct {
    int64_t length, opens, closes;
} Break;

static int32_t count_of(const Resource *resource) { return resource->given.data_size / BREAK_SIZE; }

/* The next break on this side's clock, with so many still to be taken. */
INLINE Break next_break(const Resource *resource, int side, int32_t left) {
    const int32_t *own = resource->given.data +
                         BREAK_SIZE * (side == FORWARD ? count_of(resource) - left : left - 1);
    int64_t opens = side == FORWARD ? own[OPENS] : -own[CLOSES] - own[LENGTH];
    return (Break){own[LENGTH], opens, opens + own[CLOSES] - own[OPENS]};
}

static bool travel(const Resource *resource, int side, const int32_t *row, int32_t *state,
                   Move *move) {
    int32_t count = count_of(resource), left = state[0] - move->way;
    if (left < 0 || state[0] > count || (left && row[side == FORWARD ? TO_SINK : FROM_SOURCE]))
        return false;
    int64_t clock = move->left + (side == FORWARD ? row[SERVICE] : 0), drive = row[DRIVE];
    for (; state[0] > left; state[0]--) {
        Break next = next_break(resource, side, state[0]);
        int64_t start = MAX(clock, next.opens);
        if (start > next.closes)
            return false;
        drive -= MIN(drive, start - clock);
        clock = start + next.length;
    }
    move->reached = MAX(move->reached, clock + drive + (side == FORWARD ? 0 : row[SERVICE]));
    return !left || move->reached <= next_break(resource, side, left).closes;
}

static void room(const Resource *resource, const int32_t *state, int32_t *most) {
    most[0] = count_of(resource) - state[0];
}

const Kind BREAKS = {"breaks",     LIMITS_OTHERWISE,    .width = 1,
                     .columns = 4, .extend = unchanged, .travel = travel,
                     .room = room};

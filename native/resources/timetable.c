/* Any mix of breaks, set-ups, releases, several windows, lateness and rules on the duration.
 *
 * It goes forward only, and its ways are all the choices that an arc leaves. One is how many breaks
 * to take on it, and on the first arc also how many before the departure. Where a trip begins,
 * another is the release to wait for, which bars the vertices that are released later. After these
 * choices all is best done as early as it can be.
 *
 * Where the duration counts, the departure is a choice too. The time and the cost of a path are
 * piecewise linear in it (Ioachim, Gelinas, Soumis and Desrosiers 1998). A label holds one piece,
 * and a way picks one of the pieces into which the arc breaks it. The label's own time and cost are
 * those of the piece's first departure. What it is charged is the time beyond that of its arcs, and
 * the lateness that a later departure adds at the vertices behind it.
 */
#include "resources/contract.h"

enum { TIME, TAIL, HEAD }; /* the row; the time starts with the service at the tail */
enum { NO_LIMIT = RESOURCE_MAX_AMOUNT, DIGIT_BITS = 29 }; /* a large rate has two digits */

/* A vertex or a break. */
typedef struct {
    int32_t length, setup, site, release, reloads, due, lateness[2];
    int32_t pieces;      /* into which an arc to it can break one */
    int32_t first, last; /* its windows, as pairs among the numbers of the data */
} Activity;

/* The data starts with this. The breaks follow the vertices. */
typedef struct {
    int32_t vertices, breaks, limit, last_opening, loading;
    int32_t releases, first_release; /* the different ones, ascending, among the numbers */
    Activity activities[];
} Day;

/* A piece that has no slope is free: it can be postponed for nothing. Such a one dominates another
 * if it is no worse off at any time, given that it may wait at the cost of the toll. Other pieces
 * are compared departure by departure. */
typedef struct {
    int32_t breaks;  /* still to be taken */
    int32_t setup;   /* at the label's vertex */
    int32_t release; /* of the trip, negated */
    /* The rest is there only where the duration counts. */
    int32_t duration;
    int32_t departure;    /* the last free one, negated */
    int32_t slope[2];     /* the cost of lateness, for each unit of a later departure */
    int32_t moving, held; /* the span of a piece with a slope, by its kind, negated */
    int32_t free;         /* the last start here that is free, negated; it has the toll */
} State;

/* The departures from a first one to `span` later. A held piece has waited, so the start at its
 * vertex is the same for all of them. Otherwise it moves with them. */
typedef struct {
    int64_t start, span, duration, slope;
    bool held;
} Piece;

/* A time on the way, what it would be without any wait, and by how much that may grow before one of
 * the windows that were taken is missed. */
typedef struct {
    int64_t clock, unhindered, slack;
} Pace;

/* One arc, with its choices made. */
typedef struct {
    const Resource *resource;
    const Day *day;
    const Activity *head;
    int64_t time, stay, drive, opens;
    int32_t first_break, last_break, last_after; /* those on the way, and those after the head */
} Leg;

INLINE const Day *day_of(const Resource *resource) { return (const Day *)resource->given.data; }

INLINE int64_t wide(const int32_t *digits) {
    return ((int64_t)digits[0] << DIGIT_BITS) + digits[1];
}

INLINE int32_t closing_of(const Resource *resource, const Activity *activity) {
    return activity->first < activity->last ? resource->given.data[activity->last - 1] : -1;
}

/* Goes on to the start of the activity, in the first window that is still open. */
INLINE bool begin(const Resource *resource, const Activity *activity, Pace *pace) {
    const int32_t *data = resource->given.data;
    for (const int32_t *window = data + activity->first; window < data + activity->last;
         window += 2)
        if (pace->clock <= window[1]) {
            pace->clock = MAX(pace->clock, window[0]);
            pace->slack = MIN(pace->slack, window[1] - pace->unhindered);
            return true;
        }
    return false;
}

INLINE bool rest(const Resource *resource, int32_t first, int32_t last, Pace *pace) {
    const Day *day = day_of(resource);
    for (int32_t b = day->vertices + first; b < day->vertices + last; b++) {
        if (!begin(resource, &day->activities[b], pace))
            return false;
        pace->clock += day->activities[b].length;
        pace->unhindered += day->activities[b].length;
    }
    return true;
}

/* From a start at the tail to that at the head. The vehicle drives while it waits for a break. */
INLINE bool cover(const Leg *leg, int64_t start, Pace *pace) {
    *pace = (Pace){start + leg->stay, start + leg->stay, INT32_MAX};
    if (!rest(leg->resource, leg->first_break, leg->last_break, pace))
        return false;
    pace->unhindered += leg->drive;
    pace->clock = MAX(MAX(pace->clock, pace->unhindered), leg->opens);
    if (!begin(leg->resource, leg->head, pace))
        return false;
    Pace after = *pace;
    bool rested = rest(leg->resource, leg->last_break, leg->last_after, &after);
    pace->slack = after.slack;
    return rested;
}

/* Finds the piece of that number at the head. Returns its charge, or BROKEN if there is none. */
static int64_t split(const Leg *leg, Piece from, int32_t number, Piece *to) {
    int64_t wage = leg->resource->given.toll, lateness = wide(leg->head->lateness);
    Pace pace;
    for (int64_t first = 0, last; first <= from.span; first = last + 1) {
        if (!cover(leg, from.start + (from.held ? 0 : first), &pace))
            break;
        last = from.held ? from.span : MIN(from.span, first + pace.slack);
        /* Up to here a later departure only shortens the wait. */
        int64_t still = from.held ? last : MIN(last, first + pace.clock - pace.unhindered);
        int64_t duration = from.duration + pace.clock - from.start;
        if ((first = MAX(first, duration - leg->day->limit)) > still)
            continue;
        first = from.slope <= wage ? still : first;
        *to = (Piece){pace.clock, 0, duration - first, from.slope, first < still};
        if (to->held)
            last = still;
        else if (lateness && to->start < leg->head->due)
            last = MIN(last, first + leg->head->due - to->start);
        else
            to->slope += lateness;
        to->span = last - first;
        if (!number--)
            return from.slope * first + wage * (to->duration - from.duration - leg->time);
    }
    return BROKEN;
}

static Piece piece_in(const Resource *resource, const State *state, int64_t start) {
    Piece piece = {start, -state->moving - state->held, state->duration, wide(state->slope),
                   state->held < 0};
    int64_t free = resource->given.toll ? -state->free : state->duration - state->departure;
    if (!piece.slope)
        piece.span = MAX(0, MIN(free, day_of(resource)->last_opening) - start);
    return piece;
}

/* Keeps only what can matter, so that more labels are comparable. Nothing waits beyond the last
 * opening. And without a limit, a slope that is as costly as waiting is of no use. */
static void keep_piece(const Resource *resource, Piece piece, State *state) {
    const Day *day = day_of(resource);
    bool limited = day->limit < NO_LIMIT;
    if (!piece.held)
        piece.span = MIN(piece.span, MAX(0, day->last_opening - piece.start));
    if (!limited && piece.slope >= resource->given.toll)
        piece.span = 0;
    int64_t slope = piece.span ? piece.slope : 0, paid = slope ? piece.span : 0;
    int64_t free = MIN(piece.start + piece.span - paid, day->last_opening);
    state->duration = (int32_t)(limited ? piece.duration : 0);
    state->departure =
        (int32_t)(limited && free < day->last_opening ? piece.duration - free : -NO_LIMIT);
    state->slope[0] = (int32_t)(slope >> DIGIT_BITS);
    state->slope[1] = (int32_t)(slope % (1 << DIGIT_BITS));
    state->moving = (int32_t)(piece.held ? 0 : -paid);
    state->held = (int32_t)(piece.held ? -paid : 0);
    state->free = (int32_t)(resource->given.toll ? -free : 0);
}

static int32_t ways(const Resource *resource, const int32_t *row) {
    const Day *day = day_of(resource);
    const Activity *head = &day->activities[row[HEAD]];
    int32_t on_the_way = head->pieces * (day->breaks + 1);
    return on_the_way * (row[TAIL] ? 1 : day->breaks + 1) *
           (!row[TAIL] || head->reloads ? day->releases : 1);
}

/* Takes the last choice, of so many, off a way's number. */
INLINE int32_t choice(int32_t *way, int32_t count) {
    if (count == 1)
        return 0;
    int32_t chosen = *way % count;
    *way /= count;
    return chosen;
}

/* Begins a trip with the release of that number. False if the next one is over by then as well. */
static bool await(const Resource *resource, int32_t number, int64_t *loads, State *state) {
    const Day *day = day_of(resource);
    const int32_t *release = resource->given.data + day->first_release + number;
    state->release = -*release;
    if (number + 1 < day->releases && release[1] <= *loads)
        return false;
    *loads = MAX(*loads, *release);
    return true;
}

/* The departures after so many breaks, and with that release. */
static bool depart(const Resource *resource, int32_t breaks, int32_t release, State *state,
                   Piece *piece) {
    const Day *day = day_of(resource);
    Pace pace = {0};
    if (!rest(resource, 0, breaks, &pace))
        return false;
    int64_t loads = MAX(piece->start, pace.clock) - day->loading;
    if (!await(resource, release, &loads, state))
        return false;
    state->breaks -= breaks;
    *piece = (Piece){.start = loads + day->loading};
    piece->span = closing_of(resource, day->activities) - piece->start;
    return true;
}

INLINE bool travel(const Resource *resource, const int32_t *row, State *state, Move *move,
                   bool with_duration) {
    const Day *day = day_of(resource);
    const Activity *tail = &day->activities[row[TAIL]], *head = &day->activities[row[HEAD]];
    int32_t way = move->way, number = choice(&way, head->pieces);
    int32_t taken = choice(&way, day->breaks + 1);
    Leg leg = {resource,
               day,
               head,
               row[TIME],
               (int64_t)tail->length + state->setup,
               row[TIME] - tail->length,
               .opens = move->reached};
    Piece from =
        with_duration ? piece_in(resource, state, move->left) : (Piece){.start = move->left};
    if (!row[TAIL]) {
        int32_t before = choice(&way, day->breaks + 1);
        if (!depart(resource, before, way, state, &from))
            return false;
        from.span = with_duration ? from.span : MIN(from.span, 0);
    }
    if (taken > state->breaks || head->release > -state->release ||
        (head->reloads && !await(resource, way, &leg.opens, state)))
        return false;
    leg.first_break = day->breaks - state->breaks;
    leg.last_break = leg.first_break + taken;
    leg.last_after = row[HEAD] == day->vertices - 1 ? day->breaks : leg.last_break;
    Piece to;
    int64_t charge = split(&leg, from, number, &to);
    if (charge == BROKEN)
        return false;
    move->reached = to.start;
    move->cost += resource->rate * charge;
    state->breaks = day->breaks - leg.last_after;
    state->setup = tail->site == head->site ? 0 : head->setup;
    if (with_duration)
        keep_piece(resource, to, state);
    return !state->breaks ||
           to.start <= closing_of(resource, &day->activities[day->vertices + leg.last_break]);
}

static bool travel_early(const Resource *resource, int side, const int32_t *row, int32_t *state,
                         Move *move) {
    return side == FORWARD ? travel(resource, row, (State *)state, move, false) : !move->way;
}

static bool travel_in_pieces(const Resource *resource, int side, const int32_t *row, int32_t *state,
                             Move *move) {
    return side == FORWARD ? travel(resource, row, (State *)state, move, true) : !move->way;
}

const Kind TIMETABLE = {
    "timetable",         LIMITS_OTHERWISE,       .width = 3,  .columns = 3, .forward_only = true,
    .extend = unchanged, .travel = travel_early, .ways = ways};
const Kind DEPARTURES = {"departures",
                         LIMITS_OTHERWISE,
                         .width = sizeof(State) / sizeof(int32_t),
                         .columns = 3,
                         .forward_only = true,
                         .extend = unchanged,
                         .travel = travel_in_pieces,
                         .ways = ways};

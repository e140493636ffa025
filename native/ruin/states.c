#include "states.h"

#include "walk.h"

enum { STEP_WORK = 4 }; /* to take one resource over one arc */

bool states_init(Routes *routes) {
    const ruin_problem *problem = routes->problem;
    routes->resources = arena_zeros(routes->arena, problem->fleet_count, sizeof(Resources));
    for (int32_t f = 0; f < problem->fleet_count && !routes->arena->failed; f++) {
        const ruin_fleet *fleet = &problem->fleets[f];
        Resources all;
        if (!resources_init(&all, routes->arena, fleet->resources, fleet->resource_count, 0,
                            &routes->fault) ||
            !rates_valid(&all, fleet->rates) ||
            !resources_select(&routes->resources[f], routes->arena, &all, EVERY_ROLE, fleet->rates))
            return false;
        routes->has_resources |= all.width > 0;
        routes->state_size = MAX(routes->state_size, sizeof(int64_t) * (1 + (all.width + 1) / 2));
    }
    return !routes->arena->failed;
}

static void start(const Routes *routes, int32_t fleet, int side, State *state) {
    state->charge = 0;
    resources_start(&routes->resources[fleet], side, state->words);
}

/* Takes the state over the arc, from the tail or from the head. */
INLINE void step(Routes *routes, int32_t fleet, int side, int32_t tail, int32_t head,
                 State *state) {
    const Resources *resources = &routes->resources[fleet];
    const ruin_column *column = routes->problem->fleets[fleet].columns;
    for (const Resource *each = resources->at;
         each != resources->end && state->charge != IMPOSSIBLE; each++) {
        int32_t row[MOST_COLUMNS];
        column = read_row(each, column, tail, head, row);
        int64_t charge = each->kind->extend(each, side, row, state->words + each->first);
        state->charge = charge == BROKEN ? IMPOSSIBLE : state->charge + each->rate * charge;
        routes->work += STEP_WORK;
    }
}

/* Takes a forward state from a stop, through the customers, to the route's end. */
static int64_t finish(Routes *routes, int32_t fleet, int32_t tail, const Visit *visits,
                      int32_t count, State *state) {
    for (int32_t i = 0; i <= count; tail = stop_at(visits, count, i++))
        step(routes, fleet, FORWARD, tail, stop_at(visits, count, i), state);
    return state->charge;
}

/* States are short, and were just written word by word, which would stall a wider copy. */
INLINE void copy(const Resources *resources, const volatile State *from, State *to) {
    to->charge = from->charge;
    for (int32_t w = 0; w < resources->width; w++)
        to->words[w] = from->words[w];
}

/* Reads the state after that many arcs from one end of a route, and keeps those on the way. */
INLINE void recall(Routes *routes, int32_t index, int side, size_t arcs, State *state) {
    Route *route = &routes->at[index];
    const Resources *resources = &routes->resources[route->fleet];
    Vector *known = &route->states[side];
    size_t size = routes->state_size;
    if (known->count)
        copy(resources, (State *)(known->data + size * MIN(arcs, known->count - 1)), state);
    else
        start(routes, route->fleet, side, state);
    for (size_t next = known->count; next <= arcs; next++) {
        if (next) {
            const Visit *tail =
                visits_of(route) + (side == FORWARD ? next - 1 : route->visits.count - 1 - next);
            step(routes, route->fleet, side, tail[0].stop, tail[1].stop, state);
        }
        State *kept = vector_push(routes->arena, known, size);
        if (kept)
            copy(resources, state, kept);
    }
}

void state_at(Routes *routes, int32_t index, int32_t visit, State *state) {
    recall(routes, index, FORWARD, visit, state);
}

void state_step(Routes *routes, int32_t fleet, int32_t tail, int32_t head, State *state) {
    step(routes, fleet, FORWARD, tail, head, state);
}

int64_t charge_with(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    if (has_choices(routes, fleet))
        return walk_charge(routes, fleet, visits, count);
    State state;
    start(routes, fleet, FORWARD, &state);
    return finish(routes, fleet, 0, visits, count, &state);
}

int64_t charge_of(Routes *routes, int32_t index) {
    const Route *route = &routes->at[index];
    int32_t known = (int32_t)route->states[FORWARD].count;
    int32_t meet = MAX(1, MIN(known, size_of(route)));
    return charge_through(routes, index, meet - 1, visits_of(route)[meet].stop, meet + 1);
}

int64_t charge_through(Routes *routes, int32_t index, int32_t before, int32_t customer,
                       int32_t after) {
    const Route *route = &routes->at[index];
    const Resources *resources = &routes->resources[route->fleet];
    const Visit *visits = visits_of(route);
    int32_t rest = size_of(route) + 1 - after;
    State forward, backward;
    recall(routes, index, FORWARD, before, &forward);
    step(routes, route->fleet, FORWARD, visits[before].stop, customer, &forward);
    if (forward.charge == IMPOSSIBLE || resources->forward_only)
        return finish(routes, route->fleet, customer, visits + after, rest, &forward);
    recall(routes, index, BACKWARD, rest, &backward);
    step(routes, route->fleet, BACKWARD, customer, visits[after].stop, &backward);
    if (backward.charge == IMPOSSIBLE)
        return IMPOSSIBLE;
    int64_t joining = resources_join(resources, forward.words, backward.words);
    return joining == BROKEN ? IMPOSSIBLE : forward.charge + joining + backward.charge;
}

#include "walk.h"

#include "resources/walkers.h"
#include "states.h"

enum { MOST_IN_A_ROW = 2, NEAREST = 3, MOST_GROUPS = 1 + NEAREST + NEAREST * NEAREST };
enum { WALKER_WORK = 8 };
_Static_assert(1 + 2 * MOST_IN_A_ROW <= RUIN_STOPS_A_CUSTOMER, "a plan has room for them");

typedef struct {
    Routes *routes;
    const ruin_fleet *fleet;
    const Resources *resources;
    int32_t most_waypoints; /* in a row */
} Walk;

/* The walkers at one stop. */
typedef struct {
    size_t first, last;
    int32_t stop;
} Group;

typedef int32_t Row[MOST_COLUMNS];

/* Takes a walker's resources along one way over an arc. False if it cannot go. */
INLINE bool take_way(const Resources *resources, Row *rows, Move *move, Walker *walker) {
    for (const Resource *each = resources->at; each != resources->end; each++, rows++) {
        int32_t *state = walker->state + each->first;
        int64_t charge = each->kind->extend(each, FORWARD, *rows, state);
        if (charge == BROKEN ||
            (each->kind->travel && !each->kind->travel(each, FORWARD, *rows, state, move)))
            return false;
        move->cost += each->rate * charge;
    }
    return true;
}

/* Takes a group to the stop of another, which is the last one so far. */
static void advance(const Walk *walk, Group from, Group *to) {
    Routes *routes = walk->routes;
    const ruin_problem *problem = routes->problem;
    const Resources *resources = walk->resources;
    int32_t head = to->stop, ways = 1;
    int64_t arc = arc_at(problem, from.stop, head);
    int64_t closes = head ? problem->closes[head] : walk->fleet->closes;
    if (!walk->fleet->allowed[arc] || from.first == from.last)
        return;
    Row rows[RESOURCE_MAX_WORDS], *row = rows;
    const ruin_column *column = walk->fleet->columns;
    for (const Resource *each = resources->at; each != resources->end; each++, row++) {
        column = read_row(each, column, from.stop, head, *row);
        ways *= ways_of(each, *row);
    }
    for (size_t i = from.first; i < from.last; i++) {
        int64_t left = walker_at(&routes->walkers, i)->time;
        int64_t reached = start_after(problem, head, left + walk->fleet->time[arc]);
        for (int32_t way = 0; way < ways && reached <= closes; way++) {
            Walker next;
            Move move = {way, left, reached, walk->fleet->cost[arc]};
            walker_copy(resources, walker_at(&routes->walkers, i), &next);
            routes->work += WALKER_WORK;
            if (!take_way(resources, rows, &move, &next) ||
                (next.time = start_after(problem, head, move.reached)) > closes)
                continue;
            next.cost += move.cost + lateness_at(problem, head, next.time);
            next.parent = (int32_t)i;
            next.choice = head;
            walkers_add(&routes->walkers, routes->arena, to->first, resources, &next);
        }
    }
    to->last = routes->walkers.count;
}

static Group empty_group(const Walk *walk, int32_t stop) {
    return (Group){walk->routes->walkers.count, walk->routes->walkers.count, stop};
}

/* Fills in the waypoints of least detour between two stops. Returns how many. */
static int32_t nearest_waypoints(const Walk *walk, int32_t tail, int32_t head, int32_t *nearest) {
    const ruin_problem *problem = walk->routes->problem;
    const ruin_fleet *fleet = walk->fleet;
    int64_t detours[NEAREST + 1];
    int32_t count = 0;
    for (const int32_t *w = problem->waypoints; w < problem->waypoints + problem->waypoint_count;
         w++) {
        int64_t in = arc_at(problem, tail, *w), out = arc_at(problem, *w, head);
        if (!fleet->allowed[in] || !fleet->allowed[out])
            continue;
        int32_t place = count;
        for (; place && detours[place - 1] > fleet->cost[in] + fleet->cost[out]; place--) {
            detours[place] = detours[place - 1];
            nearest[place] = nearest[place - 1];
        }
        detours[place] = fleet->cost[in] + fleet->cost[out];
        nearest[place] = *w;
        count = MIN(count + 1, NEAREST);
    }
    walk->routes->work += problem->waypoint_count;
    return count;
}

/* Takes a group to the next customer or to the end, directly and by way of waypoints. */
static Group take_leg(const Walk *walk, Group from, int32_t head) {
    Group groups[MOST_GROUPS];
    int32_t count = 1, nearest[NEAREST + 1];
    groups[0] = from;
    for (int32_t passed = 0, g = 0; passed < walk->most_waypoints; passed++)
        for (int32_t known = count; g < known; g++)
            for (int32_t k = nearest_waypoints(walk, groups[g].stop, head, nearest); k--;) {
                groups[count] = empty_group(walk, nearest[k]);
                advance(walk, groups[g], &groups[count++]);
            }
    Group to = empty_group(walk, head);
    for (int32_t g = 0; g < count; g++)
        advance(walk, groups[g], &to);
    return to;
}

/* The cheapest walker at the route's end, or NULL. */
static const Walker *walk_along(const Walk *walk, const Visit *visits, int32_t count) {
    Vector *walkers = &walk->routes->walkers;
    Walker start = {.time = walk->fleet->opens};
    resources_start(walk->resources, FORWARD, start.state);
    walkers_add(walkers, walk->routes->arena, walkers->count = 0, walk->resources, &start);
    Group group = {0, walkers->count, 0};
    for (int32_t i = 0; i <= count && group.first < group.last; i++)
        group = take_leg(walk, group, stop_at(visits, count, i));
    return cheapest_walker(walkers, group.first);
}

/* What the route costs by the arcs between its customers, with no resource. */
static int64_t plain_cost(const ruin_problem *problem, const ruin_fleet *fleet, const Visit *visits,
                          int32_t count) {
    int64_t cost = 0, time = fleet->opens;
    for (int32_t i = 0, tail = 0; i <= count; tail = stop_at(visits, count, i++)) {
        int32_t head = stop_at(visits, count, i);
        time = start_after(problem, head, time + fleet->time[arc_at(problem, tail, head)]);
        cost += fleet->cost[arc_at(problem, tail, head)] + lateness_at(problem, head, time);
    }
    return cost;
}

/* Waypoints are tried only if the route costs more than `plain` without them. */
static const Walker *best_walk(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                               int64_t plain) {
    Walk walk = {routes, &routes->problem->fleets[fleet], &routes->resources[fleet], 0};
    const Walker *direct = walk_along(&walk, visits, count);
    if (!routes->problem->waypoint_count || (direct && direct->cost <= plain))
        return direct;
    walk.most_waypoints = MOST_IN_A_ROW;
    return walk_along(&walk, visits, count);
}

int64_t walk_charge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    int64_t plain = plain_cost(routes->problem, &routes->problem->fleets[fleet], visits, count);
    const Walker *best = best_walk(routes, fleet, visits, count, plain);
    return best ? MAX(0, best->cost - plain) : IMPOSSIBLE;
}

/* Writes the stops on the way to a walker. Returns where they end. */
static int32_t *trace(const Vector *walkers, const Walker *walker, int32_t *stops) {
    if (walker->parent) {
        walker = walker_at(walkers, walker->parent);
        stops = trace(walkers, walker, stops);
        *stops++ = walker->choice;
    }
    return stops;
}

int32_t walk_stops(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                   int32_t *stops) {
    int64_t plain = plain_cost(routes->problem, &routes->problem->fleets[fleet], visits, count);
    const Walker *best = best_walk(routes, fleet, visits, count, plain);
    return best ? (int32_t)(trace(&routes->walkers, best, stops) - stops) : 0;
}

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
    int64_t most; /* that a walker may cost, to be of use */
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
    const ruin_arcs *arcs = &walk->fleet->arcs;
    int32_t head = to->stop, ways = 1;
    int64_t arc = arc_at(problem, from.stop, head);
    int64_t closes = head ? problem->closes[head] : walk->fleet->closes;
    if (!arcs->allowed[arc] || from.first == from.last)
        return;
    Row rows[RESOURCE_MAX_WORDS], *row = rows;
    const ruin_column *column = walk->fleet->columns;
    for (const Resource *each = resources->at; each != resources->end; each++, row++) {
        column = read_row(each, column, from.stop, head, *row);
        ways *= ways_of(each, *row);
    }
    for (size_t i = from.first; i < from.last; i++) {
        if (walker_at(&routes->walkers, i)->cost > walk->most - arcs->cost[arc])
            continue;
        int64_t left = walker_at(&routes->walkers, i)->time;
        int64_t reached = start_after(problem, head, left + arcs->time[arc]);
        for (int32_t way = 0; way < ways && reached <= closes; way++) {
            Walker next;
            Move move = {way, left, reached, arcs->cost[arc]};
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
        if (!fleet->arcs.allowed[in] || !fleet->allowed[out])
            continue;
        int64_t detour = fleet->arcs.cost[in] + fleet->cost[out];
        int32_t place = count;
        for (; place && detours[place - 1] > detour; place--) {
            detours[place] = detours[place - 1];
            nearest[place] = nearest[place - 1];
        }
        detours[place] = detour;
        nearest[place] = *w;
        count = MIN(count + 1, NEAREST);
    }
    walk->routes->work += problem->waypoint_count;
    return count;
}

/* Takes a group to the next customer or to the end, by the waypoint noted or by any. */
static Group take_leg(const Walk *walk, Group from, int32_t via, int32_t head) {
    Group groups[MOST_GROUPS];
    int32_t count = 1, nearest[NEAREST + 1];
    groups[0] = from;
    if (via > 0) {
        groups[0] = empty_group(walk, via);
        advance(walk, from, groups);
    }
    for (int32_t passed = 0, g = 0; via == ANY_WAYPOINTS && passed < MOST_IN_A_ROW; passed++)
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

static Walk walk_of(Routes *routes, int32_t fleet) {
    return (Walk){routes, &routes->problem->fleets[fleet], &routes->resources[fleet], ANY_COST};
}

static Group set_out(const Walk *walk) {
    Vector *walkers = &walk->routes->walkers;
    Walker start = {.time = walk->fleet->opens};
    resources_start(walk->resources, FORWARD, start.state);
    walk->routes->stages.count = walkers->count = 0;
    walkers_add(walkers, walk->routes->arena, 0, walk->resources, &start);
    return (Group){0, walkers->count, 0};
}

/* The cheapest walker at the route's end, or NULL. */
static const Walker *walk_along(const Walk *walk, const Visit *visits, int32_t count, int32_t via) {
    Group group = set_out(walk);
    for (int32_t i = 0; i <= count && group.first < group.last; i++)
        group = take_leg(walk, group, via, stop_at(visits, count, i));
    return cheapest_walker(&walk->routes->walkers, group.first);
}

/* The same from a visit of a route in hand, with the waypoints that it has noted. */
static const Walker *walk_on(Walk *walk, Group group, const Visit *at) {
    for (bool ended = false; !ended && group.first < group.last; ended = !(++at)->stop) {
        walk->most += at->leg + noted_detour(walk->routes->problem, walk->fleet, at);
        group = take_leg(walk, group, at->via, at[1].stop);
    }
    return cheapest_walker(&walk->routes->walkers, group.first);
}

/* What the route costs by the best ways between its customers, with no resource. */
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

/* Waypoints are tried only if the route has a charge without them. */
static const Walker *best_walk(Routes *routes, int32_t fleet, const Visit *visits, int32_t count,
                               int64_t plain) {
    Walk walk = walk_of(routes, fleet);
    const Walker *direct = walk_along(&walk, visits, count, 0);
    if (!routes->problem->waypoint_count || (direct && direct->cost <= plain))
        return direct;
    return walk_along(&walk, visits, count, ANY_WAYPOINTS);
}

static int64_t charge_beyond(const Walker *walker, int64_t plain) {
    return walker ? MAX(0, walker->cost - plain) : IMPOSSIBLE;
}

int64_t walk_charge(Routes *routes, int32_t fleet, const Visit *visits, int32_t count) {
    int64_t plain = plain_cost(routes->problem, &routes->problem->fleets[fleet], visits, count);
    return charge_beyond(best_walk(routes, fleet, visits, count, plain), plain);
}

int64_t walk_route(Routes *routes, Route *route, int64_t plain, bool anew) {
    Walk walk = walk_of(routes, route->fleet);
    Visit *visits = visits_of(route), *at = visits + size_of(route) + 1;
    const Walker *best = anew ? best_walk(routes, route->fleet, visits + 1, size_of(route), plain)
                              : walk_on(&walk, set_out(&walk), visits);
    for (const Walker *walker = best; walker && walker != walker_at(&routes->walkers, 0);
         walker = walker_at(&routes->walkers, walker->parent))
        if (routes->problem->is_waypoint[walker->choice])
            at->via = at->via ? ANY_WAYPOINTS : walker->choice;
        else
            (--at)->via = 0;
    return charge_beyond(best, plain);
}

/* The walkers at that visit. Those up to it are kept as stages, and all later ones go. */
static Group stage_at(const Walk *walk, const Visit *visits, size_t visit) {
    Routes *routes = walk->routes;
    Vector *stages = &routes->stages;
    Group group = stages->count ? ((Group *)stages->data)[stages->count - 1] : set_out(walk);
    routes->walkers.count = group.last;
    for (size_t next = stages->count; next <= visit; next++) {
        group = next ? take_leg(walk, group, visits[next - 1].via, visits[next].stop) : group;
        Group *kept = vector_push(routes->arena, stages, sizeof group);
        if (!kept)
            return empty_group(walk, 0);
        *kept = group;
    }
    return ((Group *)stages->data)[visit];
}

int64_t walk_insertion(Routes *routes, const Route *route, int32_t after, int32_t customer,
                       int64_t lateness, int64_t most_charge) {
    const ruin_problem *problem = routes->problem;
    Walk walk = walk_of(routes, route->fleet);
    const Visit *next = visits_of(route) + after + 1;
    int64_t plain = route->cost - route->charge + lateness +
                    detour_by(problem, walk.fleet, next[-1].stop, customer, next->stop);
    Group group = stage_at(&walk, visits_of(route), after);
    walk.most = plain + most_charge;
    for (const Visit *at = next; at->stop; at++)
        walk.most -= at->leg + noted_detour(problem, walk.fleet, at);
    int32_t via = problem->waypoint_count ? ANY_WAYPOINTS : 0;
    group = take_leg(&walk, take_leg(&walk, group, via, customer), via, next->stop);
    return charge_beyond(next->stop ? walk_on(&walk, group, next)
                                    : cheapest_walker(&routes->walkers, group.first),
                         plain);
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

/* Local search for the customers of a rank-1 cut: each place in turn gets its best customer.
 *
 * A customer gains the value of each of its routes that its weight would round up. Most of those
 * routes have one other member, and their part is read from the table of pairs.
 */
#include "common/arena.h"
#include "lists.h"

/* Gains misjudge routes with cycles, so the search might go round for ever. */
enum { EMPTY = 0, MOST_PASSES = 4, MOST_PLACES = 8 };
static const float LEAST_GAIN = 1e-5f;

typedef struct {
    const cuts_support *support;
    const float *pairs;
    int32_t size;
    /* By place and by a route's other places: whether that place rounds the route up, and what the
     * table of pairs misses of that. */
    int8_t rounds[MOST_PLACES][1 << MOST_PLACES], missed[MOST_PLACES][1 << MOST_PLACES];
    uint8_t *places; /* by route: a bit for each member that it visits */
    int32_t *listed; /* scratch, for routes */
    float *gains;    /* by customer */
    int64_t work;
} Search;

static void tabulate(Search *search, const cuts_weights *given) {
    for (int32_t place = 0; place < given->size; place++)
        for (int32_t others = 0; others < 1 << given->size; others++) {
            int64_t sum = 0, alone = 0, needed = given->denominator - given->weights[place];
            for (int32_t other = 0; other < given->size; other++) {
                int64_t weight = (others >> other & 1) * given->weights[other];
                sum += weight;
                alone += weight >= needed;
            }
            search->rounds[place][others] = sum % given->denominator >= needed;
            search->missed[place][others] = (int8_t)(search->rounds[place][others] - alone);
        }
}

static void toggle(Search *search, int64_t customer, int32_t place) {
    const cuts_lists visitors = search->support->visitors;
    uint8_t *places = search->places;
    for (int64_t i = visitors.starts[customer], end = visitors.starts[customer + 1]; i < end; i++)
        places[visitors.items[i]] ^= (uint8_t)(1 << place);
}

/* Of the routes on which `other` is the last member, that at `place` aside. */
static void add_missed(Search *search, int64_t member, int32_t other, int32_t place) {
    const cuts_lists visitors = search->support->visitors, routes = search->support->routes;
    const int8_t *missed = search->missed[place];
    int32_t *listed = search->listed, mask = ~(1 << place);
    int64_t count = 0, first = visitors.starts[member], end = visitors.starts[member + 1];
    for (int64_t i = first; i < end; i++) {
        int32_t others = search->places[listed[count] = visitors.items[i]] & mask;
        count += (others >> other == 1) & (missed[others] != 0);
    }
    search->work += end - first;
    for (int64_t i = 0; i < count; i++) {
        int32_t route = listed[i];
        float value = missed[search->places[route] & mask] * (float)search->support->values[route];
        for (int64_t k = routes.starts[route]; k < routes.starts[route + 1]; k++)
            search->gains[routes.items[k]] += value;
        search->work += routes.starts[route + 1] - routes.starts[route];
    }
}

static int64_t best_for(Search *search, const int64_t *members, int32_t place) {
    size_t customers = search->support->visitors.count;
    float *gains = search->gains;
    for (size_t customer = 0; customer < customers; customer++)
        gains[customer] = 0;
    for (int32_t other = 0; other < search->size; other++) {
        if (other != place && search->rounds[place][1 << other])
            for (size_t customer = 0; customer < customers; customer++)
                gains[customer] += search->pairs[members[other] * customers + customer];
        if (other != place && other > !place)
            add_missed(search, members[other], other, place);
    }
    for (int32_t other = 0; other < search->size; other++)
        if (other != place)
            gains[members[other]] = -1;
    gains[EMPTY] = -1;
    int64_t best = members[place];
    float enough = MAX(0, gains[best]) + LEAST_GAIN;
    for (size_t customer = 0; customer < customers; customer++)
        if (gains[customer] > enough)
            enough = gains[best = customer] + LEAST_GAIN;
    search->work += customers;
    return best;
}

static void improve(Search *search, int64_t *members) {
    int32_t size = search->size, place = 0;
    for (int32_t each = 0; each < size; each++)
        toggle(search, members[each], each);
    while (place < size - 1 && members[place] != EMPTY)
        place++;
    for (int32_t tries = 0, settled = 0; settled < size && tries < MOST_PASSES * size; tries++) {
        int64_t old = members[place];
        members[place] = best_for(search, members, place);
        if (members[place] != old) {
            toggle(search, old, place);
            toggle(search, members[place], place);
        }
        settled = members[place] == old ? settled + 1 : 1;
        place = (place + 1) % size;
    }
    for (int32_t each = 0; each < size; each++)
        toggle(search, members[each], each);
}

static bool valid(const cuts_support *support, const cuts_weights *given, int32_t lines,
                  const int64_t *members) {
    bool sound = 0 < given->size && given->size <= MOST_PLACES && support_valid(support);
    for (int32_t place = 0; sound && place < given->size; place++)
        sound = 0 < given->weights[place] && given->weights[place] < given->denominator;
    for (int64_t k = 0; sound && k < (int64_t)lines * given->size; k++)
        sound = 0 <= members[k] && members[k] < support->visitors.count;
    return sound;
}

cuts_status cuts_pairs(const cuts_support *support, float *pairs) {
    if (!support_valid(support))
        return CUTS_INVALID;
    const cuts_lists visitors = support->visitors, routes = support->routes;
    for (int64_t customer = 0; customer < visitors.count; customer++)
        for (int64_t i = visitors.starts[customer]; i < visitors.starts[customer + 1]; i++) {
            int32_t route = visitors.items[i];
            for (int64_t k = routes.starts[route]; k < routes.starts[route + 1]; k++)
                pairs[customer * visitors.count + routes.items[k]] += (float)support->values[route];
        }
    return CUTS_DONE;
}

cuts_status cuts_improve_members(const cuts_support *support, const float *pairs,
                                 const cuts_weights *given, int32_t lines, int64_t *members,
                                 int64_t *work) {
    if (!valid(support, given, lines, members))
        return CUTS_INVALID;
    const cuts_lists *visitors = &support->visitors;
    Arena arena = {.limit = SIZE_MAX};
    Search search = {.support = support,
                     .pairs = pairs,
                     .size = given->size,
                     .places = arena_zeros(&arena, support->routes.count, 1),
                     .listed =
                         arena_raw(&arena, visitors->starts[visitors->count], sizeof(int32_t)),
                     .gains = arena_raw(&arena, visitors->count, sizeof(float))};
    tabulate(&search, given);
    for (int32_t line = 0; !arena.failed && line < lines; line++)
        improve(&search, members + (int64_t)line * given->size);
    *work = search.work;
    cuts_status status = arena.failed ? CUTS_NO_MEMORY : CUTS_DONE;
    arena_free(&arena);
    return status;
}

/* The sums are by route, and are left at zero. */
static double left_side(const cuts_support *support, const cuts_weights *given,
                        const int64_t *members, int32_t *sums) {
    const cuts_lists visitors = support->visitors;
    int32_t denominator = given->denominator;
    double total = 0;
    for (int32_t place = 0; place < given->size; place++) {
        int64_t first = visitors.starts[members[place]], end = visitors.starts[members[place] + 1];
        for (int32_t weight = (int32_t)given->weights[place]; first < end; first++) {
            int32_t route = visitors.items[first], counted = sums[route] + weight >= denominator;
            sums[route] += weight - counted * denominator;
            total += counted * support->values[route];
        }
    }
    for (const int64_t *member = members; member < members + given->size; member++)
        for (int64_t i = visitors.starts[*member]; i < visitors.starts[*member + 1]; i++)
            sums[visitors.items[i]] = 0;
    return total;
}

cuts_status cuts_left_sides(const cuts_support *support, const cuts_weights *given, int32_t lines,
                            const int64_t *members, double *left_sides) {
    if (!valid(support, given, lines, members))
        return CUTS_INVALID;
    Arena arena = {.limit = SIZE_MAX};
    int32_t *sums = arena_zeros(&arena, support->routes.count, sizeof *sums);
    for (int32_t line = 0; sums && line < lines; line++)
        left_sides[line] = left_side(support, given, members + (int64_t)line * given->size, sums);
    cuts_status status = sums ? CUTS_DONE : CUTS_NO_MEMORY;
    arena_free(&arena);
    return status;
}

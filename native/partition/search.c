/* Depth first. Each level keeps the routes that still fit, and tries those of its scarcest
 * customer.
 */
#include <math.h>
#include <string.h>

#include "common/flag.h"
#include "table.h"

enum {
    SEEN_BITS = 16,
    PENALTY_STEPS = 255, /* penalties are rounded down to so many steps of the budget */
    FIT_WORK = 6,        /* for a route that fits, against 1 for one that is only looked at */
    LEVEL_WORK = 100,
    /* All parts try the choices of up to so many routes that take less than this part of the room.
     */
    SHARED_DEPTH = 3,
    SHARED_PART = 6
};

static const float LEAST_WEIGHT = 0.003f; /* of a route that uses up the budget */

typedef struct {
    int32_t route;
    int32_t reduced;
    int32_t rest;    /* of that, once its customers' shares are taken off */
    int32_t penalty; /* for the slack that choosing the route now would settle */
} Option;

/* A partial choice. */
typedef struct {
    int8_t spare[PARTITION_MAX_CUTS];
    int64_t cost;
    int32_t budget;  /* what is left */
    int32_t room;    /* the budget, less the shares of the waiting customers */
    int32_t waiting; /* customers */
    int32_t vehicles;
    int32_t route; /* the one being tried */
    bool shared;   /* by all parts of the search */
    Vector options;
} Level;

typedef struct {
    const Table *table;
    const partition_options *options;
    partition_result *result;
    Arena arena;
    int64_t cutoff;
    int32_t penalty_step;
    uint8_t penalties[PARTITION_MAX_CUTS];
    Level *levels;
    /* The state: the customers covered, then the routes used of each fleet. */
    int32_t state_words;
    uint64_t *state;
    uint64_t *seen; /* states, each followed by the cost and the budget of its search */
    /* Scratch. */
    float *choices;
    int32_t *shares;
} Search;

INLINE bool contains(const uint64_t *set, int32_t customer) {
    return set[customer / 64] >> customer % 64 & 1;
}

INLINE int32_t penalty_of(const Search *search, const Level *level, int32_t route) {
    const Table *table = search->table;
    size_t lanes = lanes_of(table);
    const int8_t *waste = table->wastes + route * lanes;
    uint16_t total = 0;
    for (size_t v = 0; v < lanes; v++)
        total += (uint8_t)(search->penalties[v] & -(waste[v] > level->spare[v]));
    return (int32_t)MIN(total, PENALTY_STEPS) * search->penalty_step;
}

/* Copies the options that visit no covered customer, and returns their number. */
INLINE size_t copy_disjoint(Search *search, const Level *level, const Vector *from, Option *to,
                            int32_t words) {
    const Option *first = (Option *)from->data, *option = first, *last = first + from->count;
    const uint64_t *sets = search->table->sets, *covered = search->state;
    size_t count = 0;
    for (; option < last && option->reduced < level->budget; option++) {
        uint64_t clash = 0;
        for (int32_t w = 0; w < words; w++)
            clash |= sets[(size_t)option->route * words + w] & covered[w];
        to[count] = *option;
        count += !clash & (option->rest < level->room);
    }
    search->result->work += option - first + FIT_WORK * (int64_t)count;
    return count;
}

/* Keeps the options within the budget. False if they leave some customer out. */
static bool keep_affordable(Search *search, Level *level) {
    const Table *table = search->table;
    Option *options = (Option *)level->options.data;
    size_t count = 0;
    for (size_t i = 0; i < level->options.count; i++) {
        options[count] = options[i];
        count += options[i].penalty < level->room - options[i].rest;
    }
    level->options.count = count;
    int32_t reached = 0;
    for (int32_t w = 0; w < table->words; w++) {
        uint64_t word = 0;
        for (size_t i = 0; i < count; i++)
            word |= table->sets[(size_t)options[i].route * table->words + w];
        reached += count_bits(word);
    }
    return reached == level->waiting;
}

/* Whichever route serves a customer costs at least the least rest for each visit. Such shares are
 * taken off the routes and off the room. False if no room is left. */
static bool take_shares(Search *search, Level *level) {
    const partition_problem *problem = &search->table->problem;
    Option *options = (Option *)level->options.data, *end = options + level->options.count;
    int32_t *shares = search->shares;
    for (int32_t c = 1; c <= problem->customers; c++)
        shares[c] = contains(search->state, c) ? 0 : level->room;
    for (const Option *option = options; option < end; option++) {
        int64_t first = problem->starts[option->route], last = problem->starts[option->route + 1];
        int32_t share = option->rest / (int32_t)(last - first);
        for (int64_t i = first; i < last; i++)
            shares[problem->visits[i]] = MIN(shares[problem->visits[i]], share);
        search->result->work += last - first;
    }
    for (int32_t c = 1; c <= problem->customers; c++)
        if ((level->room -= shares[c]) <= 0)
            return false;
    for (Option *option = options; option < end; option++)
        for (int64_t i = problem->starts[option->route]; i < problem->starts[option->route + 1];
             i++)
            option->rest -= shares[problem->visits[i]];
    return true;
}

static bool narrow(Search *search, Level *level, const Vector *before) {
    level->options.count = 0;
    Option *options = vector_room(&search->arena, &level->options, before->count, sizeof(Option));
    if (!options)
        return false;
    int32_t words = search->table->words;
    level->options.count = words == 2 ? copy_disjoint(search, level, before, options, 2)
                                      : copy_disjoint(search, level, before, options, words);
    for (size_t i = 0; i < level->options.count; i++)
        options[i].penalty = penalty_of(search, level, options[i].route);
    return keep_affordable(search, level) && take_shares(search, level) &&
           keep_affordable(search, level);
}

/* A route counts for less the more it takes of the budget and of the customers. */
static int32_t scarcest_customer(Search *search, const Level *level) {
    const partition_problem *problem = &search->table->problem;
    const Option *options = (Option *)level->options.data;
    float *choices = search->choices, per_budget = 1 / (float)level->room;
    for (int32_t c = 1; c <= problem->customers; c++)
        choices[c] = contains(search->state, c) ? INFINITY : 0;
    for (const Option *option = options; option < options + level->options.count; option++) {
        float left = (float)(level->room - option->rest - option->penalty) * per_budget;
        int64_t first = problem->starts[option->route], end = problem->starts[option->route + 1];
        float weight = (left * left * left * left + LEAST_WEIGHT) / (float)(end - first);
        for (int64_t i = first; i < end; i++)
            choices[problem->visits[i]] += weight;
        search->result->work += (end - first) / 2;
    }
    int32_t scarcest = 1;
    for (int32_t c = 2; c <= problem->customers; c++)
        scarcest = choices[c] < choices[scarcest] ? c : scarcest;
    return scarcest;
}

/* Whether this state has been searched at a lower cost, or at the same cost with no less budget.
 * From now on it has. */
static bool seen_before(Search *search, const Level *level) {
    size_t words = search->state_words;
    uint64_t hash = 0;
    for (size_t w = 0; w < words; w++)
        hash = ((hash ^ hash >> 31) + search->state[w]) * UINT64_C(0x9E3779B97F4A7C15);
    uint64_t *entry = search->seen + (hash >> (64 - SEEN_BITS)) * (words + 2);
    bool less_budget = (int64_t)entry[words + 1] < level->budget;
    if (!memcmp(entry, search->state, words * sizeof *entry) &&
        (int64_t)entry[words] + less_budget <= level->cost)
        return true;
    memcpy(entry, search->state, words * sizeof *entry);
    entry[words] = (uint64_t)level->cost;
    entry[words + 1] = (uint64_t)level->budget;
    return false;
}

/* Puts a route into the state, or takes it out. */
static void toggle(Search *search, int32_t route, int sign) {
    const Table *table = search->table;
    for (int32_t w = 0; w < table->words; w++)
        search->state[w] ^= table->sets[(size_t)route * table->words + w];
    search->state[table->words + table->problem.fleet[route]] += (uint64_t)sign;
}

static void descend(const Table *table, Level *level, const Option *option) {
    Level *next = level + 1;
    int32_t route = level->route = option->route;
    size_t lanes = lanes_of(table);
    const int8_t *waste = table->wastes + route * lanes;
    for (size_t v = 0; v < lanes; v++) {
        int8_t spare = (int8_t)(level->spare[v] - waste[v]);
        next->spare[v] = (int8_t)(spare + (table->denominators[v] & -(spare < 0)));
    }
    next->cost = level->cost + table->problem.costs[route];
    next->vehicles =
        level->vehicles + (table->problem.fleet[route] < table->problem.vehicle_fleets);
    next->budget = level->budget - option->reduced - option->penalty;
    next->room = level->room - option->rest - option->penalty;
    next->waiting =
        level->waiting - (int32_t)(table->problem.starts[route + 1] - table->problem.starts[route]);
}

static bool running(const Search *search) {
    const partition_options *options = search->options;
    return search->result->work <= options->max_work && !search->arena.failed &&
           !is_raised(options->stop);
}

/* False if the search was cut short. */
static bool complete(Search *search, int32_t depth, const Vector *before) {
    const Table *table = search->table;
    Level *level = &search->levels[depth];
    search->result->work += LEVEL_WORK;
    if (!level->waiting && level->cost < search->cutoff) {
        search->cutoff = level->cost;
        search->result->count = depth;
        for (int32_t d = 0; d < depth; d++)
            search->result->chosen[d] = search->levels[d].route;
    }
    int32_t first_fleet =
        level->vehicles < table->problem.most_routes ? 0 : table->problem.vehicle_fleets;
    if (!level->waiting || first_fleet >= table->problem.fleets ||
        (depth && seen_before(search, level)) || !narrow(search, level, before))
        return running(search);
    int32_t customer = scarcest_customer(search, level);
    const Option *options = (Option *)level->options.data;
    for (const Option *option = options; option < options + level->options.count; option++) {
        int32_t fleet = table->problem.fleet[option->route];
        if (!contains(table->sets + (size_t)option->route * table->words, customer) ||
            fleet < first_fleet ||
            (int64_t)search->state[table->words + fleet] >= table->problem.most[fleet])
            continue;
        descend(table, level, option);
        int32_t whole = search->levels->room;
        level[1].shared =
            level->shared && depth < SHARED_DEPTH && whole - level[1].room < whole / SHARED_PART;
        if (level->shared && !level[1].shared &&
            option->route % search->options->parts != search->options->part)
            continue;
        toggle(search, option->route, 1);
        if (!complete(search, depth + 1, &level->options))
            return false;
        toggle(search, option->route, -1);
    }
    return true;
}

partition_status partition_search(const Table *table, const partition_options *options,
                                  partition_result *result) {
    const partition_problem *problem = &table->problem;
    result->count = 0;
    result->work = 0;
    if (options->budget < 1 || options->budget > PARTITION_MAX_BUDGET || options->max_bytes < 0 ||
        options->part < 0 || options->part >= options->parts)
        return PARTITION_INVALID;
    Search search = {.table = table,
                     .options = options,
                     .result = result,
                     .arena.limit = (size_t)options->max_bytes,
                     .cutoff = options->cutoff,
                     .penalty_step = (options->budget - 1) / PENALTY_STEPS + 1,
                     .state_words = table->words + problem->fleets};
    Arena *arena = &search.arena;
    size_t places = problem->customers + 1;
    search.levels = arena_zeros(arena, places, sizeof(Level));
    search.state = arena_zeros(arena, search.state_words, sizeof(uint64_t));
    search.seen = arena_zeros(arena, 1 << SEEN_BITS, (search.state_words + 2) * sizeof(uint64_t));
    search.choices = arena_raw(arena, places, sizeof(float));
    search.shares = arena_raw(arena, places, sizeof(int32_t));
    Option *all = arena_raw(arena, problem->routes, sizeof *all);
    bool done = false;
    if (!arena->failed) {
        for (int32_t r = 0; r < problem->routes; r++)
            all[r] = (Option){r, problem->reduced[r], problem->reduced[r], 0};
        for (int32_t c = 0; c < problem->cuts; c++)
            search.penalties[c] =
                (uint8_t)MIN(problem->penalties[c] / search.penalty_step, PENALTY_STEPS);
        search.levels[0] = (Level){.budget = options->budget,
                                   .room = options->budget,
                                   .waiting = problem->customers,
                                   .shared = true};
        memcpy(search.levels[0].spare, table->spare, sizeof table->spare);
        done = complete(&search, 0, &(Vector){(char *)all, problem->routes, problem->routes});
    }
    partition_status status = arena->failed ? PARTITION_NO_MEMORY
                              : done        ? PARTITION_DONE
                                            : PARTITION_CUT_SHORT;
    arena_free(arena);
    return status;
}

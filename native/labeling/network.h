/* A graph prepared for labeling in both directions.
 *
 * Each direction has its own clock, which starts at 0 and only grows: forward it is the start time
 * less `origin`, and backward it is `top` less the forward clock. So one code serves both, and a
 * forward label at time t joins a backward label at time s exactly when t + s <= top. The load is
 * mirrored likewise, with `capacity` as its top. Time is cut into intervals of 2^shift units, which
 * mirror each other too. The labels of one vertex in one interval make a bucket, and the interval's
 * number is their bucket index (Sadykov, Uchoa and Pessoa 2021).
 */
#ifndef NETWORK_H
#define NETWORK_H

#include "common/flag.h"
#include "common/range.h"
#include "rcsp.h"
#include "resources/resources.h"

enum { NONE = -1 };

/* One way to take an arc, as one direction sees it. */
typedef struct {
    int64_t cost; /* filled in by each search, in its own copy */
    int32_t time;
    int32_t floor;                      /* an earlier arrival waits until then */
    int32_t latest;                     /* the last time at which the arc can be taken */
    int32_t load, load_floor, heaviest; /* the same three for the load */
    int32_t closes; /* the last start after it, for a path that a resource delays */
    int32_t number; /* in the graph */
    int16_t way;
    int16_t to;
    int16_t to_slot;   /* the bit of `to` in the memory of the vertex left, or NONE */
    int16_t from_slot; /* the bit of the vertex left in the memory of `to`, or NONE */
} Arc;

/* A label that is later or heavier than this cannot get to a neighbour any more. */
typedef struct {
    int32_t time, load;
} Reach;

/* Those of one resource, on one direction's clock. */
typedef struct {
    int64_t *starts; /* by vertex, into ends */
    int32_t *ends;   /* NULL if there is no gap */
} Gaps;

typedef struct {
    int32_t start, end, start_time;
    int32_t *first;    /* by vertex, into arcs */
    Arc *arcs;         /* by vertex, then by falling `latest` */
    int32_t *position; /* by arc: its first way among the arcs, or NONE if no path can take it */
    int32_t *opens;    /* by vertex: no arc arrives earlier */
    int32_t *lightest; /* by vertex: no arc arrives with less load */
    Gaps gaps, load_gaps;
    Reach *reach; /* parallel to the neighbours */
} Direction;

/* A vertex's ways to another: the last time to start on one, and the least time that one takes. */
typedef struct {
    int32_t latest, time;
} Approach;

/* See pairs.h. */
typedef struct {
    int32_t count, words;    /* the words are those of a set of pairs */
    bool may_skip;           /* see skipping.h */
    uint8_t *usable;         /* by arc: whether a path that keeps the pairs may take it; or NULL */
    int32_t *at;             /* by vertex: its pair, or NONE */
    int32_t (*ends)[2];      /* by pair and side: the vertex that opens it */
    Approach *approaches[2]; /* by side, and vertex * count + pair: to the vertex that closes it */
} Pairs;

struct rcsp_network {
    Arena arena;
    int32_t vertices, arcs, capacity, cycle;
    int32_t origin, top, shift, bucket_count;
    bool buckets_advance;     /* every arc between inner vertices leads to a later interval */
    int32_t *due, *most_late; /* by vertex */
    int32_t *arc_at;          /* by tail * vertices + head, or NONE */
    int32_t *parallel;        /* by arc: the next with the same ends, or NONE */
    bool has_parallel_arcs;
    int32_t most_arcs;   /* at one vertex, in one direction */
    uint64_t *waypoints; /* a bit for each vertex */
    int64_t *neighbour_starts;
    int32_t *neighbours;
    int16_t *slot; /* by vertex * vertices + neighbour, or NONE */
    int32_t most_neighbours;
    Direction directions[2];
    Resources resources;
    Pairs pairs;
};
typedef struct rcsp_network Network;

/* Whether the lists are well formed, with every item in [least, most]. */
bool lists_valid(const rcsp_lists *lists, int64_t least, int64_t most);

INLINE int32_t neighbour_count(const Network *network, int32_t vertex) {
    return (int32_t)(network->neighbour_starts[vertex + 1] - network->neighbour_starts[vertex]);
}

/* The first value from this one on that is in no gap of the vertex. */
INLINE int32_t after_gaps(const Gaps *gaps, int32_t vertex, int32_t value) {
    if (gaps->ends)
        for (int64_t b = gaps->starts[vertex]; b < gaps->starts[vertex + 1]; b += 2)
            if (gaps->ends[b] < value && value < gaps->ends[b + 1])
                value = gaps->ends[b + 1];
    return value;
}

/* The start time after an arc taken at `time`, which must not exceed arc->latest. */
INLINE int32_t arrival(const Direction *direction, const Arc *arc, int32_t time) {
    return after_gaps(&direction->gaps, arc->to, MAX(time + arc->time, arc->floor));
}

/* That start time, once the resources have taken their `state` along the arc's way and added their
 * charges to `cost`. NONE if the way is not open, or ends too late. */
INLINE int32_t delayed_arrival(const Network *network, const Resources *resources, int side,
                               const Arc *arc, int32_t time, int32_t *state, int64_t *cost) {
    const Direction *direction = &network->directions[side];
    int64_t zero = side == FORWARD ? network->origin : -(int64_t)network->origin - network->top;
    Move move = {arc->way, zero + time, zero + arrival(direction, arc, time), 0};
    if (!resources_travel(resources, side, arc->number, state, &move) ||
        move.reached - zero > arc->closes)
        return NONE;
    *cost += move.cost;
    return after_gaps(&direction->gaps, arc->to, (int32_t)(move.reached - zero));
}

/* NULL if no path can take the arc. */
INLINE const Arc *forward_arc(const Network *network, int32_t number, int32_t way) {
    const Direction *forward = &network->directions[FORWARD];
    int32_t position = forward->position[number];
    return position == NONE ? NULL : &forward->arcs[position + way];
}

/* The load after an arc taken with `load`, which must not exceed arc->heaviest. */
INLINE int32_t load_after(const Direction *direction, const Arc *arc, int32_t load) {
    return after_gaps(&direction->load_gaps, arc->to, MAX(load + arc->load, arc->load_floor));
}

/* The cost of starting at a vertex at a forward time. */
INLINE int64_t lateness_cost(const Network *network, const int64_t *lateness, int32_t vertex,
                             int32_t time) {
    if (!lateness)
        return 0;
    return lateness[vertex] * MIN(MAX(0, time - network->due[vertex]), network->most_late[vertex]);
}

#endif

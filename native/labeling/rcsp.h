/* Resource-constrained shortest paths by bidirectional labeling: the public interface.
 *
 * Vertex 0 is the source and the last vertex the sink. All data is integer, so results are exact,
 * and they depend neither on the kernel nor on the number of threads, but for `span`. The library
 * keeps no global state, copies what it retains, and reports every failure as a status.
 *
 * Labeling runs forward from the source and backward from the sink, and the two meet where their
 * work balances. Each direction gives the other a bound on the cost of completing a path. Labels
 * lie in buckets by vertex and time, or by load under `by_load` (buckets.h). A further resource
 * adds words to a label. The hot loops are compiled with and without those, so a plain graph
 * pays nothing for them.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef RCSP_H
#define RCSP_H

#include "resources/spec.h"

typedef enum {
    RCSP_DONE,
    RCSP_CUT_SHORT, /* a limit on paths, labels or work was reached */
    RCSP_STOPPED,   /* the stop flag was raised */
    RCSP_NO_MEMORY, /* the memory limit was reached, or an allocation failed */
    RCSP_INVALID,   /* malformed input */
    RCSP_OVERFLOW   /* a path's cost left the representable range */
} rcsp_status;

typedef enum { RCSP_PORTABLE, RCSP_NEON, RCSP_AVX2, RCSP_AVX512 } rcsp_kernel;

enum {
    RCSP_MAX_VERTICES = 32767,
    RCSP_MAX_RESOURCE = 536870912, /* times and loads lie in [0, 2^29] */
    RCSP_COST_BITS = 52,           /* no single price exceeds 2^52 in size */
    RCSP_MAX_CYCLE = 5,
    RCSP_MAX_DENOMINATOR = 16
};

/* Lists of integers: list i is items[starts[i]] up to items[starts[i + 1]]. */
typedef struct {
    int64_t count;
    const int64_t *starts;
    const int32_t *items;
} rcsp_lists;

/* A quantity that grows along a path, from where the source opens. After an arc it lies within the
 * arc's window and the head's, and is raised to their opening if it falls short. */
typedef struct {
    const int32_t *opens, *closes;               /* by vertex */
    const int32_t *use, *arc_opens, *arc_closes; /* by arc */
    rcsp_lists gaps; /* by vertex: ascending pairs a, b; a value strictly between is raised to b */
} rcsp_quantity;

typedef resource_spec rcsp_resource;

/* Labels are ordered, bounded and split between the directions by the main resource. The code calls
 * it time and the other one load, but a caller may hand them over the other way round. */
typedef struct {
    int32_t vertices, arcs;
    const int32_t *tail, *head; /* two arcs may have the same ends */
    rcsp_quantity time, load;
    const int32_t *due;       /* by vertex */
    rcsp_lists neighbours;    /* by vertex: the vertices that a path there still remembers */
    const uint8_t *waypoints; /* by vertex; see rcsp_enumerate */
    int32_t cycle;            /* no cycle has this many arcs or fewer */
    int32_t pair_count;
    const int32_t *pairs; /* two vertices each: a path visits them in turn, and the second last */
    const uint8_t
        *usable;      /* by arc, if there are pairs: 0 where no path that keeps them takes it */
    int32_t may_skip; /* whether the resources let any path leave a pair out; see rcsp_shortest */
    const int32_t *stop; /* polled while the network is made; may be NULL */
    int32_t resource_count;
    const rcsp_resource *resources;
    /* Set once a caller's function has failed, after which no result holds. It must outlive the
     * network. */
    int32_t *fault;
} rcsp_graph;

/* Rank-1 cuts. A path adds up the weights of the members it visits, is counted each time the sum
 * reaches the denominator, and forgets the remainder on an arc outside the cut's memory. */
typedef struct {
    rcsp_lists members;
    const int32_t *weights; /* parallel to members.items */
    const int32_t *denominators;
    rcsp_lists memory; /* arcs, as tail * vertices + head; an empty list stands for all arcs */
} rcsp_cuts;

typedef struct {
    const int64_t *arcs;
    const int64_t *lateness; /* by vertex, per unit of time past `due`; may be NULL */
    rcsp_cuts cuts;
    const int64_t *penalties; /* by cut, non-negative */
    const int64_t *rates;     /* by further resource, for each unit that it charges; may be NULL */
} rcsp_prices;

typedef struct rcsp_threads rcsp_threads;

typedef struct {
    int64_t below; /* only paths that cost less are of interest */
    int64_t max_paths, max_labels, max_work, max_bytes;
    int32_t beam;            /* heuristic: labels per bucket, at most; 0 for all */
    int32_t load_blind;      /* heuristic: dominance disregards the load */
    int32_t cut_discount;    /* heuristic: dominance disregards this percentage of penalties */
    int32_t degree;          /* heuristic: arcs per vertex, 0 for all */
    const uint8_t *favoured; /* by arc: tried besides those; may be NULL */
    int32_t keep_ties;       /* an enumeration leaves a path out only for a cheaper one */
    int32_t narrow;          /* an enumeration lowers its threshold to stay within max_paths */
    int32_t early_stop;      /* heuristic: go forward only, and stop at max_paths paths */
    int32_t spread;          /* of the paths that leave the forward half at one vertex, keep one */
    int32_t ignore_load, ignore_further_loads, plain; /* relaxations */
    int32_t bidirectional, completion_bounds;
    rcsp_threads *threads; /* may be NULL */
    rcsp_kernel kernel;
    const int32_t *stop; /* polled; may be NULL */
} rcsp_options;

/* Paths list their inner vertices only. Release with rcsp_result_free, whatever the status. */
typedef struct {
    int64_t count;
    int64_t *starts, *costs;
    int64_t *true_costs, below; /* only of an enumeration, which is complete below that */
    int32_t *vertices;
    int64_t labels, work;
    int64_t span; /* the work of the longest chain of tasks, each of which waits for the last */
} rcsp_result;

typedef struct rcsp_network rcsp_network;

int32_t rcsp_can_run(rcsp_kernel kernel); /* on this processor */

/* Searches divide their work for `count` threads, the caller's among them. The others run only from
 * a start to a stop, and no search may be under way at those or at a resize. One of them rests for
 * each thread that the caller has declared to be occupied with something else. */
rcsp_status rcsp_threads_new(int32_t count, rcsp_threads **threads);
void rcsp_threads_start(rcsp_threads *threads);
void rcsp_threads_resize(rcsp_threads *threads, int32_t count);
void rcsp_threads_occupy(rcsp_threads *threads, int32_t change);
void rcsp_threads_stop(rcsp_threads *threads);
void rcsp_threads_free(rcsp_threads *threads);

rcsp_status rcsp_network_new(const rcsp_graph *graph, rcsp_network **network);
void rcsp_network_free(rcsp_network *network);
void rcsp_result_free(rcsp_result *result);

/* Cheap paths, cheapest first. With no heuristic option and RCSP_DONE, the first is optimal.
 * With `may_skip`, it is only sure to beat the elementary paths, where cuts forget nothing. */
rcsp_status rcsp_shortest(const rcsp_network *network, const rcsp_prices *prices,
                          const rcsp_options *options, rcsp_result *result);

/* For each arc, a window that holds every schedule of every path below the threshold. It is empty
 * where no such path takes the arc. No heuristic option may be set, here or for an enumeration. */
rcsp_status rcsp_tighten(const rcsp_network *network, const rcsp_prices *prices,
                         const rcsp_options *options, int32_t *arc_opens, int32_t *arc_closes,
                         rcsp_result *result);

/* The elementary paths below the threshold, where cuts forget nothing. A path is left out only if a
 * prefix of it can be reordered to end at the same vertex, no worse in any resource and no more
 * costly by `true_prices`. A path may return to a waypoint once it has been at another kind of
 * vertex, or from a waypoint that does not have it as a neighbour. */
rcsp_status rcsp_enumerate(const rcsp_network *network, const rcsp_prices *prices,
                           const rcsp_prices *true_prices, const rcsp_options *options,
                           rcsp_result *result);

/* Whether each path respects the arcs, windows, capacity, pairs, resources and neighbourhoods. */
rcsp_status rcsp_admits(const rcsp_network *network, const rcsp_lists *paths, uint8_t *admitted);

/* The cost of each path. All its arcs must exist. If the graph has parallel arcs or can delay a
 * path, it must admit each path, which then takes its cheapest choices. `arcs` may be NULL, or else
 * gets the arcs of one path after another. */
rcsp_status rcsp_costs(const rcsp_network *network, const rcsp_prices *prices,
                       const rcsp_lists *paths, int64_t *costs, int32_t *arcs);

/* What further resources charge for some paths in all, or -1 if one passes a limit. Their tables
 * list the arcs of one path after another, and `first` marks the first of each. `fault` is as in a
 * graph. None of them may delay a path. */
rcsp_status rcsp_charge(const rcsp_resource *resources, int32_t count, const int64_t *rates,
                        int32_t arcs, const uint8_t *first, int32_t *fault, int64_t *charge);

/* Lists for each path the cuts that count it, each as often as it does. All arcs must exist.
 * `counting` has room for every cut at every visit to one of its members. */
rcsp_status rcsp_counting(const rcsp_network *network, const rcsp_cuts *cuts,
                          const rcsp_lists *paths, int64_t *starts, int32_t *counting);

#endif

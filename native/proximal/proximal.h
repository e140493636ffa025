/* Proximal steps on the dual of a linear program, by Hildreth's method: the public interface.
 *
 * For min cost.x subject to lower <= Ax <= upper and x >= 0, a step maximises the dual objective
 * less |y - centre|^2 / (2 size). Its solution is y = centre + size (s - Ax), with s the rows'
 * targets, and that is the next centre. A sweep sets every x and s in turn to its best value.
 *
 * Many short steps of two sweeps converge far sooner than a few that are solved well. That holds
 * only if the columns come in random order, because those of one search are much alike.
 *
 * Steps from outside end on the edge of the dual region, where thousands of columns have no reduced
 * cost. So the first `pull` of each x costs `margin` less. That keeps the duals inside, as a
 * barrier would, and makes x a mean of the solutions that are nearly optimal.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef PROXIMAL_H
#define PROXIMAL_H

#include <stdint.h>

typedef enum { PROXIMAL_DONE, PROXIMAL_INVALID, PROXIMAL_NO_MEMORY } proximal_status;

enum { PROXIMAL_LANES = 8 };

/* The matrix is by column. A row's dual moves further by the square of its scale. */
typedef struct {
    int32_t rows, columns;
    const int64_t *starts;
    const int32_t *indices, *entries;
    const int64_t *costs;
    const double *lower, *upper, *scales;
    double margin, pull;
    int32_t steps;
    const double *sizes;
} proximal_problem;

typedef struct {
    double *duals;   /* by row: the centre, and then the result */
    double *values;  /* by column: a first guess, and then the result */
    double *reduced; /* by column: the reduced costs when they were last looked at */
    int64_t work;    /* the number of entries read */
} proximal_state;

proximal_status proximal_move(const proximal_problem *problem, proximal_state *state);

/* Variants of the problem, one in each lane. Each has bounds of its own, and one more row. */
typedef struct {
    const double *lower, *upper; /* by lane and row */
    const double *entries;       /* by lane and column: those of the last row */
    const uint8_t *barred;       /* by lane and column */
    double *objectives;          /* by lane: the result, which is an estimate */
} proximal_variants;

/* Moves in all lanes at once, for little more than the work of one. The state gets only that. */
proximal_status proximal_probe(const proximal_problem *problem, const proximal_variants *variants,
                               proximal_state *state);

#endif

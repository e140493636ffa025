/* Proximal steps on the dual of a linear program, by Hildreth's method: the public interface.
 *
 * For min cost.x subject to lower <= Ax <= upper and x >= 0, a step maximises the dual objective
 * less |y - centre|^2 / (2 size). Its solution is y = centre + size (s - Ax), with s the rows'
 * targets, and that is the next centre. A sweep sets every x and s in turn to its best value.
 *
 * Many short steps of two sweeps converge far sooner than a few that are solved well. That holds
 * only if the columns come in random order, because those of one search are much alike.
 *
 * cffi reads the declarations below as they stand: keep them free of macros.
 */
#ifndef PROXIMAL_H
#define PROXIMAL_H

#include <stdint.h>

typedef enum { PROXIMAL_DONE, PROXIMAL_INVALID } proximal_status;

/* The matrix is by column. */
typedef struct {
    int32_t rows, columns;
    const int64_t *starts;
    const int32_t *indices, *entries;
    const int64_t *costs;
    const double *lower, *upper;
} proximal_problem;

typedef struct {
    double *duals;   /* by row: the centre, and then the result */
    double *targets; /* by row: scratch */
    double *centre;  /* by row: scratch */
    double *values;  /* by column: a first guess, and then the result */
    double *reduced; /* by column: the reduced costs when they were last looked at */
    double *norms;   /* by column: scratch */
    int32_t *order;  /* by column: scratch */
    uint64_t random; /* the state of its generator */
    int64_t work;    /* the number of entries read */
} proximal_state;

proximal_status proximal_steps(const proximal_problem *problem, const double *sizes, int32_t count,
                               proximal_state *state);

#endif

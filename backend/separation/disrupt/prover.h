/* Branch and cut for a blocking problem, a slice of work at a time. */
#pragma once

#include "base/random.h"
#include "separation/disrupt/fixing.h"

typedef struct {
    int32_t column;
    int32_t fixed_count;           /* before it was fixed */
    bool ruled_out;                /* the column is chosen first, and ruled out second */
    double bound, estimate, value; /* before the branching */
    double *state;                 /* of the relaxation then; NULL if the path is too deep */
} emp_branching;

/* What fixing a column at 0 or 1 has added to the relaxation, per unit of the column's value. */
typedef struct {
    double sum[2], count[2];
} emp_gains;

typedef struct {
    emp_relaxation relaxation;
    emp_fixings fixings;
    emp_random random;
    double bound;  /* for the whole problem */
    double weight; /* of the best solution known */
    bool *found;   /* that solution, if `has_found` */
    bool has_found, in_tree, finished;
    int64_t effort;

    emp_branching *path;
    int32_t depth;
    emp_gains *gains, overall_gains;
    double *probe_state;

    /* Progress at the current node. */
    double node_bound, bound_before_cuts;
    int32_t idle_rounds, probes;
    bool settled;
} emp_prover;

/* `weight`, above 0, and `count` are those of a solution. The prover must not move. Returns false
 * if memory ran out. */
bool emp_prover_begin(emp_arena *arena, const emp_blocking *problem, double weight, int32_t count,
                      emp_random random, emp_prover *prover);

/* Works for about `effort` steps, or until it has `finished`: no solution is lighter than `weight`,
 * which the caller may lower at any time. Gives the steps taken. A lack of memory sets `failed` in
 * the arena. */
int64_t emp_prover_advance(emp_prover *prover, int64_t effort);

/* Cuts have stopped paying, and the gap is too wide for the tree. */
bool emp_prover_is_stuck(const emp_prover *prover);

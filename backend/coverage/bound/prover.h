/* Lowers a run's bound, a round at a time, by the strongest means that the problem's size allows.
 */
#pragma once

#include "coverage/bound/branching.h"
#include "coverage/bound/pricing.h"
#include "coverage/model/sketch.h"

typedef enum {
    EMP_PROVER_PREPARING,
    EMP_PROVER_RELAXING,
    EMP_PROVER_PRICING,
    EMP_PROVER_BRANCHING,
    EMP_PROVER_DONE
} emp_cover_prover_stage;

typedef struct {
    emp_cover_run *run;
    const emp_sketch *sketch;
    bool may_branch; /* and so offer plans, which the paper's methods must find by themselves */
    emp_cover_prover_stage stage;
    emp_arena arena;
    const emp_cover_sites *sites; /* of `matrix`; NULL if the pricing's matrix is used instead */
    emp_matrix matrix;
    emp_cover_lp root;
    /* The root is solved for this count. Prices are of no use where the relaxation reaches the
     * goal, so with a goal the largest count at which it does not is first found by bisection. */
    int32_t count, iterations;
    int32_t too_many; /* the smallest count tried so in vain */
    emp_pricing pricing;
    emp_cover_tree *tree;
} emp_cover_prover;

/* Gives the run a first bound at once. Close after a failure too. */
emp_status emp_cover_prover_open(emp_cover_prover *prover, emp_cover_run *run,
                                 const emp_sketch *sketch);
void emp_cover_prover_close(emp_cover_prover *prover);

/* To be called when the run's count or goal has changed. */
void emp_cover_prover_restart(emp_cover_prover *prover);

/* Adds to `work`. */
emp_status emp_cover_prover_round(emp_cover_prover *prover, uint64_t *work);

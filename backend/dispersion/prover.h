/* Exact searches, as the scheduler sees them: each improves the quest's bound, and perhaps its
 * plan, a round at a time. */
#pragma once

#include "dispersion/hierarchy.h"

typedef struct {
    void *state; /* NULL if there is no such search for this problem */

    /* Gives each thread about `ticks` of work. Returns the ticks taken by all, or 0 if it can do no
     * more. */
    uint64_t (*round)(void *state, uint64_t ticks);
    void (*release)(void *state); /* may be NULL */
} emp_prover;

/* These set quest->arena.failed if memory runs out. A prover is released even then. */

/* For every objective, with few facilities. */
enum { EMP_MOST_BRANCHED_FACILITIES = 64 };
emp_prover emp_branch_prover(emp_quest *quest, const emp_hierarchy *cells);

/* Proves max-sum with one type, and bounds other objectives that count many neighbours. */
emp_prover emp_max_sum_prover(emp_quest *quest, const emp_anchors *anchors);

/* For max-min with one type and few facilities. */
enum { EMP_MOST_CLUSTERED_FACILITIES = 64 };
emp_prover emp_max_min_prover(emp_quest *quest, const emp_hierarchy *cells,
                              const emp_anchors *anchors);

/* For max-min with one type and many facilities. */
emp_prover emp_packing_prover(emp_quest *quest, const emp_anchors *anchors);

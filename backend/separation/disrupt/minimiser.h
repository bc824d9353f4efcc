/* Solves a blocking problem, a round at a time. */
#pragma once

#include "separation/disrupt/reduce.h"

typedef struct {
    emp_arena arena;
    const emp_blocking *problem;
    bool *chosen; /* the best solution, as of the last emp_minimiser_collect */
    double weight, bound;
    bool solved;

    uint64_t seed, stream_count;
    int32_t threads;
    emp_reducer reducer;
    struct emp_blocking_part **parts; /* those that are still open */
    int32_t part_count, next_part;
    double settled_weight; /* of the chosen columns outside the parts that are still open */
    emp_places *places;    /* per worker */
} emp_minimiser;

/* Starts from a copy of the solution `chosen`. The problem must outlive the minimiser, which must
 * not move, and must be released even after a failure. Returns false if memory ran out. */
bool emp_minimiser_begin(emp_minimiser *minimiser, const emp_blocking *problem, const bool *chosen,
                         uint64_t seed, int32_t threads);

/* Some tens of milliseconds of work; adds its steps to `effort`. False if memory ran out. */
bool emp_minimiser_round(emp_minimiser *minimiser, int64_t *effort);

void emp_minimiser_collect(emp_minimiser *minimiser);
void emp_minimiser_release(emp_minimiser *minimiser);

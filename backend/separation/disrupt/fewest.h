/* The automatic method of disrupt, a round at a time. */
#pragma once

#include "base/search.h"
#include "separation/disrupt/minimiser.h"
#include "separation/disrupt/sample.h"
#include "separation/disrupt/twins.h"

typedef struct {
    emp_arena arena;
    emp_sites sites; /* with weights in whole units where there are such, as cents are */
    double unit;
    double weight, bound;
    bool finished; /* further rounds would change nothing */
    /* Each site with its conflicts; `start` is NULL if they were too many and `sample` stands in.
     */
    emp_graph neighbourhoods;
    emp_blocking problem;
    emp_sample sample;
    emp_minimiser solver, bounder; /* the second is for the sample's relaxed problem */
    int64_t solver_effort, bounder_effort;
} emp_fewest;

/* How many conflicts are worth listing. */
int64_t emp_fewest_edge_limit(const emp_sites *sites);

/* Starts from a greedy solution, or from the problem's start if that is lighter. `fewest` must not
 * move, and must be released even after a failure. */
emp_status emp_fewest_begin(emp_fewest *fewest, const emp_distinct *distinct, int64_t most_edges,
                            const emp_search *search, emp_error *error);

/* Gives the round's work, in steps of about a nanosecond. */
emp_status emp_fewest_round(emp_fewest *fewest, uint64_t *work, emp_error *error);

/* Sets `chosen`, per remaining site, to the best solution. */
void emp_fewest_solution(emp_fewest *fewest, bool *chosen);
void emp_fewest_release(emp_fewest *fewest);

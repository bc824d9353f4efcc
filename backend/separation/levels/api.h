/* The stable levels of a separation problem (Niblett and Church 2015): the numbers of sites at
 * which a proper solution exists. */
#pragma once

#include "emplace.h"

typedef enum {
    EMP_LEVEL_OPEN = 0, /* the search ended first */
    EMP_LEVEL_STABLE,
    EMP_LEVEL_GAP /* proven: no proper solution has this many sites */
} emp_stability;

typedef struct {
    /* The objective is the number of stable levels found, and the bound that of the counts not
     * ruled out. So the verdict is optimal when every count is settled. */
    emp_outcome outcome;
    int32_t fewest, most;             /* of the proper solutions found */
    int32_t fewest_bound, most_bound; /* no proper solution lies outside these */
    emp_stability *stability;         /* of each count from `fewest` to `most` */
    int32_t order_count;          /* arrival orders simulated; fewer than asked if time ran out */
    int32_t *orders;              /* how many of them ended at each count from `fewest` */
    struct emp_ledger *witnesses; /* private */
} emp_level_set;

/* The methods are auto and lp; weights play no part. Also lets the candidates arrive in
 * `order_count` random orders, each staying if it conflicts with none that stayed before. */
EMP_API emp_status emp_levels(const emp_separation *problem, int32_t order_count,
                              const emp_control *control, emp_level_set *levels, emp_error *error);

/* A proper solution with `count` sites, which must be a stable level of this problem's `levels`. */
EMP_API emp_status emp_levels_witness(const emp_separation *problem, const emp_level_set *levels,
                                      int32_t count, emp_selection *selection, emp_error *error);

EMP_API void emp_level_set_free(emp_level_set *levels);

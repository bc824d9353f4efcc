/* The bound for problems whose cells are too many, or that have no sites.
 *
 * Whole demands get prices, and a facility scores the priced weight that it would add by itself.
 * Cover is submodular, so the argument of relaxation.h holds. Every given site is scored. Anywhere,
 * a box of positions scores as a facility at its centre whose radius is longer by the box's spread,
 * and the box with the highest score is split until that no longer pays. */
#pragma once

#include "coverage/bound/relaxation.h"
#include "coverage/geometry/boxes.h"
#include "coverage/model/run.h"

typedef struct {
    emp_cover_run *run;
    emp_arena arena;
    emp_gauge *gauges; /* per worker */
    emp_matrix matrix; /* the demands, and a choice of places by which to find prices */

    double *priced; /* per demand: its weight times its price */
    double unpriced;
    int32_t count;
    emp_keyed *ranks; /* the sites scored so far, or a heap of the boxes; keys are negated */
    size_t rank_count, rank_capacity, box_capacity;
    emp_cover_box *boxes;
    int32_t box_count, batch;
    struct emp_pricing_job *jobs;
    double best_point; /* the highest score of a single position */
} emp_pricing;

/* Close after a failure too. */
emp_status emp_pricing_open(emp_pricing *pricing, emp_cover_run *run);
void emp_pricing_close(emp_pricing *pricing);

/* Fills the matrix from these places, as many as is affordable, and from the best plan. */
emp_status emp_pricing_choose_places(emp_pricing *pricing, const emp_cover_sites *places,
                                     uint64_t *work);

/* `prices` are per demand; NULL makes them all 1. They were made for `count` facilities. */
emp_status emp_pricing_begin(emp_pricing *pricing, const double *prices, int32_t count);
/* Gives the run a bound when it has one, and adds to `work`. */
emp_status emp_pricing_round(emp_pricing *pricing, uint64_t *work, bool *ended);

/* The covering problem on which the search makes its many quick moves. Where that is cheap it is
 * the problem itself; else the demand is sampled and the places are thinned or laid on a grid. */
#pragma once

#include "coverage/model/cells.h"
#include "coverage/model/run.h"

typedef struct {
    emp_arena arena;
    emp_cover_sites sites;
    emp_cover_cells cells;
    emp_lists members; /* on given sites, per site of the sketch: those that it stands for */
    int32_t *homes;    /* per given site: the sketch's site that stands for it */
    double grid;       /* about how far apart its sites are; 0 if they are the given ones */
    bool exact;        /* the cells give every plan on its sites its true value */
    bool complete;     /* no plan at all is better than the best on its sites and cells */
} emp_sketch;

/* Free after a failure too. */
emp_status emp_sketch_build(emp_cover_run *run, emp_sketch *sketch);
void emp_sketch_free(emp_sketch *sketch);

/* The sketch's site that stands for a facility. */
int32_t emp_sketch_home(const emp_sketch *sketch, const emp_cover_run *run,
                        const emp_facility *facility);

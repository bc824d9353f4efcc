/* A hierarchy of the candidates, made from distances alone, and the largest distance between any
 * two of its cells. */
#pragma once

#include "dispersion/bounds.h"

typedef struct {
    int32_t begin, end; /* its places in `sites` */
    int32_t left;       /* its halves are left and left + 1; 0 for a single site */
    int32_t centre;
    double radius;
} emp_cell;

typedef struct {
    const emp_ruler *ruler;
    int32_t count;
    emp_cell *cells; /* the root first; halves after their whole */
    int32_t *sites;
    emp_anchors anchors; /* per cell: the largest of its sites' */
    double *table;       /* of all answers of emp_hierarchy_measure, if the cells are few */
} emp_hierarchy;

/* Needs a pool of all candidates. False if memory ran out or the run has ended. */
bool emp_hierarchy_build(emp_quest *quest, const emp_anchors *anchors, emp_hierarchy *cells);

/* The largest distance between two different sites, one of each cell; -1 if there are no two. */
double emp_hierarchy_measure(const emp_hierarchy *cells, int32_t first, int32_t second,
                             uint64_t *ticks);

/* Whether that exceeds the limit, which is often quicker to tell. */
bool emp_hierarchy_reach(const emp_hierarchy *cells, int32_t first, int32_t second, double limit,
                         uint64_t *ticks);

/* Fills `table` if it is small and cheap. False if memory ran out. */
bool emp_hierarchy_tabulate(emp_quest *quest, emp_hierarchy *cells);

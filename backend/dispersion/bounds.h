/* Bounds that need no search. Each returns false if memory ran out. */
#pragma once

#include "dispersion/quest.h"

/* What each candidate's nearest existing facilities add to its score, by placed type: `depth`
 * weighted distances, ascending. Where scores sum all distances, it is their one sum. */
typedef struct {
    int32_t depth;
    size_t stride; /* per site */
    double *values;
} emp_anchors;

/* Always gives the quest a finite bound. */
bool emp_bound_quickly(emp_quest *quest);

/* Takes rounds. Leaves `values` NULL if they would be too many, or if the run has ended. */
bool emp_anchors_measure(emp_quest *quest, emp_anchors *anchors);

/* Bounds each candidate's score by its anchors, and the objective by the best candidates. */
bool emp_bound_by_anchors(emp_quest *quest, const emp_anchors *anchors);

/* No two points of the space are farther apart. */
double emp_space_span(const emp_space *space);

/* For spaces with positions: bounds the objective as if there were no existing facilities and every
 * repulsion were 1. Only ranks below the count of new facilities are summed. */
bool emp_bound_by_area(const emp_spread *spread, double *bound);

/* The columns that a search has fixed, with all that follows from that, in an order to undo. */
#pragma once

#include "separation/disrupt/relaxation.h"

typedef struct {
    emp_relaxation *relaxation; /* is told of every change */
    int8_t *value;              /* per column: 0, 1 or EMP_UNFIXED */
    int32_t *trail;
    int32_t count;
} emp_fixings;

/* Returns false if memory ran out. */
bool emp_fixings_begin(emp_relaxation *relaxation, emp_fixings *fixings);

/* Fixes a free column. Both return false if no solution is left. */
bool emp_fix_column(emp_fixings *fixings, int32_t column, bool chosen);

/* Fixes the columns that would otherwise push the bound past `cutoff`. */
bool emp_fix_by_reduced_costs(emp_fixings *fixings, double cutoff);

/* Keeps only the first `count`. */
void emp_fixings_undo(emp_fixings *fixings, int32_t count);

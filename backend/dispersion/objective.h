/* The one evaluator of every dispersion objective. It is plain, reads only the space's own
 * distances, and shares no state with the searches that it checks. */
#pragma once

#include "base/basics.h"
#include "dispersion/spread.h"

typedef struct {
    const emp_spread *spread;
    emp_keyed *heap;
    double *scores;  /* per new facility, of the last plan */
    double *reaches; /* likewise, the largest weighted distance in the score */
    double cut;      /* likewise, the largest score in the objective */
} emp_evaluator;

bool emp_evaluator_prepare(emp_arena *arena, const emp_spread *spread, emp_evaluator *evaluator);
double emp_evaluate(emp_evaluator *evaluator, const int32_t *plan);

void emp_evaluate_links(emp_evaluator *evaluator, const int32_t *plan, emp_link_visitor visit,
                        void *user);

/* Ties in weight are broken by preference: the two are blended into one weight, in which a unit of
 * weight outweighs all preferences together. */
#pragma once

#include "separation/pack/answer.h"
#include "separation/pack/units.h"

typedef struct {
    const emp_sites *sites;
    emp_units units;  /* per open site */
    double *blended;  /* per open site; NULL until emp_preference_blend */
    double blend;     /* what a unit of preference adds */
    bool blend_exact; /* the blended weights are whole numbers */
} emp_preference;

/* These return false if memory ran out. Without preferences, or if all are 0, `units.values` is
 * NULL. */
bool emp_preference_open(emp_arena *arena, const emp_sites *sites, emp_preference *preference);

/* `weight` is that of some good solution. */
bool emp_preference_blend(emp_arena *arena, emp_preference *preference, double weight);

/* Improves `chosen` with the answer for the blended weights, and loses no weight. Tells whether no
 * solution as heavy has a higher sum of preferences. */
emp_status emp_preference_apply(const emp_preference *preference, emp_answer *blended, bool *chosen,
                                bool *proven, emp_error *error);

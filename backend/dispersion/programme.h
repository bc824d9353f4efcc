/* The integer programmes of Lei and Church (2015) and of Curtin and Church (2006).
 *
 * They are written over options: a type on a candidate, which a binary opens, or an existing
 * facility, which is always open. So each takes types and existing facilities. */
#pragma once

#include "dispersion/quest.h"
#include "mip/model.h"

typedef struct {
    const emp_spread *spread;
    emp_model model;
    int32_t open_count;   /* options with a binary, which is the column of the same number */
    int32_t option_count; /* those, then the existing facilities */
    double unit;          /* the model's distances are in this, which keeps them near 1 */
    double *distances;    /* from each candidate to each point */
    double *boundaries;   /* per option with a binary: no distance in its score can be larger */
    bool eliminates;
    int64_t eliminated;
} emp_programme;

/* Release the model's arena afterwards, also after a failure. */
emp_status emp_programme_build(const emp_spread *spread, const emp_dispersion *problem,
                               emp_formulation formulation, emp_programme *programme,
                               emp_error *error);

/* Solves it within the quest's limits, and gives the quest the plan and the bound. */
emp_status emp_programme_solve(emp_programme *programme, emp_quest *quest, emp_error *error);

/* ---- For the formulations ---- */

int32_t emp_option_point(const emp_programme *programme, int32_t option);
int32_t emp_option_type(const emp_programme *programme, int32_t option);

/* Weighted, and cut off at the boundary of the first option, which has a binary. */
double emp_option_distance(const emp_programme *programme, int32_t option, int32_t other);

/* Whether the weighted distance is past that boundary. */
bool emp_option_is_beyond(const emp_programme *programme, int32_t option, int32_t other);

/* Two options on one site never meet. */
static inline bool emp_options_meet(const emp_programme *programme, int32_t option, int32_t other)
{
    return emp_option_point(programme, option) != emp_option_point(programme, other);
}

/* Starts the row "... <= right_side + big (2 - open(option) - open(other))". `other` may be -1 for
 * none. */
void emp_row_when_open(emp_programme *programme, int32_t option, int32_t other, double big,
                       double right_side);

void emp_add_compact(emp_programme *programme);
void emp_add_assignment(emp_programme *programme);
void emp_add_multiple_type(emp_programme *programme);

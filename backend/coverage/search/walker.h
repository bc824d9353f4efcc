/* One line of search: a plan, held both exactly and on the sketch, that episodes improve. */
#pragma once

#include "coverage/search/board.h"
#include "coverage/search/slide.h"
#include "coverage/search/weighting.h"

enum { EMP_REMEMBERED_PLANS = 1024 };

/* Belongs to one task, and lasts from round to round. */
typedef struct {
    const emp_cover_run *run;
    const emp_sketch *sketch;
    emp_fleet fleet;
    emp_cover_board board;
    emp_slider slider;
    emp_weighting weighting;
    emp_random random;
    uint64_t settled[EMP_REMEMBERED_PLANS]; /* keys of plans on the sketch that were settled */
    bool fresh;                             /* it is yet to take up the run's plan */
    int32_t failures;                       /* episodes since the last that improved */

    double work_per_facility; /* of recent episodes */
    emp_keyed *nearest;
    size_t nearest_capacity;
} emp_cover_walker;

/* Close after a failure too. */
bool emp_cover_walker_open(emp_cover_walker *walker, const emp_cover_run *run,
                           const emp_sketch *sketch, uint64_t stream);
void emp_cover_walker_close(emp_cover_walker *walker);
bool emp_cover_walker_failed(const emp_cover_walker *walker);
uint64_t emp_cover_walker_work(const emp_cover_walker *walker);

bool emp_cover_walker_assign(emp_cover_walker *walker, const emp_facility *plan, int32_t count);
void emp_cover_walker_place(emp_cover_walker *walker, int32_t slot, const emp_facility *facility);

/* Finds a legal place near a demand that gains something: the best of about `trials`. On given
 * sites it fails only if there is none. */
bool emp_cover_walker_fill_gap(emp_cover_walker *walker, int32_t demand, int32_t trials,
                               emp_facility *found);

/* Shakes part of the plan, settles it again, and keeps the result unless it is worse. With
 * `restart` it shakes all of it hard and keeps the result in any case. Otherwise it moves only as
 * many facilities as should take no more work than `room`. */
void emp_cover_walker_episode(emp_cover_walker *walker, bool restart, double room);

/* Works for about `budget` on covering every cell of an exact sketch. The fleet follows only then.
 */
void emp_cover_walker_complete(emp_cover_walker *walker, uint64_t budget);

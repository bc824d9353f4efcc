/* For point demand: a finite list of places among which a best plan anywhere is found. */
#pragma once

#include "coverage/model/run.h"

/* Lists the places in the arena, or none if they would be too many. With its radius longer by the
 * part `stretch`, one of them covers any set of demands that a facility can cover. */
emp_status emp_corners_list(const emp_cover_run *run, emp_arena *arena, emp_cover_sites *corners,
                            double *stretch);

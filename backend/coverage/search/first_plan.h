/* The plan that a run starts from. */
#pragma once

#include "coverage/search/walker.h"

/* Builds greedily, from the problem's start if it has one, a plan of the run's count or one that
 * reaches its target, and makes it the run's best. If it is proven that there is none, `infeasible`
 * receives the outcome. */
emp_status emp_first_plan(emp_cover_run *run, const emp_sketch *sketch, emp_outcome *infeasible);

/* Takes out a facility that the fleet needs little. */
void emp_drop_idlest(emp_fleet *fleet);

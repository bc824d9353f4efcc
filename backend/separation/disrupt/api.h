/* Disruptive anti-covering (Niblett and Church 2015). */
#pragma once

#include "emplace.h"

/* The smallest, or lightest, proper set of candidates: no two conflict, and every other candidate
 * conflicts with one of them or with an existing facility. The methods are auto, lp and greedy. */
EMP_API emp_status emp_disrupt(const emp_separation *problem, const emp_control *control,
                               emp_selection *selection, emp_error *error);

/* What a spacing adds to the relaxation: groups of sites of which at most one can be open. */
#pragma once

#include "coverage/model/cells.h"
#include "coverage/model/run.h"

/* Grows a clique around each site, and lists for each site the cliques that hold it. Leaves the
 * lists without a count if there is no spacing, or too many pairs of sites conflict. */
emp_status emp_cover_cliques(const emp_cover_run *run, const emp_cover_sites *sites,
                             emp_arena *arena, emp_lists *cliques_of);

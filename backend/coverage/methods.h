/* The methods. Each improves the run's best plan and bound for the run's present count, until it
 * has finished or the run is settled or stopped. */
#pragma once

#include "coverage/bound/prover.h"
#include "coverage/search/team.h"

typedef struct {
    emp_cover_run run;
    emp_sketch sketch;
    emp_cover_prover prover;
    emp_team team;                  /* for `auto` */
    double search_work, bound_work; /* over all counts */
} emp_cover_solver;

emp_status emp_cover_by_auto(emp_cover_solver *solver);
emp_status emp_cover_by_programme(emp_cover_solver *solver);
emp_status emp_cover_by_ascent(emp_cover_solver *solver);
emp_status emp_cover_by_genetic(emp_cover_solver *solver);
emp_status emp_cover_by_nelder_mead(emp_cover_solver *solver);

/* Writes the integer programme to the file that the run's control names. */
emp_status emp_cover_export(emp_cover_solver *solver);

/* Ends a round of a method that has no bound of its own, and gives the prover a small share of the
 * work. `goes_on` tells whether the method should. */
emp_status emp_cover_end_round(emp_cover_solver *solver, uint64_t work, bool *goes_on);

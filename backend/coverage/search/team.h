/* The search of `auto`: one walker per thread, in rounds. */
#pragma once

#include "coverage/search/walker.h"

typedef struct {
    emp_cover_run *run;
    int32_t size;
    emp_cover_walker *walkers;
    emp_facility *common; /* the plan that a round starts from, when they share one */
    size_t common_capacity;
    uint64_t budget; /* per walker and round */
    /* If set, the last walker's thread does this instead, for about the budget. */
    void (*errand)(void *context, uint64_t budget);
    void *errand_context;
} emp_team;

/* Close after a failure too. */
emp_status emp_team_open(emp_team *team, emp_cover_run *run, const emp_sketch *sketch);
void emp_team_close(emp_team *team);

/* Makes the next round start from the run's best plan, whose count may have changed. */
void emp_team_regroup(emp_team *team);

/* Offers the run what it finds, and adds to `work`. */
emp_status emp_team_round(emp_team *team, uint64_t *work);

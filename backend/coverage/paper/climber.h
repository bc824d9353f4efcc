/* The ascent of Drezner, Drezner and Kalczynski on given sites: make the best exchange of a chosen
 * site for another, until none helps. */
#pragma once

#include "base/random.h"
#include "coverage/methods.h"

/* Belongs to one task. */
typedef struct {
    const emp_cover_run *run;
    emp_fleet fleet;
    emp_hits hits;
    emp_random random;
    int32_t *chosen;  /* per slot: its site, or -1 */
    int32_t *blocked; /* per site */
    int32_t *order;   /* every site, in some order */
    int32_t *list;    /* room for twice the count */
    double *gains;    /* per site */
    bool climbing;    /* an ascent over all sites is under way */
} emp_climber;

/* One climber per thread. Close after a failure too. */
typedef struct {
    emp_cover_solver *solver;
    emp_arena arena;
    int32_t count;
    emp_climber *climbers;
    uint64_t work;
    bool has_offered;
} emp_party;

emp_status emp_party_open(emp_party *party, emp_cover_solver *solver);
void emp_party_close(emp_party *party);

/* Runs a round of `count` tasks, and offers the run each climber's plan. `goes_on` tells whether
 * the method should. */
emp_status emp_party_round(emp_party *party, int32_t count, emp_task task, void *context,
                           bool *goes_on);

/* Moves the slot's facility to a site, or lifts it for site -1. */
void emp_climber_move(emp_climber *climber, int32_t slot, int32_t site);
void emp_climber_assign(emp_climber *climber, const int32_t *sites);
/* Takes a plan at random. */
void emp_climber_scatter(emp_climber *climber);

/* Makes the best exchange with one of `others`, whose entry then receives the site given up. Tells
 * whether any helped. */
bool emp_climber_exchange(emp_climber *climber, int32_t *others, int32_t count);
/* The same with every site; sets `climbing`. */
void emp_climber_step(emp_climber *climber);

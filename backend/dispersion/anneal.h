/* The search for good plans, for every objective and any number of facilities. */
#pragma once

#include "dispersion/quest.h"

typedef struct emp_annealer emp_annealer;

/* Works on the quest's present pool. NULL if memory ran out or the run has ended. */
emp_annealer *emp_annealer_create(emp_arena *arena, emp_quest *quest);

/* Gives each thread about `ticks` of work, and offers the quest what they find. Returns the ticks
 * taken by all. */
uint64_t emp_annealer_round(emp_annealer *annealer, uint64_t ticks);

/* The plain check of a separation solution. It shares only neighbour search with the solvers. */
#pragma once

#include "base/arena.h"

/* Per candidate: whether it conflicts with an existing facility or with another of the `chosen`
 * candidates. NULL if memory ran out. */
bool *emp_blocked_candidates(emp_arena *arena, const emp_separation *problem, const int32_t *chosen,
                             int32_t count);

/* EMP_INTERNAL unless the candidates are ascending, separated and proper. Gives their weight. */
emp_status emp_separation_check(const emp_separation *problem, const int32_t *chosen, int32_t count,
                                double *objective, emp_error *error);

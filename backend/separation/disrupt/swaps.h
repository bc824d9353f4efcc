/* Local search for a blocking problem of up to some thousands of columns. */
#pragma once

#include "base/random.h"
#include "separation/disrupt/blocking.h"

/* Replaces the solution `chosen` by the last one met that is no heavier, in about `effort` steps,
 * and gives the steps taken. Running out of memory sets `arena->failed`. */
int64_t emp_swap_search(emp_arena *arena, const emp_blocking *problem, emp_random *random,
                        int64_t effort, bool *chosen);

/* Twins are sites that conflict with each other and with the same other sites. A solution holds at
 * most one of them and any would do, so the lightest stands for all. */
#pragma once

#include "separation/sites.h"

typedef struct {
    const emp_sites *all;
    emp_sites sites;  /* those that remain */
    int32_t *site_of; /* per site of `all`: the remaining site that stands for it */
} emp_distinct;

/* Merges the twins that show without listing conflicts. Returns false if memory ran out. */
bool emp_merge_twins(emp_arena *arena, const emp_sites *all, emp_distinct *distinct);

/* Completes `chosen` (per remaining site) to a proper solution: the problem's start first, as far
 * as it fits, then the lightest sites. */
emp_status emp_distinct_start(const emp_distinct *distinct, bool *chosen, emp_error *error);

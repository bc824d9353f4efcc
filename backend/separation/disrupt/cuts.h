/* Inequalities that every solution meets but the relaxation's values do not. */
#pragma once

#include "base/random.h"
#include "separation/disrupt/relaxation.h"

/* One round of separation; its memory lasts for that round. */
typedef struct {
    emp_arena arena;
    emp_relaxation *relaxation;
    emp_entry *entries; /* the cut being built */
    int32_t size;
    uint64_t *hashes; /* of the cuts so far, in an open-addressed table */
    size_t hash_mask, room;
    int64_t effort;
} emp_separator;

/* Replaces the relaxation's idle cuts with new ones. Gives the steps taken; a lack of memory sets
 * `failed` in the relaxation's arena. */
int64_t emp_cuts_renew(emp_relaxation *relaxation, emp_random *random);

/* Adds the cut that has been built, unless it is known or there is no room. */
bool emp_separator_keep(emp_separator *separator, int32_t right_side);

void emp_separate_by_parity(emp_separator *separator, emp_random *random);

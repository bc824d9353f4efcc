/* The exact search for max-sum with one type, among the few sites that are still undecided. */
#pragma once

#include "dispersion/prover.h"

enum { EMP_MOST_CORE_SITES = 1000 };

/* Every plan worth finding has the `taken` sites, and its others among the `open`. `shares` is a
 * point to start from, one per open site. The arrays must outlive the prover. */
typedef struct {
    int32_t taken_count, open_count;
    const int32_t *taken, *open;
    const double *shares;
} emp_core;

emp_prover emp_sum_core_prover(emp_quest *quest, emp_core core);

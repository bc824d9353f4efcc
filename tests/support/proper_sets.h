/* All proper solutions of a small problem, by plain enumeration. */
#pragma once

#include "emplace.h"

enum { MOST_ENUMERATED = 62 };

typedef struct {
    uint64_t counts; /* bit k is set if a proper solution has k sites */
    double least_weight;
} proper_sets;

proper_sets enumerate_proper_sets(const emp_separation *problem);

/* Fails the test unless the selection is ascending, separated and proper. Gives its weight. */
double assert_proper(const emp_separation *problem, const emp_selection *selection);

/* The search for a plan that leaves nothing uncovered. */
#pragma once

#include "coverage/search/board.h"

/* Zero it first. */
typedef struct {
    int32_t *open;  /* every cell that is not covered, and some that are by now */
    bool *listed;   /* per cell */
    int64_t *moved; /* per site: when a facility last came or went */
    int32_t open_count;
    int64_t step;
} emp_weighting;

/* Moves the board's facilities until they cover every cell, which it then tells, or until its work
 * reaches `end`. It changes the board's weights for good. */
bool emp_weighting_search(emp_weighting *search, emp_cover_board *board, emp_random *random,
                          uint64_t end);

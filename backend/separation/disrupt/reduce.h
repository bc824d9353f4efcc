/* Shrinks a blocking problem without changing its optimum, a slice of work at a time. */
#pragma once

#include "separation/disrupt/blocking.h"

typedef struct {
    bool *live;
    bool *due; /* something changed that may let a rule apply */
} emp_reduced_set;

typedef struct {
    const emp_blocking *problem;
    bool *chosen; /* a solution; a chosen column that is no longer live is part of every answer */
    emp_reduced_set columns, rows;
    int32_t next; /* in this pass over the rows and then the columns */
    bool changed, finished;
    int64_t effort, earned;
    int32_t *common;
    uint64_t *marks, *row_marks, mark;
} emp_reducer;

/* The rules carry the solution `chosen` along, never making it heavier. False without memory. */
bool emp_reducer_begin(emp_arena *arena, const emp_blocking *problem, bool *chosen,
                       emp_reducer *reducer);

/* Works until `finished`, or for about `effort` steps. Gives the steps taken. */
int64_t emp_reducer_advance(emp_reducer *reducer, int64_t effort);

/* Improves a large solution in windows: groups of nearby chosen columns, which are set free and
 * searched while all the others stay. */
#pragma once

#include "base/random.h"
#include "separation/disrupt/blocking.h"

typedef struct {
    const emp_blocking *problem;
    bool *chosen;
    int32_t chosen_count;
    double weight;
    int32_t *coverer_count, *blocker_count; /* per row; per column */
    /* Each window has a number, with which it stamps what it has seen and the rows it claims. */
    uint64_t window_count, *column_seen, *row_seen, *row_claim;
    int32_t *queue;
} emp_incumbent;

typedef struct {
    int32_t freed_count, found_count;
    int32_t *freed, *found; /* columns to drop, and to choose in their place */
} emp_window;

/* Takes the solution `chosen` as its own. Returns false if memory ran out. */
bool emp_incumbent_begin(emp_arena *arena, const emp_blocking *problem, bool *chosen,
                         emp_incumbent *incumbent);
void emp_incumbent_replace(emp_incumbent *incumbent, const bool *chosen);

/* Steps cost more where sites are dense, so a window there stops at the first of these. */
typedef struct {
    int32_t least, most;
} emp_window_size;

/* Frees some chosen columns around a random one. It keeps clear of the last `rivals`
 * windows, if there is room, so that their results can all be merged. False without memory. */
bool emp_window_open(emp_arena *arena, emp_incumbent *incumbent, emp_random *random,
                     emp_window_size size, int32_t rivals, emp_window *window);

/* Only reads the incumbent. Gives the steps taken; a lack of memory sets `arena->failed`. */
int64_t emp_window_search(emp_arena *arena, const emp_incumbent *incumbent, emp_places places,
                          emp_random *random, int64_t effort, emp_window *window);

/* Applies the window's result, unless it no longer fits. */
void emp_window_merge(emp_incumbent *incumbent, emp_window *window);

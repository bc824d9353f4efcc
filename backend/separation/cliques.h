/* Cliques: sets of sites that all conflict, so that a solution holds at most one of each. */
#pragma once

#include "space/graph.h"

/* Clique c is `members` from start[c] up to start[c + 1]. */
typedef struct {
    int32_t count;
    int64_t *start;
    int32_t *members;
} emp_cliques;

/* Lists cliques of two or more that cover every edge: all the maximal ones, except around a vertex
 * that is the first of more than `most_each`, where a greedy cover stands in for the rest. With 0
 * the whole cover is greedy. Returns false if memory ran out. */
bool emp_cliques_list(emp_arena *arena, const emp_graph *graph, int32_t most_each,
                      emp_cliques *cliques);

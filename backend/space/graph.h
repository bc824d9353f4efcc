/* Undirected graphs, such as that of the sites which stand too close together. */
#pragma once

#include "space/finder.h"

/* The neighbours of v are from start[v] up to start[v + 1], in no set order. */
typedef struct {
    int32_t count;
    int64_t *start;
    int32_t *neighbours;
} emp_graph;

static inline int32_t emp_graph_degree(const emp_graph *graph, int32_t vertex)
{
    return (int32_t)(graph->start[vertex + 1] - graph->start[vertex]);
}

static inline const int32_t *emp_graph_neighbours(const emp_graph *graph, int32_t vertex)
{
    return graph->neighbours + graph->start[vertex];
}

/* Joins the finder's members that are closer than `limit`. Gives EMP_TOO_LARGE, having listed
 * nothing, if there are more than `most_edges` such pairs. */
emp_status emp_graph_of_conflicts(emp_arena *arena, const emp_finder *finder, double limit,
                                  int64_t most_edges, int32_t threads, emp_graph *graph,
                                  emp_error *error);

/* The graph on `vertices`, numbered by their place there. `place` is scratch with a zero for each
 * vertex of the whole graph, and is left so. Returns false if memory ran out. */
bool emp_graph_induce(emp_arena *arena, const emp_graph *whole, const int32_t *vertices,
                      int32_t count, int32_t *place, emp_graph *part);

/* Component c is `vertices` from start[c] up to start[c + 1], in breadth-first order. */
typedef struct {
    int32_t count;
    int32_t *start, *vertices;
} emp_components;

bool emp_graph_components(emp_arena *arena, const emp_graph *graph, emp_components *components);

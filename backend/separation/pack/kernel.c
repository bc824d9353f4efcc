#include "separation/pack/kernel.h"

#include <string.h>

bool emp_kernel_open(emp_kernel *kernel, const emp_weighted *problem)
{
    const emp_graph *graph = &problem->graph;
    const int32_t count = graph->count;
    *kernel = (emp_kernel){.count = count, .remaining = count, .remaining_before_pass = count};
    emp_arena *arena = &kernel->arena;
    kernel->pool_count = kernel->pool_capacity = graph->start[count];
    kernel->pool = EMP_COPY(arena, int32_t, graph->neighbours, kernel->pool_count);
    kernel->vertices = EMP_NEW(arena, emp_kernel_vertex, count);
    kernel->weights = EMP_COPY(arena, double, problem->weights, count);
    kernel->removed = EMP_NEW(arena, bool, count);
    kernel->place = EMP_NEW(arena, int32_t, count);
    kernel->listed = EMP_NEW(arena, int32_t, count);
    kernel->load = EMP_NEW(arena, double, count);
    if (arena->failed)
        return false;
    for (int32_t vertex = 0; vertex < count; vertex++) {
        const int32_t degree = emp_graph_degree(graph, vertex);
        kernel->vertices[vertex] = (emp_kernel_vertex){
            .first = graph->start[vertex], .degree = degree, .capacity = degree};
    }
    for (int32_t vertex = 0; vertex < count; vertex++)
        if (kernel->weights[vertex] <= 0)
            emp_kernel_remove(kernel, vertex);
    return true;
}

void emp_kernel_tidy(emp_kernel *kernel, int32_t vertex)
{
    emp_kernel_vertex *entry = &kernel->vertices[vertex];
    int32_t *around = kernel->pool + entry->first, kept = 0;
    for (int32_t at = 0; at < entry->degree; at++) {
        around[kept] = around[at];
        kept += !kernel->removed[around[at]];
    }
    kernel->work += entry->degree;
    entry->degree = kept;
    entry->untidy = false;
}

void emp_kernel_remove(emp_kernel *kernel, int32_t vertex)
{
    const emp_kernel_vertex *entry = &kernel->vertices[vertex];
    for (int32_t at = 0; at < entry->degree; at++) {
        emp_kernel_vertex *other = &kernel->vertices[kernel->pool[entry->first + at]];
        other->untidy = true;
        other->changed_in = kernel->pass;
    }
    kernel->work += entry->degree;
    kernel->removed[vertex] = true;
    kernel->remaining--;
}

void emp_kernel_link(emp_kernel *kernel, int32_t vertex, int32_t other)
{
    emp_kernel_vertex *entry = &kernel->vertices[vertex];
    if (entry->degree == entry->capacity) {
        const int32_t capacity = entry->capacity + entry->capacity / 2 + 8;
        if (!EMP_RESERVE(&kernel->arena, kernel->pool, kernel->pool_capacity,
                         kernel->pool_count + capacity))
            return;
        memcpy(kernel->pool + kernel->pool_count, kernel->pool + entry->first,
               entry->degree * sizeof *kernel->pool);
        entry->first = (int64_t)kernel->pool_count;
        entry->capacity = capacity;
        kernel->pool_count += capacity;
    }
    kernel->pool[entry->first + entry->degree++] = other;
}

/* The graph on all of the kernel's numbers, in which removed vertices stand alone. */
static bool freeze(emp_arena *arena, emp_kernel *kernel, emp_graph *graph)
{
    *graph = (emp_graph){kernel->count, EMP_NEW(arena, int64_t, kernel->count + 1), NULL};
    if (!graph->start)
        return false;
    for (int32_t vertex = 0; vertex < kernel->count; vertex++) {
        int32_t degree = 0;
        if (!kernel->removed[vertex])
            emp_kernel_neighbours(kernel, vertex, &degree);
        graph->start[vertex + 1] = graph->start[vertex] + degree;
    }
    graph->neighbours = EMP_NEW(arena, int32_t, graph->start[kernel->count]);
    for (int32_t vertex = 0; graph->neighbours && vertex < kernel->count; vertex++)
        memcpy(graph->neighbours + graph->start[vertex],
               kernel->pool + kernel->vertices[vertex].first,
               emp_graph_degree(graph, vertex) * sizeof *kernel->pool);
    return graph->neighbours;
}

emp_piece *emp_kernel_split(emp_kernel *kernel, int32_t *piece_count)
{
    emp_arena *arena = &kernel->arena;
    emp_weighted rest = {.weights = kernel->weights};
    emp_components components;
    *piece_count = 0;
    if (arena->failed || !freeze(arena, kernel, &rest.graph) ||
        !emp_graph_components(arena, &rest.graph, &components))
        return NULL;
    emp_arena_drop(arena, kernel->pool);
    emp_piece *pieces = EMP_NEW(arena, emp_piece, EMP_MIN(components.count, kernel->remaining));
    for (int32_t at = 0; at < components.count && !arena->failed; at++) {
        const int32_t *vertices = components.vertices + components.start[at];
        if (kernel->removed[vertices[0]])
            continue;
        emp_piece *piece = &pieces[(*piece_count)++];
        piece->vertices = vertices;
        emp_weighted_induce(arena, &rest, vertices, components.start[at + 1] - components.start[at],
                            kernel->place, &piece->problem);
    }
    emp_arena_drop(arena, rest.graph.neighbours);
    kernel->work += 4 * emp_graph_size(&rest.graph);
    return arena->failed ? NULL : pieces;
}

/* The search: anneal one region after another, for longer as the run goes on. The relaxation
 * guides it. Vertices with a large share are tried more often, and those with none are mostly left
 * out, which also makes dense regions sparse. */
#include "separation/pack/crossover.h"
#include "separation/pack/part.h"

#include <math.h>

enum { SEED_DRAWS = 16, MOST_VERTICES = 40000 };

bool emp_part_offer(emp_part *part, const int32_t *offered, int32_t count, int32_t *place)
{
    double gain;
    if (!emp_crossover(&part->problem, offered, count, place, part->chosen, &gain))
        return false;
    part->value += gain;
    if (gain > 1e-12 * part->value)
        part->search_work_at_gain = part->search_work;
    return true;
}

static int32_t neglected_vertex(const emp_part *part, emp_random *random)
{
    int32_t best = emp_random_below(random, part->problem.graph.count);
    for (int32_t draw = 1; draw < SEED_DRAWS; draw++) {
        const int32_t vertex = emp_random_below(random, part->problem.graph.count);
        best = part->visits[vertex] < part->visits[best] ? vertex : best;
    }
    return best;
}

/* Lists a ball that holds about `wanted` chosen vertices, and marks it in `place`. */
static int32_t gather_ball(const emp_part *part, int32_t wanted, emp_job *job)
{
    const emp_graph *graph = &part->problem.graph;
    int32_t count = 1;
    job->listed[0] = neglected_vertex(part, &job->random);
    job->place[job->listed[0]] = 1;
    for (int32_t next = 0; next < count && wanted > 0 && count < MOST_VERTICES; next++) {
        EMP_EACH_NEIGHBOUR (other, graph, job->listed[next]) {
            if (job->place[*other])
                continue;
            job->place[*other] = 1;
            job->listed[count++] = *other;
            wanted -= part->chosen[*other];
        }
        job->work += emp_graph_degree(graph, job->listed[next]);
    }
    return count;
}

static bool is_blocked_from_outside(const emp_part *part, int32_t vertex, const int32_t *inside)
{
    EMP_EACH_NEIGHBOUR (other, &part->problem.graph, vertex)
        if (part->chosen[*other] && !inside[*other])
            return true;
    return false;
}

static int32_t choose_vertices(const emp_part *part, emp_window *window, double least_appeal,
                               emp_job *job)
{
    int32_t count = 0;
    for (int32_t at = 0; at < window->reached_count; at++) {
        const int32_t vertex = window->reached[at];
        if (part->chosen[vertex] ||
            (part->appeal[vertex] >= least_appeal * emp_random_unit(&job->random) &&
             !is_blocked_from_outside(part, vertex, job->place))) {
            window->vertices[count++] = vertex;
            job->work += 3 * emp_graph_degree(&part->problem.graph, vertex);
        }
    }
    return count;
}

/* A pass over the part takes a fixed share of all the searching so far. */
static uint64_t walk_length(const emp_part *part, const emp_window *window)
{
    const double share = (double)window->reached_count / part->problem.graph.count;
    const double length = share * 0.3 * (double)part->search_work;
    return (uint64_t)fmin(length, 3000 * (double)emp_graph_size(&window->problem.graph));
}

static void open_window(const emp_part *part, emp_window *window, emp_job *job)
{
    emp_arena *arena = &window->arena;
    const double size = 100 * exp2(2 * emp_random_unit(&job->random));
    const bool guided = emp_random_below(&job->random, 12) > 0;
    window->reached_count = gather_ball(part, (int32_t)size, job);
    window->reached = EMP_COPY(arena, int32_t, job->listed, window->reached_count);
    window->vertices = EMP_NEW(arena, int32_t, window->reached_count);
    const int32_t count = arena->failed ? 0 : choose_vertices(part, window, guided ? 0.03 : 0, job);
    for (int32_t at = 0; at < window->reached_count; at++)
        job->place[job->listed[at]] = 0;
    double *appeal = EMP_NEW(arena, double, count);
    window->best = EMP_NEW(arena, bool, count);
    if (arena->failed || !emp_weighted_induce(arena, &part->problem, window->vertices, count,
                                              job->place, &window->problem))
        return;
    for (int32_t at = 0; at < count; at++) {
        const int32_t vertex = window->vertices[at];
        window->best[at] = part->chosen[vertex];
        appeal[at] = guided ? pow(fmax(part->appeal[vertex], 0.03), 0.6) : 1;
    }
    window->annealer =
        emp_annealer_new(arena, &window->problem, appeal, walk_length(part, window),
                         emp_random_stream(emp_random_bits(&job->random), 0), window->best);
    job->work += 100 * count + 20000;
}

void emp_window_run(emp_part *part, emp_job *job)
{
    emp_window *window = &part->windows[job->lane];
    if (!window->annealer)
        open_window(part, window, job);
    if (window->annealer)
        job->work += emp_annealer_advance(window->annealer, job->budget);
}

bool emp_window_finish(emp_part *part, emp_job *job)
{
    emp_window *window = &part->windows[job->lane];
    if (window->arena.failed)
        return false;
    int32_t count = 0;
    for (int32_t at = 0; at < window->problem.graph.count; at++)
        if (window->best[at])
            job->listed[count++] = window->vertices[at];
    if (emp_annealer_is_done(window->annealer)) {
        for (int32_t at = 0; at < window->reached_count; at++)
            part->visits[window->reached[at]]++;
        emp_arena_release(&window->arena);
        window->annealer = NULL;
    }
    return emp_part_offer(part, job->listed, count, job->place);
}

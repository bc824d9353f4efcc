/* The method of Drezner, Drezner and Kalczynski for facilities anywhere (section 4): move one at a
 * time, in random order, by Nelder and Mead's simplex, until a pass gains nothing. */
#include "coverage/paper/climber.h"

#include <math.h>

enum { DEFAULT_STARTS = 100, MOST_VERTICES = 4, MOST_STEPS = 500, DRAWS_PER_FACILITY = 100 };

static const double REFLECTION = 1, CONTRACTION = 0.5, EXPANSION = 2, REDUCTION = 0.5;

/* The paper gives neither: when a simplex and a pass have converged, in shares of all demand, and
 * half the side of the square of first vertices, in radii. */
static const double SIMPLEX_TOLERANCE = 1e-8, PASS_TOLERANCE = 1e-7, SQUARE = 0.5;

/* The work that the discrete start gets: about a second. */
static const uint64_t DISCRETE_WORK = 1000000;

typedef struct {
    emp_xy offset; /* from where the facility stood */
    double value;
} vertex;

typedef struct {
    emp_climber *climber;
    emp_facility origin;
    int32_t count;
    vertex vertices[MOST_VERTICES]; /* the worst first */
} simplex;

typedef struct {
    emp_party party;
    const emp_facility *discrete; /* the start, or NULL for random ones */
    bool *may_start;              /* per climber */
} campaign;

static emp_facility facility_of(const simplex *shape, emp_xy offset)
{
    emp_facility moved = shape->origin;
    moved.spot = emp_spot_shifted(shape->climber->run->scene.space, &shape->origin.spot, offset);
    return moved;
}

static vertex vertex_at(const simplex *shape, emp_xy offset)
{
    emp_climber *climber = shape->climber;
    const emp_facility moved = facility_of(shape, offset);
    const bool legal = emp_cover_has_room(climber->run, &climber->fleet, &moved) &&
                       emp_cover_allows(climber->run, &moved.spot);
    return (vertex){offset, legal ? emp_fleet_gain(&climber->fleet, &moved) : -1};
}

static vertex vertex_between(const simplex *shape, emp_xy from, emp_xy to, double part)
{
    return vertex_at(shape,
                     (emp_xy){from.x + part * (to.x - from.x), from.y + part * (to.y - from.y)});
}

static void sort_vertices(simplex *shape)
{
    for (int32_t next = 1; next < shape->count; next++)
        for (int32_t at = next; at > 0 && shape->vertices[at - 1].value > shape->vertices[at].value;
             at--)
            EMP_SWAP(vertex, shape->vertices[at - 1], shape->vertices[at]);
}

static void step_simplex(simplex *shape)
{
    vertex *worst = &shape->vertices[0];
    const vertex second = shape->vertices[1], best = shape->vertices[shape->count - 1];
    emp_xy mean = {0, 0};
    for (int32_t at = 1; at < shape->count; at++) {
        mean.x += shape->vertices[at].offset.x / (shape->count - 1);
        mean.y += shape->vertices[at].offset.y / (shape->count - 1);
    }
    const vertex reflected = vertex_between(shape, mean, worst->offset, -REFLECTION);
    if (reflected.value > best.value) {
        const vertex expanded = vertex_between(shape, mean, worst->offset, -EXPANSION);
        *worst = expanded.value >= best.value ? expanded : reflected;
        return;
    }
    if (reflected.value >= second.value) {
        *worst = reflected;
        return;
    }
    const emp_xy towards = reflected.value > worst->value ? reflected.offset : worst->offset;
    const vertex contracted = vertex_between(shape, mean, towards, CONTRACTION);
    if (contracted.value >= second.value) {
        *worst = contracted;
        return;
    }
    for (int32_t at = 0; at < shape->count - 1; at++)
        shape->vertices[at] =
            vertex_between(shape, best.offset, shape->vertices[at].offset, REDUCTION);
}

static void relocate(emp_climber *climber, int32_t slot)
{
    const emp_coverage *problem = climber->run->problem;
    emp_fleet_lift(&climber->fleet, slot);
    simplex shape = {.climber = climber,
                     .origin = climber->fleet.facilities[slot],
                     .count = problem->vertices ? problem->vertices : 3};
    shape.vertices[0] = (vertex){{0, 0}, emp_fleet_gain(&climber->fleet, &shape.origin)};
    for (int32_t at = 1; at < shape.count; at++) {
        const double east = 2 * emp_random_unit(&climber->random) - 1;
        const double north = 2 * emp_random_unit(&climber->random) - 1;
        shape.vertices[at] = vertex_at(
            &shape, (emp_xy){east * SQUARE * problem->radius, north * SQUARE * problem->radius});
    }
    const vertex *best = &shape.vertices[shape.count - 1];
    sort_vertices(&shape);
    for (int step = 0;
         step < MOST_STEPS && best->value - shape.vertices[0].value >= SIMPLEX_TOLERANCE; step++) {
        step_simplex(&shape);
        sort_vertices(&shape);
    }
    const emp_facility moved = facility_of(&shape, best->offset);
    emp_fleet_place(&climber->fleet, slot, &moved);
}

/* Puts the facilities on random demands, or else where the rules are known to allow them. */
static void scatter(emp_climber *climber)
{
    const emp_cover_run *run = climber->run;
    emp_fleet *fleet = &climber->fleet;
    for (int32_t slot = 0; slot < run->count; slot++)
        emp_fleet_lift(fleet, slot);
    int32_t placed = 0;
    for (int64_t draw = 0; placed < run->count && draw < (int64_t)DRAWS_PER_FACILITY * run->count;
         draw++) {
        const emp_demand *demand =
            &run->scene.demands[emp_random_below(&climber->random, run->scene.count)];
        const emp_facility facility =
            emp_facility_at(run->scene.space, demand->spot, run->problem->radius);
        if (emp_cover_has_room(run, fleet, &facility) && emp_cover_allows(run, &facility.spot))
            emp_fleet_place(fleet, placed++, &facility);
    }
    if (placed < run->count)
        emp_fleet_assign(fleet, run->best.facilities, run->count);
}

static void make_pass(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const campaign *work = context;
    emp_climber *climber = &work->party.climbers[task];
    const emp_cover_run *run = climber->run;
    if (!climber->climbing && !work->may_start[task])
        return;
    if (!climber->climbing && work->discrete)
        emp_fleet_assign(&climber->fleet, work->discrete, run->count);
    else if (!climber->climbing)
        scatter(climber);
    for (int32_t slot = 0; slot < run->count; slot++)
        climber->list[slot] = slot;
    emp_random_shuffle(&climber->random, climber->list, run->count);
    const double before = climber->fleet.value;
    for (int32_t at = 0; at < run->count && !emp_search_overdue(&run->search); at++)
        relocate(climber, climber->list[at]);
    climber->climbing = climber->fleet.value > before + PASS_TOLERANCE;
}

/* Solves the problem with sites at those demands where a facility may stand. */
static emp_status solve_on_demands(emp_cover_run *run, emp_arena *arena, emp_cover_result *result)
{
    const emp_coverage *problem = run->problem;
    const size_t most = 2 * (size_t)problem->demand_count + (size_t)problem->existing_count;
    emp_spot *spots = EMP_NEW(arena, emp_spot, most);
    double *radii = EMP_NEW(arena, double, most);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(run->error);
    int32_t count = problem->demand_count;
    for (int32_t point = 0; point < problem->demand_count; point++) {
        spots[point] = spots[count] = emp_spot_of(problem->space, point);
        radii[count] = problem->radius;
        count += emp_cover_allows(run, &spots[point]);
    }
    for (int32_t at = 0; at < problem->existing_count; at++) {
        spots[count] = run->existing[at].spot;
        radii[count++] = run->existing[at].radius;
    }
    emp_space *space;
    EMP_TRY(emp_space_of_spots(problem->space, spots, count, &space, run->error));
    emp_coverage discrete = *problem;
    discrete.space = space;
    discrete.radii = radii + problem->demand_count;
    discrete.anywhere = discrete.discrete_start = false;
    discrete.region = NULL;
    discrete.start_count = 0;
    discrete.count = run->count;
    discrete.target = 0;
    discrete.method = EMP_METHOD_AUTO;
    emp_control control = run->search.control;
    control.time_limit = fmax(run->search.deadline - emp_now(), 1e-3);
    control.work_limit = DISCRETE_WORK;
    control.on_progress = NULL;
    const emp_status status = emp_cover(&discrete, &control, result, run->error);
    emp_space_free(space);
    return status == EMP_NO_ANSWER ? EMP_OK : status;
}

/* Leaves the starts random if the demands' positions cannot hold a plan. */
static emp_status find_discrete_start(campaign *work, emp_cover_run *run)
{
    emp_facility *plan = EMP_NEW(&work->party.arena, emp_facility, run->count);
    if (!plan)
        return EMP_OUT_OF_MEMORY(run->error);
    emp_cover_result result = {0};
    const emp_status status = solve_on_demands(run, &work->party.arena, &result);
    const emp_space *space = run->scene.space;
    for (int32_t at = 0; status == EMP_OK && at < result.count; at++) {
        plan[at] = emp_facility_at(space, emp_spot_at(space, result.x[at], result.y[at]),
                                   run->problem->radius);
        work->discrete = plan;
    }
    emp_cover_result_free(&result);
    return status;
}

static emp_status run_starts(campaign *work, emp_cover_run *run)
{
    emp_party *party = &work->party;
    int32_t left = run->problem->starts ? run->problem->starts : DEFAULT_STARTS;
    const int32_t tasks = EMP_MIN(party->count, left);
    work->may_start = EMP_NEW(&party->arena, bool, tasks);
    if (!work->may_start)
        return EMP_OUT_OF_MEMORY(run->error);
    if (run->problem->discrete_start)
        EMP_TRY(find_discrete_start(work, run));
    for (bool goes_on = true; goes_on;) {
        bool busy = false;
        for (int32_t task = 0; task < tasks; task++) {
            work->may_start[task] = !party->climbers[task].climbing && left > 0;
            left -= work->may_start[task];
            busy |= party->climbers[task].climbing || work->may_start[task];
        }
        if (!busy)
            break;
        EMP_TRY(emp_party_round(party, tasks, make_pass, work, &goes_on));
    }
    return EMP_OK;
}

emp_status emp_cover_by_nelder_mead(emp_cover_solver *solver)
{
    campaign work = {0};
    emp_status status = emp_party_open(&work.party, solver);
    if (status == EMP_OK)
        status = run_starts(&work, &solver->run);
    emp_party_close(&work.party);
    return status;
}

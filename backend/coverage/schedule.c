/* Shares a run's work between search and bound, by how recently each has paid. */
#include "coverage/methods.h"

#include <math.h>

/* The search has this head start, in nanoseconds per facility and thread, before the bound's first
 * long round. */
static const double HEAD_START = 1e7, LONGEST_HEAD_START = 3e8;

/* A side has stalled when it has worked this long, and three times as long as it had before its
 * last progress, without more. */
static const double SEARCH_PATIENCE = 1e8, LEAST_PATIENCE = 5e8, BOUND_PATIENCE = 1e10;

/* Progress closes at least this part of the gap. */
static const double SEARCH_PROGRESS = 1e-4, BOUND_PROGRESS = 0.05;

/* The bound's work beside a method of the paper, as a part of that method's. */
static const double SHARE_OF_PAPER_METHODS = 0.125;

typedef struct {
    double work, work_at_progress;
    double mark; /* the value or the bound at that time */
} effort;

static void record(effort *side, uint64_t work, double reached, double least_change)
{
    side->work += (double)work;
    if (fabs(reached - side->mark) > least_change) {
        side->mark = reached;
        side->work_at_progress = side->work;
    }
}

static bool has_stalled(const effort *side, double patience)
{
    return side->work > 4 * side->work_at_progress + patience;
}

/* The prover's first stages use one thread, so they run beside the search. */
typedef struct {
    emp_cover_prover *prover;
    emp_status status;
    uint64_t work;
} errand;

static bool is_serial(const emp_cover_prover *prover)
{
    return prover->stage == EMP_PROVER_PREPARING || prover->stage == EMP_PROVER_RELAXING;
}

static void run_errand(void *context, uint64_t budget)
{
    errand *task = context;
    while (task->status == EMP_OK && task->work < budget && is_serial(task->prover) &&
           !task->prover->run->search.stopped)
        task->status = emp_cover_prover_round(task->prover, &task->work);
}

static emp_status search_beside_prover(emp_cover_solver *solver, uint64_t *search_work,
                                       uint64_t *bound_work)
{
    emp_cover_run *run = &solver->run;
    const double bound = run->bound, bound_above = run->bound_above;
    const int32_t count_bound = run->count_bound;
    errand task = {&solver->prover, EMP_OK, 0};
    solver->team.errand = run_errand;
    solver->team.errand_context = &task;
    const emp_status status = emp_team_round(&solver->team, search_work);
    solver->team.errand = NULL;
    solver->team.errand_context = NULL;
    *bound_work = task.work;
    if (run->search.stopped) {
        run->bound = bound;
        run->bound_above = bound_above;
        run->count_bound = count_bound;
    }
    return status == EMP_OK ? task.status : status;
}

emp_status emp_cover_by_auto(emp_cover_solver *solver)
{
    emp_cover_run *run = &solver->run;
    emp_cover_prover *prover = &solver->prover;
    prover->may_branch = true;
    if (solver->team.size == 0)
        EMP_TRY(emp_team_open(&solver->team, run, &solver->sketch));
    emp_team_regroup(&solver->team);
    const double patience =
        (LEAST_PATIENCE + SEARCH_PATIENCE * run->count) * (run->goal > 0 ? 2 : 1);
    const double head_start =
        solver->sketch.complete
            ? 0
            : fmin(HEAD_START * run->count, LONGEST_HEAD_START) * run->search.threads;
    effort search = {.mark = run->best.value}, bound = {.mark = run->bound};
    for (;;) {
        const bool search_stalled = has_stalled(&search, patience);
        const bool bound_stalled =
            prover->stage == EMP_PROVER_DONE || has_stalled(&bound, BOUND_PATIENCE);
        if (search_stalled && bound_stalled)
            return EMP_OK;
        /* A scan of all sites gives nothing until it is complete. */
        const bool scanning = prover->stage == EMP_PROVER_PRICING && !run->problem->anywhere;
        const double bound_share = search_stalled ? 20 : scanning ? 3 : bound_stalled ? 0.1 : 1;
        const double gap = run->bound - run->best.value;
        uint64_t search_work = 0, bound_work = 0;
        if (prover->stage == EMP_PROVER_DONE ||
            solver->bound_work >= bound_share * (solver->search_work - head_start))
            EMP_TRY(emp_team_round(&solver->team, &search_work));
        else if (is_serial(prover) && run->search.threads > 1)
            EMP_TRY(search_beside_prover(solver, &search_work, &bound_work));
        else
            EMP_TRY(emp_cover_prover_round(prover, &bound_work));
        solver->search_work += (double)search_work;
        solver->bound_work += (double)bound_work;
        record(&bound, bound_work, run->bound, BOUND_PROGRESS * gap);
        record(&search, search_work, run->best.value, SEARCH_PROGRESS * gap + EMP_SLIGHT);
        if (!emp_cover_step(run, search_work + bound_work))
            return EMP_OK;
    }
}

emp_status emp_cover_end_round(emp_cover_solver *solver, uint64_t work, bool *goes_on)
{
    *goes_on = emp_cover_step(&solver->run, work);
    solver->search_work += (double)work;
    while (*goes_on &&
           solver->bound_work <
               SHARE_OF_PAPER_METHODS * (solver->search_work - LONGEST_HEAD_START) &&
           solver->prover.stage != EMP_PROVER_DONE) {
        work = 0;
        EMP_TRY(emp_cover_prover_round(&solver->prover, &work));
        solver->bound_work += (double)work;
        *goes_on = emp_cover_step(&solver->run, work);
    }
    return EMP_OK;
}

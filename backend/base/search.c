#include "base/search.h"

#include "base/basics.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

static const double DEFAULT_TIME_LIMIT = 30, REPORT_INTERVAL = 0.1, PROOF_TOLERANCE = 1e-7;
enum { MOST_THREADS = 1024 };

double emp_now(void)
{
    return omp_get_wtime();
}

int32_t emp_core_count(void)
{
    return EMP_MIN(omp_get_num_procs(), MOST_THREADS);
}

emp_status emp_search_begin(emp_search *search, const emp_control *control, emp_error *error)
{
    *search = (emp_search){.started = emp_now(), .best = NAN, .bound = NAN};
    if (control)
        search->control = *control;
    control = &search->control;
    if (!(control->time_limit >= 0))
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The time limit must not be negative.");
    if (!(control->gap >= 0 && control->gap <= 1))
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The gap must be from 0 to 1.");
    if (control->threads < 0 || control->threads > MOST_THREADS)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "Threads must be from 0 to %d.", MOST_THREADS);
    const double fallback = control->work_limit ? INFINITY : DEFAULT_TIME_LIMIT;
    search->deadline = search->started + (control->time_limit > 0 ? control->time_limit : fallback);
    search->threads = control->threads ? control->threads : emp_core_count();
    search->last_report = search->started;
    return EMP_OK;
}

emp_search emp_search_inner(const emp_search *outer, uint64_t seed, uint64_t work_limit)
{
    return (emp_search){.control = {.seed = seed, .threads = 1, .work_limit = work_limit},
                        .threads = 1,
                        .started = outer->started,
                        .deadline = INFINITY,
                        .best = NAN,
                        .bound = NAN};
}

double emp_relative_gap(double objective, double bound)
{
    return objective == bound ? 0 : fabs(bound - objective) / fmax(fabs(objective), fabs(bound));
}

bool emp_bound_is_met(double objective, double bound, bool whole)
{
    return whole ? fabs(bound - objective) < 0.5
                 : emp_relative_gap(objective, bound) <= PROOF_TOLERANCE;
}

void emp_search_report(emp_search *search, double best, double bound)
{
    if (!isnan(best))
        search->best = best;
    if (!isnan(bound))
        search->bound = bound;
}

static bool is_cancelled(const emp_search *search)
{
    return search->control.is_cancelled && search->control.is_cancelled(search->control.user);
}

bool emp_search_overdue(const emp_search *search)
{
    return emp_now() >= search->deadline || is_cancelled(search);
}

void emp_search_abandon(emp_search *search)
{
    search->stopped = true;
    search->cancelled = is_cancelled(search);
}

static void show_progress(emp_search *search)
{
    const double now = emp_now();
    if (now - search->last_report < REPORT_INTERVAL)
        return;
    search->last_report = now;
    const emp_progress progress = {search->best, search->bound,
                                   emp_relative_gap(search->best, search->bound),
                                   now - search->started};
    search->control.on_progress(&progress, search->control.user);
}

bool emp_search_step(emp_search *search, uint64_t work)
{
    if (search->stopped)
        return false;
    search->work += EMP_MAX(work, 1);
    if (search->control.on_progress)
        show_progress(search);
    const uint64_t limit = search->control.work_limit;
    if ((limit && search->work >= limit) || emp_search_overdue(search)) {
        emp_search_abandon(search);
        return false;
    }
    return !emp_bound_is_met(search->best, search->bound, search->whole) &&
           !(emp_relative_gap(search->best, search->bound) <= search->control.gap);
}

static emp_outcome effort_of(const emp_search *search)
{
    /* Work 0 would read as "no limit" in a repeat. */
    return (emp_outcome){.seconds = emp_now() - search->started,
                         .work = EMP_MAX(search->work, 1),
                         .cancelled = search->cancelled};
}

void emp_search_finish(const emp_search *search, double objective, double bound,
                       emp_outcome *outcome)
{
    const bool proven = emp_bound_is_met(objective, bound, search->whole);
    *outcome = effort_of(search);
    outcome->verdict = proven ? EMP_OPTIMAL : EMP_FEASIBLE;
    outcome->objective = objective;
    outcome->bound = proven ? objective : bound;
    outcome->gap = emp_relative_gap(objective, outcome->bound);
}

void emp_search_infeasible(const emp_search *search, emp_outcome *outcome, const char *reason)
{
    *outcome = effort_of(search);
    outcome->verdict = EMP_INFEASIBLE;
    snprintf(outcome->reason, sizeof outcome->reason, "%s", reason);
}

void emp_parallel_for(int32_t threads, int32_t count, emp_task run, void *context)
{
    if (threads <= 1 || count <= 1) {
        for (int32_t task = 0; task < count; task++)
            run(task, 0, context);
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(EMP_MIN(threads, count))
    for (int32_t task = 0; task < count; task++)
        run(task, omp_get_thread_num(), context);
}

emp_status emp_selection_allocate(emp_selection *selection, int32_t count, emp_error *error)
{
    selection->sites = calloc((size_t)count + 1, sizeof *selection->sites);
    selection->count = selection->sites ? count : 0;
    return selection->sites ? EMP_OK : EMP_OUT_OF_MEMORY(error);
}

void emp_selection_free(emp_selection *selection)
{
    if (!selection)
        return;
    free(selection->sites);
    *selection = (emp_selection){0};
}

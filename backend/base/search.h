/* The clock, work count, progress and threads of one run.
 *
 * A run is repeatable because it moves in rounds. A round is a fixed set of tasks, each with its
 * own random stream, which share nothing that changes. Between rounds the calling thread merges
 * their results in task order and calls emp_search_step. Only that call ends a run early, so a work
 * limit stops a repeat at the round where the clock stopped the original. No schedule may depend on
 * the time or work limit. */
#pragma once

#include "base/status.h"

typedef struct {
    emp_control control;
    int32_t threads;
    double started, deadline, last_report;
    uint64_t work;
    double best, bound;
    bool whole;   /* every solution's objective is a whole number */
    bool stopped; /* by the clock, the work limit or cancelling */
    bool cancelled;
} emp_search;

double emp_now(void);
int32_t emp_core_count(void);

emp_status emp_search_begin(emp_search *search, const emp_control *control, emp_error *error);

/* A silent search for a subproblem, on one thread, that only its work limit ends. */
emp_search emp_search_inner(const emp_search *outer, uint64_t seed, uint64_t work_limit);

/* Records the best objective and bound so far; NaN leaves a value as it was. */
void emp_search_report(emp_search *search, double best, double bound);

/* Counts a finished round's work (at least 1). True while the run should go on: within its limits,
 * and neither proven nor within the wanted gap. */
bool emp_search_step(emp_search *search, uint64_t work);

/* For long tasks, from any thread: time is up or the run is cancelled. A task that gives up for
 * this reason spoils its round: drop the round's results and call emp_search_abandon. */
bool emp_search_overdue(const emp_search *search);
void emp_search_abandon(emp_search *search);

/* Fills the outcome of a run with a solution; it is optimal if the bound meets the objective. */
void emp_search_finish(const emp_search *search, double objective, double bound,
                       emp_outcome *outcome);
void emp_search_infeasible(const emp_search *search, emp_outcome *outcome, const char *reason);

double emp_relative_gap(double objective, double bound);
bool emp_bound_is_met(double objective, double bound, bool whole);

/* Runs tasks 0 to count - 1. `worker`, below `threads`, picks scratch memory and nothing else. */
typedef void (*emp_task)(int32_t task, int32_t worker, void *context);
void emp_parallel_for(int32_t threads, int32_t count, emp_task run, void *context);

/* Gives the selection room for `count` sites, which emp_selection_free frees. */
emp_status emp_selection_allocate(emp_selection *selection, int32_t count, emp_error *error);

/* One run of disperse: the problem, its best plan and its best bound. Effort is counted in ticks
 * of about a nanosecond. */
#pragma once

#include "base/search.h"
#include "dispersion/objective.h"
#include "dispersion/ruler.h"

enum { EMP_ROUND_TICKS = 20000000 };

typedef struct {
    emp_arena arena;
    emp_spread spread;
    emp_search search;
    emp_evaluator evaluator;
    bool running; /* false once the search has said to stop, or memory has run out */

    /* The pool is the candidates that the ruler can measure, ascending. */
    emp_ruler ruler;
    int32_t *pool, pool_count;

    int32_t *plan;
    double value, bound;
} emp_quest;

/* Ends a round. Returns `running`. */
bool emp_quest_step(emp_quest *quest, uint64_t ticks);

/* Runs one task of about `ticks` for each thread; short ones are not worth waking threads for. */
void emp_quest_run_tasks(const emp_quest *quest, uint64_t ticks, emp_task run, void *context);

/* For long steps that take no rounds: ends the run, and says so, if its time is up. */
bool emp_quest_overdue(emp_quest *quest);

/* Keeps the plan if it is the best so far. `estimate` is its value by the ruler, or infinity. */
bool emp_quest_offer(emp_quest *quest, const int32_t *plan, double estimate);

void emp_quest_bound(emp_quest *quest, double bound);

/* Plans that do not exceed this are not worth finding, as they leave `value` proven. */
double emp_quest_cutoff(const emp_quest *quest, double value);

static inline bool emp_quest_pools_all(const emp_quest *quest)
{
    return quest->pool_count == quest->spread.site_count;
}

/* Makes all candidates the pool, measured by their positions. */
bool emp_quest_pool_positions(emp_quest *quest);

/* Makes these sites the pool, and tabulates their distances in rounds. */
bool emp_quest_pool_table(emp_quest *quest, const int32_t *sites, int32_t count);

#include "dispersion/quest.h"

#include <math.h>
#include <string.h>

enum { TICKS_PER_WORK = 1000, NETWORK_ROW_TICKS = 500000 };

/* Half of what a proof allows, which leaves room for rounding. */
static const double PROOF_MARGIN = 5e-8;

bool emp_quest_step(emp_quest *quest, uint64_t ticks)
{
    emp_search_report(&quest->search, quest->value, quest->bound);
    quest->running = quest->running && !quest->arena.failed &&
                     emp_search_step(&quest->search, ticks / TICKS_PER_WORK);
    return quest->running;
}

void emp_quest_run_tasks(const emp_quest *quest, uint64_t ticks, emp_task run, void *context)
{
    const int32_t threads = quest->search.threads;
    emp_parallel_for(ticks < EMP_ROUND_TICKS / 20 ? 1 : threads, threads, run, context);
}

bool emp_quest_overdue(emp_quest *quest)
{
    if (quest->running && emp_search_overdue(&quest->search)) {
        emp_search_abandon(&quest->search);
        quest->running = false;
    }
    return !quest->running;
}

/* Very many geodesics would hold up the rounds, so the ruler's value stands until the end. */
static bool trusts_estimate(const emp_quest *quest)
{
    const emp_spread *spread = &quest->spread;
    return quest->ruler.exact ||
           (double)spread->count * spread->nearest * emp_distance_cost(spread->space) >
               EMP_ROUND_TICKS;
}

bool emp_quest_offer(emp_quest *quest, const int32_t *plan, double estimate)
{
    if (!(estimate > quest->value))
        return false;
    const double value = isfinite(estimate) && trusts_estimate(quest)
                             ? estimate
                             : emp_evaluate(&quest->evaluator, plan);
    if (!(value > quest->value))
        return false;
    quest->value = quest->search.whole ? round(value) : value;
    memmove(quest->plan, plan, quest->spread.count * sizeof *plan);
    return true;
}

void emp_quest_bound(emp_quest *quest, double bound)
{
    quest->bound = fmin(quest->bound, bound);
    if (quest->search.whole)
        quest->bound = floor(quest->bound * (1 + 1e-13) + 1e-6);
}

double emp_quest_cutoff(const emp_quest *quest, double value)
{
    const double proven = quest->search.whole ? value + 0.9 : value * (1 + PROOF_MARGIN);
    return fmax(proven, value / (1 - quest->search.control.gap * (1 - PROOF_MARGIN)));
}

bool emp_quest_pool_positions(emp_quest *quest)
{
    quest->ruler = emp_ruler_of_positions(quest->spread.space);
    quest->pool = EMP_NEW(&quest->arena, int32_t, quest->spread.site_count);
    if (!quest->pool)
        return false;
    quest->pool_count = quest->spread.site_count;
    for (int32_t site = 0; site < quest->pool_count; site++)
        quest->pool[site] = site;
    return true;
}

typedef struct {
    const emp_quest *quest;
    int32_t first_row;
} tabulation;

/* Fills a row from the diagonal on, and its mirror image. */
static void tabulate_row(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const tabulation *job = context;
    const emp_quest *quest = job->quest;
    const size_t row = (size_t)job->first_row + task, rows = quest->pool_count;
    const size_t width = quest->ruler.width;
    if (emp_search_overdue(&quest->search))
        return;
    for (size_t column = row + 1; column < width; column++) {
        const int32_t point = column < rows ? quest->pool[column]
                                            : quest->spread.site_count + (int32_t)(column - rows);
        const double distance = emp_space_distance(quest->spread.space, quest->pool[row], point);
        quest->ruler.table[row * width + column] = distance;
        if (column < rows)
            quest->ruler.table[column * width + row] = distance;
    }
}

static bool tabulate(emp_quest *quest)
{
    const emp_space *space = quest->spread.space;
    const bool network = space->kind == EMP_NETWORK;
    /* A network finds one whole row at a time, under a lock. */
    const int32_t threads = network ? 1 : quest->search.threads;
    const uint64_t row_ticks = (uint64_t)quest->ruler.width * emp_distance_cost(space) / 2 +
                               (network ? NETWORK_ROW_TICKS : 1);
    const int32_t batch = (int32_t)EMP_MIN(threads * (EMP_ROUND_TICKS / row_ticks + 1), 100000);
    for (tabulation job = {quest, 0}; job.first_row < quest->pool_count; job.first_row += batch) {
        const int32_t rows = EMP_MIN(batch, quest->pool_count - job.first_row);
        emp_parallel_for(rows * row_ticks < EMP_ROUND_TICKS / 10 ? 1 : threads, rows, tabulate_row,
                         &job);
        if (emp_quest_overdue(quest) || !emp_quest_step(quest, rows * row_ticks))
            return false;
    }
    return true;
}

bool emp_quest_pool_table(emp_quest *quest, const int32_t *sites, int32_t count)
{
    const emp_spread *spread = &quest->spread;
    emp_arena_drop(&quest->arena, quest->ruler.table);
    const int32_t width = count + spread->existing_count;
    quest->ruler = (emp_ruler){.kind = EMP_TABULATED,
                               .space = spread->space,
                               .exact = true,
                               .metric = spread->space->kind != EMP_TABLE && !spread->space->gap,
                               .cost = 1,
                               .width = width,
                               .slot_of = EMP_NEW(&quest->arena, int32_t, spread->space->count),
                               .table = EMP_NEW(&quest->arena, double, (size_t)count *width)};
    quest->pool = EMP_COPY(&quest->arena, int32_t, sites, count);
    if (quest->arena.failed)
        return false;
    quest->pool_count = count;
    emp_sort_indices(quest->pool, count);
    for (int32_t slot = 0; slot < width; slot++)
        quest->ruler.slot_of[slot < count ? quest->pool[slot] : spread->site_count + slot - count] =
            slot;
    return tabulate(quest);
}

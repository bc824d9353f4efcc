/* The reduced problem falls into parts that share no row and no conflict, so their weights and
 * their bounds add up. The parts take turns. In a turn, local search works on some windows of the
 * part while branch and cut raises its bound; each of these is a task for any thread. */
#include "separation/disrupt/minimiser.h"

#include "base/basics.h"
#include "base/search.h"
#include "separation/disrupt/prover.h"
#include "separation/disrupt/windows.h"

#include <math.h>

/* Efforts are in steps, of about a nanosecond; a round's is for each thread. */
enum { ROUND_EFFORT = 16000000, WINDOW_EFFORT = 4000000, FIRST_EFFORT_PER_ENTRY = 100 };
enum { WINDOW_SIZE = 200, DENSE_WINDOW_SIZE = 16 }; /* in chosen columns */
enum { SWEEPS_PER_MATURITY = 3, MOST_MATURITY = 4 };
enum { STUCK_TURNS = 6 }; /* a prover that is stuck works in one turn of so many */
enum { MOST_SEARCHERS = 128, MOST_EACH_THREAD = 8 };
enum { MOST_TASKS = 2 * (MOST_SEARCHERS * MOST_EACH_THREAD + 1) };

typedef struct emp_blocking_part {
    emp_arena arena;
    emp_blocking problem;
    int32_t *origin; /* per column: its number in the whole problem */
    emp_incumbent incumbent;
    emp_prover prover;
    double bound;
    int64_t proof_credit; /* effort that is due; negative after a long step */
    int64_t proof_length; /* the effort of the prover's last turn */
    int64_t freed_count;  /* by all its windows so far */
    int32_t doublings;
} blocking_part;

typedef struct {
    blocking_part *part;
    bool proves; /* else it searches a window */
    int64_t effort;
    emp_arena arena;
    emp_random random;
    emp_window window;
} task;

typedef struct {
    const emp_minimiser *minimiser;
    task *tasks;
    int32_t count;
    int64_t effort;
} round_plan;

static emp_random next_stream(emp_minimiser *minimiser)
{
    return emp_random_stream(minimiser->seed, minimiser->stream_count++);
}

bool emp_minimiser_begin(emp_minimiser *minimiser, const emp_blocking *problem, const bool *chosen,
                         uint64_t seed, int32_t threads)
{
    *minimiser = (emp_minimiser){.problem = problem,
                                 .weight = emp_blocking_weight(problem, chosen),
                                 .bound = emp_blocking_share_bound(problem),
                                 .seed = seed,
                                 .threads = threads};
    minimiser->chosen = EMP_COPY(&minimiser->arena, bool, chosen, problem->column_count);
    return emp_reducer_begin(&minimiser->arena, problem, minimiser->chosen, &minimiser->reducer);
}

/* Moves the live items of one list into the subset. */
static void take_listed(const emp_graph *lists, int32_t owner, bool *live, int32_t *items,
                        int32_t *count)
{
    EMP_EACH_LISTED (item, lists, owner)
        if (live[item]) {
            live[item] = false;
            items[(*count)++] = item;
        }
}

/* Takes all that is connected to a column out of the reducer's live sets. */
static void take_component(emp_reducer *reducer, int32_t root, emp_subset *subset)
{
    const emp_blocking *problem = reducer->problem;
    bool *live = reducer->columns.live;
    live[root] = false;
    subset->columns[0] = root;
    subset->column_count = 1;
    subset->row_count = 0;
    for (int32_t next = 0, next_row = 0; next < subset->column_count; next++) {
        const int32_t column = subset->columns[next];
        take_listed(&problem->conflicts, column, live, subset->columns, &subset->column_count);
        take_listed(&problem->rows_of, column, reducer->rows.live, subset->rows,
                    &subset->row_count);
        for (; next_row < subset->row_count; next_row++)
            take_listed(&problem->columns_of, subset->rows[next_row], live, subset->columns,
                        &subset->column_count);
    }
}

static bool begin_part(emp_minimiser *minimiser, const emp_subset *subset, blocking_part *part)
{
    emp_arena *arena = &part->arena;
    part->origin = EMP_COPY(arena, int32_t, subset->columns, subset->column_count);
    bool *chosen = EMP_NEW(arena, bool, subset->column_count);
    if (!emp_blocking_extract(arena, minimiser->problem, subset, minimiser->places[0],
                              &part->problem))
        return false;
    for (int32_t column = 0; column < subset->column_count; column++)
        chosen[column] = minimiser->chosen[part->origin[column]] && subset->row_count > 0;
    part->bound = emp_blocking_share_bound(&part->problem);
    return emp_incumbent_begin(arena, &part->problem, chosen, &part->incumbent);
}

static bool split(emp_minimiser *minimiser)
{
    emp_arena *arena = &minimiser->arena;
    const int32_t columns = minimiser->problem->column_count, rows = minimiser->problem->row_count;
    emp_subset subset = {0, 0, EMP_NEW(arena, int32_t, columns), EMP_NEW(arena, int32_t, rows)};
    minimiser->places = EMP_NEW(arena, emp_places, minimiser->threads);
    for (int32_t worker = 0; !arena->failed && worker < minimiser->threads; worker++)
        minimiser->places[worker] =
            (emp_places){EMP_NEW(arena, int32_t, columns), EMP_NEW(arena, int32_t, rows)};
    for (int32_t column = 0; column < columns; column++)
        if (minimiser->chosen[column] && !minimiser->reducer.columns.live[column])
            minimiser->settled_weight += minimiser->problem->weights[column];
    size_t capacity = 0;
    for (int32_t root = 0; root < columns && !arena->failed; root++) {
        if (!minimiser->reducer.columns.live[root])
            continue;
        take_component(&minimiser->reducer, root, &subset);
        blocking_part *part = EMP_NEW(arena, blocking_part, 1);
        if (!part || !EMP_RESERVE(arena, minimiser->parts, capacity, minimiser->part_count + 1))
            return false;
        minimiser->parts[minimiser->part_count++] = part;
        if (!begin_part(minimiser, &subset, part))
            return false;
    }
    return !arena->failed;
}

static void copy_solution(emp_minimiser *minimiser, const blocking_part *part)
{
    for (int32_t column = 0; column < part->problem.column_count; column++)
        minimiser->chosen[part->origin[column]] = part->incumbent.chosen[column];
}

/* Retires the parts that are solved, and adds up the rest. */
static void take_stock(emp_minimiser *minimiser)
{
    double weight = 0, bound = 0;
    int32_t kept = 0, next = 0;
    for (int32_t at = 0; at < minimiser->part_count; at++) {
        blocking_part *part = minimiser->parts[at];
        if (part->bound > emp_blocking_cutoff(&part->problem, part->incumbent.weight) ||
            part->prover.finished) {
            copy_solution(minimiser, part);
            minimiser->settled_weight += part->incumbent.weight;
            emp_arena_release(&part->arena);
            continue;
        }
        weight += part->incumbent.weight;
        bound += part->bound;
        next += at < minimiser->next_part;
        minimiser->parts[kept++] = part;
    }
    minimiser->part_count = kept;
    minimiser->next_part = next;
    minimiser->solved = kept == 0;
    minimiser->weight = minimiser->settled_weight + weight;
    minimiser->bound = fmax(minimiser->bound, minimiser->settled_weight + bound);
}

static task *add_task(emp_minimiser *minimiser, round_plan *plan, blocking_part *part,
                      int64_t effort)
{
    task *added = &plan->tasks[plan->count++];
    *added = (task){.part = part, .effort = effort, .random = next_stream(minimiser)};
    plan->effort += effort;
    return added;
}

/* Windows start small and brief, and grow once the search has been over the part a few times. */
static int32_t maturity_of(const blocking_part *part)
{
    const int64_t sweeps = part->freed_count / part->incumbent.chosen_count;
    return (int32_t)EMP_MIN(1 + sweeps / SWEEPS_PER_MATURITY, MOST_MATURITY);
}

static bool open_windows(emp_minimiser *minimiser, round_plan *plan, blocking_part *part,
                         int32_t count, int64_t effort)
{
    const int32_t maturity = maturity_of(part);
    for (int32_t rivals = 0; rivals < count; rivals++) {
        task *added = add_task(minimiser, plan, part, effort);
        const emp_window_size size = {
            DENSE_WINDOW_SIZE + emp_random_below(&added->random, DENSE_WINDOW_SIZE * maturity),
            WINDOW_SIZE / 2 + emp_random_below(&added->random, WINDOW_SIZE)};
        if (!emp_window_open(&added->arena, &part->incumbent, &added->random, size, rivals,
                             &added->window))
            return false;
        part->freed_count += added->window.freed_count;
    }
    return true;
}

/* The prover takes one thread, and windows keep the others busy for as long as it usually takes. */
static bool plan_turn(emp_minimiser *minimiser, round_plan *plan, blocking_part *part)
{
    const int32_t fitting = 1 + part->incumbent.chosen_count / WINDOW_SIZE;
    const int64_t full_effort = (int64_t)WINDOW_EFFORT * maturity_of(part);
    const int32_t usual = (int32_t)EMP_MAX(EMP_MIN(ROUND_EFFORT / full_effort, fitting), 1);
    /* Most parts are small and fall at once, so effort starts low and doubles. */
    const double allowed =
        ldexp((double)emp_blocking_size(&part->problem) * FIRST_EFFORT_PER_ENTRY, part->doublings);
    const int64_t effort = (int64_t)fmin(allowed / usual, (double)full_effort);
    part->doublings += effort < full_effort;

    const bool proves = part->proof_credit >= 0;
    const int64_t matching = proves ? (part->proof_length + effort / 2) / effort : 0;
    const int32_t each_thread = (int32_t)EMP_MAX(usual, EMP_MIN(matching, MOST_EACH_THREAD));
    part->proof_credit +=
        effort * each_thread / (emp_prover_is_stuck(&part->prover) ? STUCK_TURNS : 1);
    if (proves)
        add_task(minimiser, plan, part, effort * usual)->proves = true;
    const int32_t spare = EMP_MIN(minimiser->threads, MOST_SEARCHERS) - proves;
    const int32_t room = EMP_MAX(spare / minimiser->part_count, fitting / each_thread);
    return open_windows(minimiser, plan, part, each_thread * EMP_MAX(EMP_MIN(spare, room), 1),
                        effort);
}

static int64_t prove(blocking_part *part, emp_random random, int64_t effort)
{
    const emp_incumbent *incumbent = &part->incumbent;
    if (!part->prover.path && !emp_prover_begin(&part->arena, &part->problem, incumbent->weight,
                                                incumbent->chosen_count, random, &part->prover))
        return 0;
    part->prover.weight = incumbent->weight;
    part->prover.has_found = false;
    return emp_prover_advance(&part->prover, effort);
}

static void run_task(int32_t number, int32_t worker, void *context)
{
    const round_plan *plan = context;
    task own = plan->tasks[number]; /* a copy, as neighbouring tasks share cache lines */
    own.effort = own.proves ? prove(own.part, own.random, own.effort)
                            : emp_window_search(&own.arena, &own.part->incumbent,
                                                plan->minimiser->places[worker], &own.random,
                                                own.effort, &own.window);
    plan->tasks[number] = own;
}

static void merge(task *done)
{
    blocking_part *part = done->part;
    if (!done->proves) {
        emp_window_merge(&part->incumbent, &done->window);
        return;
    }
    part->proof_credit -= done->effort;
    part->proof_length = done->effort;
    part->bound = fmax(part->bound, part->prover.bound);
    if (part->prover.has_found && part->prover.weight < part->incumbent.weight)
        emp_incumbent_replace(&part->incumbent, part->prover.found);
}

static bool search_parts(emp_minimiser *minimiser, round_plan *plan, int64_t *effort)
{
    bool succeeded = true;
    for (int32_t turn = 0; succeeded && turn < minimiser->part_count; turn++) {
        if (plan->count >= MOST_TASKS / 2 ||
            plan->effort >= (int64_t)ROUND_EFFORT * minimiser->threads)
            break;
        minimiser->next_part %= minimiser->part_count;
        succeeded = plan_turn(minimiser, plan, minimiser->parts[minimiser->next_part++]);
    }
    if (succeeded)
        emp_parallel_for(minimiser->threads, plan->count, run_task, plan);
    /* Backwards, so that a prover's solution is compared with what the windows have achieved. */
    for (int32_t at = plan->count - 1; at >= 0; at--) {
        task *done = &plan->tasks[at];
        succeeded = succeeded && !done->arena.failed && !done->part->arena.failed;
        if (succeeded)
            merge(done);
        *effort += done->effort;
        emp_arena_release(&done->arena);
    }
    return succeeded;
}

bool emp_minimiser_round(emp_minimiser *minimiser, int64_t *effort)
{
    if (!minimiser->reducer.finished) {
        *effort += emp_reducer_advance(&minimiser->reducer, ROUND_EFFORT);
        minimiser->weight = emp_blocking_weight(minimiser->problem, minimiser->chosen);
        return true;
    }
    round_plan plan = {minimiser, EMP_NEW(&minimiser->arena, task, MOST_TASKS), 0, 0};
    if (!plan.tasks ||
        !(minimiser->places ? search_parts(minimiser, &plan, effort) : split(minimiser)))
        return false;
    emp_arena_drop(&minimiser->arena, plan.tasks);
    take_stock(minimiser);
    return true;
}

void emp_minimiser_collect(emp_minimiser *minimiser)
{
    for (int32_t at = 0; at < minimiser->part_count; at++)
        copy_solution(minimiser, minimiser->parts[at]);
}

void emp_minimiser_release(emp_minimiser *minimiser)
{
    for (int32_t at = 0; at < minimiser->part_count; at++) {
        blocking_part *part = minimiser->parts[at];
        emp_arena_release(&part->arena);
    }
    emp_arena_release(&minimiser->arena);
}

#include "coverage/bound/prover.h"

#include "coverage/bound/cliques.h"

#include <math.h>

/* Exact cells are built up to these sizes. */
static const double MOST_PIECES = 4e7, MOST_PAIRS = 3e7;
enum { MOST_ENTRIES = 40000000 };

/* The first bound is given this much work before the search starts. */
static const uint64_t FIRST_NANOSECONDS = 5000000;

static const uint64_t ROUND_NANOSECONDS = 2000000, PRICING_NANOSECONDS = 700000000;
enum {
    ITERATIONS_PER_CHECK = 10,
    FEWEST_ITERATIONS = 100,
    MOST_ITERATIONS = 3000,
    MOST_PRICING_ITERATIONS = 500
};

/* The relaxation counts as solved when it could close no more than this part of the gap. */
static const double WORTHWHILE = 0.03;

emp_status emp_cover_prover_open(emp_cover_prover *prover, emp_cover_run *run,
                                 const emp_sketch *sketch)
{
    *prover = (emp_cover_prover){.run = run, .sketch = sketch, .too_many = INT32_MAX};
    EMP_TRY(emp_pricing_open(&prover->pricing, run));
    EMP_TRY(emp_pricing_begin(&prover->pricing, NULL, run->count));
    bool ended = false;
    for (uint64_t work = 0; !ended && work < FIRST_NANOSECONDS;)
        EMP_TRY(emp_pricing_round(&prover->pricing, &work, &ended));
    return EMP_OK;
}

void emp_cover_prover_close(emp_cover_prover *prover)
{
    emp_cover_tree_close(prover->tree);
    emp_pricing_close(&prover->pricing);
    emp_arena_release(&prover->matrix.arena);
    emp_arena_release(&prover->arena);
}

static void choose_count(emp_cover_prover *prover)
{
    const emp_cover_run *run = prover->run;
    const int32_t high = EMP_MIN(prover->too_many, run->count);
    prover->count =
        run->goal > 0 && run->count_bound < high ? (run->count_bound + high) / 2 : run->count;
    prover->stage = EMP_PROVER_RELAXING;
    prover->iterations = 0;
    prover->root.work = 0;
}

void emp_cover_prover_restart(emp_cover_prover *prover)
{
    const bool is_bisecting =
        prover->run->goal > 0 && prover->count < prover->run->count &&
        (prover->stage == EMP_PROVER_RELAXING || prover->stage == EMP_PROVER_PRICING);
    if (prover->stage != EMP_PROVER_PREPARING && !is_bisecting)
        choose_count(prover);
}

/* Tells whether the count just bounded was only a step of the bisection. */
static bool moves_on(emp_cover_prover *prover)
{
    if (prover->count == prover->run->count)
        return false;
    if (prover->run->count_bound <= prover->count)
        prover->too_many = prover->count;
    choose_count(prover);
    return true;
}

static emp_status use_cells(emp_cover_prover *prover, const emp_cover_cells *cells,
                            const emp_cover_sites *sites)
{
    emp_cover_run *run = prover->run;
    emp_lists cliques_of;
    EMP_TRY(emp_cover_cliques(run, sites, &prover->arena, &cliques_of));
    if (!emp_matrix_of_cells(cells, &cliques_of, run->scene.fixed_value, &prover->matrix))
        return EMP_OUT_OF_MEMORY(run->error);
    prover->sites = sites;
    double reachable = run->scene.fixed_value + EMP_SLIGHT;
    for (int32_t cell = 0; cell < cells->sites_of.count; cell++)
        reachable += cells->weights[cell];
    run->ceiling = fmin(run->ceiling, reachable);
    emp_cover_take_bound(run, reachable);
    return EMP_OK;
}

static emp_status try_exact_cells(emp_cover_prover *prover, uint64_t *work)
{
    emp_cover_run *run = prover->run;
    const emp_cover_cells_effort effort =
        emp_cover_cells_estimate(&run->scene, run->sites.list, run->sites.count);
    if (effort.pieces > MOST_PIECES || effort.pairs > MOST_PAIRS)
        return EMP_OK;
    const emp_cover_cells_request request = {&run->scene, run->sites.list, run->sites.count,
                                             0,           MOST_ENTRIES,    &run->search};
    emp_cover_cells cells;
    emp_status status = emp_cover_cells_build(&request, &cells);
    *work += cells.work;
    if (status == EMP_NO_MEMORY)
        return EMP_OUT_OF_MEMORY(run->error);
    status = status == EMP_OK && emp_cover_round_counts(run)
                 ? use_cells(prover, &cells, &run->sites)
                 : EMP_OK;
    emp_arena_release(&cells.arena);
    return status;
}

static emp_status prepare(emp_cover_prover *prover, uint64_t *work)
{
    emp_cover_run *run = prover->run;
    if (prover->sketch->complete)
        EMP_TRY(use_cells(prover, &prover->sketch->cells, &prover->sketch->sites));
    else if (!run->problem->anywhere)
        EMP_TRY(try_exact_cells(prover, work));
    if (!prover->sites) {
        EMP_TRY(emp_pricing_choose_places(&prover->pricing, &prover->sketch->sites, work));
        if (!emp_cover_round_counts(run))
            return EMP_OK;
    }
    if (!emp_cover_lp_open(&prover->arena,
                           prover->sites ? &prover->matrix : &prover->pricing.matrix,
                           &prover->root))
        return EMP_OUT_OF_MEMORY(run->error);
    /* A place of the pricing stands for all those around it. */
    prover->root.shareable = !prover->sites;
    choose_count(prover);
    return EMP_OK;
}

static emp_status leave_root(emp_cover_prover *prover)
{
    emp_cover_run *run = prover->run;
    if (!prover->sites) {
        prover->stage = EMP_PROVER_PRICING;
        return emp_pricing_begin(&prover->pricing, prover->root.prices, prover->count);
    }
    if (moves_on(prover))
        return EMP_OK;
    prover->stage = EMP_PROVER_DONE;
    if (!prover->may_branch || run->count == 0 || run->count >= prover->sites->count)
        return EMP_OK;
    if (!prover->tree)
        prover->tree = emp_cover_tree_open(run, &prover->matrix, prover->sites);
    if (!prover->tree)
        return EMP_OUT_OF_MEMORY(run->error);
    prover->stage = EMP_PROVER_BRANCHING;
    return emp_cover_tree_plant(prover->tree, &prover->root);
}

static emp_status relax(emp_cover_prover *prover, uint64_t *work)
{
    emp_cover_run *run = prover->run;
    emp_cover_lp *root = &prover->root;
    const uint64_t before = root->work;
    if (prover->iterations == 0)
        emp_cover_lp_begin(root, prover->count);
    bool solved = false;
    while (!solved && (prover->iterations == 0 || root->work < before + ROUND_NANOSECONDS)) {
        emp_cover_lp_iterate(root, ITERATIONS_PER_CHECK);
        prover->iterations += ITERATIONS_PER_CHECK;
        const bool has_rest = root->wanted < root->free_count;
        if (prover->sites)
            emp_cover_take_scores(run, root->unpriced, root->ranks,
                                  EMP_MIN(root->wanted, root->free_count),
                                  has_rest ? -root->ranks[root->wanted].key : 0);
        const double excess = fabs(root->bound - emp_cover_cutoff(run));
        solved =
            prover->iterations >= (prover->sites ? MOST_ITERATIONS : MOST_PRICING_ITERATIONS) ||
            (prover->sites ? emp_cover_is_settled(run) : root->work > PRICING_NANOSECONDS) ||
            (run->goal > 0 &&
             (root->value > emp_cover_cutoff(run) ||
              (run->count_bound > prover->count && prover->iterations >= FEWEST_ITERATIONS))) ||
            fabs(root->bound - root->value) <= WORTHWHILE * fmax(excess, 1e-9);
    }
    *work += root->work - before;
    return solved ? leave_root(prover) : EMP_OK;
}

emp_status emp_cover_prover_round(emp_cover_prover *prover, uint64_t *work)
{
    bool ended = false;
    *work += 1000;
    switch (prover->stage) {
    case EMP_PROVER_PREPARING:
        return prepare(prover, work);
    case EMP_PROVER_RELAXING:
        return relax(prover, work);
    case EMP_PROVER_PRICING:
        EMP_TRY(emp_pricing_round(&prover->pricing, work, &ended));
        break;
    case EMP_PROVER_BRANCHING:
        EMP_TRY(emp_cover_tree_round(prover->tree, work, &ended));
        break;
    case EMP_PROVER_DONE:
        break;
    }
    if (ended && !moves_on(prover))
        prover->stage = EMP_PROVER_DONE;
    return EMP_OK;
}

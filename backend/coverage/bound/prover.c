#include "coverage/bound/prover.h"

#include <math.h>

/* Exact cells are built up to these sizes. */
static const double MOST_PIECES = 4e7, MOST_PAIRS = 3e7;
enum { MOST_ENTRIES = 40000000 };

/* The first bound is given this much work before the search starts. */
static const uint64_t FIRST_NANOSECONDS = 5000000;

static const uint64_t ROUND_NANOSECONDS = 5000000;
enum { ITERATIONS_PER_CHECK = 10, MOST_ITERATIONS = 3000, MOST_PRICING_ITERATIONS = 500 };

/* The relaxation counts as solved when it could close no more than this part of the gap. */
static const double WORTHWHILE = 0.03;

emp_status emp_cover_prover_open(emp_cover_prover *prover, emp_cover_run *run,
                                 const emp_sketch *sketch)
{
    *prover = (emp_cover_prover){.run = run, .sketch = sketch};
    EMP_TRY(emp_pricing_open(&prover->pricing, run));
    EMP_TRY(emp_pricing_begin(&prover->pricing, NULL));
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

void emp_cover_prover_restart(emp_cover_prover *prover)
{
    if (prover->stage == EMP_PROVER_PREPARING)
        return;
    prover->stage = EMP_PROVER_RELAXING;
    prover->iterations = 0;
    emp_cover_lp_begin(&prover->root, prover->run->count);
}

static emp_status use_cells(emp_cover_prover *prover, const emp_cover_cells *cells,
                            const emp_cover_sites *sites)
{
    emp_cover_run *run = prover->run;
    if (!emp_matrix_of_cells(cells, run->scene.fixed_value, &prover->matrix))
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
    prover->stage = EMP_PROVER_RELAXING;
    emp_cover_prover_restart(prover);
    return EMP_OK;
}

static emp_status leave_root(emp_cover_prover *prover)
{
    emp_cover_run *run = prover->run;
    if (!prover->sites) {
        prover->stage = EMP_PROVER_PRICING;
        return emp_pricing_begin(&prover->pricing, prover->root.prices);
    }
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
    const int32_t most = prover->sites ? MOST_ITERATIONS : MOST_PRICING_ITERATIONS;
    bool solved = false;
    for (root->work = 0; !solved && root->work < ROUND_NANOSECONDS;) {
        emp_cover_lp_iterate(root, ITERATIONS_PER_CHECK);
        prover->iterations += ITERATIONS_PER_CHECK;
        if (prover->sites)
            emp_cover_take_scores(run, root->unpriced, root->ranks,
                                  EMP_MIN(root->wanted, root->free_count), 0);
        solved = prover->iterations >= most || (prover->sites && emp_cover_is_settled(run)) ||
                 fabs(root->bound - root->value) <=
                     WORTHWHILE * fmax(root->bound - emp_cover_cutoff(run), 1e-9);
    }
    *work += root->work;
    return solved ? leave_root(prover) : EMP_OK;
}

emp_status emp_cover_prover_round(emp_cover_prover *prover, uint64_t *work)
{
    bool ended = false;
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
    if (ended)
        prover->stage = EMP_PROVER_DONE;
    return EMP_OK;
}

/* The disruptive anti-covering problem: the lightest proper solution. Every method starts from the
 * greedy solution and its quick bound, so each has an answer however early it is stopped. */

#include "separation/disrupt/fewest.h"
#include "separation/disrupt/programme.h"

#include <math.h>

typedef struct {
    emp_arena arena;
    emp_search search;
    emp_sites sites;
    emp_distinct distinct;
    emp_fewest fewest;
    emp_model model;
} disruption;

static emp_status finish(disruption *run, const emp_sites *sites, const bool *chosen, double bound,
                         emp_selection *selection, emp_error *error)
{
    double objective;
    EMP_TRY(emp_sites_select(sites, chosen, selection, &objective, error));
    emp_search_finish(&run->search, objective, fmin(bound, objective), &selection->outcome);
    return EMP_OK;
}

static emp_status finish_with_fewest(disruption *run, double bound, emp_selection *selection,
                                     emp_error *error)
{
    bool *chosen = EMP_NEW(&run->arena, bool, run->distinct.sites.count);
    if (!chosen)
        return EMP_OUT_OF_MEMORY(error);
    emp_fewest_solution(&run->fewest, chosen);
    return finish(run, &run->distinct.sites, chosen, bound, selection, error);
}

static emp_status search_automatically(disruption *run, emp_error *error)
{
    emp_fewest *fewest = &run->fewest;
    for (uint64_t work = 1;;) {
        emp_search_report(&run->search, fewest->weight, fewest->bound);
        if (!emp_search_step(&run->search, work) || fewest->finished)
            return EMP_OK;
        EMP_TRY(emp_fewest_round(fewest, &work, error));
    }
}

static emp_status solve_programme(disruption *run, emp_selection *selection, emp_error *error)
{
    emp_model_result result;
    EMP_TRY(emp_disrupt_model(&run->sites, &run->search, &run->model, error));
    EMP_TRY(emp_model_solve(&run->model, &run->search, true, &result, error));
    const double bound = fmax(run->fewest.bound, result.bound);
    if (!result.has_solution || result.objective > run->fewest.weight)
        return finish_with_fewest(run, bound, selection, error);
    bool *chosen = EMP_NEW(&run->arena, bool, run->sites.count);
    if (!chosen)
        return EMP_OUT_OF_MEMORY(error);
    for (int32_t site = 0; site < run->sites.count; site++)
        chosen[site] = result.values[site] > 0.5;
    return finish(run, &run->sites, chosen, bound, selection, error);
}

static emp_status solve(disruption *run, const emp_separation *problem, emp_selection *selection,
                        emp_error *error)
{
    EMP_TRY(emp_sites_open(&run->arena, problem, &run->sites, error));
    /* Checking the answer takes about as long as this did. */
    run->search.deadline -= emp_now() - run->search.started;
    const emp_method method = problem->method;
    if (method != EMP_METHOD_AUTO && method != EMP_METHOD_LP && method != EMP_METHOD_GREEDY)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The method must be auto, lp or greedy.");
    if (!emp_merge_twins(&run->arena, &run->sites, &run->distinct))
        return EMP_OUT_OF_MEMORY(error);
    run->search.whole = run->sites.whole;
    EMP_TRY(emp_fewest_begin(&run->fewest, &run->distinct,
                             emp_fewest_edge_limit(&run->distinct.sites), &run->search, error));
    if (method == EMP_METHOD_LP)
        return solve_programme(run, selection, error);
    EMP_TRY(emp_disrupt_export(&run->sites, &run->search, error));
    if (method == EMP_METHOD_AUTO)
        EMP_TRY(search_automatically(run, error));
    return finish_with_fewest(run, run->fewest.bound, selection, error);
}

emp_status emp_disrupt(const emp_separation *problem, const emp_control *control,
                       emp_selection *selection, emp_error *error)
{
    *selection = (emp_selection){0};
    disruption run = {0};
    EMP_TRY(emp_search_begin(&run.search, control, error));
    const emp_status status = solve(&run, problem, selection, error);
    emp_fewest_release(&run.fewest);
    emp_arena_release(&run.model.arena);
    emp_arena_release(&run.arena);
    return status;
}

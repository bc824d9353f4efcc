/* The library's entry points for dispersion. */
#include "dispersion/bounds.h"
#include "dispersion/methods.h"
#include "dispersion/programme.h"
#include "dispersion/start.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void emp_dispersal_free(emp_dispersal *dispersal)
{
    if (!dispersal)
        return;
    free(dispersal->sites);
    free(dispersal->types);
    free(dispersal->scores);
    *dispersal = (emp_dispersal){0};
}

/* Checks the plan and scores it afresh. The outcome gets only its objective. */
static emp_status record_plan(emp_arena *arena, const emp_spread *spread, const int32_t *plan,
                              emp_status if_invalid, emp_dispersal *dispersal, emp_error *error)
{
    emp_evaluator evaluator;
    emp_keyed *by_site = EMP_NEW(arena, emp_keyed, spread->count);
    dispersal->sites = calloc(spread->count, sizeof *dispersal->sites);
    dispersal->types = calloc(spread->count, sizeof *dispersal->types);
    dispersal->scores = calloc(spread->count, sizeof *dispersal->scores);
    if (!emp_evaluator_prepare(arena, spread, &evaluator) || !dispersal->sites ||
        !dispersal->types || !dispersal->scores)
        return EMP_OUT_OF_MEMORY(error);
    for (int32_t facility = 0; facility < spread->count; facility++)
        by_site[facility] = (emp_keyed){plan[facility], facility};
    emp_sort_keyed(by_site, spread->count);
    for (int32_t at = 0; at < spread->count; at++) {
        const int32_t site = dispersal->sites[at] = plan[by_site[at].item];
        if (site < 0 || site >= spread->site_count)
            return EMP_FAIL(error, if_invalid, "The plan's site %d is not a candidate.", site);
        if (at > 0 && site == dispersal->sites[at - 1])
            return EMP_FAIL(error, if_invalid, "The plan has two facilities on site %d.", site);
    }
    dispersal->outcome.objective = emp_evaluate(&evaluator, plan);
    if (!isfinite(dispersal->outcome.objective))
        return EMP_FAIL(error, EMP_BAD_DATA, "The distances are too large to add up.");
    for (int32_t at = 0; at < spread->count; at++) {
        dispersal->types[at] = spread->type_of[by_site[at].item];
        dispersal->scores[at] = evaluator.scores[by_site[at].item];
    }
    dispersal->count = spread->count;
    return EMP_OK;
}

static emp_status check_method(const emp_dispersion *problem, emp_error *error)
{
    const emp_method method = problem->method;
    const emp_formulation formulation = problem->formulation;
    if (method != EMP_METHOD_AUTO && method != EMP_METHOD_LP && method != EMP_METHOD_INTERCHANGE)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "The methods of dispersion are auto, lp and interchange.");
    if (formulation != EMP_FORMULATION_AUTO && formulation != EMP_FORMULATION_COMPACT &&
        formulation != EMP_FORMULATION_ASSIGNMENT && formulation != EMP_FORMULATION_MULTIPLE_TYPE)
        return EMP_FAIL(
            error, EMP_BAD_ARGUMENT,
            "The formulations of dispersion are compact, assignment and multiple-type.");
    for (int32_t at = 0; at < problem->start_count; at++)
        if (problem->start[at] < 0 ||
            problem->start[at] >= problem->space->count - problem->existing_count)
            return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The start's site %d is not a candidate.",
                            problem->start[at]);
    return EMP_OK;
}

static emp_status choose_formulation(const emp_dispersion *problem, const emp_spread *spread,
                                     emp_formulation *chosen, emp_error *error)
{
    const bool classic = !spread->weighted &&
                         (spread->worst == 1 || spread->worst == spread->count) &&
                         (spread->nearest == 1 || spread->sums_all);
    *chosen = problem->formulation;
    if (*chosen == EMP_FORMULATION_AUTO)
        *chosen = classic            ? EMP_FORMULATION_MULTIPLE_TYPE
                  : spread->weighted ? EMP_FORMULATION_ASSIGNMENT
                                     : EMP_FORMULATION_COMPACT;
    if (*chosen == EMP_FORMULATION_MULTIPLE_TYPE && !classic)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT,
                        "The multiple-type formulations cover the four classic objectives. For "
                        "this partial sum choose compact or assignment.");
    return EMP_OK;
}

static bool are_whole(const double *values, int64_t count)
{
    for (int64_t at = 0; at < count; at++)
        if (values[at] != floor(values[at]))
            return false;
    return true;
}

/* Whole numbers are proven exactly, as long as doubles hold them so. */
static bool has_whole_objective(const emp_quest *quest)
{
    const emp_spread *spread = &quest->spread;
    const emp_space *space = spread->space;
    return space->kind == EMP_TABLE && quest->bound < 1e12 &&
           are_whole(space->links.cost, space->links.start[space->count]) &&
           are_whole(spread->weights, spread->nearest) &&
           are_whole(spread->repulsions, (int64_t)spread->type_count * spread->type_count);
}

static emp_status begin_quest(const emp_dispersion *problem, emp_quest *quest, emp_error *error)
{
    quest->plan = EMP_NEW(&quest->arena, int32_t, quest->spread.count);
    if (!emp_evaluator_prepare(&quest->arena, &quest->spread, &quest->evaluator) ||
        !emp_offer_first_plans(quest, problem->start, problem->start_count) ||
        !emp_bound_quickly(quest))
        return EMP_OUT_OF_MEMORY(error);
    if (!isfinite(quest->bound))
        return EMP_FAIL(error, EMP_BAD_DATA, "The distances are too large to add up.");
    quest->search.whole = has_whole_objective(quest);
    emp_quest_bound(quest, quest->bound);
    emp_quest_step(quest, 0);
    return EMP_OK;
}

static emp_status use_programme(const emp_dispersion *problem, emp_quest *quest,
                                emp_programme *programme, emp_dispersal *dispersal,
                                emp_error *error)
{
    const char *path = quest->search.control.export_model;
    EMP_TRY(choose_formulation(problem, &quest->spread, &dispersal->formulation, error));
    EMP_TRY(emp_programme_build(&quest->spread, problem, dispersal->formulation, programme, error));
    dispersal->constraints = (int64_t)programme->model.row_count;
    dispersal->eliminated_constraints = programme->eliminated;
    if (path)
        EMP_TRY(emp_model_write(&programme->model, path, error));
    if (problem->method == EMP_METHOD_LP && quest->running)
        EMP_TRY(emp_programme_solve(programme, quest, error));
    return EMP_OK;
}

static emp_status run_method(const emp_dispersion *problem, emp_quest *quest,
                             emp_dispersal *dispersal, emp_error *error)
{
    if (problem->method == EMP_METHOD_LP || quest->search.control.export_model) {
        emp_programme programme = {0};
        const emp_status status = use_programme(problem, quest, &programme, dispersal, error);
        emp_arena_release(&programme.model.arena);
        EMP_TRY(status);
    }
    if (quest->running && problem->method == EMP_METHOD_AUTO)
        emp_disperse_automatically(quest);
    if (quest->running && problem->method == EMP_METHOD_INTERCHANGE)
        emp_disperse_by_interchange(quest);
    return quest->arena.failed ? EMP_OUT_OF_MEMORY(error) : EMP_OK;
}

static emp_status disperse(const emp_dispersion *problem, emp_quest *quest,
                           emp_dispersal *dispersal, emp_error *error)
{
    int64_t count;
    EMP_TRY(emp_spread_count(problem, &count, error));
    EMP_TRY(check_method(problem, error));
    const int32_t sites = problem->space->count - problem->existing_count;
    if (count > sites) {
        char reason[sizeof dispersal->outcome.reason];
        snprintf(reason, sizeof reason, "%lld facilities were asked for, but there %s only %d %s.",
                 (long long)count, sites == 1 ? "is" : "are", sites, sites == 1 ? "site" : "sites");
        emp_search_infeasible(&quest->search, &dispersal->outcome, reason);
        return EMP_OK;
    }
    EMP_TRY(
        emp_spread_prepare(&quest->arena, problem, (int32_t)count, NULL, &quest->spread, error));
    EMP_TRY(emp_spread_check_distances(&quest->spread, error));
    EMP_TRY(begin_quest(problem, quest, error));
    EMP_TRY(run_method(problem, quest, dispersal, error));
    EMP_TRY(
        record_plan(&quest->arena, &quest->spread, quest->plan, EMP_INTERNAL, dispersal, error));
    const double objective = dispersal->outcome.objective;
    if (objective > quest->bound * (1 + 1e-7) + problem->space->rounding)
        return EMP_FAIL(error, EMP_INTERNAL, "A plan worth %.12g beats the bound %.12g.", objective,
                        quest->bound);
    emp_search_finish(&quest->search, objective, fmax(quest->bound, objective),
                      &dispersal->outcome);
    return EMP_OK;
}

emp_status emp_disperse(const emp_dispersion *problem, const emp_control *control,
                        emp_dispersal *dispersal, emp_error *error)
{
    *dispersal = (emp_dispersal){0};
    emp_quest quest = {.running = true, .value = -1, .bound = INFINITY};
    EMP_TRY(emp_search_begin(&quest.search, control, error));
    const emp_status status = disperse(problem, &quest, dispersal, error);
    emp_arena_release(&quest.arena);
    return status;
}

static emp_status prepare_plan(emp_arena *arena, const emp_dispersion *problem, int32_t count,
                               const int32_t *types, emp_spread *spread, emp_error *error)
{
    int64_t asked;
    EMP_TRY(emp_spread_count(problem, &asked, error));
    if (problem->type_count && !types)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The plan needs a type for each facility.");
    return emp_spread_prepare(arena, problem, count, types, spread, error);
}

emp_status emp_disperse_evaluate(const emp_dispersion *problem, int32_t count, const int32_t *sites,
                                 const int32_t *types, emp_dispersal *dispersal, emp_error *error)
{
    *dispersal = (emp_dispersal){.outcome = {.verdict = EMP_EVALUATED, .bound = NAN, .gap = NAN}};
    emp_arena arena = {0};
    emp_spread spread;
    emp_status status = prepare_plan(&arena, problem, count, types, &spread, error);
    if (status == EMP_OK)
        status = emp_spread_check_distances(&spread, error);
    if (status == EMP_OK)
        status = record_plan(&arena, &spread, sites, EMP_BAD_DATA, dispersal, error);
    emp_arena_release(&arena);
    return status;
}

emp_status emp_disperse_links(const emp_dispersion *problem, const emp_dispersal *dispersal,
                              emp_link_visitor visit, void *user, emp_error *error)
{
    emp_arena arena = {0};
    emp_spread spread;
    emp_evaluator evaluator;
    emp_status status =
        prepare_plan(&arena, problem, dispersal->count, dispersal->types, &spread, error);
    if (status == EMP_OK && !emp_evaluator_prepare(&arena, &spread, &evaluator))
        status = EMP_OUT_OF_MEMORY(error);
    if (status == EMP_OK)
        emp_evaluate_links(&evaluator, dispersal->sites, visit, user);
    emp_arena_release(&arena);
    return status;
}

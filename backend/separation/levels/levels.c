
#include "separation/disrupt/programme.h"
#include "separation/levels/survey.h"

static emp_status check_extremes(const emp_separation *problem, const emp_level_set *levels,
                                 emp_error *error)
{
    emp_selection witness;
    emp_status status = emp_levels_witness(problem, levels, levels->fewest, &witness, error);
    emp_selection_free(&witness);
    if (status == EMP_OK)
        status = emp_levels_witness(problem, levels, levels->most, &witness, error);
    emp_selection_free(&witness);
    return status;
}

/* Hands the ledger over to the result. */
static emp_status publish(emp_survey *survey, emp_level_set *levels, emp_error *error)
{
    emp_ledger *ledger = survey->ledger;
    const int32_t fewest = ledger->stable.lowest, span = ledger->stable.highest - fewest + 1;
    *levels = (emp_level_set){
        .fewest = fewest,
        .most = ledger->stable.highest,
        .fewest_bound = ledger->fewest_bound,
        .most_bound = ledger->most_bound,
        .stability = EMP_NEW(&ledger->arena, emp_stability, span),
        .order_count = survey->arrivals.done,
        .orders = EMP_COPY(&ledger->arena, int32_t, survey->arrivals.orders + fewest, span),
        .witnesses = ledger};
    survey->ledger = NULL;
    if (ledger->arena.failed)
        return EMP_OUT_OF_MEMORY(error);
    for (int32_t count = fewest; count <= levels->most; count++) {
        const bool stable = emp_ledger_is_stable(ledger, count);
        if (!emp_ledger_is_possible(ledger, count))
            levels->stability[count - fewest] = EMP_LEVEL_GAP;
        if (stable && levels->stability[count - fewest] == EMP_LEVEL_GAP)
            return EMP_FAIL(error, EMP_INTERNAL, "Level %d was both found and ruled out.", count);
        if (stable)
            levels->stability[count - fewest] = EMP_LEVEL_STABLE;
    }
    EMP_TRY(check_extremes(&survey->problem, levels, error));
    const emp_search *search = &survey->search;
    emp_search_finish(search, search->best, search->bound, &levels->outcome);
    return EMP_OK;
}

static emp_status conduct(emp_survey *survey, const emp_separation *problem, int32_t order_count,
                          emp_level_set *levels, emp_error *error)
{
    if (!problem)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The problem is missing.");
    if (problem->method != EMP_METHOD_AUTO && problem->method != EMP_METHOD_LP)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The method must be auto or lp.");
    if (order_count < 0)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The number of orders must not be negative.");
    EMP_TRY(emp_survey_begin(survey, problem, order_count, emp_fewest_edge_limit, error));
    if (problem->method == EMP_METHOD_LP) {
        EMP_TRY(emp_survey_stepwise(survey, error));
    } else {
        EMP_TRY(emp_disrupt_export(&survey->sites, &survey->search, error));
        EMP_TRY(emp_survey_automatically(survey, error));
    }
    return publish(survey, levels, error);
}

emp_status emp_levels(const emp_separation *problem, int32_t order_count,
                      const emp_control *control, emp_level_set *levels, emp_error *error)
{
    *levels = (emp_level_set){0};
    emp_survey survey = {0};
    EMP_TRY(emp_search_begin(&survey.search, control, error));
    const emp_status status = conduct(&survey, problem, order_count, levels, error);
    emp_survey_release(&survey);
    if (status != EMP_OK)
        emp_level_set_free(levels);
    return status;
}

emp_status emp_levels_witness(const emp_separation *problem, const emp_level_set *levels,
                              int32_t count, emp_selection *selection, emp_error *error)
{
    *selection = (emp_selection){0};
    const emp_ledger *ledger = levels->witnesses;
    if (!ledger || !problem || !problem->space ||
        problem->space->count - problem->existing_count != ledger->candidate_count)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "The levels are not those of this problem.");
    if (!emp_ledger_is_stable(ledger, count))
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "%d is not known to be a stable level.", count);
    emp_arena scratch = {0};
    bool *chosen = EMP_NEW(&scratch, bool, ledger->site_count);
    if (!chosen)
        return EMP_OUT_OF_MEMORY(error);
    emp_ledger_solution(ledger, count, chosen);
    const emp_sites sites = {
        .problem = problem, .count = ledger->site_count, .finder.points = ledger->candidates};
    double weight;
    const emp_status status = emp_sites_select(&sites, chosen, selection, &weight, error);
    selection->outcome =
        (emp_outcome){.verdict = EMP_EVALUATED, .objective = count, .bound = count};
    emp_arena_release(&scratch);
    if (status == EMP_OK && selection->count != count)
        return EMP_FAIL(error, EMP_INTERNAL, "The witness of level %d has %d sites.", count,
                        selection->count);
    return status;
}

void emp_level_set_free(emp_level_set *levels)
{
    if (!levels)
        return;
    emp_ledger_free(levels->witnesses);
    *levels = (emp_level_set){0};
}

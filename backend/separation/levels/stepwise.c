/* Niblett and Church's procedure for generating stable solutions. The disrupt programme is solved
 * with a further row that asks for at least p sites. Its optimum is the next stable level, which
 * makes the counts from p up to it gaps; then p moves past it, until there is no solution. */
#include "base/basics.h"
#include "separation/disrupt/programme.h"
#include "separation/levels/survey.h"

#include <math.h>
#include <string.h>

/* Gives the first count that the result leaves undecided. */
static int32_t record_result(emp_survey *survey, const emp_model_result *result, int32_t least)
{
    emp_ledger *ledger = survey->ledger;
    if (result->has_solution) {
        memset(survey->chosen, false, ledger->site_count);
        for (int32_t site = 0; site < survey->sites.count; site++)
            survey->chosen[survey->distinct.site_of[site]] |= result->values[site] > 0.5;
        emp_ledger_record(ledger, survey->chosen);
    } else if (result->complete) {
        ledger->most_bound = least - 1;
        return least;
    }
    const int32_t next = (int32_t)fmin(fmax(result->bound, least), ledger->site_count);
    for (int32_t count = least; count < next; count++)
        ledger->ruled_out[count] = true;
    if (least <= ledger->fewest_bound)
        ledger->fewest_bound = EMP_MAX(ledger->fewest_bound, next);
    return next + result->complete;
}

static emp_status take_steps(emp_survey *survey, emp_model *model, emp_error *error)
{
    const emp_search *search = &survey->search;
    EMP_TRY(emp_disrupt_model(&survey->sites, search, model, error));
    emp_model_row(model, EMP_AT_LEAST, 0);
    for (int32_t site = 0; site < survey->sites.count; site++)
        emp_model_term(model, site, 1);
    EMP_TRY(emp_model_status(model, error));
    emp_model_result result = {.complete = true};
    for (int32_t least = 0; result.complete && least <= survey->ledger->most_bound;) {
        if (search->control.gap > 0 &&
            emp_relative_gap(search->best, search->bound) <= search->control.gap)
            break;
        model->rows[model->row_count - 1].right_side = least;
        EMP_TRY(emp_model_solve(model, &survey->search, false, &result, error));
        least = record_result(survey, &result, least);
        emp_arena_drop(&model->arena, result.values);
        EMP_TRY(emp_survey_take_stock(survey, error));
    }
    return EMP_OK;
}

emp_status emp_survey_stepwise(emp_survey *survey, emp_error *error)
{
    for (bool going = true; going && survey->arrivals.done < survey->arrivals.wanted;) {
        const uint64_t work = emp_survey_simulate(survey);
        EMP_TRY(emp_survey_take_stock(survey, error));
        going = emp_survey_step(survey, work);
    }
    emp_model model = {0};
    const emp_status status = take_steps(survey, &model, error);
    emp_arena_release(&model.arena);
    return status;
}

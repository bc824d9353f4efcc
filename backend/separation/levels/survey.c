/* The automatic method. In each round the searches for the fewest and for the most sites advance,
 * walks fill in the levels between their solutions, and a census takes on what the walks miss. */
#include "separation/levels/survey.h"

#include "base/basics.h"
#include "separation/pack/cells.h"

#include <math.h>
#include <string.h>

enum { ROUND_EFFORT = 20000000 };

static void record_fewest(emp_survey *survey)
{
    emp_ledger *ledger = survey->ledger;
    ledger->fewest_bound = EMP_MAX(ledger->fewest_bound, (int32_t)survey->fewest.bound);
    emp_fewest_solution(&survey->fewest, survey->chosen);
    emp_ledger_record(ledger, survey->chosen);
}

static void record_most(emp_survey *survey, double bound)
{
    emp_ledger *ledger = survey->ledger;
    ledger->most_bound = (int32_t)fmin(ledger->most_bound, bound);
    emp_ledger_record(ledger, survey->chosen);
}

emp_status emp_survey_take_stock(emp_survey *survey, emp_error *error)
{
    emp_ledger *ledger = survey->ledger;
    if (ledger->arena.failed)
        return EMP_OUT_OF_MEMORY(error);
    emp_ledger_add_up(ledger);
    int32_t stable_count = 0, possible_count = 0;
    for (int32_t count = ledger->fewest_bound; count <= ledger->most_bound; count++) {
        stable_count += emp_ledger_is_stable(ledger, count);
        possible_count += emp_ledger_is_possible(ledger, count);
    }
    emp_search_report(&survey->search, stable_count, possible_count);
    return EMP_OK;
}

emp_status emp_survey_begin(emp_survey *survey, const emp_separation *problem, int32_t order_count,
                            int64_t (*edge_limit)(const emp_sites *sites), emp_error *error)
{
    survey->problem = *problem;
    survey->problem.weights = survey->problem.preference = NULL;
    survey->search.whole = true;
    EMP_TRY(emp_sites_open(&survey->arena, &survey->problem, &survey->sites, error));
    if (!emp_merge_twins(&survey->arena, &survey->sites, &survey->distinct))
        return EMP_OUT_OF_MEMORY(error);
    const emp_sites *sites = &survey->distinct.sites;
    const emp_graph *neighbourhoods = &survey->fewest.neighbourhoods;
    EMP_TRY(emp_fewest_begin(&survey->fewest, &survey->distinct, edge_limit(sites), &survey->search,
                             error));
    survey->ledger = emp_ledger_create(sites, neighbourhoods);
    survey->chosen = EMP_NEW(&survey->arena, bool, sites->count);
    const emp_lookout lookout = {.sites = sites, .neighbourhoods = neighbourhoods};
    if (!survey->ledger || !survey->chosen ||
        !emp_walker_begin(&survey->walker, lookout, survey->ledger, survey->search.control.seed) ||
        !emp_arrivals_begin(&survey->arrivals, &survey->distinct, neighbourhoods, order_count,
                            &survey->search))
        return EMP_OUT_OF_MEMORY(error);
    record_fewest(survey);
    double bound = NAN;
    memset(survey->chosen, false, sites->count);
    EMP_TRY(emp_pack_without_graph(sites, sites->weights, survey->chosen, &bound, error));
    record_most(survey, bound);
    return emp_survey_take_stock(survey, error);
}

uint64_t emp_survey_simulate(emp_survey *survey)
{
    return emp_arrivals_advance(&survey->arrivals, survey->ledger, ROUND_EFFORT);
}

bool emp_survey_step(emp_survey *survey, uint64_t work)
{
    emp_search_step(&survey->search, work);
    return !survey->search.stopped;
}

static bool has_open_level(const emp_ledger *ledger)
{
    for (int32_t count = ledger->stable.lowest; count < ledger->stable.highest; count++)
        if (!emp_ledger_is_stable(ledger, count) && emp_ledger_is_possible(ledger, count))
            return true;
    return false;
}

static uint64_t settle_levels(emp_survey *survey)
{
    const emp_graph *neighbourhoods = &survey->fewest.neighbourhoods;
    const int64_t before = survey->walker.lookout.effort;
    const bool found = emp_walker_advance(&survey->walker, ROUND_EFFORT);
    const int64_t work = survey->walker.lookout.effort - before;
    if (found || !neighbourhoods->start || survey->ledger->arena.failed)
        return work;
    return work + emp_census_advance(&survey->census, survey->ledger, neighbourhoods, ROUND_EFFORT);
}

static emp_status advance_most(emp_survey *survey, uint64_t *work, emp_error *error)
{
    const emp_sites *sites = &survey->distinct.sites;
    if (!survey->packer)
        EMP_TRY(emp_packer_new(sites, (emp_packer_options){.weights = sites->weights},
                               &survey->search, &survey->packer, error));
    EMP_TRY(emp_packer_round(survey->packer, work, error));
    const emp_standing standing = emp_packer_standing(survey->packer);
    emp_ledger *ledger = survey->ledger;
    ++*work;
    survey->most_finished = standing.closed;
    ledger->most_bound = (int32_t)fmin(ledger->most_bound, standing.bound);
    if (!(standing.value > survey->most_recorded))
        return EMP_OK;
    emp_answer answer = {.chosen = survey->chosen};
    EMP_TRY(emp_packer_answer(survey->packer, &answer, error));
    record_most(survey, answer.bound);
    survey->most_recorded = standing.value;
    return EMP_OK;
}

/* Gives a round to the search that has had less work. Leaves `work` at 0 if both are over. */
static emp_status advance_extremes(emp_survey *survey, uint64_t *work, emp_error *error)
{
    const emp_ledger *ledger = survey->ledger;
    const bool fewest_open =
        ledger->fewest_bound < ledger->stable.lowest && !survey->fewest.finished;
    const bool most_open = ledger->most_bound > ledger->stable.highest && !survey->most_finished;
    if (most_open && (!fewest_open || survey->most_work < survey->fewest_work)) {
        EMP_TRY(advance_most(survey, work, error));
        survey->most_work += *work;
    } else if (fewest_open) {
        EMP_TRY(emp_fewest_round(&survey->fewest, work, error));
        survey->fewest_work += *work;
        record_fewest(survey);
    }
    return emp_survey_take_stock(survey, error);
}

emp_status emp_survey_automatically(emp_survey *survey, emp_error *error)
{
    const emp_search *search = &survey->search;
    uint64_t work = 1;
    for (;;) {
        const bool is_close = emp_relative_gap(search->best, search->bound) <= search->control.gap;
        if (!is_close && has_open_level(survey->ledger))
            work += settle_levels(survey);
        if (survey->arrivals.done < survey->arrivals.wanted)
            work += emp_survey_simulate(survey);
        EMP_TRY(emp_survey_take_stock(survey, error));
        if (work == 0 || !emp_survey_step(survey, work))
            return EMP_OK;
        work = 0;
        if (!is_close)
            EMP_TRY(advance_extremes(survey, &work, error));
    }
}

void emp_survey_release(emp_survey *survey)
{
    emp_arrivals_release(&survey->arrivals);
    emp_arena_release(&survey->census.arena);
    emp_arena_release(&survey->walker.lookout.hits.arena);
    emp_packer_free(survey->packer);
    emp_fewest_release(&survey->fewest);
    emp_ledger_free(survey->ledger);
    emp_arena_release(&survey->arena);
}

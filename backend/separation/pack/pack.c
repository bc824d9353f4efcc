/* The pack problem: the heaviest set of sites without a conflict. */
#include "base/search.h"
#include "separation/sites.h"

static emp_status pack_greedily(emp_arena *arena, const emp_separation *problem, emp_search *search,
                                emp_selection *selection, emp_error *error)
{
    emp_sites sites;
    EMP_TRY(emp_sites_open(arena, problem, &sites, error));
    emp_keyed *ranking = EMP_NEW(arena, emp_keyed, sites.count);
    int32_t *order = EMP_NEW(arena, int32_t, sites.count);
    bool *chosen = EMP_NEW(arena, bool, sites.count);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(error);
    double objective, bound = 0;
    for (int32_t site = 0; site < sites.count; site++) {
        ranking[site] = (emp_keyed){-sites.weights[site], site};
        bound += sites.weights[site];
    }
    emp_sort_keyed(ranking, sites.count);
    for (int32_t at = 0; at < sites.count; at++)
        order[at] = ranking[at].item;
    EMP_TRY(emp_sites_fill(&sites, order, sites.count, chosen, error));
    EMP_TRY(emp_sites_select(&sites, chosen, selection, &objective, error));
    search->whole = sites.whole;
    emp_search_finish(search, objective, bound, &selection->outcome);
    return EMP_OK;
}

emp_status emp_pack(const emp_separation *problem, const emp_control *control,
                    emp_selection *selection, emp_error *error)
{
    *selection = (emp_selection){0};
    emp_search search;
    EMP_TRY(emp_search_begin(&search, control, error));
    emp_arena arena = {0};
    const emp_status status = pack_greedily(&arena, problem, &search, selection, error);
    emp_arena_release(&arena);
    return status;
}

emp_status emp_pack_several(const emp_separation *problem, const emp_control *control,
                            int32_t wanted, emp_selection *selections, int32_t *found,
                            emp_error *error)
{
    *found = 0;
    if (wanted < 1)
        return EMP_FAIL(error, EMP_BAD_ARGUMENT, "Ask for at least one solution.");
    EMP_TRY(emp_pack(problem, control, selections, error));
    *found = 1;
    return EMP_OK;
}

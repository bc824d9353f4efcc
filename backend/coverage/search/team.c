/* With few facilities each walker goes its own way and starts afresh when it is stuck. With many,
 * all start each round from the best plan, and their changes, which rarely meet, are joined. */
#include "coverage/search/team.h"

#include "base/basics.h"

#include <math.h>
#include <string.h>

static const uint64_t FIRST_BUDGET = 1000000, LARGEST_BUDGET = 40000000;

emp_status emp_team_open(emp_team *team, emp_cover_run *run, const emp_sketch *sketch)
{
    *team = (emp_team){.run = run,
                       .walkers = EMP_NEW(&run->arena, emp_cover_walker, run->search.threads)};
    if (!team->walkers)
        return EMP_OUT_OF_MEMORY(run->error);
    while (team->size < run->search.threads) {
        emp_cover_walker *walker = &team->walkers[team->size++];
        if (!emp_cover_walker_open(walker, run, sketch, (uint64_t)team->size))
            return EMP_OUT_OF_MEMORY(run->error);
    }
    emp_team_regroup(team);
    return EMP_OK;
}

void emp_team_close(emp_team *team)
{
    for (int32_t at = 0; at < team->size; at++)
        emp_cover_walker_close(&team->walkers[at]);
}

void emp_team_regroup(emp_team *team)
{
    for (int32_t at = 0; at < team->size; at++)
        team->walkers[at].fresh = true;
    team->budget = FIRST_BUDGET;
}

static bool must_cover_all(const emp_team *team)
{
    return team->run->goal == 1 && team->walkers->sketch->exact;
}

static bool shares_plan(const emp_team *team)
{
    return team->run->count > EMP_LARGEST_WINDOW && !must_cover_all(team);
}

static void walk(int32_t task, int32_t worker, void *context)
{
    (void)worker;
    const emp_team *team = context;
    const emp_cover_run *run = team->run;
    if (team->errand && task == team->size - 1) {
        team->errand(team->errand_context, team->budget);
        return;
    }
    emp_cover_walker *walker = &team->walkers[task];
    const uint64_t end = emp_cover_walker_work(walker) + team->budget;
    if ((walker->fresh || shares_plan(team)) &&
        !emp_cover_walker_assign(walker, team->common, run->count))
        return;
    walker->failures = walker->fresh ? 0 : walker->failures;
    walker->fresh = false;
    if (must_cover_all(team)) {
        emp_cover_walker_complete(walker, team->budget);
        return;
    }
    /* A plan is given up only at the start of a round, when the run has seen it. */
    emp_cover_walker_episode(walker, !shares_plan(team) && walker->failures > 10 + 3 * run->count,
                             INFINITY);
    while (emp_cover_walker_work(walker) < end && !emp_cover_walker_failed(walker) &&
           !(run->goal > 0 && walker->fleet.value >= run->goal - EMP_TARGET_SLACK) &&
           !emp_search_overdue(&run->search))
        emp_cover_walker_episode(walker, false, (double)(end - emp_cover_walker_work(walker)));
}

/* Tries on the best plan the changes that a walker made to the common one. */
static void join(emp_team *team, const emp_fleet *changed)
{
    emp_cover_run *run = team->run;
    emp_fleet *best = &run->best;
    emp_facility *kept = team->common + run->count;
    const double before = best->value;
    memcpy(kept, best->facilities, (size_t)run->count * sizeof *kept);
    for (int32_t slot = 0; slot < run->count; slot++)
        if (!emp_same_facility(&changed->facilities[slot], &team->common[slot]))
            emp_fleet_lift(best, slot);
    bool legal = true;
    for (int32_t slot = 0; legal && slot < run->count; slot++) {
        if (best->placed[slot])
            continue;
        legal = emp_cover_has_room(run, best, &changed->facilities[slot]);
        emp_fleet_place(best, slot, &changed->facilities[slot]);
    }
    if (!legal || best->value < before - EMP_SLIGHT / 16)
        emp_fleet_assign(best, kept, run->count);
    emp_cover_offer(run, changed->facilities, changed->value);
}

emp_status emp_team_round(emp_team *team, uint64_t *work)
{
    emp_cover_run *run = team->run;
    if (!EMP_RESERVE(&run->arena, team->common, team->common_capacity, 2 * (size_t)run->count))
        return EMP_OUT_OF_MEMORY(run->error);
    memcpy(team->common, run->best.facilities, (size_t)run->count * sizeof *team->common);
    for (int32_t at = 0; at < team->size; at++)
        *work -= emp_cover_walker_work(&team->walkers[at]);
    emp_parallel_for(run->search.threads, team->size, walk, team);
    for (int32_t at = 0; at < team->size; at++) {
        *work += emp_cover_walker_work(&team->walkers[at]);
        if (emp_cover_walker_failed(&team->walkers[at]))
            return EMP_OUT_OF_MEMORY(run->error);
    }
    if (!emp_cover_round_counts(run))
        return EMP_OK;
    for (int32_t at = 0; at < team->size - (team->errand != NULL); at++) {
        const emp_fleet *fleet = &team->walkers[at].fleet;
        if (shares_plan(team))
            join(team, fleet);
        else
            emp_cover_offer(run, fleet->facilities, fleet->value);
    }

    team->budget = EMP_MIN(team->budget + team->budget / 4, LARGEST_BUDGET);
    return EMP_OK;
}

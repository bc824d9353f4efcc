#include "coverage/paper/climber.h"

#include <math.h>

enum { MOST_SCATTERS = 10 };

emp_status emp_party_open(emp_party *party, emp_cover_solver *solver)
{
    const emp_cover_run *run = &solver->run;
    emp_arena *arena = &party->arena;
    *party = (emp_party){.solver = solver};
    party->climbers = EMP_NEW(arena, emp_climber, run->search.threads);
    while (!arena->failed && party->count < run->search.threads) {
        emp_climber *climber = &party->climbers[party->count++];
        *climber = (emp_climber){
            .run = run,
            .random = emp_random_stream(run->search.control.seed, (uint64_t)party->count),
            .chosen = EMP_NEW(arena, int32_t, run->count),
            .blocked = EMP_NEW(arena, int32_t, run->sites.count),
            .order = EMP_NEW(arena, int32_t, run->sites.count),
            .list = EMP_NEW(arena, int32_t, 2 * (size_t)run->count),
            .gains = EMP_NEW(arena, double, run->sites.count)};
        if (arena->failed || !emp_fleet_open(&climber->fleet, &run->scene) ||
            !emp_fleet_resize(&climber->fleet, run->count))
            return EMP_OUT_OF_MEMORY(run->error);
        for (int32_t slot = 0; slot < run->count; slot++)
            climber->chosen[slot] = -1;
        for (int32_t site = 0; site < run->sites.count; site++)
            climber->order[site] = site;
    }
    return arena->failed ? EMP_OUT_OF_MEMORY(run->error) : EMP_OK;
}

void emp_party_close(emp_party *party)
{
    for (int32_t at = 0; at < party->count; at++) {
        emp_fleet_close(&party->climbers[at].fleet);
        emp_arena_release(&party->climbers[at].hits.arena);
    }
    emp_arena_release(&party->arena);
}

emp_status emp_party_round(emp_party *party, int32_t count, emp_task task, void *context,
                           bool *goes_on)
{
    emp_cover_run *run = &party->solver->run;
    emp_parallel_for(run->search.threads, count, task, context);
    const uint64_t before = party->work;
    party->work = 0;
    for (int32_t at = 0; at < party->count; at++) {
        const emp_climber *climber = &party->climbers[at];
        if (emp_gauge_failed(&climber->fleet.gauge) || climber->hits.arena.failed)
            return EMP_OUT_OF_MEMORY(run->error);
        party->work += climber->fleet.gauge.work;
    }
    *goes_on = emp_cover_round_counts(run);
    if (!*goes_on)
        return EMP_OK;
    for (int32_t at = 0; at < count; at++) {
        const emp_fleet *fleet = &party->climbers[at].fleet;
        /* The first plan, which was greedy and not the paper's, goes even if it was better. */
        emp_cover_offer(run, fleet->facilities, party->has_offered ? fleet->value : INFINITY);
        party->has_offered = true;
    }
    return emp_cover_end_round(party->solver, party->work - before, goes_on);
}

void emp_climber_move(emp_climber *climber, int32_t slot, int32_t site)
{
    const emp_cover_sites *sites = &climber->run->sites;
    if (climber->chosen[slot] == site)
        return;
    if (climber->chosen[slot] >= 0)
        emp_cover_sites_block(sites, climber->chosen[slot], -1, climber->blocked, &climber->hits);
    emp_fleet_lift(&climber->fleet, slot);
    climber->chosen[slot] = site;
    if (site < 0)
        return;
    emp_cover_sites_block(sites, site, 1, climber->blocked, &climber->hits);
    emp_fleet_place(&climber->fleet, slot, &sites->list[site]);
}

void emp_climber_assign(emp_climber *climber, const int32_t *sites)
{
    for (int32_t slot = 0; slot < climber->run->count; slot++)
        emp_climber_move(climber, slot, sites[slot]);
}

void emp_climber_scatter(emp_climber *climber)
{
    const emp_cover_run *run = climber->run;
    for (int attempt = 0; attempt < MOST_SCATTERS; attempt++) {
        for (int32_t slot = 0; slot < run->count; slot++)
            emp_climber_move(climber, slot, -1);
        emp_random_shuffle(&climber->random, climber->order, run->sites.count);
        int32_t count = 0;
        for (int32_t at = 0; at < run->sites.count && count < run->count; at++)
            if (!climber->blocked[climber->order[at]])
                emp_climber_move(climber, count++, climber->order[at]);
        if (count == run->count)
            return;
    }
    /* The spacing is too tight for chance. */
    for (int32_t slot = 0; slot < run->count; slot++)
        emp_climber_move(climber, slot,
                         run->sites.finder.member_of[run->best.facilities[slot].point]);
}

/* Whether lifting one facility can change what the other gains. */
static bool may_interact(const emp_cover_scene *scene, const emp_facility *one,
                         const emp_facility *other)
{
    if (!emp_space_has_points(scene->space))
        return true;
    const double reach = one->limit + other->limit + 2 * scene->node_extents[0];
    return emp_squared_chord(one->spot.position, other->spot.position) <= reach * reach;
}

bool emp_climber_exchange(emp_climber *climber, int32_t *others, int32_t count)
{
    const emp_cover_run *run = climber->run;
    emp_fleet *fleet = &climber->fleet;
    for (int32_t at = 0; at < count && (at % 64 || !emp_search_overdue(&run->search)); at++)
        climber->gains[others[at]] = emp_fleet_gain(fleet, &run->sites.list[others[at]]);
    double best_value = fleet->value + EMP_SLIGHT;
    int32_t best_slot = -1, best_other = -1;
    for (int32_t slot = 0; slot < run->count; slot++) {
        const int32_t own = climber->chosen[slot];
        emp_climber_move(climber, slot, -1);
        for (int32_t at = 0; at < count && (at % 64 || !emp_search_overdue(&run->search)); at++) {
            const emp_facility *other = &run->sites.list[others[at]];
            if (climber->blocked[others[at]] || others[at] == own)
                continue;
            const double value =
                fleet->value + (may_interact(&run->scene, &run->sites.list[own], other)
                                    ? emp_fleet_gain(fleet, other)
                                    : climber->gains[others[at]]);
            if (value > best_value) {
                best_value = value;
                best_slot = slot;
                best_other = at;
            }
        }
        emp_climber_move(climber, slot, own);
    }
    if (best_slot < 0)
        return false;
    const int32_t given_up = climber->chosen[best_slot];
    emp_climber_move(climber, best_slot, others[best_other]);
    if (others != climber->order)
        others[best_other] = given_up;
    return true;
}

void emp_climber_step(emp_climber *climber)
{
    climber->climbing = emp_climber_exchange(climber, climber->order, climber->run->sites.count);
}

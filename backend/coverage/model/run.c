#include "coverage/model/run.h"

#include <math.h>
#include <string.h>

/* Half of what still counts as a proof. */
static const double PROOF_MARGIN = 5e-8;

emp_facility emp_facility_of(const emp_coverage *problem, int32_t point)
{
    const double radius =
        problem->radii ? problem->radii[point - problem->demand_count] : problem->radius;
    emp_facility facility =
        emp_facility_at(problem->space, emp_spot_of(problem->space, point), radius);
    facility.point = point;
    return facility;
}

emp_status emp_cover_sites_index(emp_cover_run *run, emp_arena *arena, emp_cover_sites *sites)
{
    const emp_space *space = run->problem->space;
    sites->spacing = run->spacing;
    sites->shareable = run->problem->anywhere && run->spacing == 0;
    int32_t *points = EMP_NEW(arena, int32_t, sites->count);
    emp_spot *spots = EMP_NEW(arena, emp_spot, run->problem->anywhere ? sites->count : 0);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(run->error);
    for (int32_t site = 0; site < sites->count; site++) {
        points[site] = run->problem->anywhere ? site : sites->list[site].point;
        if (run->problem->anywhere)
            spots[site] = sites->list[site].spot;
    }
    if (run->problem->anywhere) {
        EMP_TRY(emp_space_of_spots(space, spots, sites->count, &sites->own_space, run->error));
        space = sites->own_space;
    }
    emp_arena_drop(arena, spots);
    return emp_finder_build(arena, space, points, sites->count, &sites->finder)
               ? EMP_OK
               : EMP_OUT_OF_MEMORY(run->error);
}

void emp_cover_sites_block(const emp_cover_sites *sites, int32_t site, int32_t step,
                           int32_t *blocked, emp_hits *hits)
{
    if (!sites->shareable)
        blocked[site] += step;
    if (sites->spacing == 0)
        return;
    emp_finder_near(&sites->finder, sites->finder.points[site], sites->spacing, hits);
    for (int32_t hit = 0; hit < hits->count; hit++)
        blocked[hits->members[hit]] += step;
}

bool emp_cover_allows(const emp_cover_run *run, const emp_spot *spot)
{
    const emp_coverage *problem = run->problem;
    for (int32_t at = 0; run->spacing > 0 && at < problem->existing_count; at++)
        if (emp_spots_closer(problem->space, spot, &run->existing[at].spot, run->spacing))
            return false;
    return !problem->region || problem->region(spot->x, spot->y, 0, problem->region_user);
}

bool emp_cover_has_room(const emp_cover_run *run, const emp_fleet *fleet,
                        const emp_facility *facility)
{
    const emp_space *space = run->problem->space;
    if (facility->point < 0 && run->spacing == 0)
        return true;
    for (int32_t slot = 0; slot < fleet->count; slot++) {
        const emp_facility *other = &fleet->facilities[slot];
        if (!fleet->placed[slot])
            continue;
        if (facility->point < 0
                ? emp_spots_closer(space, &facility->spot, &other->spot, run->spacing)
                : facility->point == other->point ||
                      (run->spacing > 0 &&
                       emp_space_closer(space, facility->point, other->point, run->spacing)))
            return false;
    }
    return true;
}

static emp_status list_sites(emp_cover_run *run, emp_hits *hits)
{
    const emp_coverage *problem = run->problem;
    const int32_t first_existing = problem->space->count - problem->existing_count;
    int32_t *points = EMP_NEW(&hits->arena, int32_t, problem->existing_count);
    run->sites.list = EMP_NEW(&run->arena, emp_facility, first_existing - problem->demand_count);
    for (int32_t at = 0; points && at < problem->existing_count; at++)
        points[at] = first_existing + at;
    emp_finder existing;
    if (!points || !run->sites.list ||
        !emp_finder_build(&hits->arena, problem->space, points, problem->existing_count, &existing))
        return EMP_OUT_OF_MEMORY(run->error);
    for (int32_t point = problem->demand_count; point < first_existing; point++) {
        if (run->spacing > 0 && emp_finder_nearest(&existing, point, run->spacing, hits).item >= 0)
            continue;
        emp_facility site = emp_facility_of(problem, point);
        if (problem->anywhere)
            site = emp_facility_at(problem->space, site.spot, problem->radius);
        if (!problem->anywhere || emp_cover_allows(run, &site.spot))
            run->sites.list[run->sites.count++] = site;
    }
    if (hits->arena.failed)
        return EMP_OUT_OF_MEMORY(run->error);
    return emp_cover_sites_index(run, &run->arena, &run->sites);
}

static double grain_of(const emp_coverage *problem, const emp_cover_scene *scene)
{
    for (int32_t at = 0; problem->weights && at < problem->demand_count; at++)
        if (problem->weights[at] != floor(problem->weights[at]))
            return 0;
    return scene->has_areas || scene->total_weight > 1e9 ? 0 : 1 / scene->total_weight;
}

emp_status emp_cover_run_open(emp_cover_run *run, const emp_coverage *problem, emp_error *error)
{
    run->problem = problem;
    run->error = error;
    run->bound = run->ceiling = 1;
    run->count = problem->count;
    /* Positions that are ours to choose keep on the safe side of rounding. */
    if (problem->distance > 0)
        run->spacing = emp_space_limit(problem->space, problem->distance, problem->anywhere);
    run->existing = EMP_NEW(&run->arena, emp_facility, problem->existing_count);
    if (!run->existing)
        return EMP_OUT_OF_MEMORY(error);
    for (int32_t at = 0; at < problem->existing_count; at++)
        run->existing[at] =
            emp_facility_of(problem, problem->space->count - problem->existing_count + at);
    EMP_TRY(
        emp_cover_scene_build(&run->scene, problem, run->existing, problem->existing_count, error));
    run->grain = grain_of(problem, &run->scene);
    if (!emp_fleet_open(&run->best, &run->scene))
        return EMP_OUT_OF_MEMORY(error);
    emp_hits hits = {0};
    const emp_status status = list_sites(run, &hits);
    emp_arena_release(&hits.arena);
    return status;
}

emp_status emp_cover_reweigh(emp_cover_run *run, bool alike)
{
    emp_cover_scene_weigh(&run->scene, run->problem->weights, alike);
    run->grain = alike && !run->scene.has_areas ? 1 / run->scene.total_weight
                                                : grain_of(run->problem, &run->scene);
    emp_fleet before = run->best;
    const bool done = emp_fleet_open(&run->best, &run->scene) && !emp_gauge_failed(&before.gauge) &&
                      emp_fleet_assign(&run->best, before.facilities, before.count);
    emp_fleet_close(&before);
    return done ? EMP_OK : EMP_OUT_OF_MEMORY(run->error);
}

void emp_cover_run_close(emp_cover_run *run)
{
    emp_fleet_close(&run->best);
    emp_space_free(run->sites.own_space);
    emp_arena_release(&run->scene.arena);
    emp_arena_release(&run->arena);
}

void emp_cover_offer(emp_cover_run *run, const emp_facility *plan, double value)
{
    if (value > run->best.value + EMP_SLIGHT / 16)
        emp_fleet_assign(&run->best, plan, run->count);
}

void emp_cover_try(emp_cover_run *run, const emp_facility *plan)
{
    emp_fleet *best = &run->best;
    if (!EMP_RESERVE(&best->gauge.hits.arena, run->spare, run->spare_capacity, run->count + 1))
        return;
    const double before = best->value;
    memcpy(run->spare, best->facilities, (size_t)run->count * sizeof *run->spare);
    if (emp_fleet_assign(best, plan, run->count) && best->value < before)
        emp_fleet_assign(best, run->spare, run->count);
}

double emp_cover_tighten(const emp_cover_run *run, double bound)
{
    return run->grain > 0 ? floor(bound / run->grain + 0.01) * run->grain : bound;
}

void emp_cover_take_bound(emp_cover_run *run, double bound)
{
    run->bound = fmin(run->bound, fmin(emp_cover_tighten(run, bound), run->ceiling));
}

void emp_cover_take_scores(emp_cover_run *run, double unpriced, const emp_keyed *ranks,
                           int32_t rank_count, double rest)
{
    double bound = unpriced;
    for (int32_t count = 0; count < run->count; count++) {
        if (emp_cover_tighten(run, bound) < run->problem->target - 100 * EMP_TARGET_SLACK)
            run->count_bound = EMP_MAX(run->count_bound, count + 1);
        bound += count < rank_count ? -ranks[count].key : rest;
    }
    emp_cover_take_bound(run, bound);
    bound += run->count < rank_count ? -ranks[run->count].key : rest;
    run->bound_above = fmin(run->bound_above, emp_cover_tighten(run, bound));
}

double emp_cover_cutoff(const emp_cover_run *run)
{
    if (run->goal > 0)
        return run->goal - 100 * EMP_TARGET_SLACK;
    const double gap = fmin(fmax(run->search.control.gap * (1 - 1e-9), PROOF_MARGIN), 0.5);
    return run->best.value / (1 - gap);
}

bool emp_cover_is_settled(const emp_cover_run *run)
{
    if (run->goal > 0)
        return run->best.value >= run->goal - EMP_TARGET_SLACK || run->count_bound > run->count;
    return run->bound <= emp_cover_cutoff(run);
}

bool emp_cover_step(emp_cover_run *run, uint64_t nanoseconds)
{
    if (run->goal > 0 && run->bound <= emp_cover_cutoff(run))
        run->count_bound = EMP_MAX(run->count_bound, run->count + 1);
    /* While there is a goal, a plan with one facility more is known to reach it. */
    if (run->goal > 0)
        emp_search_report(&run->search, run->count + 1, run->count_bound);
    else
        emp_search_report(&run->search, run->best.value, fmax(run->bound, run->best.value));
    return emp_search_step(&run->search, nanoseconds / 1000) && !emp_cover_is_settled(run) &&
           !emp_gauge_failed(&run->best.gauge);
}

bool emp_cover_round_counts(emp_cover_run *run)
{
    if (!emp_search_overdue(&run->search))
        return true;
    emp_search_abandon(&run->search);
    return false;
}

#include "coverage/search/first_plan.h"

#include "base/basics.h"

#include <math.h>
#include <stdio.h>

enum { MOST_FACILITIES = 1000000, GAP_TRIALS = 8, GAP_NANOSECONDS = 50000000, MOST_TRIED = 50 };

static bool is_complete(const emp_cover_run *run, const emp_fleet *fleet)
{
    const double target = run->problem->target;
    return target > 0 ? fleet->value >= target - EMP_TARGET_SLACK : fleet->count >= run->count;
}

static bool append(emp_cover_walker *walker, const emp_facility *facility)
{
    const int32_t slot = walker->fleet.count;
    if (!emp_fleet_resize(&walker->fleet, slot + 1) ||
        !emp_cover_board_resize(&walker->board, slot + 1))
        return false;
    emp_cover_walker_place(walker, slot, facility);
    return true;
}

void emp_drop_idlest(emp_fleet *fleet)
{
    emp_keyed idlest = {INFINITY, 0};
    /* The search soon makes up for a poor choice, so among many only some are tried. */
    const int32_t stride = 1 + fleet->count / MOST_TRIED;
    for (int32_t slot = fleet->count - 1; slot >= 0 && idlest.key > 0; slot -= stride) {
        const double loss = emp_fleet_loss(fleet, slot);
        if (loss < idlest.key)
            idlest = (emp_keyed){loss, slot};
    }
    const emp_facility last = fleet->facilities[fleet->count - 1];
    emp_fleet_place(fleet, idlest.item, &last);
    emp_fleet_resize(fleet, fleet->count - 1);
}

/* Lists the start's facilities that are legal by themselves, with their sites on the sketch. */
static int32_t read_start(const emp_cover_run *run, emp_facility *start)
{
    const emp_coverage *problem = run->problem;
    int32_t count = 0;
    for (int32_t at = 0; at < problem->start_count; at++) {
        if (problem->anywhere) {
            const emp_spot spot =
                emp_spot_at(problem->space, problem->start_x[at], problem->start_y[at]);
            if (emp_cover_allows(run, &spot))
                start[count++] = emp_facility_at(problem->space, spot, problem->radius);
            continue;
        }
        const int32_t site =
            run->sites.finder.member_of[problem->demand_count + problem->start[at]];
        if (site >= 0)
            start[count++] = run->sites.list[site];
    }
    return count;
}

/* Lazy greedy: gains only fall, so a place that is still the best when measured again is taken.
 * The places are the sketch's sites, or `start` if that is not NULL. */
static void add_greedily(emp_cover_walker *walker, const emp_facility *start, int32_t count,
                         emp_keyed *heap)
{
    const emp_cover_board *board = &walker->board;
    size_t size = 0;
    for (int32_t place = 0; place < count; place++)
        emp_heap_push(heap, &size, (emp_keyed){start ? -2 : -board->gains[place], place});
    while (size > 0 && !is_complete(walker->run, &walker->fleet)) {
        const int32_t place = emp_heap_pop(heap, &size).item;
        const emp_facility *facility = start ? &start[place] : &walker->sketch->sites.list[place];
        const double gain = start ? emp_fleet_gain(&walker->fleet, facility) : board->gains[place];
        if (gain <= EMP_SLIGHT / 1000 || (!start && board->blocked[place]))
            continue;
        if (size > 0 && gain < -heap[0].key)
            emp_heap_push(heap, &size, (emp_keyed){-gain, place});
        else if (((!start && walker->sketch->exact) ||
                  emp_cover_has_room(walker->run, &walker->fleet, facility)) &&
                 !append(walker, facility))
            return;
    }
}

/* Covers what the sketch does not show. A count can be made up without that, so it gets little
 * work. */
static void fill_gaps(emp_cover_walker *walker)
{
    const emp_cover_run *run = walker->run;
    emp_fleet *fleet = &walker->fleet;
    const uint64_t end = fleet->gauge.work + GAP_NANOSECONDS;
    for (int32_t demand = 0; emp_space_has_points(run->scene.space) && demand < run->scene.count;
         demand++) {
        emp_facility found;
        while (fleet->standings[demand].share < 1 && !is_complete(run, fleet) &&
               fleet->count < MOST_FACILITIES &&
               (run->problem->target > 0 ? !emp_search_overdue(&run->search)
                                         : fleet->gauge.work < end) &&
               emp_cover_walker_fill_gap(walker, demand, GAP_TRIALS, &found))
            if (!append(walker, &found))
                return;
    }
}

/* Makes up the count with facilities that gain nothing. */
static void pad(emp_cover_walker *walker, const emp_cover_sites *sites)
{
    for (int32_t site = 0; site < sites->count && !is_complete(walker->run, &walker->fleet);) {
        if (emp_cover_has_room(walker->run, &walker->fleet, &sites->list[site]) &&
            !append(walker, &sites->list[site]))
            return;
        site = sites->shareable ? (site + 1) % sites->count : site + 1;
    }
}

/* When greed leaves no room for the count, asks how many sites can keep their distance at all. */
static emp_status pack_sites(emp_cover_run *run, emp_cover_walker *walker,
                             const emp_cover_sites *sites, emp_outcome *infeasible)
{
    const emp_space *space = sites->finder.space;
    double *weights = EMP_NEW(&run->arena, double, space->count);
    emp_facility *plan = EMP_NEW(&run->arena, emp_facility, sites->count);
    if (run->arena.failed)
        return EMP_OUT_OF_MEMORY(run->error);
    for (int32_t site = 0; site < sites->count; site++)
        weights[sites->finder.points[site]] = 1;
    const emp_separation apart = {.space = space,
                                  .distance = run->problem->distance,
                                  .strict = run->problem->anywhere,
                                  .weights = weights};
    emp_control control = run->search.control;
    control.gap = 0;
    control.export_model = NULL;
    control.on_progress = NULL;
    emp_status status = EMP_OK;
    int32_t count = 0;
    /* Work limits rather than the clock keep the run repeatable. */
    for (control.work_limit = 1;
         status == EMP_OK && count < run->count && infeasible->verdict != EMP_INFEASIBLE &&
         (control.work_limit == 1 || !emp_search_overdue(&run->search));
         control.work_limit *= 8) {
        control.time_limit = fmax(run->search.deadline - emp_now(), 1e-3);
        emp_selection packed = {0};
        status = emp_pack(&apart, &control, &packed, run->error);
        count = 0;
        for (int32_t at = 0; at < packed.count; at++)
            if (sites->finder.member_of[packed.sites[at]] >= 0)
                plan[count++] = sites->list[sites->finder.member_of[packed.sites[at]]];
        const double most = floor(packed.outcome.bound + 1e-6);
        const bool ended = packed.outcome.work < control.work_limit;
        emp_selection_free(&packed);
        if (status == EMP_OK && most < run->count && !run->problem->anywhere) {
            char reason[sizeof infeasible->reason];
            snprintf(reason, sizeof reason,
                     "At most %.0f of the sites can keep the distance, and %d are wanted.", most,
                     run->count);
            emp_search_infeasible(&run->search, infeasible, reason);
        }
        if (ended || most < run->count)
            break;
    }
    if (status == EMP_OK && count >= run->count &&
        !emp_cover_walker_assign(walker, plan, run->count))
        return EMP_OUT_OF_MEMORY(run->error);
    return status;
}

static emp_status explain_failure(const emp_cover_run *run, const emp_fleet *fleet)
{
    if (run->problem->target > 0)
        return EMP_FAIL(
            run->error, EMP_NO_ANSWER,
            "No plan that reaches the target was found: %d facilities cover %.6g%%. "
            "Lower the target, allow more time, or loosen the rules on where they stand.",
            fleet->count, 100 * fleet->value);
    return EMP_FAIL(run->error, EMP_NO_ANSWER,
                    "Room was found for only %d of the %d facilities. Lower the count or the "
                    "distance, or allow more land.",
                    fleet->count, run->count);
}

static emp_status build(emp_cover_run *run, emp_cover_walker *walker, emp_outcome *infeasible)
{
    const emp_coverage *problem = run->problem;
    const emp_sketch *sketch = walker->sketch;
    emp_arena *arena = &walker->board.hits.arena;
    emp_facility *start = EMP_NEW(arena, emp_facility, problem->start_count);
    emp_keyed *heap = EMP_NEW(arena, emp_keyed, EMP_MAX(sketch->sites.count, problem->start_count));
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(run->error);
    const emp_cover_sites *sites = problem->anywhere ? &sketch->sites : &run->sites;
    if (sketch->sites.count > 0) {
        add_greedily(walker, start, read_start(run, start), heap);
        add_greedily(walker, NULL, sketch->sites.count, heap);
        if (!sketch->exact)
            fill_gaps(walker);
        if (problem->target == 0)
            pad(walker, sites);
    }
    if (emp_cover_walker_failed(walker))
        return EMP_OUT_OF_MEMORY(run->error);
    if (!is_complete(run, &walker->fleet) && problem->target == 0 && sites->count > 0)
        EMP_TRY(pack_sites(run, walker, sites, infeasible));
    if (infeasible->verdict == EMP_INFEASIBLE)
        return EMP_OK;
    if (!is_complete(run, &walker->fleet))
        return explain_failure(run, &walker->fleet);
    run->count = walker->fleet.count;
    return !emp_cover_walker_failed(walker) &&
                   emp_fleet_assign(&run->best, walker->fleet.facilities, run->count)
               ? EMP_OK
               : EMP_OUT_OF_MEMORY(run->error);
}

emp_status emp_first_plan(emp_cover_run *run, const emp_sketch *sketch, emp_outcome *infeasible)
{
    emp_cover_walker walker;
    const emp_status status = emp_cover_walker_open(&walker, run, sketch, 0)
                                  ? build(run, &walker, infeasible)
                                  : EMP_OUT_OF_MEMORY(run->error);
    emp_cover_walker_close(&walker);
    return status;
}

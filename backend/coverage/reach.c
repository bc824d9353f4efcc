/* What could be covered if facilities stood on every site. */
#include "coverage/checks.h"

#include <math.h>

enum { FIRST_DISCS = 16 };

static double reach_on_sites(const emp_cover_run *run, int32_t at, double longest, emp_gauge *gauge)
{
    const emp_cover_scene *scene = &run->scene;
    const emp_demand *demand = &scene->demands[at];
    const emp_cover_sites *sites = &run->sites;
    emp_hits *hits = &gauge->hits;
    emp_disc disc;
    const double limit = longest + demand->extent;
    const int32_t nearest = emp_finder_nearest(&sites->finder, demand->point, limit, hits).item;
    if (nearest < 0)
        return demand->fixed_share;
    if (emp_cover_scene_meet(scene, at, &sites->list[nearest], &disc) == EMP_WHOLE)
        return 1;
    emp_finder_near(&sites->finder, demand->point, limit, hits);
    if (!emp_gauge_begin(gauge, demand, hits->count))
        return 0;
    /* A spread-out few of the sites often cover all, and cost far less to measure. */
    for (int32_t stride = 1 + hits->count / FIRST_DISCS;; stride = (stride + 1) / 2) {
        int32_t count = demand->fixed_count;
        for (int32_t hit = 0; hit < hits->count; hit += stride) {
            const emp_meeting meeting = emp_cover_scene_meet(
                scene, at, &sites->list[hits->members[hit]], &gauge->discs[count]);
            if (meeting == EMP_WHOLE)
                return 1;
            count += meeting == EMP_PART;
        }
        const double share = emp_gauge_share(gauge, scene, demand, count);
        if (share == 1 || stride == 1)
            return share;
    }
}

static double reach_anywhere(const emp_cover_run *run, const emp_demand *demand)
{
    const emp_coverage *problem = run->problem;
    const double margin = emp_space_limit(problem->space, problem->radius + demand->extent, true);
    const bool in_reach = !problem->region || problem->region(demand->spot.x, demand->spot.y,
                                                              margin, problem->region_user);
    return in_reach && (problem->radius > 0 || demand->extent == 0) ? 1 : demand->fixed_share;
}

emp_status emp_cover_reach(emp_cover_run *run, double *shares)
{
    const emp_cover_scene *scene = &run->scene;
    emp_gauge gauge = {0};
    double longest = 0, total = 0;
    for (int32_t site = 0; site < run->sites.count; site++) {
        longest = fmax(longest, run->sites.list[site].limit);
        if (emp_space_has_points(scene->space))
            continue;
        emp_cover_scene_nearby(scene, &run->sites.list[site], &gauge);
        for (int32_t hit = 0; hit < gauge.hits.count; hit++)
            shares[gauge.hits.members[hit]] = 1;
    }
    for (int32_t at = 0; at < scene->count; at++) {
        const emp_demand *demand = &scene->demands[at];
        double *share = &shares[demand->point];
        if (demand->fixed_share == 1)
            *share = 1;
        else if (run->problem->anywhere)
            *share = reach_anywhere(run, demand);
        else if (emp_space_has_points(scene->space))
            *share = reach_on_sites(run, at, longest, &gauge);
        total += demand->weight * (1 - *share);
    }
    run->ceiling = run->bound = 1 - total;
    const bool failed = emp_gauge_failed(&gauge);
    emp_arena_release(&gauge.hits.arena);
    return failed ? EMP_OUT_OF_MEMORY(run->error) : EMP_OK;
}

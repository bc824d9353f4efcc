#include "coverage/geometry/scene.h"

#include "base/basics.h"
#include "coverage/geometry/outlines.h"

#include <math.h>
#include <string.h>

static void list_nearby(const emp_cover_scene *scene, int32_t at, const emp_facility *facility,
                        emp_gauge *gauge)
{
    const emp_tree *tree = &scene->finder.tree;
    const emp_tree_node *node = &tree->nodes[at];
    const double *position = facility->spot.position;
    const double reach = facility->limit + scene->space->rounding + scene->node_extents[at];
    const double squared = reach * reach;
    gauge->work += 12;
    if (emp_box_squared_nearest(node, position) > squared)
        return;
    if (node->left && emp_box_squared_farthest(node, position) > squared) {
        list_nearby(scene, node->left, facility, gauge);
        list_nearby(scene, node->left + 1, facility, gauge);
        return;
    }
    emp_hits *hits = &gauge->hits;
    if (!EMP_RESERVE(&hits->arena, hits->members, hits->capacity,
                     hits->count + node->end - node->begin) ||
        !hits->members)
        return;
    int32_t count = hits->count, *members = hits->members;
    for (int32_t slot = node->begin, end = node->end; slot < end; slot++) {
        members[count] = slot;
        count += node->left || emp_squared_chord(tree->position[slot], position) <= squared;
    }
    hits->count = count;
}

void emp_cover_scene_nearby(const emp_cover_scene *scene, const emp_facility *facility,
                            emp_gauge *gauge)
{
    gauge->hits.count = 0;
    if (!emp_space_has_points(scene->space))
        emp_finder_near(&scene->finder, facility->point, facility->limit, &gauge->hits);
    else if (scene->count > 0)
        list_nearby(scene, 0, facility, gauge);
    gauge->work += 20 + (uint64_t)gauge->hits.count * (scene->space->kind == EMP_PLANE     ? 4
                                                       : scene->space->kind == EMP_NETWORK ? 100
                                                                                           : 8);
}

emp_meeting emp_cover_scene_meet_on_globe(const emp_cover_scene *scene, int32_t demand,
                                          const emp_facility *facility, emp_disc *disc)
{
    const emp_demand *met = &scene->demands[demand];
    const double chord = sqrt(emp_squared_chord(met->spot.position, facility->spot.position));
    /* No point of the demand has a longer chord to the facility than this sum. */
    if (chord + met->extent < facility->sure_chord)
        return EMP_WHOLE;
    if (chord - met->extent >= facility->limit + scene->space->rounding)
        return EMP_APART;
    if (met->extent == 0)
        return emp_spots_closer(scene->space, &met->spot, &facility->spot, facility->limit)
                   ? EMP_WHOLE
                   : EMP_APART;
    const emp_compass *compass = &scene->compasses[demand];
    emp_xy direction;
    const double distance =
        emp_bearing(scene->space, &met->spot, compass, &facility->spot, &direction);
    if (distance + met->extent < facility->limit || facility->radius >= EMP_PI * compass->sphere)
        return EMP_WHOLE;
    if (distance - met->extent >= facility->radius || facility->radius == 0)
        return EMP_APART;
    *disc = emp_disc_on_globe(compass, distance, direction, facility->radius, met->outline.radius);
    return EMP_PART;
}

bool emp_gauge_begin(emp_gauge *gauge, const emp_demand *demand, int32_t more)
{
    const int32_t count = demand->fixed_count + more;
    if (!EMP_RESERVE(&gauge->hits.arena, gauge->discs, gauge->disc_capacity, count + 1) ||
        !emp_cuts_reserve(&gauge->hits.arena, &gauge->cuts, &demand->outline, count))
        return false;
    if (demand->fixed_count)
        memcpy(gauge->discs, demand->fixed, (size_t)demand->fixed_count * sizeof *gauge->discs);
    return true;
}

uint64_t emp_share_work(const emp_cover_outline *outline, int32_t disc_count)
{
    const uint64_t curves = (uint64_t)disc_count + 1;
    return curves * (25 + 14 * curves + 24 * (uint64_t)outline->chain_count) +
           (outline->curvature > 0 ? 80 * curves : 0);
}

double emp_gauge_share(emp_gauge *gauge, const emp_cover_scene *scene, const emp_demand *demand,
                       int32_t count)
{
    const uint64_t work = emp_share_work(&demand->outline, count);
    const bool is_lens = count == 1 && demand->outline.edge_count == 0;
    gauge->work += scene->rule.kind != EMP_INTEGRATION_EXACT ? 6 * work : is_lens ? work / 2 : work;
    return emp_share(&scene->rule, &gauge->cuts, &demand->outline, gauge->discs, count);
}

double emp_cover_scene_added_share(const emp_cover_scene *scene, int32_t demand,
                                   const emp_facility *facility, emp_gauge *gauge)
{
    const emp_demand *met = &scene->demands[demand];
    emp_disc disc;
    const emp_meeting meeting = emp_cover_scene_meet(scene, demand, facility, &disc);
    if (meeting == EMP_WHOLE)
        return 1 - met->fixed_share;
    if (meeting == EMP_APART || !emp_gauge_begin(gauge, met, 1))
        return 0;
    gauge->discs[met->fixed_count] = disc;
    return emp_gauge_share(gauge, scene, met, met->fixed_count + 1) - met->fixed_share;
}

static emp_status fill_demands(emp_cover_scene *scene, const emp_coverage *problem,
                               emp_error *error)
{
    const emp_space *space = scene->space;

    int32_t ring = 0;
    for (int32_t point = 0; point < scene->count; point++) {
        const int32_t at = emp_space_has_points(space) ? scene->finder.slot_of[point] : point;
        emp_demand *demand = &scene->demands[at];
        demand->point = point;
        demand->spot = emp_spot_of(space, point);

        if (space->kind == EMP_ELLIPSOID)
            scene->compasses[at] = emp_compass_at(space, &demand->spot);
        const int32_t first_ring = ring;
        while (ring < problem->ring_count && problem->rings[ring].demand == point)
            ring++;
        EMP_TRY(emp_cover_outline_build(
            scene, at, problem->demand_radii ? problem->demand_radii[point] : 0,
            ring > first_ring ? &problem->rings[first_ring] : NULL, ring - first_ring, error));
        scene->has_areas |= demand->extent > 0;
        scene->has_points |= demand->extent == 0;
    }
    return EMP_OK;
}

static void measure_nodes(emp_cover_scene *scene)
{
    double *extents = scene->node_extents;
    for (int32_t at = scene->finder.tree.node_count - 1; at >= 0; at--) {
        const emp_tree_node *node = &scene->finder.tree.nodes[at];
        if (node->left)
            extents[at] = fmax(extents[node->left], extents[node->left + 1]);
        for (int32_t slot = node->begin; !node->left && slot < node->end; slot++)
            extents[at] = fmax(extents[at], scene->demands[slot].extent);
    }
}

/* Counts each demand's fixed discs, or lists them once they have room. */
static void visit_existing(emp_cover_scene *scene, const emp_facility *existing, int32_t count,
                           emp_gauge *gauge)
{
    for (int32_t facility = 0; facility < count; facility++) {
        emp_cover_scene_nearby(scene, &existing[facility], gauge);
        for (int32_t hit = 0; hit < gauge->hits.count; hit++) {
            emp_demand *demand = &scene->demands[gauge->hits.members[hit]];
            if (demand->fixed_share == 1)
                continue;
            emp_disc disc;
            const emp_meeting meeting =
                emp_cover_scene_meet(scene, gauge->hits.members[hit], &existing[facility], &disc);
            if (meeting == EMP_PART && demand->fixed)
                demand->fixed[demand->fixed_count] = disc;
            demand->fixed_count += meeting == EMP_PART;
            if (meeting == EMP_WHOLE) {
                demand->fixed_share = 1;
                demand->fixed_count = 0;
            }
        }
    }
}

static bool fix_existing(emp_cover_scene *scene, const emp_facility *existing, int32_t count,
                         emp_gauge *gauge)
{
    visit_existing(scene, existing, count, gauge);
    size_t total = 0;
    for (int32_t at = 0; at < scene->count; at++)
        total += (size_t)scene->demands[at].fixed_count;
    emp_disc *discs = EMP_NEW(&scene->arena, emp_disc, total);
    if (!discs || emp_gauge_failed(gauge))
        return false;
    for (int32_t at = 0; at < scene->count; at++) {
        scene->demands[at].fixed = discs;
        discs += scene->demands[at].fixed_count;
        scene->demands[at].fixed_count = 0;
    }
    if (total > 0)
        visit_existing(scene, existing, count, gauge);
    for (int32_t at = 0; at < scene->count; at++) {
        emp_demand *demand = &scene->demands[at];
        if (demand->fixed_count && emp_gauge_begin(gauge, demand, 0))
            demand->fixed_share = emp_gauge_share(gauge, scene, demand, demand->fixed_count);
    }
    return !emp_gauge_failed(gauge);
}

void emp_cover_scene_weigh(emp_cover_scene *scene, const double *weights, bool alike)
{
    double covered = 0;
    scene->total_weight = 0;
    for (emp_demand *demand = scene->demands; demand < scene->demands + scene->count; demand++) {
        demand->weight = !weights ? 1 : alike ? weights[demand->point] > 0 : weights[demand->point];
        scene->total_weight += demand->weight;
        covered += demand->weight * demand->fixed_share;
    }
    for (int32_t at = 0; at < scene->count; at++)
        scene->demands[at].weight /= scene->total_weight;
    scene->fixed_value = covered / scene->total_weight;
}

emp_status emp_cover_scene_build(emp_cover_scene *scene, const emp_coverage *problem,
                                 const emp_facility *existing, int32_t existing_count,
                                 emp_error *error)
{
    const emp_space *space = problem->space;
    *scene = (emp_cover_scene){.space = space, .count = problem->demand_count};
    emp_quadrature_prepare(&scene->rule, problem->integration,
                           problem->hexagonal_points ? problem->hexagonal_points
                                                     : EMP_MOST_PATTERN_POINTS);
    emp_arena *arena = &scene->arena;
    if (!emp_finder_build(arena, space, NULL, scene->count, &scene->finder))
        return EMP_OUT_OF_MEMORY(error);
    scene->demands = EMP_NEW(arena, emp_demand, scene->count);
    scene->compasses = EMP_NEW(arena, emp_compass, space->kind == EMP_ELLIPSOID ? scene->count : 1);
    scene->node_extents = EMP_NEW(arena, double, scene->finder.tree.node_count);
    if (arena->failed)
        return EMP_OUT_OF_MEMORY(error);
    if (space->kind != EMP_ELLIPSOID)
        scene->compasses[0] = emp_compass_at(space, NULL);
    EMP_TRY(fill_demands(scene, problem, error));
    measure_nodes(scene);
    emp_gauge gauge = {0};
    const bool done = fix_existing(scene, existing, existing_count, &gauge);
    emp_arena_release(&gauge.hits.arena);
    emp_cover_scene_weigh(scene, problem->weights, false);
    return done ? EMP_OK : EMP_OUT_OF_MEMORY(error);
}

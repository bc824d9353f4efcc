/* The demands of a problem, ready to be measured: each in its own plane, all in a spatial index,
 * with what the existing facilities cover already. They are renumbered in the index's order. */
#pragma once

#include "coverage/geometry/ground.h"
#include "coverage/geometry/share.h"
#include "space/finder.h"

typedef struct {
    emp_spot spot;
    double extent; /* all of it lies within this distance of the spot */
    double weight; /* its share of all demand */
    emp_cover_outline outline;
    int32_t point;       /* in the space */
    int32_t fixed_count; /* existing facilities that cover part of it */
    emp_disc *fixed;
    double fixed_share;
} emp_demand;

typedef struct {
    emp_arena arena;
    const emp_space *space;
    int32_t count;
    emp_demand *demands;
    emp_compass *compasses; /* per demand on the ellipsoid; one for all in the plane */
    emp_quadrature rule;
    emp_finder finder;
    double *node_extents; /* per node of the finder's tree: the largest in it */
    double total_weight;
    double fixed_value; /* the share of all demand that the existing facilities cover */
    bool has_areas, has_points;
} emp_cover_scene;

/* One thread's scratch memory. Zero it first and release it last. When memory runs out, results
 * are harmless nonsense and emp_gauge_failed says so. */
typedef struct {
    emp_hits hits; /* the result of emp_cover_scene_nearby; its arena holds the rest too */
    emp_cuts cuts;
    emp_disc *discs;
    size_t disc_capacity;
    uint64_t work; /* roughly in nanoseconds */
} emp_gauge;

typedef enum { EMP_APART, EMP_PART, EMP_WHOLE } emp_meeting;

/* Reads the problem's space and what it says of the demands. Release the arena also on failure. */
emp_status emp_cover_scene_build(emp_cover_scene *scene, const emp_coverage *problem,
                                 const emp_facility *existing, int32_t existing_count,
                                 emp_error *error);

/* `weights` are per point, or NULL. With `alike`, all above 0 count as 1. */
void emp_cover_scene_weigh(emp_cover_scene *scene, const double *weights, bool alike);

/* Lists in `gauge->hits` the demands that a facility may reach; ascending if they have positions.
 */
void emp_cover_scene_nearby(const emp_cover_scene *scene, const emp_facility *facility,
                            emp_gauge *gauge);

emp_meeting emp_cover_scene_meet_on_globe(const emp_cover_scene *scene, int32_t demand,
                                          const emp_facility *facility, emp_disc *disc);

/* How a facility meets a demand; for EMP_PART it gives its disc in the demand's plane. In tables
 * and networks the demand must be a nearby one. */
static inline emp_meeting emp_cover_scene_meet(const emp_cover_scene *scene, int32_t demand,
                                               const emp_facility *facility, emp_disc *disc)
{
    if (scene->space->kind != EMP_PLANE || scene->space->gap)
        return emp_space_has_points(scene->space)
                   ? emp_cover_scene_meet_on_globe(scene, demand, facility, disc)
                   : EMP_WHOLE;
    const emp_demand *met = &scene->demands[demand];
    *disc = (emp_disc){facility->spot.x - met->spot.x, facility->spot.y - met->spot.y,
                       facility->radius};
    const double squared = disc->x * disc->x + disc->y * disc->y;
    const double inner = facility->limit - met->extent, outer = facility->radius + met->extent;
    if (inner > 0 && squared < inner * inner)
        return EMP_WHOLE;
    return squared < outer * outer && met->extent > 0 && disc->radius > 0 ? EMP_PART : EMP_APART;
}

static inline const emp_compass *emp_cover_scene_compass(const emp_cover_scene *scene,
                                                         int32_t demand)
{
    return &scene->compasses[scene->space->kind == EMP_ELLIPSOID ? demand : 0];
}

/* The weight that the existing facilities leave to be covered. */
static inline double emp_open_weight(const emp_demand *demand)
{
    return demand->weight * (1 - demand->fixed_share);
}

static inline bool emp_gauge_failed(const emp_gauge *gauge)
{
    return gauge->hits.arena.failed;
}

/* Puts a demand's fixed discs in `gauge->discs`, with room to measure `more` discs after them. */
bool emp_gauge_begin(emp_gauge *gauge, const emp_demand *demand, int32_t more);
/* The demand's share in the first `count` of `gauge->discs`. */
double emp_gauge_share(emp_gauge *gauge, const emp_cover_scene *scene, const emp_demand *demand,
                       int32_t count);
uint64_t emp_share_work(const emp_cover_outline *outline, int32_t disc_count);

/* The share that one facility adds to what the existing ones cover of a demand. */
double emp_cover_scene_added_share(const emp_cover_scene *scene, int32_t demand,
                                   const emp_facility *facility, emp_gauge *gauge);

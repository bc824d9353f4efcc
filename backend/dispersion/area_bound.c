/* A bound from the area that facilities need, for large counts.
 *
 * Give each facility a disc whose diameter is its distance to its l-th neighbour, but at most R. No
 * place lies in more than l discs, as the widest of them would have l neighbours too close. All lie
 * within R/2 of a site. So the squares of the capped distances sum to at most l G(R), where G is
 * 4/pi times the area within R/2 of the sites. The largest sum of distances under these limits,
 * for a ladder of R, is the integral of dF / 2R with F(R) = min(count R^2, l G(R)).
 *
 * The ellipsoid is first laid flat by an azimuthal equidistant map, which shortens no distance. */
#include "dispersion/bounds.h"

#include <math.h>

enum { MOST_RUNGS = 80, STEPS_PER_RUNG = 32, MOST_STRIPS = 1 << 20 };
static const double RUNG_RATIO = 1.3;

typedef struct {
    emp_arena arena;
    const emp_spread *spread;
    emp_keyed *by_x;
    double *y, low_y, high_y;
    double *strip_ends;
    size_t strip_capacity;
    int32_t rung_count;
    double rungs[MOST_RUNGS], room[MOST_RUNGS]; /* R, descending, and G(R) */
} survey;

static void on_unit_sphere(const emp_ruler *ruler, int32_t site, double unit[3])
{
    for (int axis = 0; axis < 3; axis++)
        unit[axis] = ruler->space->position[site][axis] * ruler->scale[axis];
}

/* The sphere of the semi-major axis is longer than the ellipsoid in every direction. */
static void flatten_globe(survey *land)
{
    const emp_space *space = land->spread->space;
    const emp_ruler ruler = emp_ruler_of_positions(space);
    double sum[3] = {0}, unit[3];
    for (int32_t site = 0; site < land->spread->site_count; site++) {
        on_unit_sphere(&ruler, site, unit);
        for (int axis = 0; axis < 3; axis++)
            sum[axis] += unit[axis];
    }
    const double lambda = atan2(sum[1], sum[0]), phi = atan2(sum[2], hypot(sum[0], sum[1]));
    const double turn[2] = {cos(lambda), sin(lambda)}, tilt[2] = {cos(phi), sin(phi)};
    for (int32_t site = 0; site < land->spread->site_count; site++) {
        on_unit_sphere(&ruler, site, unit);
        const double outward = turn[0] * unit[0] + turn[1] * unit[1];
        const double east = turn[0] * unit[1] - turn[1] * unit[0];
        const double north = tilt[0] * unit[2] - tilt[1] * outward;
        const double sine = sqrt(east * east + north * north);
        const double arc = space->geodesic.a * atan2(sine, tilt[0] * outward + tilt[1] * unit[2]);
        land->by_x[site] = (emp_keyed){sine > 0 ? arc * east / sine : arc, site};
        land->y[site] = sine > 0 ? arc * north / sine : 0;
    }
}

/* Returns the diagonal of the sites' box. */
static double lay_flat(survey *land)
{
    const emp_space *space = land->spread->space;
    const int32_t count = land->spread->site_count;
    if (space->kind == EMP_ELLIPSOID)
        flatten_globe(land);
    for (int32_t site = 0; space->kind == EMP_PLANE && site < count; site++) {
        land->by_x[site] = (emp_keyed){space->position[site][0] - space->position[0][0], site};
        land->y[site] = space->position[site][1] - space->position[0][1];
    }
    emp_sort_keyed(land->by_x, count);
    land->low_y = land->high_y = land->y[0];
    for (int32_t site = 1; site < count; site++) {
        land->low_y = EMP_MIN(land->low_y, land->y[site]);
        land->high_y = EMP_MAX(land->high_y, land->y[site]);
    }
    return hypot(land->by_x[count - 1].key - land->by_x[0].key, land->high_y - land->low_y);
}

/* At least the area within `reach` of the sites: that of their squares, in strips of half a reach.
 * Negative if there would be too many strips. */
static double area_within(survey *land, double reach)
{
    const double height = reach / 2, strips = (land->high_y - land->low_y) / height + 6;
    if (!(strips < MOST_STRIPS) ||
        !EMP_RESERVE(&land->arena, land->strip_ends, land->strip_capacity, strips))
        return -1;
    for (size_t strip = 0; strip < (size_t)strips; strip++)
        land->strip_ends[strip] = -INFINITY;
    double length = 0;
    for (int32_t at = 0; at < land->spread->site_count; at++) {
        const double x = land->by_x[at].key;
        double *ends =
            land->strip_ends + (size_t)((land->y[land->by_x[at].item] - land->low_y) / height);
        for (int strip = 0; strip < 5; strip++) {
            length += EMP_MIN(x - ends[strip], 2 * reach);
            ends[strip] = x;
        }
    }
    return length * height;
}

static void climb_down(survey *land, double diagonal)
{
    for (double rung = diagonal; land->rung_count < MOST_RUNGS;) {
        const double area = area_within(land, rung / 2);
        if (area < 0)
            return;
        land->rungs[land->rung_count] = rung;
        land->room[land->rung_count++] = 4 / EMP_PI * area;
        if (land->spread->count * rung * rung <= 4 / EMP_PI * area)
            return;
        rung /= RUNG_RATIO;
    }
}

/* The largest sum, over all facilities, of the distance to the neighbour of this rank (from 1). */
static double largest_total(const survey *land, int32_t rank)
{
    const double count = land->spread->count, top = land->rungs[0];
    double total = fmin(count * top * top, rank * land->room[0]) / (2 * top);
    for (int32_t at = 0; at < land->rung_count; at++) {
        const double high = land->rungs[at], room = rank * land->room[at];
        const double low = at + 1 < land->rung_count ? land->rungs[at + 1] : 0;
        const double crowded = fmin(fmax(sqrt(room / count), low), high);
        total += count * (crowded - low) / 2 + room * (1 / crowded - 1 / high) / 2;
    }
    return total;
}

/* Few facilities can have their last neighbour beyond a cap, and the smallest scores are no larger
 * than the mean of the rest. */
static double mean_below_cap(const survey *land, int32_t ranks, double cap, double room)
{
    const emp_spread *spread = land->spread;
    const double rest = spread->count - floor(ranks * room / (cap * cap));
    if (rest < spread->worst)
        return INFINITY;
    double mean = 0;
    for (int32_t rank = 1; rank <= ranks; rank++)
        mean += spread->weights[rank - 1] * fmin(cap, sqrt(rank * room / rest));
    return mean;
}

static double largest_mean_score(const survey *land, int32_t ranks)
{
    const emp_spread *spread = land->spread;
    double mean = 0;
    for (int32_t rank = 1; rank <= ranks; rank++)
        mean += spread->weights[rank - 1] * largest_total(land, rank) / spread->count;
    for (int32_t at = 0; at < land->rung_count; at++)
        for (int32_t step = 0; step < STEPS_PER_RUNG; step++) {
            const double cap = land->rungs[at] / pow(RUNG_RATIO, (double)step / STEPS_PER_RUNG);
            mean = fmin(mean, mean_below_cap(land, ranks, cap, land->room[at]));
        }
    return mean;
}

/* How much more than their flat positions two sites can be apart. */
static double slack_of(const emp_spread *spread)
{
    double radius = 0;
    for (int32_t site = 0; spread->space->gap && site < spread->site_count; site++)
        radius = fmax(radius, spread->space->radii[site]);
    return 2 * radius + spread->space->rounding;
}

bool emp_bound_by_area(const emp_spread *spread, double *bound)
{
    survey land = {.spread = spread};
    land.by_x = EMP_NEW(&land.arena, emp_keyed, spread->site_count);
    land.y = EMP_NEW(&land.arena, double, spread->site_count);
    const double diagonal = land.arena.failed ? 0 : lay_flat(&land);
    if (diagonal > 1e-100)
        climb_down(&land, diagonal);
    const bool measured = !land.arena.failed;
    const int32_t ranks = EMP_MIN(spread->nearest, spread->count - 1);
    double weight = 0;
    for (int32_t rank = 0; rank < ranks; rank++)
        weight += spread->weights[rank];
    const double mean = land.rung_count ? largest_mean_score(&land, ranks) : weight * diagonal;
    *bound = spread->worst * (mean * (1 + 1e-9) + weight * slack_of(spread));
    emp_arena_release(&land.arena);
    return measured;
}

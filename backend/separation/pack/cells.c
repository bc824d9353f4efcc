/* Leaders are picked heaviest first, and each claims the unclaimed sites within a radius. This asks
 * only for the triangle inequality, so it serves networks as well as points. */
#include "separation/pack/cells.h"

#include <math.h>

enum { SAMPLE_SIZE = 128, MOST_CELL_DEGREE = 800, LEAST_CELL_DEGREE = 100, FEW_SITES = 2000 };

/* Edge ends: of a graph that is listed as it is, and of the crowded cells in one that is not. */
static const double MOST_ENDS = 32e6, MOST_CROWDED_ENDS = 8e6;
/* Leaders at least d apart lie about this many to a disc of radius d. */
static const double LEADER_DENSITY = 2.2;
/* Below this mean degree, finding coincident sites costs more than their edges. */
static const double LEAST_MERGING_DEGREE = 40;
static const double COINCIDENT = 1e-150;

typedef struct {
    bool merges;
    double crowd;  /* a site with more neighbours than this leads a wide cell */
    double radius; /* of such a cell */
} plan;

static bool is_metric(const emp_space *space)
{
    return emp_space_has_points(space) || space->kind == EMP_NETWORK;
}

static int32_t site_in_slot(const emp_sites *sites, int32_t slot)
{
    return sites->finder.tree.member ? sites->finder.tree.member[slot] : slot;
}

static int32_t degree_of(const emp_sites *sites, int32_t site, emp_hits *hits)
{
    return emp_finder_tally(&sites->finder, emp_site_candidate(sites, site), sites->limit, hits)
        .count;
}

static plan make_plan(const emp_sites *sites, int32_t detail, emp_hits *hits)
{
    if (!is_metric(sites->finder.space) || sites->count <= FEW_SITES)
        return (plan){0};
    const double allowance = pow(3, detail), each = (double)sites->count / SAMPLE_SIZE;
    double degrees[SAMPLE_SIZE], ends = 0;
    for (int32_t at = 0; at < SAMPLE_SIZE; at++) {
        degrees[at] = degree_of(sites, site_in_slot(sites, (int32_t)((at + 0.5) * each)), hits);
        ends += each * degrees[at];
    }
    if (ends <= MOST_ENDS * allowance)
        return (plan){.merges = ends > LEAST_MERGING_DEGREE * sites->count, .crowd = INFINITY};
    /* In a network every leader costs several walks through its crowd. */
    const double most = sites->finder.space->position ? MOST_CELL_DEGREE : LEAST_CELL_DEGREE;
    for (double degree = most * allowance;; degree /= 2) {
        double sparse = 0, crowded = 0;
        for (int32_t at = 0; at < SAMPLE_SIZE; at++)
            if (degrees[at] > 2 * degree)
                crowded += each * degree * degree / degrees[at];
            else
                sparse += each * degrees[at];
        if (degree <= LEAST_CELL_DEGREE * allowance ||
            (crowded <= MOST_CROWDED_ENDS * allowance && sparse + crowded <= MOST_ENDS * allowance))
            return (plan){true, 2 * degree, sites->limit * sqrt(LEADER_DENSITY / degree)};
    }
}

/* Equal weights follow the tree, which keeps neighbours close in memory. */
static int32_t *heaviest_first(emp_arena *arena, const emp_sites *sites, const double *weights)
{
    emp_keyed *ranking = EMP_NEW(arena, emp_keyed, sites->count);
    int32_t *order = EMP_NEW(arena, int32_t, sites->count);
    if (arena->failed)
        return NULL;
    bool equal = true;
    for (int32_t slot = 0; slot < sites->count; slot++) {
        ranking[slot] = (emp_keyed){-weights[site_in_slot(sites, slot)], slot};
        equal = equal && ranking[slot].key == ranking[0].key;
    }
    if (!equal)
        emp_sort_keyed(ranking, sites->count);
    for (int32_t at = 0; at < sites->count; at++)
        order[at] = site_in_slot(sites, ranking[at].item);
    emp_arena_drop(arena, ranking);
    return order;
}

/* Claims the sites within the radius, and tells how far off the farthest can be. */
static double claim(const emp_sites *sites, int32_t leader, double radius, emp_hits *hits,
                    bool *claimed)
{
    const emp_space *space = sites->finder.space;
    const int32_t point = emp_site_candidate(sites, leader);
    double squared = -1;
    claimed[leader] = true;
    emp_finder_near(&sites->finder, point, radius, hits);
    for (int32_t hit = 0; hit < hits->count; hit++) {
        const int32_t site = hits->members[hit], other = emp_site_candidate(sites, site);
        if (!claimed[site])
            squared = space->position ? fmax(squared, emp_squared_chord(space->position[point],
                                                                        space->position[other]))
                                      : INFINITY;
        claimed[site] = true;
    }
    if (squared <= 0)
        return 0;
    return space->position ? fmin(radius, emp_space_longest_arc(space, sqrt(squared))) : radius;
}

/* Gives each leader its radius, and the other sites -1. */
static void pick_leaders(emp_pack_cells *cells, const double *weights, plan rule, emp_hits *hits,
                         double *radius_of)
{
    const emp_sites *sites = cells->sites;
    const int32_t *order = heaviest_first(&hits->arena, sites, weights);
    bool *claimed = EMP_NEW(&hits->arena, bool, sites->count);
    for (int32_t at = 0; at < sites->count && !hits->arena.failed; at++) {
        const int32_t site = order[at];
        radius_of[site] = claimed[site] ? -1 : 0;
        if (claimed[site])
            continue;
        const int32_t degree = isinf(rule.crowd) ? 0 : degree_of(sites, site, hits);
        if (isinf(rule.crowd) || degree > LEAST_MERGING_DEGREE)
            claim(sites, site, COINCIDENT, hits, claimed);
        if (degree > rule.crowd)
            radius_of[site] = claim(sites, site, rule.radius, hits, claimed);
        /* Among points, counting a crowd is quick. */
        if (!sites->finder.space->position && degree > 0 && !emp_pack_cells_pace(cells, 1, degree))
            return;
    }
}

static bool index_leaders(emp_arena *arena, emp_pack_cells *cells)
{
    const emp_sites *sites = cells->sites;
    const bool all_lead = cells->count == sites->count;
    int32_t *points = EMP_NEW(arena, int32_t, cells->count);
    cells->cell_of = EMP_NEW(arena, int32_t, cells->count);
    if (arena->failed)
        return false;
    for (int32_t cell = 0; cell < cells->count; cell++) {
        points[cell] = emp_site_candidate(sites, cells->leaders[cell]);
        cells->cell_of[all_lead ? cells->leaders[cell] : cell] = cell;
    }
    cells->finder = sites->finder;
    return all_lead ||
           emp_finder_build(arena, sites->finder.space, points, cells->count, &cells->finder);
}

emp_status emp_pack_cells_build(emp_arena *arena, const emp_sites *sites, const double *weights,
                                int32_t detail, emp_search *search, emp_pack_cells *cells,
                                emp_error *error)
{
    *cells = (emp_pack_cells){.sites = sites,
                              .search = search,
                              .leaders = EMP_NEW(arena, int32_t, sites->count),
                              .radii = EMP_NEW(arena, double, sites->count),
                              .problem.weights = EMP_NEW(arena, double, sites->count)};
    emp_hits hits = {0};
    double *radius_of = EMP_NEW(&hits.arena, double, sites->count);
    const plan rule = make_plan(sites, detail, &hits);
    if (rule.merges && radius_of)
        pick_leaders(cells, weights, rule, &hits, radius_of);
    arena->failed = arena->failed || hits.arena.failed;
    for (int32_t slot = 0; slot < sites->count && !arena->failed; slot++) {
        const int32_t site = site_in_slot(sites, slot);
        if (radius_of[site] < 0 || weights[site] <= 0)
            continue;
        cells->coarse = cells->coarse || radius_of[site] > 0;
        cells->radii[cells->count] = radius_of[site];
        cells->problem.weights[cells->count] = weights[site];
        cells->leaders[cells->count++] = site;
    }
    emp_arena_release(&hits.arena);
    if (arena->failed || !index_leaders(arena, cells))
        return EMP_OUT_OF_MEMORY(error);
    return emp_pack_cells_connect(arena, cells, error);
}

/* Sites within half the distance of one site all conflict, so only the heaviest counts. */
emp_status emp_pack_without_graph(const emp_sites *sites, const double *weights, bool *chosen,
                                  double *bound, emp_error *error)
{
    const emp_space *space = sites->finder.space;
    const double radius = sites->limit * 0.499999 - 2 * space->rounding;
    emp_hits hits = {0};
    const int32_t *order = heaviest_first(&hits.arena, sites, weights);
    bool *claimed = EMP_NEW(&hits.arena, bool, sites->count);
    *bound = 0;
    for (int32_t at = 0; at < sites->count && !hits.arena.failed; at++) {
        if (claimed[order[at]])
            continue;
        *bound += weights[order[at]];
        if (is_metric(space))
            claim(sites, order[at], radius, &hits, claimed);
    }
    const emp_status status = hits.arena.failed
                                  ? EMP_OUT_OF_MEMORY(error)
                                  : emp_sites_fill(sites, order, sites->count, chosen, error);
    emp_arena_release(&hits.arena);
    return status;
}

/* Cover: where facilities reach the most demand. */
#pragma once

#include "emplace.h"

typedef enum {
    EMP_INTEGRATION_EXACT = 0,
    EMP_INTEGRATION_GAUSS,    /* ten concentric circles; not for polygons */
    EMP_INTEGRATION_HEXAGONAL /* a pattern of points; not for polygons */
} emp_integration;

/* One ring of a demand's valid polygon, in the coordinates of the space. It may run either way
 * round, and need not repeat its first vertex. */
typedef struct {
    int32_t demand;
    bool hole;
    int32_t count;
    const double *x, *y;
} emp_ring;

/* Whether a facility may stand somewhere within `margin` of a position. With a margin above 0 it
 * may err towards true. Called from several threads at once. */
typedef bool (*emp_region_function)(double x, double y, double margin, void *user);

/* A demand is a point, a disc or a polygon, with its weight spread evenly. Its covered share is the
 * part of it within the radius of some facility, the boundary included. The objective is the
 * weighted mean share. Tables, networks and spaces of shapes take only given sites, and demands
 * that are covered whole or not at all. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): members are grouped by meaning. */
typedef struct {
    const emp_space *space; /* the demands, then the sites, then the existing facilities */
    int32_t demand_count, existing_count;
    const double *weights;      /* per demand, not negative; NULL weighs all alike */
    const double *demand_radii; /* per demand; NULL makes points */
    const emp_ring *rings;      /* ascending by demand; they take the place of its radius */
    int32_t ring_count;
    emp_integration integration;
    int32_t hexagonal_points; /* 199, 397 or 805; 0 means 805 */

    double radius;       /* of every facility that `radii` does not speak for */
    const double *radii; /* per site, then per existing facility; may be NULL */
    int32_t count;       /* how many facilities to place, unless there is a target */
    double target;       /* if above 0: place the fewest facilities that cover this share */
    double distance;     /* new facilities keep this far from each other and from existing ones */

    /* Facilities need not stand on sites. Any sites are then places worth trying, which helps
     * where the region is narrow. */
    bool anywhere;
    emp_region_function region; /* for `anywhere`; NULL allows every position */
    void *region_user;

    /* Where `auto` starts, however many there are: sites, or positions if `anywhere`. */
    const int32_t *start;
    const double *start_x, *start_y;
    int32_t start_count;

    emp_method method;      /* auto, lp, ascent, genetic or Nelder-Mead */
    int32_t starts;         /* ascent: 0 means 10. Nelder-Mead: 0 means 100 */
    int32_t population;     /* genetic: 0 means 100 */
    int32_t generations;    /* genetic: 0 means 10,000 */
    int32_t second_parents; /* genetic: how many are drawn, to mate the least alike; 0 means 2 */
    double improved_share;  /* genetic: of the first population, by ascent; 0 means 0.2 */
    int32_t vertices;       /* Nelder-Mead: 3 or 4; 0 means 3 */
    bool discrete_start;    /* Nelder-Mead: start from the best plan on the demands' positions */
} emp_coverage;

/* With a target, the outcome is that of the count found, and is optimal only if no smaller count
 * can reach the target either. */
typedef struct {
    emp_outcome outcome;
    int32_t count;
    int32_t *sites;      /* ascending, with 0 for the first site; NULL if `anywhere` */
    double *x, *y;       /* NULL unless the space is one of points */
    double *served;      /* per facility: the weight within its radius */
    double *lost;        /* per facility: the weight that it alone covers */
    double *shares;      /* per demand */
    double share_before; /* what the existing facilities cover by themselves */
    int32_t count_bound; /* with a target: no fewer facilities reach it */
    double
        *reachable; /* with a target, even if infeasible: per demand, the most share it can get */
} emp_cover_result;

EMP_API emp_status emp_cover(const emp_coverage *problem, const emp_control *control,
                             emp_cover_result *result, emp_error *error);

/* Scores a plan of different sites, in ascending order, whatever rules it breaks. The bound is 1.
 */
EMP_API emp_status emp_cover_evaluate(const emp_coverage *problem, const int32_t *sites,
                                      int32_t count, emp_cover_result *result, emp_error *error);

EMP_API void emp_cover_result_free(emp_cover_result *result);

/* ---- Dispersion: disperse ---- */
#pragma once

#include "emplace.h"

/* A facility's score is the sum of its L smallest distances to other facilities, new or existing.
 * The objective is the sum of the K smallest scores of the new ones. */
typedef enum {
    EMP_MAX_MIN_MIN = 0, /* K = 1, L = 1 */
    EMP_MAX_SUM_MIN,     /* K = all, L = 1 */
    EMP_MAX_MIN_SUM,     /* K = 1, L = all */
    EMP_MAX_SUM_SUM,     /* K = all, L = all */
    EMP_PARTIAL_SUM      /* K is `worst`, L is `nearest` */
} emp_objective;

enum { EMP_MOST_FACILITIES = 20000, EMP_MOST_TYPES = 1000 };

typedef struct {
    /* The candidates, then the existing facilities. Every candidate needs a finite distance to
     * every other point. */
    const emp_space *space;
    int32_t existing_count;
    int32_t count; /* facilities to place; with types, 0 or the sum of their counts */
    emp_objective objective;

    /* For EMP_PARTIAL_SUM only. */
    int32_t worst, nearest;     /* 0 means all */
    const double *rank_weights; /* `nearest` factors, not negative, nearest first; NULL means 1 */

    /* A distance counts times the repulsion of its two types, so a smaller one pushes harder. */
    int32_t type_count;
    const int32_t *type_counts;    /* how many of each to place; 0 is fine */
    const double *repulsions;      /* a symmetric square table by rows, not negative */
    const int32_t *existing_types; /* -1, or NULL for all: no type, and a repulsion of 1 */

    emp_method method;           /* auto, lp or interchange */
    emp_formulation formulation; /* auto, compact, assignment or multiple-type */
    bool no_elimination;         /* keep the multiple-type constraints that can never bind */
    const int32_t *start;        /* candidates to start from, of any number */
    int32_t start_count;
} emp_dispersion;

typedef struct {
    emp_outcome outcome;
    int32_t count;
    int32_t *sites; /* ascending */
    int32_t *types; /* per site; 0 without types */
    double *scores; /* per site */
    /* Of the integer programme, if one was solved or exported. */
    emp_formulation formulation;
    int64_t constraints, eliminated_constraints;
} emp_dispersal;

/* Chooses the sites that are farthest apart. More facilities than sites is EMP_INFEASIBLE. */
EMP_API emp_status emp_disperse(const emp_dispersion *problem, const emp_control *control,
                                emp_dispersal *dispersal, emp_error *error);

/* Scores a plan of `count` different candidates in place of the problem's counts. `types` may be
 * NULL without types. The verdict is EMP_EVALUATED, with no bound. */
EMP_API emp_status emp_disperse_evaluate(const emp_dispersion *problem, int32_t count,
                                         const int32_t *sites, const int32_t *types,
                                         emp_dispersal *dispersal, emp_error *error);

/* Gets two points of the space and their plain distance; false ends the listing. */
typedef bool (*emp_link_visitor)(emp_link link, void *user);

/* Lists, once each, the pairs that bind the objective: those that make up the K smallest scores,
 * with all that tie. */
EMP_API emp_status emp_disperse_links(const emp_dispersion *problem, const emp_dispersal *dispersal,
                                      emp_link_visitor visit, void *user, emp_error *error);

EMP_API void emp_dispersal_free(emp_dispersal *dispersal);

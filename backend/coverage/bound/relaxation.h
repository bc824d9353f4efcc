/* The linear relaxation of a covering problem, and the bound that its prices give.
 *
 * Give each row a price from 0 to 1, and score a site by the priced weight that it covers. A plan
 * covers at most the unpriced weight plus its sites' scores, so at most that weight plus the
 * highest scores. This holds for any prices; good ones come from the primal-dual method of
 * Chambolle and Pock, with their diagonal steps. A clique has a price below 0, which it refunds
 * once. */
#pragma once

#include "base/basics.h"
#include "coverage/model/cells.h"

/* A site covers this part of each of a stretch of rows. Neighbouring rows share most of their
 * sites, so with running sums a pass over the spans is far shorter than one over all pairs. */
typedef struct {
    int32_t begin, end;
    float part;
} emp_span;

/* Zero it, set the rows, and add the sites one by one. */
typedef struct {
    emp_arena arena;
    int32_t row_count, site_count;
    int32_t clique_count;  /* the last rows are not demand, but allow one open site each */
    const double *weights; /* per row */
    double base;           /* covered whatever the plan */
    int64_t *start;        /* per site, and one more */
    emp_span *spans;
    size_t span_count, span_capacity, start_capacity;
} emp_matrix;

static inline int32_t emp_demand_rows(const emp_matrix *matrix)
{
    return matrix->row_count - matrix->clique_count;
}

/* Adds a row to the site being built; `arena.failed` tells of failures. */
void emp_matrix_add(emp_matrix *matrix, int32_t row, double part);
void emp_matrix_end_site(emp_matrix *matrix);
bool emp_matrix_of_cells(const emp_cover_cells *cells, const emp_lists *cliques_of, double base,
                         emp_matrix *matrix);

#define EMP_LOWEST_CLIQUE_PRICE (-1000.0)

typedef enum { EMP_SITE_FREE, EMP_SITE_OPEN, EMP_SITE_SHUT } emp_site_state;

typedef struct {
    const emp_matrix *matrix;
    /* To be set before emp_cover_lp_begin. */
    uint8_t *states; /* per site */
    double *amounts; /* per site: how far it is opened */
    double *prices;  /* per row */
    bool shareable;  /* a site may be opened many times */

    /* Results, for the present prices. */
    double bound;
    double value;     /* about what the amounts cover */
    double unpriced;  /* the bound without the scores of free sites */
    double *scores;   /* per free site */
    emp_keyed *ranks; /* the free sites by falling score as far as `wanted`; keys are negated */
    int32_t wanted, free_count;
    uint64_t work;

    int32_t *free_sites;
    double *weights, *row_steps, *site_steps, *loads, *sums, *trials;
    double covered, level;
} emp_cover_lp;

bool emp_cover_lp_open(emp_arena *arena, const emp_matrix *matrix, emp_cover_lp *relaxation);

/* Takes in the states, for plans of `count` sites, the open ones included. */
void emp_cover_lp_begin(emp_cover_lp *relaxation, int32_t count);
void emp_cover_lp_iterate(emp_cover_lp *relaxation, int32_t iterations);

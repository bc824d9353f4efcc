/* Bounds a set of plans in which each facility is confined to a few cells, its domain, and strikes
 * out the cells in which it cannot beat the cutoff. */
#pragma once

#include "dispersion/hierarchy.h"

enum { EMP_LANES = 4 };

/* Unused lanes repeat the first cell. */
typedef struct {
    int32_t count;
    int32_t cells[EMP_LANES];
} emp_domain;

typedef double emp_lanes[EMP_LANES];

/* One thread's memory. It remembers the last domains, and measures only those that changed. */
typedef struct {
    const emp_spread *spread;
    const emp_hierarchy *cells;
    uint64_t ticks;
    struct emp_cell_pair *memo; /* if the cells have no table */
    int32_t *kind_of;           /* per facility: the place of its type among those placed */
    double least_weight;

    emp_domain *known;
    bool *stale;
    double *widths;                 /* per facility: the distance across its domain */
    emp_lanes (*blocks)[EMP_LANES]; /* per two facilities: from each cell to each cell */
    emp_lanes *reaches;             /* per two facilities: from each cell to the whole domain */
    emp_lanes *scores, *cuts;       /* per facility: its best score, and the last rank in that */
    emp_lanes *outlooks;            /* per facility: the best objective with it in each cell */
    emp_lanes *ranked;
} emp_sieve;

bool emp_sieve_create(emp_arena *arena, const emp_spread *spread, const emp_hierarchy *cells,
                      emp_sieve *sieve);

/* The largest distance between two cells; negative if they are one site. */
double emp_sieve_farthest(emp_sieve *sieve, int32_t first, int32_t second);

/* Narrows the domains and returns a bound. If that exceeds the cutoff, no domain is empty, and
 * `outlooks` holds for them. */
double emp_sieve_narrow(emp_sieve *sieve, emp_domain *domains, double cutoff);

/* Whether the facility is interchangeable with the one before it. */
bool emp_is_twin(const emp_spread *spread, const emp_domain *domains, int32_t facility);

/* Splits the widest cells until all lanes are in use. */
void emp_domain_refine(const emp_hierarchy *cells, emp_domain *domain);

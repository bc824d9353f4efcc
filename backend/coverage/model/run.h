/* What every method of one cover run shares: the problem made ready, the best plan and its bound.
 */
#pragma once

#include "base/basics.h"
#include "base/search.h"
#include "coverage/model/fleet.h"

/* Places that a facility may take. */
typedef struct {
    int32_t count;
    emp_facility *list;
    emp_finder finder;
    emp_space *own_space; /* for places that are not points of the problem's space */
    double spacing;       /* as a limit; 0 for none */
    bool shareable;       /* several facilities may stand on one place */
} emp_cover_sites;

/* A share this far short of a target reaches it. */
#define EMP_TARGET_SLACK 1e-12

typedef struct {
    const emp_coverage *problem;
    emp_error *error;
    emp_search search;
    emp_arena arena;
    emp_cover_scene scene;
    emp_facility *existing;
    emp_cover_sites sites; /* the given sites that break no rule */
    double spacing;        /* as a limit; 0 for none */
    double grain;          /* every plan's value is a multiple of this, unless it is 0 */
    double ceiling;        /* no plan of any size has a higher value */

    int32_t count;  /* facilities wanted at present */
    emp_fleet best; /* the best plan with that many */
    double bound;   /* for that many */

    /* While looking for a smaller plan that reaches a target: that share, else 0. */
    double goal;
    int32_t count_bound;
    double bound_above;  /* for one facility more than `count` */
    emp_facility *spare; /* room for a plan */
    size_t spare_capacity;
} emp_cover_run;

/* Close the run also after a failure. */
emp_status emp_cover_run_open(emp_cover_run *run, const emp_coverage *problem, emp_error *error);
void emp_cover_run_close(emp_cover_run *run);

/* Weighs the demands as the problem does, or all that weigh anything `alike`. The best plan stays;
 * sketches and bounds made before do not fit any more. */
emp_status emp_cover_reweigh(emp_cover_run *run, bool alike);

/* The facility at a site or an existing facility of the problem's space. */
emp_facility emp_facility_of(const emp_coverage *problem, int32_t point);

/* Indexes `sites->list`. */
emp_status emp_cover_sites_index(emp_cover_run *run, emp_arena *arena, emp_cover_sites *sites);
/* Adds `step` to `blocked` for every site that a facility on `site` rules out. */
void emp_cover_sites_block(const emp_cover_sites *sites, int32_t site, int32_t step,
                           int32_t *blocked, emp_hits *hits);

/* For `anywhere`: the spot is in the region, and far enough from existing facilities. */
bool emp_cover_allows(const emp_cover_run *run, const emp_spot *spot);
/* The facility neither repeats a site of those placed in the fleet nor stands too near one. */
bool emp_cover_has_room(const emp_cover_run *run, const emp_fleet *fleet,
                        const emp_facility *facility);

/* Keeps a plan of `count` facilities if it is the best so far. */
void emp_cover_offer(emp_cover_run *run, const emp_facility *plan, double value);
/* The same for a plan whose value is not known. */
void emp_cover_try(emp_cover_run *run, const emp_facility *plan);

/* Lowers a bound to a value that a plan can have. */
double emp_cover_tighten(const emp_cover_run *run, double bound);
void emp_cover_take_bound(emp_cover_run *run, double bound);
/* Takes the bounds, for the present count and on the count, that follow if no plan covers more than
 * `unpriced` plus its facilities' scores. `ranks` holds the highest scores, negated and in order;
 * any further facility scores at most `rest`. */
void emp_cover_take_scores(emp_cover_run *run, double unpriced, const emp_keyed *ranks,
                           int32_t rank_count, double rest);
/* Plans that are bounded by this need not be looked at. */
double emp_cover_cutoff(const emp_cover_run *run);
bool emp_cover_is_settled(const emp_cover_run *run);

/* Ends a round that took about `nanoseconds`. True while the search should go on. */
bool emp_cover_step(emp_cover_run *run, uint64_t nanoseconds);
/* After a round's tasks: false if they may have given up, and their results must be dropped. */
bool emp_cover_round_counts(emp_cover_run *run);

/* One run of emp_levels: the searches that it is made of, which all write into one ledger. */
#pragma once

#include "separation/disrupt/fewest.h"
#include "separation/levels/arrivals.h"
#include "separation/levels/census.h"
#include "separation/levels/walk.h"
#include "separation/pack/packer.h"

typedef struct {
    emp_arena arena;
    emp_search search;
    emp_separation problem; /* without weights */
    emp_sites sites;
    emp_distinct distinct; /* the ledger's sites are those that remain here */
    emp_ledger *ledger;
    bool *chosen; /* scratch, per site of the ledger */
    emp_fewest fewest;
    emp_packer *packer;
    uint64_t fewest_work, most_work;
    double most_recorded; /* the packer's value when its solution last went into the ledger */
    bool most_finished;
    emp_walker walker;
    emp_census census;
    emp_arrivals arrivals;
} emp_survey;

/* Finds two first solutions and bounds. Zero the survey and begin its search first; release it even
 * after a failure. */
emp_status emp_survey_begin(emp_survey *survey, const emp_separation *problem, int32_t order_count,
                            int64_t (*edge_limit)(const emp_sites *sites), emp_error *error);

/* The two methods. Each ends when all is settled or the search is stopped. */
emp_status emp_survey_automatically(emp_survey *survey, emp_error *error);
emp_status emp_survey_stepwise(emp_survey *survey, emp_error *error);

/* Brings the ledger's sums up to date, and reports the stable and the possible levels. */
emp_status emp_survey_take_stock(emp_survey *survey, emp_error *error);

/* One round of the simulation; gives its work. */
uint64_t emp_survey_simulate(emp_survey *survey);

/* Counts a round's work. False once a limit or cancelling has stopped the search. */
bool emp_survey_step(emp_survey *survey, uint64_t work);

void emp_survey_release(emp_survey *survey);

/* The linear relaxation of a blocking problem, with room for cuts. */
#pragma once

#include "separation/disrupt/blocking.h"

typedef struct {
    int32_t column;
    int32_t coefficient;
} emp_entry;

/* The sum of its entries is at least `right_side`. */
typedef struct {
    size_t first;
    int32_t size, right_side;
    int32_t rest; /* passes for which it is left alone, being far from tight */
    double multiplier;
    uint64_t hash;
} emp_inequality;

typedef struct {
    double aim;   /* the column's value, before it is clipped to 0..1 */
    double yield; /* how far `aim` moves with a unit of reduced cost; 0 if the column is fixed */
} emp_relaxed_column;

typedef struct {
    emp_arena *arena;
    const emp_blocking *problem;
    emp_inequality *rows; /* the problem's, then the cuts */
    emp_entry *entries;
    size_t row_count, entry_count, row_capacity, entry_capacity;
    emp_relaxed_column *columns;
    double *values, *reduced_costs;
    double typical_weight;
    int32_t passes; /* since the caller last cleared it */
    double bound;
    double estimate; /* of the optimum: no bound, but close long before the bound is */
} emp_relaxation;

enum { EMP_UNFIXED = -1 };

/* `typical_weight`, of a chosen column, sets the scale. Returns false if memory ran out. */
bool emp_relaxation_begin(emp_arena *arena, const emp_blocking *problem, double typical_weight,
                          emp_relaxation *relaxation);

/* Fixes a column at 0 or 1, or frees it with EMP_UNFIXED. */
void emp_relaxation_fix(emp_relaxation *relaxation, int32_t column, int value);

/* Makes some passes, then updates the reduced costs and the bound, which is valid however far from
 * the optimum it is. Gives the steps taken. */
int64_t emp_relaxation_improve(emp_relaxation *relaxation);

/* The multipliers and the values, to return to while the rows stay the same. */
size_t emp_relaxation_state_size(const emp_relaxation *relaxation);
void emp_relaxation_save(const emp_relaxation *relaxation, double *state);

/* Columns that are fixed stay so. */
void emp_relaxation_restore(emp_relaxation *relaxation, const double *state);

double emp_relaxation_slack(const emp_relaxation *relaxation, const emp_inequality *row);

/* A lack of memory sets the arena's `failed`. */
void emp_relaxation_add(emp_relaxation *relaxation, const emp_entry *entries, int32_t size,
                        int32_t right_side, uint64_t hash);
void emp_relaxation_drop_idle_cuts(emp_relaxation *relaxation);

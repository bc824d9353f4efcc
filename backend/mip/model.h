/* Integer programmes: built here, then solved by lp_solve or written to a file. */
#pragma once

#include "base/arena.h"
#include "base/search.h"

typedef enum { EMP_AT_MOST, EMP_AT_LEAST, EMP_EQUAL } emp_sense;

typedef struct {
    char name[32];
    double objective, lower, upper;
    bool integer;
} emp_column;

typedef struct {
    size_t first_term, term_count;
    emp_sense sense;
    double right_side;
} emp_row;

typedef struct {
    int32_t column;
    double coefficient;
} emp_term;

/* Zero it, set `maximise`, add columns and rows, and release `arena` last. Building cannot fail:
 * solving or writing reports a lack of memory, or a model past EMP_MOST_TERMS. */
typedef struct {
    emp_arena arena;
    bool maximise;
    bool too_large;
    emp_column *columns;
    emp_row *rows;
    emp_term *terms;
    size_t column_count, row_count, term_count;
    size_t column_capacity, row_capacity, term_capacity;
} emp_model;

enum { EMP_MOST_TERMS = 50000000 };

/* Both return the column's number. Names hold letters, digits and _, never users' text. Bounds
 * may be infinite. */
int32_t emp_model_binary(emp_model *model, double objective, const char *name, ...) EMP_PRINTF(3);
int32_t emp_model_continuous(emp_model *model, double objective, double lower, double upper,
                             const char *name, ...) EMP_PRINTF(5);

/* Starts a row; the terms that follow belong to it. A column appears once in a row. */
void emp_model_row(emp_model *model, emp_sense sense, double right_side);
void emp_model_term(emp_model *model, int32_t column, double coefficient);

/* Not EMP_OK if building went wrong; long building loops can ask early. */
emp_status emp_model_status(const emp_model *model, emp_error *error);

/* CPLEX LP form for a path that ends in .lp, free MPS for .mps. */
emp_status emp_model_write(const emp_model *model, const char *path, emp_error *error);

typedef struct {
    bool has_solution; /* `values` satisfies every row */
    bool complete;     /* the solution is optimal, or there is none */
    double objective;
    double bound;   /* valid; infinite if even the relaxation was not solved */
    double *values; /* per column; lives in the model's arena */
} emp_model_result;

/* Solves within the search's limits, counting work there. With `report`, the model's objective and
 * bound are the run's, and reach its progress and its wanted gap. */
emp_status emp_model_solve(emp_model *model, emp_search *search, bool report,
                           emp_model_result *result, emp_error *error);

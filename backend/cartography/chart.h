/* What the kinds of chart share. */
#pragma once

#include "cartography/plot.h"

enum { EMP_PLOT_HEIGHT = 340 };

typedef struct {
    emp_plot plot;
    const emp_story *story;
    const char *title, *subtitle;
    const json_t **runs;
    size_t run_count;
} emp_chart;

/* An axis for a quantity, and what to multiply its values by. */
typedef struct {
    emp_axis axis;
    double factor;
} emp_scaled_axis;

/* Adds a sentence under the title. */
void emp_chart_remark(emp_chart *chart, const char *sentence);
/* For the lengths that the runs have under `key`. */
emp_scaled_axis emp_length_axis(const emp_chart *chart, const char *label, const char *key);
emp_scaled_axis emp_objective_axis(const emp_chart *chart);
emp_reading emp_run_reading(const json_t *run, double x, double factor);

void emp_chart_sweep(emp_chart *chart, const char *key);
void emp_chart_levels_sweep(emp_chart *chart);
void emp_chart_end_states(emp_chart *chart);
void emp_chart_bars(emp_chart *chart);

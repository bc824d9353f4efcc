/* Axes, and lines with points on them. */
#pragma once

#include "cartography/canvas.h"

typedef struct {
    const char *label;
    double least, most; /* the values to hold; emp_axis_round widens them */
    double step;
    bool whole;         /* ticks at whole numbers only */
    const char *suffix; /* of each tick's label; may be NULL */
} emp_axis;

typedef struct {
    emp_canvas *canvas;
    emp_axis x, y;
    emp_axis second; /* on the right, if it has a label */
    emp_area area;
    double strip; /* the height of room for the caller between the area and the x axis */
    emp_legend legend;
} emp_plot;

typedef struct {
    double x, y;  /* y is NaN where there is no solution */
    double bound; /* y if that is proven */
} emp_reading;

typedef struct {
    emp_symbol symbol;
    bool dashed, on_second_axis;
    emp_reading *readings; /* by x */
    size_t count, capacity;
} emp_series;

/* An axis without values yet. */
emp_axis emp_axis_new(const char *label, bool whole, const char *suffix);
void emp_axis_include(emp_axis *axis, double value);
/* Ends the axis on round ticks. */
void emp_axis_round(emp_axis *axis);

double emp_plot_x(const emp_plot *plot, double value);
double emp_plot_y(const emp_plot *plot, const emp_axis *axis, double value);

/* Begins the sheet and draws the heading, the axes and the legend. `left` is room for labels of the
 * caller's own in place of a y axis, or 0. */
void emp_plot_begin(emp_plot *plot, const char *title, const char *subtitle, double height,
                    double left);

void emp_series_add(emp_arena *arena, emp_series *series, emp_reading reading);
/* Sorts the readings, makes room for them on the axes, and adds a key if the series has a label. */
void emp_plot_admit(emp_plot *plot, emp_series *series);
/* An unproven point is hollow, with a whisker to its bound. */
void emp_plot_series(const emp_plot *plot, const emp_series *series);

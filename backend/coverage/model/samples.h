/* A coarse copy of the demand: weighted points, at most one in each cube of a grid. */
#pragma once

#include "coverage/model/run.h"

typedef struct {
    emp_space *space;
    emp_cover_scene scene;
} emp_samples;

/* `radius` is that of a typical facility. Free after a failure too. */
emp_status emp_samples_build(const emp_cover_run *run, double grid, double radius,
                             emp_samples *samples);
void emp_samples_free(emp_samples *samples);

/* Names the cube of the grid that holds a position. */
uint64_t emp_cube_key(const double position[3], double grid);

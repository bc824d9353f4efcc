/* The edges of a longitude/latitude shape as short straight pieces in space, for measuring
 * between shapes anywhere on the globe. Pieces span at most 0.01 degrees, which keeps them within
 * 5 cm of the true edge. */
#pragma once

#include "gis/program.h"
#include "space/space.h"

#include <ogr_api.h>

typedef struct {
    double from[3], to[3];
} emp_piece;

typedef struct {
    double centre[3], radius;
} emp_ball;

typedef struct {
    int32_t count;
    emp_piece *pieces;
    emp_ball *balls; /* a binary tree over runs of pieces: node n has children 2n + 1, 2n + 2 */
} emp_outline;

emp_outline emp_outline_of(emp_arena *arena, const struct geod_geodesic *geodesic,
                           OGRGeometryH shape);

/* The longest chord from `position` to the outline. */
double emp_outline_reach(const emp_outline *outline, const double position[3]);

/* The geodesic distance between the places where two outlines come closest. */
double emp_outline_gap(const struct geod_geodesic *geodesic, const emp_outline *first,
                       const emp_outline *second);

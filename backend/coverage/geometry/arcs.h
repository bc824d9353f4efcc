/* Circles and edges in the plane of one demand: where they cross, and what they add to an area.
 *
 * By Green's theorem an area is a sum over the pieces of its boundary. Each curve is cut at its
 * crossings, and a running depth tells which pieces are exposed. Depths are summed, never guessed
 * from a test point, so rounding at a tangent or a vertex can misjudge only a piece of no length.
 */
#pragma once

#include "base/arena.h"

#include <math.h>

typedef struct {
    double x, y;
} emp_xy;

/* A negative radius means all that lies outside the circle: on the globe a disc can hold the point
 * opposite the demand. */
typedef struct {
    double x, y, radius;
} emp_disc;

typedef struct {
    emp_xy from, to; /* the inside is on the left */
} emp_edge;

/* Edges that follow each other. Most chains are clear of a circle, and are then taken as one. */
typedef struct {
    int32_t begin, end;
    emp_disc ball; /* holds them, with room for rounding */
    double sweep;
} emp_chain_of_edges;

/* 1 if the chain is surely inside the disc's circle, -1 if surely outside, else 0. */
static inline int emp_chain_side(const emp_chain_of_edges *chain, const emp_disc *disc)
{
    const double x = chain->ball.x - disc->x, y = chain->ball.y - disc->y,
                 radius = fabs(disc->radius);
    const double squared = x * x + y * y, inner = radius - chain->ball.radius,
                 outer = radius + chain->ball.radius;
    return squared > outer * outer ? -1 : inner > 0 && squared < inner * inner;
}

/* A demand, around the origin. On the globe the plane is stereographic, so circles stay circles,
 * and area at a distance t from the origin counts 1 / (1 + curvature t^2)^2. */
typedef struct {
    double radius; /* of the disc, or of a disc that holds the polygon; 0 for a point */
    double area, curvature;
    int32_t edge_count, chain_count;
    const emp_edge *edges;
    const emp_chain_of_edges *chains;
} emp_cover_outline;

enum { EMP_OUTSIDE = -1 }; /* in place of a disc's number: all that is outside the demand */

typedef struct {
    double order; /* rises along the curve: 0 to 4 round a circle, 0 to 1 along an edge */
    emp_xy at;    /* from the circle's centre; for an edge, from the origin */
    int32_t disc;
    int32_t step; /* 1 going in, -1 coming out */
} emp_crossing;

/* One curve's crossings in order, and what holds its start. */
typedef struct {
    emp_crossing *crossings;
    int32_t count;
    bool *starts_in; /* per disc */
    int32_t discs_at_start, outside_at_start;
    size_t capacity, disc_capacity;
} emp_cuts;

bool emp_cuts_reserve(emp_arena *arena, emp_cuts *cuts, const emp_cover_outline *outline,
                      int32_t disc_count);

/* Cuts the circle of disc `which` by the other discs and by the outline. */
void emp_cut_disc(emp_cuts *cuts, const emp_cover_outline *outline, const emp_disc *discs,
                  int32_t count, int32_t which);
/* Cuts a circle around the origin by the discs. */
void emp_cut_ring(emp_cuts *cuts, double radius, const emp_disc *discs, int32_t count);
void emp_cut_edge(emp_cuts *cuts, const emp_edge *edge, const emp_disc *discs, int32_t count);

typedef struct {
    emp_xy from, to; /* from the centre, anticlockwise */
    double angle;
} emp_arc;

/* The arc of a cut circle that ends at crossing `piece`; an uncut circle has the one piece 0. */
emp_arc emp_arc_before(const emp_cuts *cuts, int32_t piece, double radius);
/* The part of a cut edge that ends at crossing `piece`, or at the edge's end for the last piece. */
emp_edge emp_edge_before(const emp_cuts *cuts, int32_t piece, const emp_edge *edge);

/* What a disc shares with one around the origin, in the plane. */
double emp_lens_area(double radius, const emp_disc *disc);

/* The signed area swept from the origin. An arc counts with its disc on the left. */
double emp_arc_sweep(const emp_disc *disc, const emp_arc *arc, double curvature);
double emp_edge_sweep(const emp_edge *edge, double curvature);

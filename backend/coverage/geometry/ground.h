/* Positions in the plane or on the ellipsoid, and the plane of a demand.
 *
 * On the ellipsoid a position enters a demand's plane by its geodesic distance and azimuth, as if
 * on the sphere that fits best there, projected stereographically. So a facility's boundary is
 * exact where it is nearest the demand's centre, and neither the date line nor a pole is special.
 */
#pragma once

#include "coverage/geometry/arcs.h"
#include "space/space.h"

typedef struct {
    double position[3]; /* as in the space; unset for tables and networks */
    double x, y;
} emp_spot;

typedef struct {
    emp_spot spot;
    double radius;
    double limit, sure_chord; /* of the radius, as emp_space_limit and emp_space_sure_chord */
    int32_t point;            /* in the problem's space, or -1 */
} emp_facility;

/* The directions at a spot, and the radius of the sphere that fits there (0 in the plane). */
typedef struct {
    double east[3], north[3], up[3];
    double sphere;
} emp_compass;

static inline double emp_dot(const double first[3], const double second[3])
{
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
}

emp_spot emp_spot_at(const emp_space *space, double x, double y);
emp_spot emp_spot_of(const emp_space *space, int32_t point);
/* Goes straight on in a direction, as far as the offset is long. */
emp_spot emp_spot_shifted(const emp_space *space, const emp_spot *from, emp_xy offset);
bool emp_spots_closer(const emp_space *space, const emp_spot *first, const emp_spot *second,
                      double limit);
/* A space of the same kind as `like`. */
emp_status emp_space_of_spots(const emp_space *like, const emp_spot *spots, int32_t count,
                              emp_space **space, emp_error *error);

emp_facility emp_facility_at(const emp_space *space, emp_spot spot, double radius);
emp_compass emp_compass_at(const emp_space *space, const emp_spot *spot);

/* From a distance to its length in a demand's plane, and back. */
double emp_plane_length(const emp_compass *compass, double distance);
double emp_ground_length(const emp_compass *compass, double length);

/* The distance of `to` from `from`, and its direction as a unit vector. */
double emp_bearing(const emp_space *space, const emp_spot *from, const emp_compass *compass,
                   const emp_spot *to, emp_xy *direction);
/* The disc of a radius whose centre has this bearing. `size` is that of the demand. */
emp_disc emp_disc_on_globe(const emp_compass *compass, double distance, emp_xy direction,
                           double radius, double size);
/* The spot that a point of the plane around `origin` stands for. */
emp_spot emp_spot_from_plane(const emp_space *space, const emp_spot *origin,
                             const emp_compass *compass, emp_xy at);

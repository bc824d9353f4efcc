/* Turns a demand's radius or rings into its outline. */
#pragma once

#include "coverage/geometry/scene.h"

/* Sets the demand's extent and outline. A polygon without area becomes a point. */
emp_status emp_cover_outline_build(emp_cover_scene *scene, int32_t demand, double radius,
                                   const emp_ring *rings, int32_t ring_count, emp_error *error);

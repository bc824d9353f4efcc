/* Facilities in numbered slots, with every demand's share kept up to date. A move costs only as
 * much as the demands that it touches. */
#pragma once

#include "coverage/geometry/scene.h"

/* A facility that covers part of a demand. */
typedef struct {
    emp_disc disc;
    int32_t slot, next;
} emp_contact;

typedef struct {
    double share;
    int32_t whole_count; /* facilities that cover all of it */
    int32_t contact_count, first_contact;
} emp_cover_standing;

/* Belongs to one thread. When memory runs out, emp_gauge_failed says so. */
typedef struct {
    const emp_cover_scene *scene;
    emp_gauge gauge;
    double value; /* the covered share of all demand */
    int32_t count;
    emp_facility *facilities; /* per slot */
    bool *placed;
    emp_cover_standing *standings; /* per demand */
    emp_contact *contacts;
    int32_t contact_count, free_contact;
    size_t facility_capacity, placed_capacity, contact_capacity;
} emp_fleet;

/* Differences in value below this are rounding. */
#define EMP_SLIGHT 1e-12

bool emp_fleet_open(emp_fleet *fleet, const emp_cover_scene *scene);
void emp_fleet_close(emp_fleet *fleet);

/* New slots are empty; slots past the count are lifted. */
bool emp_fleet_resize(emp_fleet *fleet, int32_t count);
/* Makes the fleet hold these facilities, moving only those that differ. */
bool emp_fleet_assign(emp_fleet *fleet, const emp_facility *facilities, int32_t count);

/* Lifts what the slot holds first. */
void emp_fleet_place(emp_fleet *fleet, int32_t slot, const emp_facility *facility);
/* Empties the slot; its entry in `facilities` stays. */
void emp_fleet_lift(emp_fleet *fleet, int32_t slot);

/* What one more facility would add to the value, and what the value owes to one that stands. */
double emp_fleet_gain(emp_fleet *fleet, const emp_facility *facility);
double emp_fleet_loss(emp_fleet *fleet, int32_t slot);

/* Whether one more facility would cover more of a demand, in a space of points. */
bool emp_fleet_would_help(emp_fleet *fleet, int32_t demand, const emp_facility *facility);

/* Puts the discs that cover part of a demand in the gauge, with room for `more`. Returns how many
 * they are, or -1 without memory. */
int32_t emp_fleet_gather(emp_fleet *fleet, int32_t demand, int32_t more);

/* A spot at what is left uncovered of a demand. */
emp_spot emp_fleet_gap(emp_fleet *fleet, int32_t demand);

static inline bool emp_same_facility(const emp_facility *first, const emp_facility *second)
{
    return first->point == second->point && first->spot.x == second->spot.x &&
           first->spot.y == second->spot.y;
}

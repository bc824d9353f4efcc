/* Moves facilities that may stand anywhere uphill. */
#pragma once

#include "base/random.h"
#include "coverage/model/run.h"

typedef struct {
    emp_disc disc;
    int32_t mover, next;
} emp_slide_contact;

/* Scratch memory for one fleet, in the fleet's arena. */
typedef struct {
    int32_t *first_contact; /* per demand */
    int32_t *touched;
    emp_slide_contact *contacts;
    int32_t *mover_of_disc;
    double (*chords)[3];
    size_t contact_capacity, mover_capacity, chord_capacity;
} emp_slider;

bool emp_slider_open(emp_slider *slider, emp_fleet *fleet);

/* What the `movers` add to the fleet's value by exact areas, and for each of them the gradient of
 * that in the directions of the space's positions. */
double emp_slider_measure(emp_slider *slider, emp_fleet *fleet, const emp_facility *movers,
                          int32_t count, double (*gradients)[3]);

/* Moves the facilities of these slots together, by L-BFGS, as far as the rules allow. Gives up once
 * the fleet's value looks unable to reach `rival`. Tells whether the rules held any back. */
bool emp_slide_together(emp_slider *slider, emp_fleet *fleet, const emp_cover_run *run,
                        const int32_t *slots, int32_t count, double rival);

/* Moves one facility by trial steps that shrink from `step`; it needs no gradient. */
void emp_slide_by_trial(emp_fleet *fleet, const emp_cover_run *run, int32_t slot, double step,
                        double last_step, emp_random *random);

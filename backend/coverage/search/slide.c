/* The covered area changes with a facility's position only along its exposed arcs, by the integral
 * of their outward normal. That integral is the arcs' chord turned a quarter about the vertical. */
#include "coverage/search/slide.h"

#include "base/basics.h"
#include "coverage/search/board.h"

#include <lbfgs.h>
#include <math.h>

enum { NO_CONTACT = -1, UNTOUCHED = -2, WHOLLY_COVERED = -3 };
enum { MOST_ITERATIONS = 150, TRIAL_DIRECTIONS = 6, MOST_TRIAL_ROUNDS = 60, BISECTIONS = 16 };

/* The first step of L-BFGS as a part of the radius. */
static const double FIRST_STEP = 0.15;

/* An ascent is taken to have at most this many times its last three steps' gain ahead of it. */
static const double HOPE = 4;

bool emp_slider_open(emp_slider *slider, emp_fleet *fleet)
{
    emp_arena *arena = &fleet->gauge.hits.arena;
    *slider = (emp_slider){.first_contact = EMP_NEW(arena, int32_t, fleet->scene->count),
                           .touched = EMP_NEW(arena, int32_t, fleet->scene->count)};
    for (int32_t demand = 0; !arena->failed && demand < fleet->scene->count; demand++)
        slider->first_contact[demand] = UNTOUCHED;
    return !arena->failed;
}

/* Returns how many demands the movers touch that the fleet does not cover. */
static int32_t list_contacts(emp_slider *slider, emp_fleet *fleet, const emp_facility *movers,
                             int32_t count)
{
    emp_hits *hits = &fleet->gauge.hits;
    int32_t touched = 0, contacts = 0;
    for (int32_t mover = 0; mover < count; mover++) {
        emp_cover_scene_nearby(fleet->scene, &movers[mover], &fleet->gauge);
        if (!EMP_RESERVE(&hits->arena, slider->contacts, slider->contact_capacity,
                         contacts + hits->count))
            break;
        for (int32_t hit = 0; hit < hits->count; hit++) {
            const int32_t demand = hits->members[hit];
            int32_t *first = &slider->first_contact[demand];
            emp_disc disc;
            const emp_meeting meeting =
                *first == WHOLLY_COVERED || fleet->standings[demand].share == 1
                    ? EMP_APART
                    : emp_cover_scene_meet(fleet->scene, demand, &movers[mover], &disc);
            if (meeting == EMP_APART)
                continue;
            if (*first == UNTOUCHED) {
                slider->touched[touched++] = demand;
                *first = NO_CONTACT;
            }
            if (meeting == EMP_PART)
                slider->contacts[contacts] = (emp_slide_contact){disc, mover, *first};
            *first = meeting == EMP_PART ? contacts++ : WHOLLY_COVERED;
        }
    }
    return touched;
}

/* Gives the demand's share, and adds its weighted chords to the movers' sums. */
static double measure_demand(emp_slider *slider, emp_fleet *fleet, int32_t demand,
                             int32_t mover_count, double (*sums)[3])
{
    const emp_demand *measured = &fleet->scene->demands[demand];
    emp_gauge *gauge = &fleet->gauge;
    const int32_t standing = emp_fleet_gather(fleet, demand, mover_count);
    const size_t most = (size_t)standing + (size_t)mover_count + 1;
    if (standing < 0 ||
        !EMP_RESERVE(&gauge->hits.arena, slider->chords, slider->chord_capacity, most) ||
        !EMP_RESERVE(&gauge->hits.arena, slider->mover_of_disc, slider->mover_capacity, most))
        return 0;
    int32_t count = standing;
    for (int32_t at = slider->first_contact[demand]; at >= 0; at = slider->contacts[at].next) {
        slider->mover_of_disc[count] = slider->contacts[at].mover;
        gauge->discs[count++] = slider->contacts[at].disc;
    }
    emp_exposure exposure = {.chords = slider->chords};
    const double share =
        emp_exact_share(&gauge->cuts, &measured->outline, gauge->discs, count, &exposure);
    gauge->work += emp_share_work(&measured->outline, count) + 30;
    const emp_compass *compass = emp_cover_scene_compass(fleet->scene, demand);
    const double density = measured->weight / measured->outline.area;
    for (int32_t disc = standing; disc < count; disc++) {
        const double *chord = slider->chords[disc];
        for (int axis = 0; axis < 3; axis++)
            sums[slider->mover_of_disc[disc]][axis] +=
                density * (chord[0] * compass->east[axis] + chord[1] * compass->north[axis] +
                           chord[2] * compass->up[axis]);
    }
    return share;
}

double emp_slider_measure(emp_slider *slider, emp_fleet *fleet, const emp_facility *movers,
                          int32_t count, double (*gradients)[3])
{
    for (int32_t mover = 0; mover < count; mover++)
        gradients[mover][0] = gradients[mover][1] = gradients[mover][2] = 0;
    const int32_t touched = list_contacts(slider, fleet, movers, count);
    double gain = 0;
    for (int32_t at = 0; at < touched; at++) {
        const int32_t demand = slider->touched[at];
        const double share = slider->first_contact[demand] == WHOLLY_COVERED
                                 ? 1
                                 : measure_demand(slider, fleet, demand, count, gradients);
        gain += fleet->scene->demands[demand].weight * (share - fleet->standings[demand].share);
        slider->first_contact[demand] = UNTOUCHED;
    }
    for (int32_t mover = 0; mover < count; mover++) {
        const emp_compass compass = emp_compass_at(fleet->scene->space, &movers[mover].spot);
        const double east = emp_dot(gradients[mover], compass.east);
        const double north = emp_dot(gradients[mover], compass.north);
        for (int axis = 0; axis < 3; axis++)
            gradients[mover][axis] = north * compass.east[axis] - east * compass.north[axis];
    }
    return gain;
}

typedef struct {
    emp_slider *slider;
    emp_fleet *fleet;
    const emp_cover_run *run;
    int32_t count;
    double needed, best_gain, recent[3];
    double units[EMP_LARGEST_WINDOW]; /* the length of each mover's variables */
    emp_facility origins[EMP_LARGEST_WINDOW];
    emp_compass compasses[EMP_LARGEST_WINDOW];
    emp_xy best_offsets[EMP_LARGEST_WINDOW];
} ascent;

static emp_facility shifted(const emp_space *space, const emp_facility *origin, emp_xy offset)
{
    emp_facility moved = *origin;
    moved.spot = emp_spot_shifted(space, &origin->spot, offset);
    return moved;
}

static double evaluate(void *context, const double *variables, double *slopes, int size,
                       double step)
{
    (void)size, (void)step;
    ascent *climb = context;
    emp_facility movers[EMP_LARGEST_WINDOW];
    emp_xy offsets[EMP_LARGEST_WINDOW];
    double gradients[EMP_LARGEST_WINDOW][3];
    for (int32_t at = 0; at < climb->count; at++) {
        offsets[at] = (emp_xy){variables[2 * at] * climb->units[at],
                               variables[2 * at + 1] * climb->units[at]};
        if (!isfinite(offsets[at].x + offsets[at].y))
            offsets[at] = (emp_xy){0, 0};
        movers[at] = shifted(climb->fleet->scene->space, &climb->origins[at], offsets[at]);
    }
    const double gain =
        emp_slider_measure(climb->slider, climb->fleet, movers, climb->count, gradients);
    for (int32_t at = 0; at < climb->count; at++) {
        slopes[2 * at] = -climb->units[at] * emp_dot(gradients[at], climb->compasses[at].east);
        slopes[2 * at + 1] = -climb->units[at] * emp_dot(gradients[at], climb->compasses[at].north);
        if (gain > climb->best_gain)
            climb->best_offsets[at] = offsets[at];
    }
    climb->best_gain = fmax(climb->best_gain, gain);
    return -gain;
}

static int should_stop(void *context, const double *variables, const double *slopes, double value,
                       double variable_norm, double slope_norm, double step, int size,
                       int iteration, int evaluations)
{
    (void)variables, (void)slopes, (void)variable_norm, (void)slope_norm, (void)step, (void)size,
        (void)evaluations;
    ascent *climb = context;
    const double progress = -value - climb->recent[iteration % 3];
    climb->recent[iteration % 3] = -value;
    const double left = 1 - climb->fleet->value + value;
    return (iteration > 3 &&
            (progress < 1e-8 * fmin(left, -value) || -value + HOPE * progress < climb->needed)) ||
           emp_search_overdue(&climb->run->search);
}

static bool is_legal(const emp_cover_run *run, const emp_fleet *fleet, const emp_facility *facility)
{
    return emp_cover_has_room(run, fleet, facility) && emp_cover_allows(run, &facility->spot);
}

/* Moves a lifted facility along the offset as far as it may go. Tells whether it was held back. */
static bool advance(emp_fleet *fleet, const emp_cover_run *run, int32_t slot, emp_xy offset)
{
    const emp_facility origin = fleet->facilities[slot];
    emp_facility reached = origin;
    double low = 0, high = 1;
    for (int trial = 0; trial < BISECTIONS && low < 1; trial++) {
        const double part = trial == 0 ? 1 : (low + high) / 2;
        const emp_facility moved =
            shifted(fleet->scene->space, &origin, (emp_xy){offset.x * part, offset.y * part});
        if (is_legal(run, fleet, &moved)) {
            low = part;
            reached = moved;
        } else {
            high = part;
        }
        fleet->gauge.work += run->problem->region ? 2000 : 0;
    }
    emp_fleet_place(fleet, slot, &reached);
    return low < 1;
}

/* Facilities among thin demand get longer variables, which evens out the curvature. */
static void choose_units(ascent *climb, const int32_t *slots)
{
    double mean = 0;
    for (int32_t at = 0; at < climb->count; at++) {
        climb->units[at] = emp_fleet_gain(climb->fleet, &climb->fleet->facilities[slots[at]]);
        mean += climb->units[at] / climb->count;
    }
    for (int32_t at = 0; at < climb->count; at++)
        climb->units[at] = FIRST_STEP * climb->origins[at].radius *
                           sqrt((mean + 1e-100) / (climb->units[at] + 0.05 * mean + 1e-100));
}

bool emp_slide_together(emp_slider *slider, emp_fleet *fleet, const emp_cover_run *run,
                        const int32_t *slots, int32_t count, double rival)
{
    ascent climb = {.slider = slider, .fleet = fleet, .run = run, .count = count, .best_gain = -1};
    double *variables = lbfgs_malloc(2 * count);
    if (!variables) {
        fleet->gauge.hits.arena.failed = true;
        return false;
    }
    for (int32_t at = 0; at < count; at++) {
        climb.origins[at] = fleet->facilities[slots[at]];
        climb.compasses[at] = emp_compass_at(fleet->scene->space, &climb.origins[at].spot);
        variables[2 * at] = variables[2 * at + 1] = 0;
        emp_fleet_lift(fleet, slots[at]);
    }
    choose_units(&climb, slots);
    climb.needed = rival - fleet->value;
    lbfgs_parameter_t settings;
    lbfgs_parameter_init(&settings);
    settings.m = 10;
    settings.epsilon = 1e-15;
    settings.max_iterations = MOST_ITERATIONS;
    settings.max_linesearch = 8;
    /* However it ends, the best position seen is kept. */
    if (lbfgs(2 * count, variables, NULL, evaluate, should_stop, &climb, &settings) ==
        LBFGSERR_OUTOFMEMORY)
        fleet->gauge.hits.arena.failed = true;
    lbfgs_free(variables);
    for (int32_t at = 0; run->spacing > 0 && at < count; at++)
        emp_fleet_place(fleet, slots[at], &climb.origins[at]);
    bool held_back = false;
    for (int32_t at = 0; at < count; at++) {
        emp_fleet_lift(fleet, slots[at]);
        held_back |= advance(fleet, run, slots[at], climb.best_offsets[at]);
    }
    return held_back;
}

void emp_slide_by_trial(emp_fleet *fleet, const emp_cover_run *run, int32_t slot, double step,
                        double last_step, emp_random *random)
{
    emp_fleet_lift(fleet, slot);
    emp_facility best = fleet->facilities[slot];
    double best_gain = emp_fleet_gain(fleet, &best);
    for (int round = 0; round < MOST_TRIAL_ROUNDS && step > last_step; round++) {
        const double turn = emp_random_unit(random);
        bool improved = false;
        for (int direction = 0; direction < TRIAL_DIRECTIONS && !improved; direction++) {
            const double angle = 2 * EMP_PI * (turn + (double)direction / TRIAL_DIRECTIONS);
            const emp_facility moved =
                shifted(fleet->scene->space, &best, (emp_xy){step * cos(angle), step * sin(angle)});
            const double gain = emp_fleet_gain(fleet, &moved);
            improved = gain > best_gain + EMP_SLIGHT / 1000 && is_legal(run, fleet, &moved);
            if (improved) {
                best = moved;
                best_gain = gain;
            }
        }
        step *= improved ? 1 : 0.6;
    }
    emp_fleet_place(fleet, slot, &best);
}

#include "coverage/search/walker.h"

#include "base/basics.h"

#include <math.h>

enum {
    SHORTLIST = 6,
    MOST_MEMBERS = 8,
    MOST_PASSES = 6,
    GAP_TRIALS = 8,
    FEWEST_SWEEPS = 3,
    MOST_SWEEPS = 30,
    SMALLEST_WINDOW = 4
};

/* First temperatures are drawn from this range, in parts of what a facility adds. */
static const double COOLEST = 0.015, HOTTEST = 0.12;

/* How far the sketch may misjudge a move, in parts of what a facility adds. */
static const double SKETCH_ERROR = 0.03;

/* A gain of less than this share of the uncovered weight does not put off a fresh start. */
static const double LEAST_PROGRESS = 1e-3;

static const double SECOND_TRIES = 0.1, LOWEST_FINE = 0.04;

bool emp_cover_walker_open(emp_cover_walker *walker, const emp_cover_run *run,
                           const emp_sketch *sketch, uint64_t stream)
{
    *walker = (emp_cover_walker){.run = run,
                                 .sketch = sketch,
                                 .random = emp_random_stream(run->search.control.seed, stream)};
    return emp_fleet_open(&walker->fleet, &run->scene) &&
           emp_cover_board_open(&walker->board, sketch) &&
           (!run->problem->anywhere || emp_slider_open(&walker->slider, &walker->fleet));
}

void emp_cover_walker_close(emp_cover_walker *walker)
{
    emp_fleet_close(&walker->fleet);
    emp_cover_board_close(&walker->board);
}

bool emp_cover_walker_failed(const emp_cover_walker *walker)
{
    return emp_gauge_failed(&walker->fleet.gauge) || walker->board.hits.arena.failed;
}

uint64_t emp_cover_walker_work(const emp_cover_walker *walker)
{
    return walker->fleet.gauge.work + walker->board.work;
}

static void follow_on_board(emp_cover_walker *walker, int32_t slot)
{
    emp_cover_board_move(
        &walker->board, slot,
        emp_sketch_home(walker->sketch, walker->run, &walker->fleet.facilities[slot]));
}

void emp_cover_walker_place(emp_cover_walker *walker, int32_t slot, const emp_facility *facility)
{
    emp_fleet *fleet = &walker->fleet;
    if (!fleet->placed[slot] || !emp_same_facility(&fleet->facilities[slot], facility))
        emp_fleet_place(fleet, slot, facility);
    follow_on_board(walker, slot);
}

bool emp_cover_walker_assign(emp_cover_walker *walker, const emp_facility *plan, int32_t count)
{
    if (!emp_fleet_resize(&walker->fleet, count) || !emp_cover_board_resize(&walker->board, count))
        return false;
    for (int32_t slot = 0; slot < count; slot++)
        emp_cover_walker_place(walker, slot, &plan[slot]);
    return true;
}

static double draw_between(emp_random *random, double low, double high)
{
    return low * pow(high / low, emp_random_unit(random));
}

typedef struct {
    emp_facility facility;
    double gain;
} choice;

static void consider(emp_cover_walker *walker, const emp_facility *candidate, choice *best)
{
    const double gain = emp_fleet_gain(&walker->fleet, candidate);
    if (gain > best->gain && emp_cover_has_room(walker->run, &walker->fleet, candidate) &&
        (candidate->point >= 0 || emp_cover_allows(walker->run, &candidate->spot)))
        *best = (choice){*candidate, gain};
}

static void try_sites_near(emp_cover_walker *walker, const emp_cover_sites *sites, int32_t demand,
                           int32_t trials, choice *best)
{
    const int32_t first = emp_random_below(&walker->random, sites->count);
    for (int32_t at = 0; at < sites->count && trials > 0; at++) {
        const emp_facility *site = &sites->list[(first + at) % sites->count];
        if (emp_fleet_would_help(&walker->fleet, demand, site) &&
            emp_cover_has_room(walker->run, &walker->fleet, site)) {
            consider(walker, site, best);
            trials--;
        }
    }
}

bool emp_cover_walker_fill_gap(emp_cover_walker *walker, int32_t demand, int32_t trials,
                               emp_facility *found)
{
    const emp_cover_run *run = walker->run;
    choice best = {.gain = 0};
    if (run->problem->anywhere) {
        const emp_spot gap = emp_fleet_gap(&walker->fleet, demand);
        for (int32_t trial = 0; trial < trials || (best.gain == 0 && trial < 64); trial++) {
            const double angle = 2 * EMP_PI * emp_random_unit(&walker->random);
            const double length =
                trial ? run->problem->radius * sqrt(emp_random_unit(&walker->random)) : 0;
            const emp_spot spot = emp_spot_shifted(
                run->scene.space, &gap, (emp_xy){length * cos(angle), length * sin(angle)});
            const emp_facility candidate =
                emp_facility_at(run->scene.space, spot, run->problem->radius);
            if (emp_fleet_would_help(&walker->fleet, demand, &candidate))
                consider(walker, &candidate, &best);
        }
    }
    if (best.gain == 0 && run->sites.count > 0)
        try_sites_near(walker, &run->sites, demand, trials, &best);
    *found = best.facility;
    return best.gain > 0;
}

/* The sketch names a few sites that may beat a lifted facility's own. Its gains are blurred by as
 * much as they may be wrong, so that other sites get their turn in later calls. */
static int32_t shortlist(emp_cover_walker *walker, int32_t own, emp_keyed best[SHORTLIST + 1])
{
    const emp_cover_board *board = &walker->board;
    const double blur = 2 * SKETCH_ERROR * emp_random_unit(&walker->random);
    size_t count = 0;
    for (int32_t at = 0; at < board->window.option_count; at++) {
        const int32_t site = board->window.options[at];
        const double least = count == SHORTLIST ? best[0].key : board->gains[own] - EMP_SLIGHT;
        if (board->gains[site] * (1 + blur) <= least || board->blocked[site] || site == own)
            continue;
        const double gain = board->gains[site] * (1 + blur * emp_random_unit(&walker->random));
        emp_heap_push(best, &count, (emp_keyed){gain, site});
        if (count > SHORTLIST)
            emp_heap_pop(best, &count);
    }
    return (int32_t)count;
}

/* Tries up to `most` of the given sites that a site of the sketch stands for. */
static void try_members(emp_cover_walker *walker, int32_t home, int32_t most, choice *best)
{
    const emp_lists *members = &walker->sketch->members;
    const int32_t length = emp_list_length(members, home);
    const int32_t first = emp_random_below(&walker->random, length);
    for (int32_t at = 0; at < EMP_MIN(length, most); at++) {
        const emp_facility *site =
            &walker->run->sites.list[emp_list(members, home)[(first + at) % length]];
        if (site->point != best->facility.point)
            consider(walker, site, best);
    }
}

/* Moves a facility to the truly best of a few sites from the shortlist, or to one next to that. */
static void exchange(emp_cover_walker *walker, int32_t slot)
{
    emp_cover_board *board = &walker->board;
    const int32_t own = board->site_of[slot];
    emp_cover_board_move(board, slot, -1);
    emp_keyed homes[SHORTLIST + 1];
    const int32_t count = shortlist(walker, own, homes);
    if (count == 0 && emp_list_length(&walker->sketch->members, own) == 1) {
        emp_cover_board_move(board, slot, own);
        return;
    }
    const double before = walker->fleet.value;
    emp_fleet_lift(&walker->fleet, slot);
    choice best = {walker->fleet.facilities[slot], before - walker->fleet.value + EMP_SLIGHT / 16};
    for (int32_t at = 0; at < count; at++)
        try_members(walker, homes[at].item, 1, &best);
    try_members(walker, emp_sketch_home(walker->sketch, walker->run, &best.facility), MOST_MEMBERS,
                &best);
    emp_cover_walker_place(walker, slot, &best.facility);
}

static void settle_on_sites(emp_cover_walker *walker, double rival)
{
    const emp_cover_window *window = &walker->board.window;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const double before = walker->fleet.value;
        for (int32_t at = 0; at < window->count && !emp_search_overdue(&walker->run->search); at++)
            exchange(walker, window->slots[at]);
        const double progress = walker->fleet.value - before;
        if (progress < EMP_SLIGHT || walker->fleet.value + 2 * progress < rival)
            return;
    }
}

static void settle_anywhere(emp_cover_walker *walker, double rival)
{
    const emp_cover_run *run = walker->run;
    const emp_cover_window *window = &walker->board.window;
    const bool smooth = !run->scene.has_points && run->scene.rule.kind == EMP_INTEGRATION_EXACT;
    bool held_back = false;
    if (run->scene.has_areas)
        held_back = emp_slide_together(&walker->slider, &walker->fleet, run, window->slots,
                                       window->count, smooth ? rival : 0);
    double step = walker->sketch->grid / (run->scene.has_areas && !held_back ? 8 : 1);
    for (int pass = 0; (held_back || !smooth) && pass < MOST_PASSES; pass++) {
        const double before = walker->fleet.value;
        for (int32_t at = 0; at < window->count && !emp_search_overdue(&run->search); at++)
            emp_slide_by_trial(&walker->fleet, run, window->slots[at], step, step / 16,
                               &walker->random);
        const double progress = walker->fleet.value - before;
        if (progress < EMP_SLIGHT || walker->fleet.value + 2 * progress < rival)
            break;
        step /= 2;
    }
    for (int32_t at = 0; at < window->count; at++)
        follow_on_board(walker, window->slots[at]);
}

/* Makes the fleet follow the board. False if that breaks a rule, as it may off the sketch's sites.
 */
static bool follow_in_fleet(emp_cover_walker *walker, const int32_t *old_sites)
{
    const emp_cover_window *window = &walker->board.window;
    const int32_t *site_of = walker->board.site_of;
    for (int32_t at = 0; at < window->count; at++)
        if (site_of[window->slots[at]] != old_sites[at])
            emp_fleet_lift(&walker->fleet, window->slots[at]);
    for (int32_t at = 0; at < window->count; at++) {
        const int32_t slot = window->slots[at];
        const emp_facility *site = &walker->sketch->sites.list[site_of[slot]];
        if (walker->fleet.placed[slot])
            continue;
        if (!walker->sketch->exact && !emp_cover_has_room(walker->run, &walker->fleet, site))
            return false;
        emp_fleet_place(&walker->fleet, slot, site);
    }
    return true;
}

/* Tells whether the result is worth settling. */
static bool shake_on_sketch(emp_cover_walker *walker, bool restart)
{
    emp_cover_board *board = &walker->board;
    const emp_cover_window *window = &board->window;
    int32_t old_sites[EMP_LARGEST_WINDOW] = {0};
    double worth = 0;
    for (int32_t at = 0; at < window->count; at++) {
        old_sites[at] = board->site_of[window->slots[at]];
        worth += board->losses[window->slots[at]] / window->count;
    }
    const double before = board->value;
    const double heat = restart ? HOTTEST : draw_between(&walker->random, COOLEST, HOTTEST);
    /* Tightly spaced facilities lock each other in, unless they may pass through conflicts. */
    const bool lenient = walker->run->spacing > 0 && emp_random_below(&walker->random, 2);
    emp_cover_board_anneal(
        board, &walker->random, heat * worth,
        (int32_t)draw_between(&walker->random, FEWEST_SWEEPS, MOST_SWEEPS),
        lenient ? worth * draw_between(&walker->random, LOWEST_FINE, 10 * LOWEST_FINE) : 0);
    for (int32_t at = 0; lenient && walker->sketch->exact && at < window->count; at++)
        if (board->blocked[board->site_of[window->slots[at]]] > 1)
            return false;
    const double doubt =
        walker->sketch->exact ? EMP_SLIGHT / 16 : SKETCH_ERROR * worth * sqrt(window->count);
    if (!restart && board->value < before - doubt)
        return false;
    /* Settling has chance in it, so a known plan gets another try now and then. */
    uint64_t *known = &walker->settled[board->key % EMP_REMEMBERED_PLANS];
    if (!restart && !walker->sketch->exact && *known == board->key &&
        emp_random_unit(&walker->random) > SECOND_TRIES)
        return false;
    *known = board->key;
    return follow_in_fleet(walker, old_sites);
}

/* Draws a demand by the weight that it lacks; -1 if none lacks any. */
static int32_t draw_open_demand(emp_cover_walker *walker)
{
    const emp_cover_scene *scene = &walker->run->scene;
    double left = (1 - walker->fleet.value) * emp_random_unit(&walker->random);
    int32_t drawn = -1;
    for (int32_t demand = 0; demand < scene->count && left >= 0; demand++) {
        const double lack =
            scene->demands[demand].weight * (1 - walker->fleet.standings[demand].share);
        drawn = lack > 0 ? demand : drawn;
        left -= lack;
    }
    walker->fleet.gauge.work += (uint64_t)scene->count;
    return drawn;
}

/* Opens the window on the facilities nearest a demand, after one that is to move there. */
static bool choose_window_at(emp_cover_walker *walker, int32_t demand, int32_t size)
{
    emp_fleet *fleet = &walker->fleet;
    emp_cover_window *window = &walker->board.window;
    if (!EMP_RESERVE(&fleet->gauge.hits.arena, walker->nearest, walker->nearest_capacity,
                     fleet->count))
        return false;
    const double *centre = fleet->scene->demands[demand].spot.position;
    for (int32_t slot = 0; slot < fleet->count; slot++)
        walker->nearest[slot] =
            (emp_keyed){emp_squared_chord(fleet->facilities[slot].spot.position, centre), slot};
    emp_select_keyed(walker->nearest, (size_t)fleet->count, (size_t)size - 1);
    emp_sort_keyed(walker->nearest, (size_t)size);
    const bool near = emp_random_below(&walker->random, 2);
    int32_t mover = emp_random_below(&walker->random, near ? EMP_MIN(size, 3) : fleet->count);
    for (int draw = 0; !near && draw < 3; draw++) {
        const int32_t other = emp_random_below(&walker->random, fleet->count);
        if (walker->board.losses[walker->nearest[other].item] <
            walker->board.losses[walker->nearest[mover].item])
            mover = other;
    }
    window->count = size;
    window->slots[0] = walker->nearest[mover].item;
    for (int32_t at = 1; at < size; at++)
        window->slots[at] = walker->nearest[at <= mover ? at - 1 : at].item;
    return true;
}

/* Sends the window's first facility to a gap, which may be too small for the sketch to show. */
static bool shake_into_gap(emp_cover_walker *walker, int32_t demand)
{
    emp_cover_window *window = &walker->board.window;
    emp_facility found;
    emp_fleet_lift(&walker->fleet, window->slots[0]);
    if (!emp_cover_walker_fill_gap(walker, demand,
                                   1 + emp_random_below(&walker->random, GAP_TRIALS), &found))
        return false;
    emp_cover_walker_place(walker, window->slots[0], &found);
    /* It settles last, or it would go straight back. */
    EMP_SWAP(int32_t, window->slots[0], window->slots[window->count - 1]);
    return true;
}

void emp_cover_walker_episode(emp_cover_walker *walker, bool restart, double room)
{
    const uint64_t work = emp_cover_walker_work(walker);
    emp_fleet *fleet = &walker->fleet;
    const emp_cover_window *window = &walker->board.window;
    const int32_t most = EMP_MIN(fleet->count, EMP_LARGEST_WINDOW);
    const int32_t drawn =
        (int32_t)draw_between(&walker->random, SMALLEST_WINDOW,
                              SMALLEST_WINDOW + most * (walker->run->problem->anywhere ? 4 : 1));
    const double fitting = fmax(room / (walker->work_per_facility + 1), SMALLEST_WINDOW);
    const int32_t size = restart ? most : (int32_t)fmin(EMP_MIN(drawn, most), fitting);
    const bool to_gap =
        !restart && !walker->sketch->exact && emp_random_below(&walker->random, 3) == 0;
    const int32_t demand = to_gap ? draw_open_demand(walker) : -1;
    if (demand < 0)
        emp_cover_board_choose_window(&walker->board, &walker->random, size);
    else if (!choose_window_at(walker, demand, size))
        return;
    emp_cover_board_list_options(&walker->board, &walker->random);
    int32_t slots[EMP_LARGEST_WINDOW];
    emp_facility kept[EMP_LARGEST_WINDOW];
    const int32_t count = window->count;
    for (int32_t at = 0; at < count; at++) {
        slots[at] = window->slots[at];
        kept[at] = fleet->facilities[slots[at]];
    }
    const double before = fleet->value, rival = restart ? 0 : before;
    const bool shaken =
        demand < 0 ? shake_on_sketch(walker, restart) : shake_into_gap(walker, demand);
    if (shaken && !walker->sketch->exact)
        (walker->run->problem->anywhere ? settle_anywhere : settle_on_sites)(walker, rival);
    const bool rejected = !shaken || fleet->value < rival - EMP_SLIGHT / 16;
    for (int32_t at = 0; rejected && at < count; at++)
        emp_cover_walker_place(walker, slots[at], &kept[at]);
    walker->work_per_facility +=
        ((double)(emp_cover_walker_work(walker) - work) / count - walker->work_per_facility) / 8;
    const bool improved = fleet->value > before + LEAST_PROGRESS * (1 - before) + EMP_SLIGHT;
    walker->failures = improved || restart ? 0 : walker->failures + 1;
}

void emp_cover_walker_complete(emp_cover_walker *walker, uint64_t budget)
{
    emp_cover_board *board = &walker->board;
    if (!emp_weighting_search(&walker->weighting, board, &walker->random, board->work + budget))
        return;
    for (int32_t slot = 0; slot < board->count; slot++)
        emp_cover_walker_place(walker, slot, &walker->sketch->sites.list[board->site_of[slot]]);
}

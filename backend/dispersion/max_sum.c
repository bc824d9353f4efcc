/* The sum of all distances, relaxed to shares of sites.
 *
 * On straight lines and on a sphere this is concave once the count is fixed (Spiers, Bui and Loxton
 * 2023), so tangent planes bound it with no table of distances. For the ellipsoid, slightly longer
 * chords or the sphere around it stand in. The bound settles nearly every site, and the rest go to
 * an exact search. Scaled, it also bounds other objectives that count many neighbours. */
#include "dispersion/concave.h"
#include "dispersion/start.h"
#include "dispersion/sum_core.h"

#include <math.h>

typedef struct {
    emp_quest *quest;
    bool exact;   /* the function is the objective, and not just above it */
    double scale; /* from the function to the objective */
    double repulsion;
    emp_ruler ruler;
    emp_targets targets;
    emp_quadratic function;
    emp_ascent ascent;
    int32_t *start, started; /* the first plan, and how much of it is in the slopes */
    bool settled;
    emp_keyed *ranked;
    int32_t *sites, *plan;
    emp_prover core;
} relaxer;

static const double *ruler_row(const void *context, int32_t site, double *buffer)
{
    const relaxer *relax = context;
    emp_ruler_row(&relax->ruler, site, &relax->targets, buffer);
    for (int32_t at = 0; relax->repulsion != 1 && at < relax->targets.count; at++)
        buffer[at] *= relax->repulsion;
    return buffer;
}

/* Whichever overstates less. */
static emp_ruler concave_ruler(const emp_space *space)
{
    const double span = emp_space_span(space);
    if (space->kind == EMP_PLANE || span == 0)
        return emp_ruler_of_chords(space, 1);
    const double stretch = emp_space_longest_arc(space, span) / span;
    if (stretch > 1 && stretch < 1 + space->geodesic.f / 2)
        return emp_ruler_of_chords(space, stretch);
    emp_ruler sphere = emp_ruler_of_positions(space);
    sphere.squared_eccentricity = 0;
    return sphere;
}

/* The most that a score can be, as a share of the sum of a facility's distances: that is when the
 * distances from some rank on are equal, and the nearer ones 0. */
static double score_share(const emp_spread *spread)
{
    double share = 0, weight = 0;
    for (int32_t rank = spread->nearest - 1; rank >= 0; rank--) {
        weight += spread->weights[rank];
        share = fmax(share, weight / (spread->count - 1 - rank));
    }
    return share;
}

static void offer_rounding(relaxer *relax)
{
    emp_quest *quest = relax->quest;
    const emp_spread *spread = &quest->spread;
    if (!emp_quest_pools_all(quest))
        return;
    for (int32_t site = 0; site < spread->site_count; site++)
        relax->ranked[site] = (emp_keyed){-relax->ascent.shares[site], site};
    emp_select_keyed(relax->ranked, spread->site_count, spread->count - 1);
    for (int32_t at = 0; at < spread->count; at++)
        relax->sites[at] = relax->ranked[at].item;
    if (emp_deal_sites(spread, relax->sites, relax->plan))
        emp_quest_offer(quest, relax->plan, INFINITY);
    else
        quest->arena.failed = true;
}

/* Starts the exact search on the sites that are not fixed. */
static void open_core(relaxer *relax, int32_t open_count)
{
    emp_quest *quest = relax->quest;
    int32_t *open = EMP_NEW(&quest->arena, int32_t, open_count);
    double *shares = EMP_NEW(&quest->arena, double, open_count);
    emp_core core = {.taken = relax->sites, .open = open, .shares = shares};
    if (quest->arena.failed)
        return;
    for (int32_t site = 0; site < quest->spread.site_count; site++)
        if (!relax->ascent.fixed[site]) {
            shares[core.open_count] = relax->ascent.shares[site];
            open[core.open_count++] = site;
        } else if (relax->ascent.shares[site] == 1) {
            relax->sites[core.taken_count++] = site;
        }
    relax->core = emp_sum_core_prover(quest, core);
}

/* More ascent could close only a small part of the gap. */
static bool is_close(const relaxer *relax, emp_tangent tangent)
{
    const double gap = tangent.value - relax->quest->value / relax->scale;
    return tangent.bound - tangent.value < fmax(1e-8 * tangent.value, 0.01 * gap);
}

/* Settled sites leave the bound valid only above the cutoff. */
static void use_tangent(relaxer *relax, bool moving)
{
    emp_quest *quest = relax->quest;
    const emp_tangent tangent = emp_ascent_tangent(&relax->ascent);
    if (!relax->settled && (!moving || is_close(relax, tangent))) {
        offer_rounding(relax);
        relax->settled = !moving || is_close(relax, tangent);
    }
    const double cutoff = emp_quest_cutoff(quest, quest->value);
    emp_quest_bound(quest, fmax(relax->scale * tangent.bound * (1 + 1e-12), cutoff));
    if (!relax->settled || !relax->exact || tangent.bound <= cutoff)
        return;
    const int32_t open_count = emp_ascent_fix_settled(&relax->ascent, tangent, cutoff);
    if (open_count <= EMP_MOST_CORE_SITES)
        open_core(relax, open_count);
}

static uint64_t relax_round(void *state, uint64_t ticks)
{
    relaxer *relax = state;
    emp_ascent *ascent = &relax->ascent;
    if (relax->core.state)
        return relax->core.round(relax->core.state, ticks);
    if (relax->settled && !relax->exact)
        return 0;
    const int32_t count = relax->quest->spread.count;
    ascent->ticks = 0;
    while (ascent->ticks < ticks && relax->started < count)
        emp_ascent_add(ascent, relax->start[relax->started++], 1);
    if (relax->started < count)
        return ascent->ticks;
    bool moving = !relax->settled;
    while (moving && ascent->ticks < ticks + 50 * (uint64_t)relax->function.size)
        moving = emp_ascent_step(ascent);
    /* With too many sites open it waits, charged in full, for annealing to settle more. */
    const uint64_t waiting = relax->settled ? 10 * ticks : 0;
    use_tangent(relax, moving);
    return ascent->ticks + waiting;
}

static void release_relaxer(void *state)
{
    const relaxer *relax = state;
    if (relax->core.state)
        relax->core.release(relax->core.state);
}

static bool define_function(relaxer *relax, const emp_anchors *anchors)
{
    const emp_spread *spread = &relax->quest->spread;
    emp_arena *arena = &relax->quest->arena;
    const int32_t sites = spread->site_count;
    relax->ruler = concave_ruler(spread->space);
    double *linear = EMP_NEW(arena, double, sites), radius = 0;
    const double *zeros = EMP_NEW(arena, double, sites);
    if (!emp_targets_create(arena, &relax->ruler, NULL, sites, &relax->targets))
        return false;
    for (int32_t site = 0; site < sites; site++) {
        for (size_t kind = 0; spread->sums_all && kind < anchors->stride; kind++)
            linear[site] = fmax(linear[site], anchors->values[site * anchors->stride + kind]);
        relax->ascent.slopes[site] = linear[site];
        radius = spread->space->gap ? fmax(radius, spread->space->radii[site]) : 0;
    }
    const double slack =
        2 * radius + (spread->space->kind == EMP_PLANE ? 0 : spread->space->rounding);
    relax->function =
        (emp_quadratic){.size = sites,
                        .linear = linear,
                        .diagonal = zeros,
                        .constant = relax->repulsion * slack * spread->count * (spread->count - 1),
                        .row = ruler_row,
                        .context = relax,
                        .row_cost = relax->ruler.cost};
    relax->ascent.function = &relax->function;
    return true;
}

emp_prover emp_max_sum_prover(emp_quest *quest, const emp_anchors *anchors)
{
    const emp_spread *spread = &quest->spread;
    const int32_t sites = spread->site_count, count = spread->count;
    const bool exact = emp_spread_is_max_sum(spread) && spread->placed_type_count == 1 &&
                       emp_quest_pools_all(quest);
    const bool relaxes = emp_space_has_points(spread->space) ||
                         (spread->space->position && !(exact && sites <= EMP_MOST_CORE_SITES));
    const bool useful =
        spread->sums_all || (spread->nearest < count && 8 * spread->nearest > count);
    if (relaxes ? !useful : !exact || sites > EMP_MOST_CORE_SITES)
        return (emp_prover){0};
    emp_arena *arena = &quest->arena;
    relaxer *relax = EMP_NEW(arena, relaxer, 1);
    if (!relax)
        return (emp_prover){0};
    *relax = (relaxer){
        .quest = quest,
        .exact = exact,
        .scale = (spread->sums_all ? 1 : score_share(spread)) * spread->worst / count,
        .repulsion = spread->top_repulsion,
        .ascent = {.shares = EMP_NEW(arena, double, sites),
                   .slopes = EMP_NEW(arena, double, sites),
                   .fixed = EMP_NEW(arena, bool, sites),
                   .buffers = {EMP_NEW(arena, double, sites), EMP_NEW(arena, double, sites)}},
        .start = EMP_COPY(arena, int32_t, quest->plan, count),
        .ranked = EMP_NEW(arena, emp_keyed, sites),
        .sites = EMP_NEW(arena, int32_t, count),
        .plan = EMP_NEW(arena, int32_t, count)};
    if (!arena->failed && relaxes)
        define_function(relax, anchors);
    for (int32_t facility = 0; !arena->failed && !relaxes && facility < count; facility++)
        relax->ascent.shares[quest->plan[facility]] = 1;
    if (!arena->failed && !relaxes)
        open_core(relax, sites);
    return (emp_prover){relax, relax_round, release_relaxer};
}

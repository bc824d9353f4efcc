/* The root's relaxation is tightened with cuts until they stop paying. A depth-first search then
 * chooses a column or rules it out. It picks the column by what fixing it has gained before, and
 * probes the columns that have no such record yet (reliability branching). A node ends when its
 * bound leaves no room below the best weight; reduced costs fix columns likewise. The bound of the
 * whole is the least over the nodes that are still open. */
#include "separation/disrupt/prover.h"

#include "base/basics.h"
#include "separation/disrupt/cuts.h"

#include <math.h>

static const double FRACTIONAL = 0.05;
static const double SMALL_GAP = 4; /* typical weights */
/* As shares of the room between the bound and the cutoff. */
static const double ROOT_ACCURACY = 0.1, NODE_ACCURACY = 0.5, CUTS_PAY = 0.1;
enum { FEWEST_PASSES = 20, MOST_PASSES = 120 };
enum { IDLE_ROUNDS = 10, LAST_IDLE_ROUND = 100 }; /* rounds of cuts since they last paid */
enum { ROOT_PROBES = 50, NODE_PROBES = 8 };
enum { MOST_SAVED_NUMBERS = 2000000, MOST_PROBED_ENTRIES = 250000 };

bool emp_prover_begin(emp_arena *arena, const emp_blocking *problem, double weight, int32_t count,
                      emp_random random, emp_prover *prover)
{
    const int32_t columns = problem->column_count;
    *prover = (emp_prover){.random = random,
                           .weight = weight,
                           .found = EMP_NEW(arena, bool, columns),
                           .path = EMP_NEW(arena, emp_branching, columns),
                           .gains = EMP_NEW(arena, emp_gains, columns)};
    return emp_relaxation_begin(arena, problem, weight / count, &prover->relaxation) &&
           emp_fixings_begin(&prover->relaxation, &prover->fixings);
}

static double cutoff_of(const emp_prover *prover)
{
    return emp_blocking_cutoff(prover->relaxation.problem, prover->weight);
}

/* A search tree can close a gap of a few columns, but hardly more. */
static bool gap_is_small(const emp_prover *prover)
{
    return prover->weight - prover->bound < SMALL_GAP * prover->relaxation.typical_weight;
}

bool emp_prover_is_stuck(const emp_prover *prover)
{
    return prover->idle_rounds >= IDLE_ROUNDS && !gap_is_small(prover);
}

static bool rounds_to_solution(const emp_relaxation *relaxation)
{
    const emp_blocking *problem = relaxation->problem;
    for (int32_t row = 0; row < problem->row_count; row++) {
        bool covered = false;
        EMP_EACH_LISTED (column, &problem->columns_of, row)
            covered = covered || relaxation->values[column] > 0.5;
        if (!covered)
            return false;
    }
    for (int32_t column = 0; column < problem->column_count; column++)
        if (relaxation->values[column] > 0.5)
            EMP_EACH_LISTED (other, &problem->conflicts, column)
                if (other != column && relaxation->values[other] > 0.5)
                    return false;
    return true;
}

static void try_rounding(emp_prover *prover)
{
    const emp_relaxation *relaxation = &prover->relaxation;
    const emp_blocking *problem = relaxation->problem;
    double weight = 0;
    for (int32_t column = 0; column < problem->column_count; column++)
        weight += relaxation->values[column] > 0.5 ? problem->weights[column] : 0;
    if (weight >= prover->weight || !rounds_to_solution(relaxation))
        return;
    for (int32_t column = 0; column < problem->column_count; column++)
        prover->found[column] = relaxation->values[column] > 0.5;
    prover->weight = weight;
    prover->has_found = true;
}

static void record_gain(emp_prover *prover, const emp_branching *branching, double estimate)
{
    const int side = !branching->ruled_out;
    const double moved = fmax(fabs(side - branching->value), FRACTIONAL);
    const double gain = fmax(fmin(estimate, prover->weight) - branching->estimate, 0) / moved;
    prover->gains[branching->column].sum[side] += gain;
    prover->gains[branching->column].count[side]++;
    prover->overall_gains.sum[side] += gain;
    prover->overall_gains.count[side]++;
}

static double expected_gain(const emp_prover *prover, int32_t column, int side)
{
    const emp_gains *gains =
        prover->gains[column].count[side] > 0 ? &prover->gains[column] : &prover->overall_gains;
    const double least = 1e-3 * prover->relaxation.typical_weight;
    return (gains->sum[side] / fmax(gains->count[side], 1) + least) *
           fabs(side - prover->relaxation.values[column]);
}

static bool is_fractional(double value)
{
    return value > FRACTIONAL && value < 1 - FRACTIONAL;
}

/* The most promising free column, or -1. If none is fractional, that of the largest value. */
static int32_t pick_column(const emp_prover *prover, bool unprobed)
{
    const emp_relaxation *relaxation = &prover->relaxation;
    int32_t best = -1;
    double best_score = -INFINITY;
    for (int32_t column = 0; column < relaxation->problem->column_count; column++) {
        const double value = relaxation->values[column];
        if (prover->fixings.value[column] != EMP_UNFIXED ||
            (unprobed && (prover->gains[column].count[1] > 0 || !is_fractional(value))))
            continue;
        const double score = is_fractional(value) ? expected_gain(prover, column, 0) *
                                                        expected_gain(prover, column, 1)
                                                  : value - 2;
        if (score > best_score) {
            best = column;
            best_score = score;
        }
    }
    return best;
}

static emp_branching branching_on(const emp_prover *prover, int32_t column, double *state)
{
    if (state)
        emp_relaxation_save(&prover->relaxation, state);
    return (emp_branching){.column = column,
                           .fixed_count = prover->fixings.count,
                           .bound = prover->node_bound,
                           .estimate = prover->relaxation.estimate,
                           .value = prover->relaxation.values[column],
                           .state = state};
}

static void return_to(emp_prover *prover, const emp_branching *branching)
{
    emp_fixings_undo(&prover->fixings, branching->fixed_count);
    if (branching->state)
        emp_relaxation_restore(&prover->relaxation, branching->state);
    prover->effort += (int64_t)prover->relaxation.entry_count;
}

static bool enter_node(emp_prover *prover)
{
    const emp_branching *last = &prover->path[prover->depth - 1];
    prover->node_bound = last->bound;
    prover->relaxation.passes = prover->probes = 0;
    prover->settled = false;
    return last->bound <= cutoff_of(prover) &&
           emp_fix_column(&prover->fixings, last->column, !last->ruled_out);
}

static void backtrack(emp_prover *prover)
{
    for (; prover->depth > 0; prover->depth--) {
        emp_branching *last = &prover->path[prover->depth - 1];
        if (last->ruled_out)
            continue;
        return_to(prover, last);
        last->ruled_out = true;
        if (enter_node(prover))
            return;
    }
    prover->finished = true;
}

static void branch(emp_prover *prover)
{
    const int32_t column = pick_column(prover, false);
    if (column >= 0) {
        const size_t size = emp_relaxation_state_size(&prover->relaxation);
        double *state = prover->path[prover->depth].state;
        if (!state && size * prover->depth < MOST_SAVED_NUMBERS)
            state = EMP_NEW(prover->relaxation.arena, double, size);
        prover->path[prover->depth++] = branching_on(prover, column, state);
    }
    if (column < 0 || !enter_node(prover))
        backtrack(prover);
}

/* Tries one side of a branching briefly, and tells whether it may hold a better solution. */
static bool probe_side(emp_prover *prover, const emp_branching *branching)
{
    emp_relaxation *relaxation = &prover->relaxation;
    bool possible = emp_fix_column(&prover->fixings, branching->column, !branching->ruled_out);
    relaxation->passes = 0;
    while (possible &&
           relaxation->passes <
               (relaxation->estimate > cutoff_of(prover) ? MOST_PASSES : FEWEST_PASSES)) {
        prover->effort += emp_relaxation_improve(relaxation);
        possible = relaxation->bound <= cutoff_of(prover);
    }
    record_gain(prover, branching,
                possible ? relaxation->estimate : fmax(relaxation->estimate, cutoff_of(prover)));
    return_to(prover, branching);
    return possible;
}

static void probe(emp_prover *prover, int32_t column)
{
    emp_branching branching = branching_on(prover, column, prover->probe_state);
    const bool may_choose = probe_side(prover, &branching);
    branching.ruled_out = true;
    const bool may_rule_out = probe_side(prover, &branching);
    prover->probes++;
    if (may_choose && may_rule_out)
        return;
    prover->settled = false;
    prover->relaxation.passes = 0;
    if (may_choose == may_rule_out || !emp_fix_column(&prover->fixings, column, may_choose))
        backtrack(prover);
}

/* More passes would not raise the bound by much, or not far enough to end the node. */
static bool has_settled(emp_prover *prover)
{
    const emp_relaxation *relaxation = &prover->relaxation;
    const double room = cutoff_of(prover) - relaxation->bound;
    const bool close = relaxation->estimate - relaxation->bound <
                       room * (prover->in_tree ? NODE_ACCURACY : ROOT_ACCURACY);
    return relaxation->passes >= (close ? FEWEST_PASSES : MOST_PASSES);
}

static void cut_or_start_tree(emp_prover *prover)
{
    emp_relaxation *relaxation = &prover->relaxation;
    const double room = cutoff_of(prover) - prover->node_bound;
    const bool paid = prover->node_bound - prover->bound_before_cuts > room * CUTS_PAY;
    prover->idle_rounds = paid ? 0 : prover->idle_rounds + 1;
    if (paid)
        prover->bound_before_cuts = prover->node_bound;
    prover->relaxation.passes = 0;
    prover->in_tree = prover->idle_rounds >= (gap_is_small(prover) ? IDLE_ROUNDS : LAST_IDLE_ROUND);
    if (!prover->in_tree) {
        prover->effort += emp_cuts_renew(relaxation, &prover->random);
        return;
    }
    emp_relaxation_drop_idle_cuts(relaxation);
    prover->probe_state = EMP_NEW(relaxation->arena, double, emp_relaxation_state_size(relaxation));
}

static void improve_bound(emp_prover *prover)
{
    emp_relaxation *relaxation = &prover->relaxation;
    prover->effort += emp_relaxation_improve(relaxation);
    prover->node_bound = fmax(prover->node_bound, relaxation->bound);
    try_rounding(prover);
    const bool is_over = prover->node_bound > cutoff_of(prover) ||
                         !emp_fix_by_reduced_costs(&prover->fixings, cutoff_of(prover));
    if (!is_over && !has_settled(prover))
        return;
    if (prover->depth > 0 && prover->probes == 0)
        record_gain(prover, &prover->path[prover->depth - 1], relaxation->estimate);
    if (is_over)
        backtrack(prover);
    else if (prover->in_tree)
        prover->settled = true;
    else
        cut_or_start_tree(prover);
}

static void work_on_node(emp_prover *prover)
{
    if (!prover->settled) {
        improve_bound(prover);
        return;
    }
    const int32_t most_probes = prover->depth == 0 ? ROOT_PROBES : NODE_PROBES;
    const bool probes =
        prover->probes < most_probes && prover->relaxation.entry_count <= MOST_PROBED_ENTRIES;
    const int32_t unprobed = probes ? pick_column(prover, true) : -1;
    if (unprobed >= 0) {
        probe(prover, unprobed);
        return;
    }
    try_rounding(prover); /* the last columns may have been fixed since the last try */
    branch(prover);
}

static double open_bound(const emp_prover *prover)
{
    double bound = fmin(prover->node_bound, prover->weight);
    for (int32_t at = 0; at < prover->depth; at++)
        if (!prover->path[at].ruled_out)
            bound = fmin(bound, prover->path[at].bound);
    /* What was cut off may hold solutions that are lighter by less than the proof's tolerance. */
    const emp_blocking *problem = prover->relaxation.problem;
    return emp_blocking_round_bound(problem,
                                    problem->whole ? bound : fmin(bound, cutoff_of(prover)));
}

int64_t emp_prover_advance(emp_prover *prover, int64_t effort)
{
    const int64_t before = prover->effort;
    while (!prover->finished && prover->effort < before + effort &&
           !prover->relaxation.arena->failed)
        work_on_node(prover);
    prover->bound = prover->finished ? prover->weight : open_bound(prover);
    return prover->effort - before;
}

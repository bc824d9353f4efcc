/* A walker draws vertices at random. Each enters, pushing out its chosen neighbours, if the loss is
 * within a random allowance that shrinks as the walk cools. A large graph is never at its best
 * everywhere at once, so the walker is crossed with the best solution after every stage, which
 * keeps the local gains that it passes through. */
#include "separation/pack/anneal.h"

#include "separation/pack/crossover.h"

#include <math.h>

enum { NOISE_SIZE = 2048, MOVE_WORK = 30, TICKETS_EACH = 4, LEAST_STAGES = 4 };

/* Weights are scaled to whole numbers that sum to less than this, so gains never drift. */
static const double WEIGHT_RANGE = 0x1p58;
static const int64_t CHOSEN = (int64_t)1 << 61;

struct emp_annealer {
    emp_arena *arena;
    const emp_weighted *problem;
    bool *best;
    emp_random random;
    int64_t *weights;
    int64_t *gains; /* weight less that of chosen neighbours; a chosen vertex's is CHOSEN lower */
    int32_t *tickets, *listed, *place;
    double hot, cold;
    int64_t stage, stage_count;
    uint64_t stage_length;
    double noise[NOISE_SIZE]; /* exponential, which gives Metropolis's rule */
    int64_t allowances[NOISE_SIZE];
};

static bool is_chosen(int64_t gain)
{
    return gain < -CHOSEN / 2;
}

static uint64_t enter(emp_annealer *walk, int32_t vertex)
{
    const emp_graph *graph = &walk->problem->graph;
    int64_t *restrict gains = walk->gains;
    int32_t *restrict leaving = walk->listed, leaving_count = 0;
    const int64_t weight = walk->weights[vertex];
    uint64_t work = MOVE_WORK + emp_graph_degree(graph, vertex);
    gains[vertex] -= CHOSEN;
    EMP_EACH_NEIGHBOUR (other, graph, vertex) {
        leaving[leaving_count] = *other;
        leaving_count += is_chosen(gains[*other] -= weight);
    }
    for (int32_t at = 0; at < leaving_count; at++) {
        const int64_t freed = walk->weights[leaving[at]];
        gains[leaving[at]] += CHOSEN;
        EMP_EACH_NEIGHBOUR (other, graph, leaving[at])
            gains[*other] += freed;
        work += emp_graph_degree(graph, leaving[at]) / 2;
    }
    return work;
}

static uint64_t walk_at(emp_annealer *walk, double temperature, uint64_t length)
{
    /* The rarest entry is drawn afresh, so that the tail is not cut off. */
    walk->noise[0] = -log((1 - emp_random_unit(&walk->random)) / NOISE_SIZE);
    for (int32_t at = 0; at < NOISE_SIZE; at++)
        walk->allowances[at] = (int64_t)EMP_MIN(temperature * walk->noise[at], WEIGHT_RANGE);
    const uint64_t ticket_count = (uint64_t)TICKETS_EACH * walk->problem->graph.count;
    uint64_t bits = emp_random_bits(&walk->random), work = NOISE_SIZE;
    for (; work < length; work += 2) {
        /* A linear congruential step costs far less than the draws that it serves. */
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        const int32_t vertex = walk->tickets[(bits >> 32) * ticket_count >> 32];
        if (walk->gains[vertex] + walk->allowances[(bits >> 20) % NOISE_SIZE] >= 0)
            work += enter(walk, vertex);
    }
    return work;
}

static uint64_t harvest(emp_annealer *walk)
{
    int32_t count = 0;
    for (int32_t vertex = 0; vertex < walk->problem->graph.count; vertex++) {
        if (walk->gains[vertex] > 0)
            enter(walk, vertex);
    }
    for (int32_t vertex = 0; vertex < walk->problem->graph.count; vertex++) {
        walk->listed[count] = vertex;
        count += is_chosen(walk->gains[vertex]);
    }
    double gain;
    if (!emp_crossover(walk->problem, walk->listed, count, walk->place, walk->best, &gain))
        walk->arena->failed = true;
    return 2 * walk->problem->graph.count + 120 * count;
}

bool emp_annealer_is_done(const emp_annealer *walk)
{
    return walk->stage == walk->stage_count || walk->arena->failed;
}

uint64_t emp_annealer_advance(emp_annealer *walk, uint64_t budget)
{
    uint64_t work = 0;
    for (; work < budget && !emp_annealer_is_done(walk); walk->stage++) {
        const double progress = (double)walk->stage / (double)(walk->stage_count - 1);
        work +=
            walk_at(walk, walk->hot * pow(walk->cold / walk->hot, progress), walk->stage_length);
        work += harvest(walk);
    }
    return work;
}

static void deal_tickets(emp_annealer *walk, const double *appeal)
{
    const int32_t count = walk->problem->graph.count, ticket_count = TICKETS_EACH * count;
    double total = 0, dealt = 0;
    for (int32_t vertex = 0; vertex < count; vertex++)
        total += appeal[vertex];
    for (int32_t vertex = 0, ticket = 0; vertex < count; vertex++) {
        dealt += appeal[vertex];
        while (ticket < ticket_count && ticket < dealt / total * ticket_count)
            walk->tickets[ticket++] = vertex;
    }
}

static void place_walker(emp_annealer *walk)
{
    const emp_weighted *problem = walk->problem;
    double total = 0;
    for (int32_t vertex = 0; vertex < problem->graph.count; vertex++)
        total += problem->weights[vertex];
    const int shift = ilogb(WEIGHT_RANGE) - ilogb(total) - 1;
    for (int32_t vertex = 0; vertex < problem->graph.count; vertex++)
        walk->gains[vertex] = walk->weights[vertex] =
            (int64_t)ldexp(problem->weights[vertex], shift);
    for (int32_t vertex = 0; vertex < problem->graph.count; vertex++)
        if (walk->best[vertex])
            enter(walk, vertex);
}

/* The median of a few, so that walks on uneven weights try several scales. */
static double typical_weight(emp_annealer *walk)
{
    emp_keyed drawn[5];
    for (int32_t at = 0; at < EMP_LENGTH(drawn); at++) {
        const int32_t ticket =
            emp_random_below(&walk->random, TICKETS_EACH * walk->problem->graph.count);
        drawn[at] = (emp_keyed){(double)walk->weights[walk->tickets[ticket]], at};
    }
    emp_sort_keyed(drawn, EMP_LENGTH(drawn));
    return 1 + drawn[EMP_LENGTH(drawn) / 2].key;
}

/* The size of a small loss: one site if all weigh the same, else a difference of weights. */
static double small_loss(const emp_annealer *walk, emp_keyed *losses, double weight)
{
    int32_t count = 0;
    for (int32_t vertex = 0; vertex < walk->problem->graph.count; vertex++)
        if (walk->gains[vertex] < 0 && !is_chosen(walk->gains[vertex]))
            losses[count++] = (emp_keyed){-(double)walk->gains[vertex], vertex};
    if (count == 0)
        return weight;
    emp_select_keyed(losses, count, count / 16);
    return fmin(losses[count / 16].key, weight);
}

static void plan_cooling(emp_annealer *walk, emp_keyed *losses, uint64_t length)
{
    const double weight = typical_weight(walk), loss = small_loss(walk, losses, weight);
    walk->hot = 0.19 * weight;
    walk->cold = 0.11 * loss;
    /* Weights that only break ties lie far below the rest; a walk serves one scale or the other. */
    if (loss < weight / 100 && emp_random_below(&walk->random, 2))
        walk->hot = 4 * loss;
    else if (loss < weight / 100)
        walk->cold = walk->hot / 2;
    walk->stage_length = 20 * emp_graph_size(&walk->problem->graph) + 8 * NOISE_SIZE;
    walk->stage_count = (int64_t)(LEAST_STAGES + length / walk->stage_length);
    for (int32_t at = 0; at < NOISE_SIZE; at++)
        walk->noise[at] = -log((at + 0.5) / NOISE_SIZE);
}

emp_annealer *emp_annealer_new(emp_arena *arena, const emp_weighted *problem, const double *appeal,
                               uint64_t length, emp_random random, bool *best)
{
    const int32_t count = problem->graph.count;
    emp_annealer *walk = EMP_NEW(arena, emp_annealer, 1);
    if (!walk)
        return NULL;
    *walk = (emp_annealer){.arena = arena,
                           .problem = problem,
                           .best = best,
                           .random = random,
                           .weights = EMP_NEW(arena, int64_t, count),
                           .gains = EMP_NEW(arena, int64_t, count),
                           .tickets = EMP_NEW(arena, int32_t, TICKETS_EACH * count),
                           .listed = EMP_NEW(arena, int32_t, count + 1),
                           .place = EMP_NEW(arena, int32_t, count)};
    emp_keyed *losses = EMP_NEW(arena, emp_keyed, count);
    if (arena->failed)
        return NULL;
    if (count > 0) {
        deal_tickets(walk, appeal);
        place_walker(walk);
        plan_cooling(walk, losses, length);
    }
    return walk;
}

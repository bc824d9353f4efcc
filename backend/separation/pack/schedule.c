/* Each job goes to the part that has had the least work for its size, and there to the search or
 * the proof, whichever is behind its share. */
#include "separation/pack/schedule.h"

#include "base/search.h"

#include <math.h>

static const double FIRST_SELECTIVITY = 0.05;
static const uint64_t QUANTUM = 6000000;

enum { LANES_PER_THREAD = 5, LEADING_CYCLES = 5 };

/* A search has stalled when its work is this many times that up to its last gain, and so much more
 * per edge end. The proof then gets a larger share. */
static const double STALL_FACTOR = 3, PATIENCE = 8000;
static const double STALLED_PROOF_SHARE = 0.8, WIDE_PROOF_SHARE = 0.6;

/* Across a gap this wide the bound is further from the truth than the solution is, once the search
 * has had this much work per edge end. */
static const double WIDE_GAP = 0.05, HEAD_START = 300;

typedef struct emp_planned_job {
    emp_part *part;
    bool proves;
    emp_job job;
} planned_job;

/* What a part has had, with the jobs planned for it in this round. */
typedef struct {
    double search_work, proof_work;
    int32_t search_lane, proof_lane;
} ledger;

/* More jobs than threads even out their lengths. */
static int32_t lane_count(const emp_schedule *schedule)
{
    return schedule->threads == 1 ? 1 : LANES_PER_THREAD * schedule->threads;
}

bool emp_schedule_open(emp_schedule *schedule)
{
    emp_arena *arena = &schedule->arena;
    int32_t largest = 0;
    for (int32_t at = 0; at < schedule->open_count; at++)
        largest = EMP_MAX(largest, schedule->open[at]->problem.graph.count);
    schedule->places = EMP_NEW(arena, int32_t *, schedule->threads);
    schedule->lists = EMP_NEW(arena, int32_t *, schedule->threads);
    schedule->jobs = EMP_NEW(arena, planned_job, lane_count(schedule));
    for (int32_t worker = 0; worker < schedule->threads && !arena->failed; worker++) {
        schedule->places[worker] = EMP_NEW(arena, int32_t, largest);
        schedule->lists[worker] = EMP_NEW(arena, int32_t, largest);
    }
    return !arena->failed;
}

static bool prepare_part(emp_part *part, int32_t lanes)
{
    const int32_t count = part->problem.graph.count;
    part->lane_count = lanes;
    part->appeal = EMP_NEW(&part->arena, double, count);
    part->visits = EMP_NEW(&part->arena, int32_t, count);
    part->record = EMP_NEW(&part->arena, double, count);
    part->selectivity = FIRST_SELECTIVITY;
    part->windows = EMP_NEW(&part->arena, emp_window, lanes);
    for (int32_t vertex = 0; part->appeal && vertex < count; vertex++)
        part->appeal[vertex] = 1;
    return !part->arena.failed && emp_proof_open(part);
}

static void release_part(emp_part *part)
{
    for (int32_t lane = 0; part->windows && lane < part->lane_count; lane++)
        emp_arena_release(&part->windows[lane].arena);
    emp_proof_release(part);
    emp_arena_release(&part->arena);
}

void emp_schedule_release(emp_schedule *schedule)
{
    for (int32_t at = 0; at < schedule->open_count; at++)
        release_part(schedule->open[at]);
    emp_arena_release(&schedule->arena);
}

static ledger ledger_of(const emp_schedule *schedule, const emp_part *part)
{
    ledger had = {(double)part->search_work, (double)part->proof_work, 0, 0};
    for (int32_t at = 0; at < schedule->job_count; at++) {
        const planned_job *planned = &schedule->jobs[at];
        if (planned->part != part)
            continue;
        *(planned->proves ? &had.proof_work : &had.search_work) += (double)planned->job.budget;
        *(planned->proves ? &had.proof_lane : &had.search_lane) = planned->job.lane + 1;
    }
    return had;
}

static emp_part *most_neglected(const emp_schedule *schedule)
{
    emp_part *neglected = NULL;
    double least = INFINITY;
    for (int32_t at = 0; at < schedule->open_count; at++) {
        const ledger had = ledger_of(schedule, schedule->open[at]);
        const double served = (1 + had.search_work + had.proof_work) /
                              (double)emp_graph_size(&schedule->open[at]->problem.graph);
        if (served < least) {
            least = served;
            neglected = schedule->open[at];
        }
    }
    return neglected;
}

static bool is_proof_behind(const emp_schedule *schedule, const emp_part *part, ledger had)
{
    /* The search gains so much from the relaxation's guidance that the first cycles go ahead. */
    if (part->proof.cycle < LEADING_CYCLES)
        return true;
    const bool stalled =
        had.search_work > STALL_FACTOR * (double)part->search_work_at_gain +
                              PATIENCE * (double)emp_graph_size(&part->problem.graph);
    const bool is_wide =
        part->bound - part->value > WIDE_GAP * part->bound &&
        had.search_work > HEAD_START * (double)emp_graph_size(&part->problem.graph);
    const double share = fmax(schedule->proof_share, stalled   ? STALLED_PROOF_SHARE
                                                     : is_wide ? WIDE_PROOF_SHARE
                                                               : 0);
    return had.proof_work < share * (had.proof_work + had.search_work);
}

/* Gives how many lanes the job fills, or 0 if memory ran out. */
static int32_t plan_job(emp_schedule *schedule)
{
    emp_part *part = most_neglected(schedule);
    if (!part->windows && !prepare_part(part, lane_count(schedule)))
        return 0;
    const ledger had = ledger_of(schedule, part);
    const int32_t proof_lane = emp_proof_lane(part, had.proof_lane);
    const bool proves = proof_lane >= 0 && is_proof_behind(schedule, part, had);
    /* Solving cannot be split, so it gets a thread to itself, and is started first. */
    const bool alone = proves && part->proof.phase != EMP_SEEKING_CUTS;
    const int32_t lanes = alone ? lane_count(schedule) / schedule->threads : 1;
    schedule->jobs[schedule->job_count++] =
        (planned_job){.part = part,
                      .proves = proves,
                      .job = {.lane = proves ? proof_lane : had.search_lane,
                              .budget = lanes * QUANTUM,
                              .random = emp_random_stream(schedule->seed, schedule->job_number++)}};
    for (int32_t at = schedule->job_count - 1; alone && at > 0; at--)
        EMP_SWAP(planned_job, schedule->jobs[at], schedule->jobs[at - 1]);
    return lanes;
}

static emp_job *equip(emp_schedule *schedule, int32_t task, int32_t worker)
{
    emp_job *job = &schedule->jobs[task].job;
    job->place = schedule->places[worker];
    job->listed = schedule->lists[worker];
    return job;
}

static void run_job(int32_t task, int32_t worker, void *context)
{
    emp_schedule *schedule = context;
    planned_job *planned = &schedule->jobs[task];
    emp_job job = *equip(schedule, task, worker); /* a copy, as jobs share cache lines */
    (planned->proves ? emp_proof_run : emp_window_run)(planned->part, &job);
    planned->job = job;
}

static bool finish_jobs(emp_schedule *schedule, uint64_t *work)
{
    for (int32_t task = 0; task < schedule->job_count; task++) {
        const planned_job *planned = &schedule->jobs[task];
        emp_part *part = planned->part;
        emp_job *job = equip(schedule, task, 0);
        *work += job->work;
        *(planned->proves ? &part->proof_work : &part->search_work) += job->work;
        if (!planned->proves && !emp_window_finish(part, job))
            return false;
        if (planned->proves && job->lane + 1 == ledger_of(schedule, part).proof_lane &&
            !emp_proof_finish(part, job))
            return false;
    }
    return true;
}

static void close_parts(emp_schedule *schedule)
{
    int32_t kept = 0;
    for (int32_t at = 0; at < schedule->open_count; at++) {
        emp_part *part = schedule->open[at];
        /* A gain that follows a proof in the same round is only rounding. */
        if (part->proof.solved)
            part->bound = part->value;
        if (part->bound - part->value > schedule->tolerance * part->value)
            schedule->open[kept++] = part;
        else
            release_part(part);
    }
    schedule->open_count = kept;
}

bool emp_schedule_round(emp_schedule *schedule, uint64_t *work)
{
    schedule->job_count = 0;
    for (int32_t filled = 0; filled < lane_count(schedule) && schedule->open_count > 0;) {
        const int32_t lanes = plan_job(schedule);
        if (lanes == 0)
            return false;
        filled += lanes;
    }
    emp_parallel_for(schedule->threads, schedule->job_count, run_job, schedule);
    if (!finish_jobs(schedule, work))
        return false;
    close_parts(schedule);
    return true;
}

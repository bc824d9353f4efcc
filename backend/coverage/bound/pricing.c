#include "coverage/bound/pricing.h"

#include "base/random.h"

#include <math.h>

enum { MOST_BOXES = 2000000, LARGEST_BATCH = 4096, JOBS_PER_TASK = 8, MOST_SPANS = 4000000 };

static const double ROUND_NANOSECONDS = 1e7, PLACES_NANOSECONDS = 3e8;

/* Boxes are split until that could close no more than this part of the gap. */
static const double WORTHWHILE = 0.08;

typedef struct emp_pricing_job {
    int32_t item; /* a site or a box */
    double score, point_score;
    uint64_t work;
} job;

emp_status emp_pricing_open(emp_pricing *pricing, emp_cover_run *run)
{
    *pricing = (emp_pricing){.run = run};
    pricing->gauges = EMP_NEW(&pricing->arena, emp_gauge, run->search.threads);
    pricing->priced = EMP_NEW(&pricing->arena, double, run->scene.count);
    pricing->jobs = EMP_NEW(&pricing->arena, job, LARGEST_BATCH);
    return pricing->arena.failed ? EMP_OUT_OF_MEMORY(run->error) : EMP_OK;
}

void emp_pricing_close(emp_pricing *pricing)
{
    for (int32_t at = 0; pricing->gauges && at < pricing->run->search.threads; at++)
        emp_arena_release(&pricing->gauges[at].hits.arena);
    emp_arena_release(&pricing->matrix.arena);

    emp_arena_release(&pricing->arena);
}

static void add_place(emp_pricing *pricing, const emp_facility *place)
{
    const emp_cover_scene *scene = &pricing->run->scene;
    emp_gauge *gauge = pricing->gauges;
    emp_cover_scene_nearby(scene, place, gauge);
    for (int32_t hit = 0; hit < gauge->hits.count; hit++) {
        const int32_t demand = gauge->hits.members[hit];
        const double open = 1 - scene->demands[demand].fixed_share;
        const double added =
            open > 0 ? emp_cover_scene_added_share(scene, demand, place, gauge) : 0;
        if (added > 0)
            emp_matrix_add(&pricing->matrix, demand, added / open);
    }
    emp_matrix_end_site(&pricing->matrix);
}

emp_status emp_pricing_choose_places(emp_pricing *pricing, const emp_cover_sites *places,
                                     uint64_t *work)
{
    const emp_cover_run *run = pricing->run;
    emp_matrix *matrix = &pricing->matrix;
    *matrix = (emp_matrix){.row_count = run->scene.count, .base = run->scene.fixed_value};
    double *weights = EMP_NEW(&matrix->arena, double, run->scene.count);
    int32_t *order = EMP_NEW(&matrix->arena, int32_t, places->count);
    if (matrix->arena.failed)
        return EMP_OUT_OF_MEMORY(run->error);
    for (int32_t demand = 0; demand < run->scene.count; demand++)
        weights[demand] = emp_open_weight(&run->scene.demands[demand]);
    matrix->weights = weights;
    for (int32_t place = 0; place < places->count; place++)
        order[place] = place;
    emp_random random = emp_random_stream(run->search.control.seed, 0);
    emp_random_shuffle(&random, order, places->count);
    const uint64_t before = pricing->gauges->work;
    for (int32_t slot = 0; slot < run->count; slot++)
        add_place(pricing, &run->best.facilities[slot]);
    for (int32_t at = 0; at < places->count && matrix->span_count < MOST_SPANS &&
                         (double)(pricing->gauges->work - before) < PLACES_NANOSECONDS &&
                         !emp_search_overdue(&run->search);
         at++)
        add_place(pricing, &places->list[order[at]]);
    *work += pricing->gauges->work - before;
    return matrix->arena.failed || emp_gauge_failed(pricing->gauges) ? EMP_OUT_OF_MEMORY(run->error)
                                                                     : EMP_OK;
}

static bool make_room(emp_pricing *pricing, int32_t count)
{
    return EMP_RESERVE(&pricing->arena, pricing->ranks, pricing->rank_capacity, count + 1) &&
           (!pricing->run->problem->anywhere ||
            EMP_RESERVE(&pricing->arena, pricing->boxes, pricing->box_capacity, count));
}

emp_status emp_pricing_begin(emp_pricing *pricing, const double *prices, int32_t count)
{
    const emp_cover_run *run = pricing->run;
    pricing->count = count;
    pricing->unpriced = run->scene.fixed_value;
    for (int32_t demand = 0; demand < run->scene.count; demand++) {
        const emp_demand *priced = &run->scene.demands[demand];
        const double price = prices ? prices[demand] : 1;
        pricing->priced[demand] = priced->fixed_share < 1 ? price * priced->weight : 0;
        pricing->unpriced += (1 - price) * emp_open_weight(priced);
    }
    const bool anywhere = run->problem->anywhere;
    if (!make_room(pricing, anywhere ? 1 : run->sites.count))
        return EMP_OUT_OF_MEMORY(run->error);
    pricing->rank_count = 0;
    pricing->best_point = 0;
    pricing->batch = 2 * JOBS_PER_TASK;
    pricing->box_count = anywhere;
    if (anywhere) {
        pricing->boxes[0] = emp_cover_box_around(&run->scene, run->problem->radius);
        emp_heap_push(pricing->ranks, &pricing->rank_count, (emp_keyed){-1, 0});
    }
    return EMP_OK;
}

/* `radius` is the true one, which limits the area covered however far `facility` reaches. */
static double score_of(const emp_pricing *pricing, const emp_facility *facility, double radius,
                       emp_gauge *gauge)
{
    const emp_cover_scene *scene = &pricing->run->scene;
    const double most_area =
        scene->rule.kind != EMP_INTEGRATION_EXACT
            ? INFINITY
            : EMP_PI * radius * radius * (scene->space->kind == EMP_PLANE ? 1 : 1.01);
    emp_cover_scene_nearby(scene, facility, gauge);
    double score = 0;
    for (int32_t hit = 0; hit < gauge->hits.count; hit++) {
        const int32_t demand = gauge->hits.members[hit];
        if (pricing->priced[demand] == 0)
            continue;
        const double share = emp_cover_scene_added_share(scene, demand, facility, gauge);
        const double area = scene->demands[demand].outline.area;
        score += pricing->priced[demand] * (share * area > most_area ? most_area / area : share);
    }
    return score;
}

static void score_box(const emp_pricing *pricing, job *task, bool with_point, emp_gauge *gauge)
{
    const emp_coverage *problem = pricing->run->problem;
    const emp_cover_box *box = &pricing->boxes[task->item];
    const double spread = emp_cover_box_spread(problem->space, box);
    const emp_spot centre = emp_spot_at(problem->space, box->centre.x, box->centre.y);
    emp_facility facility = emp_facility_at(problem->space, centre, problem->radius + spread);
    task->score = score_of(pricing, &facility, problem->radius, gauge);
    task->point_score = 0;
    if (task->score > pricing->best_point && problem->region) {
        gauge->work += 3000;
        if (!problem->region(centre.x, centre.y, spread, problem->region_user))
            task->score = 0;
    }
    if (!with_point || task->score <= pricing->best_point)
        return;
    facility = emp_facility_at(problem->space, centre, problem->radius);
    const double score = score_of(pricing, &facility, problem->radius, gauge);
    if (score > pricing->best_point &&
        (!problem->region || problem->region(centre.x, centre.y, 0, problem->region_user)))
        task->point_score = score;
}

static void score_jobs(int32_t index, int32_t worker, void *context)
{
    const emp_pricing *pricing = context;
    emp_gauge *gauge = &pricing->gauges[worker];
    const int32_t first = index * JOBS_PER_TASK;
    for (int32_t at = first; at < EMP_MIN(first + JOBS_PER_TASK, pricing->batch); at++) {
        job *task = &pricing->jobs[at];
        const uint64_t before = gauge->work;
        if (pricing->run->problem->anywhere)
            score_box(pricing, task, at == first, gauge);
        else
            task->score = score_of(pricing, &pricing->run->sites.list[task->item], INFINITY, gauge);
        task->work = 200 + gauge->work - before;
    }
}

/* Returns how many jobs it made. */
static int32_t split_boxes(emp_pricing *pricing)
{
    int32_t count = 0;
    while (count + 2 <= pricing->batch && pricing->rank_count > 0 &&
           pricing->box_count < MOST_BOXES) {
        const int32_t box = emp_heap_pop(pricing->ranks, &pricing->rank_count).item;
        emp_cover_box halves[2];
        emp_cover_box_split(pricing->run->scene.space, &pricing->boxes[box], halves);
        pricing->boxes[box] = halves[0];
        pricing->boxes[pricing->box_count] = halves[1];
        pricing->jobs[count++].item = box;
        pricing->jobs[count++].item = pricing->box_count++;
    }
    return count;
}

static bool take_boxes(emp_pricing *pricing)
{
    emp_cover_run *run = pricing->run;
    for (const job *task = pricing->jobs; task < pricing->jobs + pricing->batch; task++) {
        pricing->best_point = fmax(pricing->best_point, task->point_score);
        if (task->score > pricing->best_point)
            emp_heap_push(pricing->ranks, &pricing->rank_count,
                          (emp_keyed){-task->score, task->item});
    }
    const double highest =
        fmax(pricing->rank_count ? -pricing->ranks[0].key : 0, pricing->best_point);
    emp_cover_take_scores(run, pricing->unpriced, NULL, 0, highest);
    const double lowest = pricing->unpriced + pricing->count * pricing->best_point;
    const double slack = pricing->count * (highest - pricing->best_point);
    const double excess = lowest - emp_cover_cutoff(run);
    return pricing->box_count == MOST_BOXES ||
           lowest >= (run->goal > 0 ? emp_cover_cutoff(run) : run->bound) ||
           slack <= WORTHWHILE * (run->goal > 0 ? -4 * excess : fmax(excess, 0));
}

static bool take_sites(emp_pricing *pricing)
{
    for (const job *task = pricing->jobs; task < pricing->jobs + pricing->batch; task++)
        pricing->ranks[pricing->rank_count++] = (emp_keyed){-task->score, task->item};
    if (pricing->rank_count < (size_t)pricing->run->sites.count)
        return false;
    emp_sort_keyed(pricing->ranks, pricing->rank_count);
    emp_cover_take_scores(pricing->run, pricing->unpriced, pricing->ranks,
                          (int32_t)pricing->rank_count, 0);
    return true;
}

emp_status emp_pricing_round(emp_pricing *pricing, uint64_t *work, bool *ended)
{
    emp_cover_run *run = pricing->run;
    if (run->problem->anywhere) {
        if (!make_room(pricing, pricing->box_count + pricing->batch))
            return EMP_OUT_OF_MEMORY(run->error);
        pricing->batch = split_boxes(pricing);
    } else {
        const int32_t done = (int32_t)pricing->rank_count;
        pricing->batch = EMP_MIN(pricing->batch, run->sites.count - done);
        for (int32_t at = 0; at < pricing->batch; at++)
            pricing->jobs[at].item = done + at;
    }
    emp_parallel_for(run->search.threads, (pricing->batch + JOBS_PER_TASK - 1) / JOBS_PER_TASK,
                     score_jobs, pricing);
    for (int32_t at = 0; at < run->search.threads; at++)
        if (emp_gauge_failed(&pricing->gauges[at]))
            return EMP_OUT_OF_MEMORY(run->error);
    double spent = 1;
    for (int32_t at = 0; at < pricing->batch; at++)
        spent += (double)pricing->jobs[at].work;
    *work += (uint64_t)spent;
    *ended = run->problem->anywhere ? take_boxes(pricing) : take_sites(pricing);
    const double fitting = pricing->batch * ROUND_NANOSECONDS / spent;
    const double most = fmin(LARGEST_BATCH, 2.0 * pricing->batch);
    pricing->batch = (int32_t)fmax(fmin(fitting, most), 2 * JOBS_PER_TASK);
    return EMP_OK;
}

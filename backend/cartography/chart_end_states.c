/* The counts at which one levels run can end, under the simulated distribution. */
#include "cartography/chart.h"

#include "base/basics.h"

#include <math.h>

static const emp_symbol STATES[] = {{"Can be the end state", EMP_BLUE, .edge = EMP_WHITE},
                                    {"Cannot", EMP_VERMILION, .marker = EMP_CROSS},
                                    {"Not settled in the time given", EMP_WHITE, .edge = EMP_MUTED},
                                    {"Random arrival orders", EMP_SKY, EMP_WHITE, .opacity = 1}};
enum { STABLE, UNSTABLE, UNSETTLED, SIMULATED };

static int state_of(const json_t *level)
{
    const json_t *stable = json_object_get(level, "stable");
    return json_is_true(stable) ? STABLE : json_is_false(stable) ? UNSTABLE : UNSETTLED;
}

static void draw_bounds(const emp_plot *plot, const json_t *run)
{
    static const char *const KEYS[][2] = {{"fewest", "fewest_bound"}, {"most", "most_bound"}};
    cairo_set_dash(plot->canvas->cairo, (double[]){3, 4}, 2, 0);
    for (int end = 0; end < 2; end++) {
        const double bound = emp_number_at(run, KEYS[end][1]), x = emp_plot_x(plot, bound);
        if (fabs(bound - emp_number_at(run, KEYS[end][0])) > 0)
            emp_draw_line(plot->canvas->cairo, x, plot->area.y, x, plot->area.y + plot->area.height,
                          EMP_INK, 1.2);
    }
    cairo_set_dash(plot->canvas->cairo, NULL, 0, 0);
}

static void prepare_levels(emp_plot *plot, const json_t *run)
{
    static const char *const ENDS[] = {"fewest", "most", "fewest_bound", "most_bound"};
    const json_t *levels = json_object_get(run, "levels");
    plot->x = emp_axis_new("Sites when no more fit", true, NULL);
    for (int end = 0; end < EMP_LENGTH(ENDS); end++) {
        emp_axis_include(&plot->x, emp_number_at(run, ENDS[end]) - 0.8);
        emp_axis_include(&plot->x, emp_number_at(run, ENDS[end]) + 0.8);
    }
    if (plot->x.most - plot->x.least < 25)
        plot->x.step = 1;
    bool is_seen[SIMULATED + 1] = {[SIMULATED] = json_object_get(run, "simulation") != NULL};
    for (size_t at = 0; at < json_array_size(levels); at++)
        is_seen[state_of(json_array_get(levels, at))] = true;
    for (int state = 0; state <= SIMULATED; state++)
        if (is_seen[state])
            emp_legend_add(plot->canvas, &plot->legend, STATES[state],
                           state == SIMULATED ? EMP_KEY_AREA : EMP_KEY_MARKER);
    if (emp_number_at(run, "fewest_bound") < emp_number_at(run, "fewest") ||
        emp_number_at(run, "most_bound") > emp_number_at(run, "most"))
        emp_legend_add(plot->canvas, &plot->legend, (emp_symbol){"Proven bound", .colour = EMP_INK},
                       EMP_KEY_DASHES);
}

void emp_chart_end_states(emp_chart *chart)
{
    emp_plot *plot = &chart->plot;
    const json_t *run = chart->runs[0], *levels = json_object_get(run, "levels");
    const json_t *simulation = json_object_get(run, "simulation");
    const json_t *bins = json_object_get(simulation, "distribution");
    const double per_order = 100 / emp_number_at(simulation, "orders");
    prepare_levels(plot, run);
    plot->y = emp_axis_new("Share of arrival orders", false, "%");
    emp_axis_include(&plot->y, 0);
    for (size_t at = 0; at < json_array_size(bins); at++)
        emp_axis_include(&plot->y, per_order * emp_number_at(json_array_get(bins, at), "orders"));
    plot->strip = 20;
    emp_plot_begin(plot, chart->title, chart->subtitle, bins ? EMP_PLOT_HEIGHT : 10, bins ? 0 : 1);

    const double pitch = emp_plot_x(plot, 1) - emp_plot_x(plot, 0);
    const double foot = plot->area.y + plot->area.height,
                 width = pitch > 5 ? 0.8 * pitch : fmax(pitch, 0.8);
    for (size_t at = 0; at < json_array_size(bins); at++) {
        const json_t *bin = json_array_get(bins, at);
        const double top = emp_plot_y(plot, &plot->y, per_order * emp_number_at(bin, "orders"));
        emp_fill_area(plot->canvas->cairo,
                      (emp_area){emp_plot_x(plot, emp_number_at(bin, "count")) - width / 2, top,
                                 width, foot - top},
                      STATES[SIMULATED].colour);
    }
    draw_bounds(plot, run);
    const double size = fmax(5, fmin(pitch, 11));
    double drawn_until[SIMULATED] = {0};
    for (size_t at = 0; at < json_array_size(levels); at++) {
        const json_t *level = json_array_get(levels, at);
        const double x = emp_plot_x(plot, emp_number_at(level, "count"));
        const int state = state_of(level);
        if (x < drawn_until[state])
            continue;
        emp_draw_marker(plot->canvas->cairo, x, foot + plot->strip / 2, &STATES[state], size);
        drawn_until[state] = x + size / 2;
    }
}

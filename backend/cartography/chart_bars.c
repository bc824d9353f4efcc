/* A bar for each run, or for a single run its objective and its bound. */
#include "cartography/chart.h"

#include "base/basics.h"

#include <math.h>

enum { MOST_BARS = 40, BAR_PITCH = 26 };

typedef struct {
    const char *label, *figure;
    double from, to; /* NaN without a solution */
    double bound;    /* NaN if there is none to show */
    emp_colour colour;
} bar;

static bar bar_of(const emp_chart *chart, const json_t *run, double factor)
{
    const emp_story *story = chart->story;
    const char *label = story->setting_count > 1 ? emp_format(story->arena, "Run %s",
                                                              emp_text_at(story->arena, run, "run"))
                                                 : emp_label_group(story, run);
    const emp_setting alone = {.runs = &run, .run_count = 1};
    if (story->question == EMP_ASKS_LEVELS)
        return (bar){label,
                     emp_label_result(story, &alone),
                     emp_number_at(run, "fewest"),
                     emp_number_at(run, "most"),
                     NAN,
                     EMP_BLUE};
    const emp_reading reading = emp_run_reading(run, 0, factor);
    return (bar){label,
                 emp_label_objective(story, emp_number_at(run, "objective")),
                 0,
                 reading.y,
                 reading.bound == reading.y ? NAN : reading.bound,
                 EMP_BLUE};
}

static void draw_bar(const emp_plot *plot, const bar *row, double y)
{
    const emp_font font = {.size = 11, .colour = EMP_INK};
    emp_canvas *canvas = plot->canvas;
    const double from = emp_plot_x(plot, fmax(row->from, 0)),
                 to = emp_plot_x(plot, fmax(row->to, 0));
    if (!isnan(row->to))
        emp_fill_area(canvas->cairo, (emp_area){from, y - 8, fmax(to - from, 1.5), 16},
                      row->colour);
    const double bound = emp_plot_x(plot, row->bound);
    if (isfinite(bound)) {
        emp_draw_line(canvas->cairo, to, y, bound, y, EMP_VERMILION, 1.2);
        emp_draw_line(canvas->cairo, bound, y - 9, bound, y + 9, EMP_VERMILION, 1.8);
    }
    emp_text_draw(canvas, fmax(to, bound) + 7, y + 4, row->figure,
                  (emp_font){.size = 11, .colour = EMP_INK, .halo = true});
    emp_text_draw(canvas, EMP_MARGIN, y + 4,
                  emp_text_fitted(canvas, row->label, font, plot->area.x - EMP_MARGIN - 8), font);
}

void emp_chart_bars(emp_chart *chart)
{
    emp_plot *plot = &chart->plot;
    const emp_scaled_axis x = emp_objective_axis(chart);
    bar rows[MOST_BARS] = {0};
    size_t count = EMP_MIN(chart->run_count, MOST_BARS);
    emp_keyed *order = EMP_NEW(chart->story->arena, emp_keyed, chart->run_count);
    const char *key = chart->story->question == EMP_ASKS_LEVELS ? "most" : "objective";
    for (size_t at = 0; at < chart->run_count; at++)
        order[at] = (emp_keyed){-fmax(emp_number_at(chart->runs[at], key), -1), (int32_t)at};
    emp_sort_keyed(order, chart->run_count);
    for (size_t at = 0; at < count; at++)
        rows[at] = bar_of(chart, chart->runs[order[at].item], x.factor);
    if (chart->run_count > count)
        emp_chart_remark(chart,
                         emp_format(chart->story->arena, "The %zu largest are shown.", count));
    if (count == 1) {
        const double bound = emp_number_at(chart->runs[0], "bound");
        rows[0].label = emp_run_is(chart->runs[0], "evaluated") ? "This plan" : "Found";
        rows[0].bound = NAN;
        if (!isnan(rows[0].to))
            rows[count++] = (bar){
                "Proven bound", emp_label_objective(chart->story, bound), 0, x.factor * bound, NAN,
                EMP_GREY};
    }
    plot->x = x.axis;
    double label_width = 0;
    bool has_bounds = false;
    for (size_t at = 0; at < count; at++) {
        /* With room for the figure after the bar. */
        emp_axis_include(&plot->x, 1.2 * fmax(rows[at].to, rows[at].bound));
        label_width =
            fmax(label_width, emp_text_width(plot->canvas, rows[at].label, (emp_font){.size = 11}));
        has_bounds |= isfinite(rows[at].bound);
    }
    if (has_bounds)
        emp_legend_add(
            plot->canvas, &plot->legend,
            (emp_symbol){"To the bound, where a run is not proven", .colour = EMP_VERMILION},
            EMP_KEY_LINE);
    emp_plot_begin(plot, chart->title, chart->subtitle, (double)count * BAR_PITCH + 8,
                   fmin(label_width, 220) + 12);
    for (size_t at = 0; at < count; at++)
        draw_bar(plot, &rows[at], plot->area.y + 4 + ((double)at + 0.5) * BAR_PITCH);
}

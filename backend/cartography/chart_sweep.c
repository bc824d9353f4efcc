/* Lines against a swept parameter. */
#include "cartography/chart.h"

#include "base/basics.h"

#include <math.h>
#include <string.h>

enum { MOST_LINES = 12 };

static emp_scaled_axis swept_axis(const emp_chart *chart, const char *key)
{
    if (strcmp(key, "count") != 0)
        return emp_length_axis(chart, strcmp(key, "radius") == 0 ? "Radius" : "Separation distance",
                               key);
    const bool covers = chart->story->question == EMP_ASKS_COVER;
    return (emp_scaled_axis){emp_axis_new(covers ? "Facilities" : "Sites", true, NULL), 1};
}

static void admit_lines(emp_chart *chart, emp_series *lines, size_t count)
{
    emp_plot *plot = &chart->plot;
    bool has_unproven = false, has_infeasible = false;
    for (size_t line = 0; line < count; line++) {
        emp_plot_admit(plot, &lines[line]);
        for (size_t at = 0; !lines[line].dashed && at < lines[line].count; at++) {
            const emp_reading reading = lines[line].readings[at];
            has_unproven |= fabs(reading.y - reading.bound) > 0;
            has_infeasible |= isnan(reading.y);
        }
    }
    if (has_unproven)
        emp_legend_add(
            plot->canvas, &plot->legend,
            (emp_symbol){"Not proven; the whisker ends at the bound", EMP_WHITE, .edge = EMP_MUTED},
            EMP_KEY_MARKER);
    if (has_infeasible)
        emp_legend_add(plot->canvas, &plot->legend,
                       (emp_symbol){"No solution", EMP_MUTED, .marker = EMP_CROSS}, EMP_KEY_MARKER);
    /* A short, regular sweep gets a tick at each of its values. */
    const double step = lines->count > 1 ? lines->readings[1].x - lines->readings[0].x : 0;
    if (step > 0 && plot->x.most - plot->x.least < 12.5 * step &&
        fabs(remainder(plot->x.least / step, 1)) < 1e-6)
        plot->x.step = step;
    const double pad = (plot->x.most - plot->x.least) / 40;
    plot->x.least -= pad;
    plot->x.most += pad;
    emp_plot_begin(plot, chart->title, chart->subtitle, EMP_PLOT_HEIGHT, 0);
}

/* A run's group and its parameters other than `except`. */
static const char *say_run(const emp_chart *chart, const json_t *run, const char *except)
{
    const emp_story *story = chart->story;
    const char *setting = story->setting_count > 1 ? emp_label_setting(story, run, except) : "";
    if (story->settings->run_count == 1)
        return setting;
    return emp_format(story->arena, "%s%s%s", emp_label_group(story, run), *setting ? ", " : "",
                      setting);
}

void emp_chart_sweep(emp_chart *chart, const char *key)
{
    emp_arena *arena = chart->story->arena;
    const emp_scaled_axis x = swept_axis(chart, key);
    /* With a target share, the answer is the number of facilities. */
    const bool counts = chart->story->question == EMP_ASKS_COVER && !chart->story->count_is_given;
    const emp_scaled_axis y = counts ? swept_axis(chart, "count") : emp_objective_axis(chart);
    chart->plot.x = x.axis;
    chart->plot.y = y.axis;
    emp_axis_include(&chart->plot.y, 0);
    emp_series lines[MOST_LINES] = {0};
    json_t *numbers = json_object();
    for (size_t at = 0; at < chart->run_count; at++) {
        const json_t *run = chart->runs[at];
        const char *name = say_run(chart, run, key);
        const size_t line = emp_key_number(numbers, name);
        if (line >= MOST_LINES)
            continue;
        lines[line].symbol = emp_series_symbol((int32_t)line);
        lines[line].symbol.label = name;
        emp_reading reading = emp_run_reading(run, x.factor * emp_number_at(run, key), y.factor);
        if (counts && !isnan(reading.y))
            reading = (emp_reading){reading.x, emp_number_at(run, "count"),
                                    emp_number_at(run, "count_bound")};
        emp_series_add(arena, &lines[line], reading);
    }
    const size_t line_count = EMP_MIN(json_object_size(numbers), MOST_LINES);
    if (json_object_size(numbers) > MOST_LINES)
        emp_chart_remark(chart, emp_format(arena, "The first %d of %zu lines are shown.",
                                           MOST_LINES, json_object_size(numbers)));
    json_decref(numbers);
    if (line_count == 1)
        lines->symbol.label = NULL;
    admit_lines(chart, lines, line_count);
    for (size_t line = line_count; line-- > 0;)
        emp_plot_series(&chart->plot, &lines[line]);
}

static void shade_between(const emp_plot *plot, const emp_series *upper, const emp_series *lower)
{
    for (size_t at = 0; at < 2 * upper->count; at++) {
        const emp_reading reading =
            at < upper->count ? upper->readings[at] : lower->readings[2 * upper->count - 1 - at];
        if (!isnan(reading.y))
            cairo_line_to(plot->canvas->cairo, emp_plot_x(plot, reading.x),
                          emp_plot_y(plot, &plot->y, reading.y));
    }
    emp_set_colour(plot->canvas->cairo, EMP_SKY, 0.18);
    cairo_fill(plot->canvas->cairo);
}

/* Groups are independent, so their counts add up. */
void emp_chart_levels_sweep(emp_chart *chart)
{
    enum { MOST, FEWEST, GAP, TYPICAL, LINE_COUNT };
    const emp_story *story = chart->story;
    const emp_scaled_axis x = swept_axis(chart, "distance");
    emp_series lines[LINE_COUNT] = {
        {.symbol = {"Most that fit", EMP_BLUE, .edge = EMP_WHITE}},
        {.symbol = {"Fewest that leave no room", EMP_VERMILION, EMP_WHITE, .marker = EMP_SQUARE}},
        {.symbol = {"Gap", .colour = EMP_MUTED}, .dashed = true, .on_second_axis = true},
        {.symbol = {"Mean of random arrivals", 0x009e73, EMP_WHITE, .marker = EMP_DIAMOND}}};
    for (size_t at = 0; at < story->setting_count; at++) {
        const emp_setting *setting = &story->settings[at];
        const double distance = x.factor * emp_number_at(setting->runs[0], "distance");
        const double most = emp_setting_total(setting, "most");
        const double fewest = emp_setting_total(setting, "fewest");
        double mean = 0;
        for (size_t run = 0; run < setting->run_count; run++)
            mean += emp_number_at(json_object_get(setting->runs[run], "simulation"), "mean");
        const emp_reading readings[] = {
            {distance, most, emp_setting_total(setting, "most_bound")},
            {distance, fewest, emp_setting_total(setting, "fewest_bound")},
            {distance, most > 0 ? 100 * (most - fewest) / most : 0, NAN},
            {distance, mean, mean}};
        for (int line = 0; line < (isnan(mean) ? TYPICAL : LINE_COUNT); line++)
            emp_series_add(story->arena, &lines[line], readings[line]);
    }
    chart->plot.x = x.axis;
    chart->plot.y = emp_objective_axis(chart).axis;
    chart->plot.second = emp_axis_new("Gap, as a share of the most", false, "%");
    const size_t line_count = lines[TYPICAL].count ? LINE_COUNT : TYPICAL;
    admit_lines(chart, lines, line_count);
    shade_between(&chart->plot, &lines[MOST], &lines[FEWEST]);
    for (size_t line = line_count; line-- > 0;)
        emp_plot_series(&chart->plot, &lines[line]);
}

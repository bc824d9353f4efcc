/* The chart that fits a job. A sweep is a line against the swept parameter; for levels, two lines
 * and the gap between them (Figure 2 of Niblett and Church 2015). A single levels run shows its end
 * states. Anything else is a bar per run, with its bound. */
#include "cartography/pictures.h"

#include "base/basics.h"
#include "cartography/chart.h"

#include <math.h>
#include <string.h>

void emp_chart_remark(emp_chart *chart, const char *sentence)
{
    chart->subtitle = emp_format(chart->story->arena, "%s%s%s", chart->subtitle,
                                 *chart->subtitle ? " " : "", sentence);
}

emp_scaled_axis emp_length_axis(const emp_chart *chart, const char *label, const char *key)
{
    double longest = 0;
    for (size_t at = 0; at < chart->run_count; at++)
        longest = fmax(longest, emp_number_at(chart->runs[at], key));
    if (!chart->story->in_metres)
        return (emp_scaled_axis){emp_axis_new(label, false, NULL), 1};
    const emp_unit unit = emp_unit_for(chart->story, longest / 2);
    label = emp_format(chart->story->arena, "%s (%s)", label, unit.name);
    return (emp_scaled_axis){emp_axis_new(label, false, NULL), 1 / unit.metres};
}

emp_scaled_axis emp_objective_axis(const emp_chart *chart)
{
    const char *label = emp_objective_label(chart->story);
    emp_scaled_axis scaled = {emp_axis_new(label, strcmp(label, "Sites") == 0, NULL), 1};
    if (chart->story->question == EMP_ASKS_COVER)
        scaled = (emp_scaled_axis){emp_axis_new(label, false, "%"), 100};
    if (chart->story->question == EMP_ASKS_DISPERSE)
        scaled = emp_length_axis(chart, label, "objective");
    emp_axis_include(&scaled.axis, 0);
    return scaled;
}

emp_reading emp_run_reading(const json_t *run, double x, double factor)
{
    const double objective = factor * emp_number_at(run, "objective");
    const bool is_proven = emp_run_is(run, "optimal") || isnan(objective);
    return (emp_reading){x, objective,
                         is_proven ? objective : factor * emp_number_at(run, "bound")};
}

/* The parameter that takes the most values, or NULL if none takes two. */
static const char *swept_key(const emp_chart *chart)
{
    static const char *const KEYS[] = {"count", "radius", "distance"};
    const char *swept = NULL;
    size_t most = 1;
    for (int key = chart->story->count_is_given ? 0 : 1; key < EMP_LENGTH(KEYS); key++) {
        json_t *values = json_object();
        for (size_t at = 0; at < chart->run_count; at++)
            if (!isnan(emp_number_at(chart->runs[at], KEYS[key])))
                json_object_set(values,
                                emp_text_at(chart->story->arena, chart->runs[at], KEYS[key]),
                                json_null());
        if (json_object_size(values) > most) {
            most = json_object_size(values);
            swept = KEYS[key];
        }
        json_decref(values);
    }
    return swept;
}

bool emp_story_has_chart(const emp_story *story)
{
    return story->question != EMP_ASKS_CANDIDATES && story->setting_count > 0;
}

void emp_chart_draw(emp_canvas *canvas, const emp_story *story)
{
    emp_chart chart = {
        .plot = {.canvas = canvas}, .story = story, .run_count = json_array_size(story->runs)};
    chart.runs = EMP_NEW(story->arena, const json_t *, chart.run_count);
    for (size_t at = 0; at < chart.run_count; at++)
        chart.runs[at] = json_array_get(story->runs, at);
    emp_story_headline(story, &chart.title, &chart.subtitle);
    if (canvas->is_inset)
        chart.subtitle = "";
    const char *swept = swept_key(&chart);
    const bool is_levels = story->question == EMP_ASKS_LEVELS;
    if (is_levels && swept)
        emp_chart_levels_sweep(&chart);
    else if (swept)
        emp_chart_sweep(&chart, swept);
    else if (is_levels && chart.run_count == 1)
        emp_chart_end_states(&chart);
    else
        emp_chart_bars(&chart);
}

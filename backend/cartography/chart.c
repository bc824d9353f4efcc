/* The chart that fits a job. A sweep is a line against the swept parameter; for levels, two lines
 * and the gap between them (Figure 2 of Niblett and Church 2015). A single levels run shows its end
 * states. Anything else is a bar per run, with its bound. */
#include "cartography/pictures.h"

#include "base/basics.h"
#include "cartography/plot.h"

#include <math.h>
#include <string.h>

enum { PLOT_HEIGHT = 340, MOST_LINES = 12, MOST_BARS = 40, BAR_PITCH = 26 };

typedef struct {
    emp_plot plot;
    const emp_story *story;
    const char *title, *subtitle;
    const json_t **runs;
    size_t run_count;
} chart_sheet;

/* An axis for a quantity, and what to multiply its values by. */
typedef struct {
    emp_axis axis;
    double factor;
} scaled_axis;

static void remark(chart_sheet *chart, const char *sentence)
{
    chart->subtitle = emp_format(chart->story->arena, "%s%s%s", chart->subtitle,
                                 *chart->subtitle ? " " : "", sentence);
}

static scaled_axis length_axis(const chart_sheet *chart, const char *label, const char *key)
{
    double longest = 0;
    for (size_t at = 0; at < chart->run_count; at++)
        longest = fmax(longest, emp_number_at(chart->runs[at], key));
    if (!chart->story->in_metres)
        return (scaled_axis){emp_axis_new(label, false, NULL), 1};
    const emp_unit unit = emp_unit_for(chart->story, longest / 2);
    label = emp_format(chart->story->arena, "%s (%s)", label, unit.name);
    return (scaled_axis){emp_axis_new(label, false, NULL), 1 / unit.metres};
}

static scaled_axis objective_axis(const chart_sheet *chart)
{
    const char *label = emp_objective_label(chart->story);
    scaled_axis scaled = {emp_axis_new(label, strcmp(label, "Sites") == 0, NULL), 1};
    if (chart->story->question == EMP_ASKS_COVER)
        scaled = (scaled_axis){emp_axis_new(label, false, "%"), 100};
    if (chart->story->question == EMP_ASKS_DISPERSE)
        scaled = length_axis(chart, label, "objective");
    emp_axis_include(&scaled.axis, 0);
    return scaled;
}

static emp_reading read_run(const json_t *run, double x, double factor)
{
    const double objective = factor * emp_number_at(run, "objective");
    const bool is_proven = emp_run_is(run, "optimal") || isnan(objective);
    return (emp_reading){x, objective,
                         is_proven ? objective : factor * emp_number_at(run, "bound")};
}

/* ---- Sweeps ---- */

/* The parameter that takes the most values, or NULL if none takes two. */
static const char *swept_key(const chart_sheet *chart)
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

static scaled_axis swept_axis(const chart_sheet *chart, const char *key)
{
    if (strcmp(key, "count") != 0)
        return length_axis(chart, strcmp(key, "radius") == 0 ? "Radius" : "Separation distance",
                           key);
    const bool covers = chart->story->question == EMP_ASKS_COVER;
    return (scaled_axis){emp_axis_new(covers ? "Facilities" : "Sites", true, NULL), 1};
}

static void admit_lines(chart_sheet *chart, emp_series *lines, size_t count)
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
    emp_plot_begin(plot, chart->title, chart->subtitle, PLOT_HEIGHT, 0);
}

/* A run's group and its parameters other than `except`. */
static const char *say_run(const chart_sheet *chart, const json_t *run, const char *except)
{
    const emp_story *story = chart->story;
    const char *setting = story->setting_count > 1 ? emp_label_setting(story, run, except) : "";
    if (story->settings->run_count == 1)
        return setting;
    return emp_format(story->arena, "%s%s%s", emp_label_group(story, run), *setting ? ", " : "",
                      setting);
}

static void draw_sweep(chart_sheet *chart, const char *key)
{
    emp_arena *arena = chart->story->arena;
    const scaled_axis x = swept_axis(chart, key);
    /* With a target share, the answer is the number of facilities. */
    const bool counts = chart->story->question == EMP_ASKS_COVER && !chart->story->count_is_given;
    const scaled_axis y = counts ? swept_axis(chart, "count") : objective_axis(chart);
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
        emp_reading reading = read_run(run, x.factor * emp_number_at(run, key), y.factor);
        if (counts && !isnan(reading.y))
            reading = (emp_reading){reading.x, emp_number_at(run, "count"),
                                    emp_number_at(run, "count_bound")};
        emp_series_add(arena, &lines[line], reading);
    }
    const size_t line_count = EMP_MIN(json_object_size(numbers), MOST_LINES);
    if (json_object_size(numbers) > MOST_LINES)
        remark(chart, emp_format(arena, "The first %d of %zu lines are shown.", MOST_LINES,
                                 json_object_size(numbers)));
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
static void draw_levels_sweep(chart_sheet *chart)
{
    enum { MOST, FEWEST, GAP, TYPICAL, LINE_COUNT };
    const emp_story *story = chart->story;
    const scaled_axis x = swept_axis(chart, "distance");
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
    chart->plot.y = objective_axis(chart).axis;
    chart->plot.second = emp_axis_new("Gap, as a share of the most", false, "%");
    const size_t line_count = lines[TYPICAL].count ? LINE_COUNT : TYPICAL;
    admit_lines(chart, lines, line_count);
    shade_between(&chart->plot, &lines[MOST], &lines[FEWEST]);
    for (size_t line = line_count; line-- > 0;)
        emp_plot_series(&chart->plot, &lines[line]);
}

/* ---- End states ---- */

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

static void fill_rectangle(cairo_t *cairo, emp_area area, emp_colour colour)
{
    cairo_rectangle(cairo, area.x, area.y, area.width, area.height);
    emp_set_colour(cairo, colour, 1);
    cairo_fill(cairo);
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

static void draw_levels(chart_sheet *chart)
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
    emp_plot_begin(plot, chart->title, chart->subtitle, bins ? PLOT_HEIGHT : 10, bins ? 0 : 1);

    const double pitch = emp_plot_x(plot, 1) - emp_plot_x(plot, 0);
    const double foot = plot->area.y + plot->area.height,
                 width = pitch > 5 ? 0.8 * pitch : fmax(pitch, 0.8);
    for (size_t at = 0; at < json_array_size(bins); at++) {
        const json_t *bin = json_array_get(bins, at);
        const double top = emp_plot_y(plot, &plot->y, per_order * emp_number_at(bin, "orders"));
        fill_rectangle(plot->canvas->cairo,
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

/* ---- Bars ---- */

typedef struct {
    const char *label, *figure;
    double from, to; /* NaN without a solution */
    double bound;    /* NaN if there is none to show */
    emp_colour colour;
} bar;

static bar bar_of(const chart_sheet *chart, const json_t *run, double factor)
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
    const emp_reading reading = read_run(run, 0, factor);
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
        fill_rectangle(canvas->cairo, (emp_area){from, y - 8, fmax(to - from, 1.5), 16},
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

static void draw_bars(chart_sheet *chart)
{
    emp_plot *plot = &chart->plot;
    const scaled_axis x = objective_axis(chart);
    bar rows[MOST_BARS] = {0};
    size_t count = EMP_MIN(chart->run_count, MOST_BARS);
    for (size_t at = 0; at < count; at++)
        rows[at] = bar_of(chart, chart->runs[at], x.factor);
    if (chart->run_count > count)
        remark(chart, emp_format(chart->story->arena, "The first %zu are shown.", count));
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

/* ---- The choice ---- */

bool emp_story_has_chart(const emp_story *story)
{
    return story->question != EMP_ASKS_CANDIDATES && story->setting_count > 0;
}

void emp_chart_draw(emp_canvas *canvas, const emp_story *story)
{
    chart_sheet chart = {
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
        draw_levels_sweep(&chart);
    else if (swept)
        draw_sweep(&chart, swept);
    else if (is_levels && chart.run_count == 1)
        draw_levels(&chart);
    else
        draw_bars(&chart);
}

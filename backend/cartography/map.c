/* The map's sheet: heading, panels with their graticule, names and scale bar, legend, and notes. */
#include "cartography/pictures.h"

#include "base/basics.h"
#include "cartography/paint.h"

#include <math.h>
#include <string.h>

enum { GUTTER = 14, CAPTION_HEIGHT = 20, SCALE_HEIGHT = 30 };
static const emp_font NOTE_FONT = {.size = 9, .colour = EMP_MUTED};

typedef struct {
    emp_canvas *canvas;
    emp_atlas atlas;
    int columns, rows;
    emp_window window; /* of a panel at the sheet's origin */
} map_sheet;

/* ---- Layout ---- */

/* Panels take the data's shape within limits, and as many columns as makes them largest. */
static void arrange_panels(map_sheet *sheet)
{
    const emp_box data = sheet->atlas.extent;
    const double size = fmax(data.right - data.left, data.top - data.bottom);
    const double pad = size > 0 ? 0.035 * size : 500;
    const double width = data.right - data.left + 2 * pad,
                 height = data.top - data.bottom + 2 * pad;
    const int count = sheet->atlas.panel_count;
    const bool in_pairs = sheet->atlas.panels->end != NULL;
    const double aspect = height / width;
    sheet->columns = count == 1 || (count == 2 && aspect < 0.55)             ? 1
                     : !in_pairs && count != 2 && count != 4 && aspect > 0.8 ? 3
                                                                             : 2;
    sheet->rows = (count + sheet->columns - 1) / sheet->columns;
    emp_area area = {
        .width = floor((EMP_SHEET_WIDTH - 2.0 * EMP_MARGIN + GUTTER) / sheet->columns) - GUTTER};
    const double tallest = fmin(count == 1 ? 720 : 900.0 / sheet->rows, 1.6 * area.width);
    area.height = round(fmin(fmax(aspect, 0.42) * area.width, tallest));
    const double scale = fmin(area.width / width, area.height / height);
    const double x = (data.left + data.right) / 2, y = (data.bottom + data.top) / 2;
    const double across = area.width / scale / 2, up = area.height / scale / 2;
    sheet->window = (emp_window){{x - across, y - up, x + across, y + up}, area, scale};
}

/* cairo's coordinates overflow far from the sheet, and what is unseen would fill the file. */
static void clip_themes(emp_atlas *atlas, const emp_window *window)
{
    const double pad = 2 / window->scale;
    const emp_box view = window->view;
    const emp_box box = {view.left - pad, view.bottom - pad, view.right + pad, view.top + pad};
    for (size_t at = 0; at < atlas->theme_count; at++) {
        emp_theme *theme = &atlas->themes[at];
        const bool is_shared =
            theme->role == EMP_ROLE_BACKGROUND || theme->role == EMP_ROLE_EXISTING;
        for (int panel = 0; panel < atlas->panel_count; panel++)
            if (panel > 0 && is_shared)
                theme->paths[panel] = theme->paths[0];
            else
                emp_paths_clip(&theme->paths[panel], box);
    }
}

static void add_key(map_sheet *sheet, emp_legend *legend, const emp_theme *theme)
{
    emp_arena *arena = sheet->canvas->arena;
    emp_key_kind kind = EMP_KEY_MARKER;
    int panel = 0;
    while (panel < sheet->atlas.panel_count && !emp_theme_look(theme, panel, &sheet->window, &kind))
        panel++;
    if (panel == sheet->atlas.panel_count)
        return;
    emp_symbol symbol = theme->symbol;
    const bool is_counted = theme->role == EMP_ROLE_CANDIDATE || theme->role == EMP_ROLE_EXISTING ||
                            theme->role == EMP_ROLE_CHOSEN;
    if (is_counted && sheet->atlas.panel_count == 1)
        symbol.label = emp_format(arena, "%s (%s)",
                                  emp_text_fitted(sheet->canvas, symbol.label, NOTE_FONT, 200),
                                  emp_say_number(arena, (double)theme->feature_count));
    emp_legend_add(sheet->canvas, legend, symbol, kind);
}

static emp_legend make_legend(map_sheet *sheet)
{
    static const emp_role ORDER[] = {EMP_ROLE_CHOSEN,    EMP_ROLE_EXISTING, EMP_ROLE_LINK,
                                     EMP_ROLE_CANDIDATE, EMP_ROLE_REACH,    EMP_ROLE_DEMAND,
                                     EMP_ROLE_BACKGROUND};
    emp_legend legend = {0};
    for (int rank = 0; rank < EMP_LENGTH(ORDER); rank++)
        for (size_t at = 0; at < sheet->atlas.theme_count; at++)
            if (sheet->atlas.themes[at].role == ORDER[rank])
                add_key(sheet, &legend, &sheet->atlas.themes[at]);
    return legend;
}

/* ---- Labels ---- */

typedef struct {
    emp_area *areas;
    size_t count, capacity;
} taken_room;

static void take(emp_canvas *canvas, taken_room *taken, emp_area area)
{
    (void)EMP_RESERVE(canvas->arena, taken->areas, taken->capacity, taken->count + 1);
    taken->areas[taken->count++] = area;
}

/* Draws the text with its top left corner at the spot, if it has room there. */
static bool try_label(emp_canvas *canvas, const emp_area *frame, taken_room *taken, emp_area spot,
                      const char *text, emp_font font)
{
    if (spot.x < frame->x + 1 || spot.x + spot.width > frame->x + frame->width - 1 ||
        spot.y < frame->y + 1 || spot.y + spot.height > frame->y + frame->height - 1)
        return false;
    for (size_t at = 0; at < taken->count; at++) {
        const emp_area other = taken->areas[at];
        if (spot.x < other.x + other.width + 1 && other.x < spot.x + spot.width + 1 &&
            spot.y < other.y + other.height && other.y < spot.y + spot.height)
            return false;
    }
    take(canvas, taken, spot);
    emp_text_draw(canvas, spot.x, spot.y + 0.85 * font.size, text, font);
    return true;
}

static void draw_names(emp_canvas *canvas, const emp_panel *panel, const emp_window *window,
                       taken_room *taken)
{
    static const double SIDES[][2] = {{1, 0}, {-1, 0}, {0, -1}, {0, 1}};
    const emp_font font = {.size = 9.5, .colour = EMP_INK, .halo = true};
    for (size_t at = 0; at < panel->places.count; at++) {
        const emp_vertex place = emp_window_place(window, panel->places.vertices[at]);
        take(canvas, taken, (emp_area){place.x - 5, place.y - 5, 10, 10});
    }
    for (size_t at = 0; at < panel->places.count; at++) {
        const emp_vertex place = emp_window_place(window, panel->places.vertices[at]);
        const char *name = emp_text_fitted(canvas, panel->names[(int)place.weight], font, 140);
        emp_area spot = {.width = emp_text_width(canvas, name, font), .height = font.size};
        for (int side = 0; side < EMP_LENGTH(SIDES); side++) {
            spot.x = place.x - spot.width / 2 + SIDES[side][0] * (8 + spot.width / 2);
            spot.y = place.y - spot.height / 2 + SIDES[side][1] * (8 + spot.height / 2);
            if (try_label(canvas, &window->area, taken, spot, name, font))
                break;
        }
    }
}

/* Labels a meridian where it enters from below, and a parallel where it enters from the west. */
static void label_grid_line(emp_canvas *canvas, const emp_grid_line *line, const emp_window *window,
                            taken_room *taken)
{
    const emp_font font = {.size = 8, .colour = 0x87919b};
    size_t at = 1;
    while (at < line->paths.count && line->paths.vertices[at].step != EMP_STEP_EDGE)
        at++;
    if (at >= line->paths.count)
        return;
    const emp_vertex place = emp_window_place(window, line->paths.vertices[at - 1]);
    const emp_area frame = window->area;
    const double width = emp_text_width(canvas, line->label, font);
    const bool at_foot = place.y > frame.y + frame.height - 1, at_side = place.x < frame.x + 1;
    if (line->is_meridian ? at_foot : at_side)
        try_label(canvas, &frame, taken,
                  (emp_area){place.x + 3, place.y - font.size - 3, width, font.size}, line->label,
                  font);
}

/* ---- Drawing ---- */

static void draw_panel(map_sheet *sheet, int panel, const emp_window *window)
{
    emp_canvas *canvas = sheet->canvas;
    cairo_t *cairo = canvas->cairo;
    const emp_area area = window->area;
    emp_grid_line *lines;
    const size_t line_count =
        emp_graticule(&sheet->atlas.projection, window->view, canvas->arena, &lines);
    cairo_save(cairo);
    cairo_rectangle(cairo, area.x, area.y, area.width, area.height);
    cairo_clip(cairo);
    emp_paint_themes(canvas, &sheet->atlas, panel, window, EMP_ROLE_BACKGROUND,
                     EMP_ROLE_BACKGROUND);
    for (size_t at = 0; at < line_count; at++)
        emp_paint_lines(cairo, window, &lines[at].paths, EMP_RULE, 0.5);
    emp_paint_themes(canvas, &sheet->atlas, panel, window, EMP_ROLE_DEMAND, EMP_ROLE_REACH);
    emp_paint_themes(canvas, &sheet->atlas, panel, window, EMP_ROLE_EXISTING, EMP_ROLE_LINK);
    cairo_restore(cairo);

    cairo_rectangle(cairo, area.x, area.y, area.width, area.height);
    emp_set_colour(cairo, EMP_GREY, 1);
    cairo_set_line_width(cairo, 0.7);
    cairo_stroke(cairo);
    const emp_setting *setting = sheet->atlas.panels[panel].setting;
    if (setting && sheet->atlas.story->question != EMP_ASKS_CANDIDATES &&
        isnan(emp_setting_total(setting, "objective")))
        emp_text_draw(
            canvas, area.x + area.width / 2, area.y + area.height / 2, "No solution",
            (emp_font){.size = 13, .colour = EMP_MUTED, .anchor = EMP_MIDDLE, .halo = true});
    taken_room taken = {0};
    draw_names(canvas, &sheet->atlas.panels[panel], window, &taken);
    for (size_t at = 0; panel == 0 && at < line_count; at++)
        label_grid_line(canvas, &lines[at], window, &taken);
    if (sheet->atlas.panel_count > 1) {
        const emp_font font = {
            .size = sheet->columns > 2 ? 9.5 : 11, .colour = EMP_INK, .bold = true};
        emp_text_draw(canvas, area.x, area.y - 6,
                      emp_text_fitted(canvas, sheet->atlas.panels[panel].caption, font, area.width),
                      font);
    }
}

/* Returns the width that it takes. */
static double draw_scale_bar(const map_sheet *sheet, double y)
{
    emp_canvas *canvas = sheet->canvas;
    const emp_projection *projection = &sheet->atlas.projection;
    const emp_box view = sheet->window.view;
    const double per_point =
        emp_projection_scale(projection, (view.bottom + view.top) / 2) / sheet->window.scale;
    const double longest = fmin(170, sheet->window.area.width / 2) * per_point;
    const emp_unit unit =
        projection->crs ? emp_unit_for(sheet->atlas.story, longest) : (emp_unit){"units", 1};
    const double length = emp_round_step(longest / unit.metres);
    const double width = length * unit.metres / per_point;
    if (!isfinite(width))
        return 0;
    emp_draw_line(canvas->cairo, EMP_MARGIN, y, EMP_MARGIN + width, y, EMP_INK, 1.2);
    for (int tick = 0; tick <= 2; tick++) {
        const double x = EMP_MARGIN + tick * width / 2;
        emp_draw_line(canvas->cairo, x, y, x, y - (tick == 1 ? 3 : 5), EMP_INK, 1);
    }
    const char *label =
        emp_format(canvas->arena, "%s %s", emp_say_number(canvas->arena, length), unit.name);
    const emp_font font = {.size = 10, .colour = EMP_INK};
    emp_text_draw(canvas, EMP_MARGIN + width + 6, y + 1, label, font);
    return width + 6 + emp_text_width(canvas, label, font);
}

static void draw_foot(const map_sheet *sheet, double y)
{
    emp_canvas *canvas = sheet->canvas;
    const double room = EMP_SHEET_WIDTH - 2 * EMP_MARGIN - draw_scale_bar(sheet, y) - 20;
    emp_font font = NOTE_FONT;
    font.anchor = EMP_END;
    const char *note = emp_projection_name(&sheet->atlas.projection, canvas->arena);
    emp_text_draw(canvas, EMP_SHEET_WIDTH - EMP_MARGIN, y,
                  emp_text_fitted(canvas, note, font, room), font);
}

static const char *with_remarks(const map_sheet *sheet, const char *subtitle)
{
    const emp_atlas *atlas = &sheet->atlas;
    emp_markup text = {.arena = sheet->canvas->arena};
    emp_markup_add(&text, "%s", subtitle);
    if (atlas->settings_shown < atlas->story->setting_count)
        emp_markup_add(&text, " The panels show %zu of the %zu settings.", atlas->settings_shown,
                       atlas->story->setting_count);
    bool has_dots = false;
    for (size_t at = 0; at < atlas->theme_count; at++) {
        const emp_paths *paths = atlas->themes[at].paths;
        has_dots |= atlas->themes[at].role == EMP_ROLE_DEMAND && paths->count &&
                    paths->vertices->step == EMP_STEP_DOT;
    }
    if (has_dots && atlas->weights.heaviest > 0)
        emp_markup_add(&text, " Larger dots weigh more.");
    return text.bytes + (text.bytes[0] == ' ');
}

void emp_map_draw(emp_canvas *canvas, const emp_scene *scene, const emp_story *story)
{
    map_sheet sheet = {.canvas = canvas};
    emp_atlas_gather(scene, story, &sheet.atlas);
    arrange_panels(&sheet);
    clip_themes(&sheet.atlas, &sheet.window);
    const emp_legend legend = make_legend(&sheet);
    const char *title, *subtitle;
    emp_story_headline(story, &title, &subtitle);
    if (canvas->is_inset)
        subtitle = scene->run ? emp_format(canvas->arena, "Run %d: %s.", scene->run, title) : "";
    subtitle = with_remarks(&sheet, subtitle);

    const emp_area size = sheet.window.area;
    const double caption = sheet.atlas.panel_count > 1 ? CAPTION_HEIGHT : 0;
    const double top = ceil(emp_heading_height(canvas, title, subtitle));
    const double row_height = caption + size.height + 6, foot = top + sheet.rows * row_height;
    const double legend_height = emp_legend_place(canvas, &legend, 0);
    emp_canvas_begin(canvas, foot + SCALE_HEIGHT + legend_height + 16, title, subtitle);
    for (int panel = 0; panel < sheet.atlas.panel_count; panel++) {
        const int row = panel / sheet.columns, column = panel % sheet.columns;
        emp_window window = sheet.window;
        window.area.x = EMP_MARGIN + column * (size.width + GUTTER);
        window.area.y = top + row * row_height + caption;
        draw_panel(&sheet, panel, &window);
    }
    draw_foot(&sheet, foot + 13);
    emp_legend_place(canvas, &legend, foot + SCALE_HEIGHT - 4);
    emp_atlas_free(&sheet.atlas);
}

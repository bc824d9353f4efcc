/* A map stays legible and small at any size of input: markers shrink as they grow in number, those
 * that would hide each other are drawn once, and vertices closer than print can show are dropped.
 */
#include "cartography/paint.h"

#include "base/basics.h"

#include <math.h>

/* In points. A smaller shape is drawn as a marker, and a shorter segment not at all. */
static const double SMALLEST_SHAPE = 3.5, SHORTEST_SEGMENT = 0.35;
/* Smaller markers are plain dots, which cost far less. */
static const double SMALLEST_MARKER = 3.6, SMALLEST_DOT = 1.1, LARGEST_DOT = 22;
/* Roughly the bytes in an SVG file, and how many one range of roles may take as vectors. */
enum { MARKER_BYTES = 520, DOT_BYTES = 40, SHAPE_BYTES = 350, VERTEX_BYTES = 18 };
enum { VECTOR_BUDGET = 700000 };

typedef struct {
    cairo_t *cairo; /* NULL only counts the bytes */
    const emp_window *window;
    const emp_atlas *atlas;
    double bytes;
} painter;

emp_vertex emp_window_place(const emp_window *window, emp_vertex vertex)
{
    /* Eighths of a point are finer than print, and short in decimals. */
    vertex.x = round(8 * (window->area.x + (vertex.x - window->view.left) * window->scale)) / 8;
    vertex.y = round(8 * (window->area.y + (window->view.top - vertex.y) * window->scale)) / 8;
    return vertex;
}

/* Returns the number of vertices that it kept. */
static size_t trace(cairo_t *cairo, const emp_window *window, const emp_vertex *vertices,
                    size_t count, bool with_seams)
{
    emp_vertex last = {0};
    size_t kept = 0;
    for (size_t at = 0; at < count; at++) {
        const emp_vertex place = emp_window_place(window, vertices[at]);
        const bool goes_on = at + 1 < count && vertices[at + 1].step == place.step;
        if (place.step >= EMP_STEP_EDGE && goes_on &&
            fabs(place.x - last.x) + fabs(place.y - last.y) < SHORTEST_SEGMENT)
            continue;
        if (cairo && (place.step == EMP_STEP_EDGE || (place.step == EMP_STEP_SEAM && with_seams)))
            cairo_line_to(cairo, place.x, place.y);
        else if (cairo)
            cairo_move_to(cairo, place.x, place.y);
        last = place;
        kept++;
    }
    return kept;
}

void emp_paint_lines(cairo_t *cairo, const emp_window *window, const emp_paths *paths,
                     emp_colour colour, double width)
{
    trace(cairo, window, paths->vertices, paths->count, false);
    emp_set_colour(cairo, colour, 1);
    cairo_set_line_width(cairo, width);
    cairo_stroke(cairo);
}

/* A shape's size on the sheet, and its middle. */
static double measure(const emp_window *window, const emp_vertex *vertices, size_t count,
                      emp_vertex *middle)
{
    emp_box box = EMP_EMPTY_BOX;
    emp_box_include(&box, vertices, count);
    *middle =
        (emp_vertex){(box.left + box.right) / 2, (box.bottom + box.top) / 2, vertices->weight, 0};
    return fmax(box.right - box.left, box.top - box.bottom) * window->scale;
}

static bool is_marked(const emp_theme *theme, const emp_vertex *shape, double size)
{
    const bool must_show = theme->role == EMP_ROLE_EXISTING || theme->role == EMP_ROLE_CHOSEN;
    return shape->step == EMP_STEP_DOT || (must_show && size < SMALLEST_SHAPE);
}

static void paint_shape(painter *paint, const emp_theme *theme, const emp_vertex *vertices,
                        size_t count, double size)
{
    const emp_symbol *symbol = &theme->symbol;
    const bool is_area = vertices->step == EMP_STEP_AREA;
    cairo_t *cairo = paint->cairo;
    paint->bytes +=
        SHAPE_BYTES + VERTEX_BYTES * trace(cairo, paint->window, vertices, count, is_area);
    if (!cairo)
        return;
    if (is_area) {
        emp_set_colour(cairo, symbol->colour, symbol->opacity);
        cairo_fill_preserve(cairo);
        for (size_t at = 0; at < count; at++)
            if (vertices[at].step == EMP_STEP_SEAM) {
                cairo_new_path(cairo);
                trace(cairo, paint->window, vertices, count, false);
                break;
            }
    }
    /* An edge must not swallow a small area. */
    const bool is_tiny = is_area && size < SMALLEST_SHAPE && theme->role != EMP_ROLE_REACH;
    emp_set_colour(cairo, is_area && !is_tiny ? emp_area_edge(symbol) : symbol->colour, 1);
    cairo_set_line_width(cairo, is_area ? symbol->width * fmax(0.4, fmin(size / 25, 1))
                                        : emp_line_width(symbol));
    cairo_stroke(cairo);
}

/* The room on the sheet that a role's markers have each, counting only parts that hold some. */
static double room_per_marker(const painter *paint, emp_role role, int panel)
{
    enum { CELL = 20, CELLS = 64 };
    bool is_used[CELLS][CELLS] = {0};
    const emp_area area = paint->window->area;
    double count = 0, used = 0;
    for (size_t at = 0; at < paint->atlas->theme_count; at++) {
        const emp_theme *theme = &paint->atlas->themes[at];
        const emp_paths *paths = &theme->paths[panel];
        for (size_t start = 0; theme->role == role && start < paths->count;
             start = emp_shape_end(paths, start)) {
            const emp_vertex place = emp_window_place(paint->window, paths->vertices[start]);
            bool *cell = &is_used[(int)fmin(fabs(place.y - area.y) / CELL, CELLS - 1)]
                                 [(int)fmin(fabs(place.x - area.x) / CELL, CELLS - 1)];
            used += !*cell;
            *cell = true;
            count++;
        }
    }
    /* A few markers have the empty cells around them too. */
    return (used + 30) * CELL * CELL / fmax(count, 1);
}

static double marker_size(const painter *paint, const emp_theme *theme, int panel)
{
    const double spacing = sqrt(room_per_marker(paint, theme->role, panel));
    const double full = theme->symbol.size * (paint->atlas->panel_count > 1 ? 0.75 : 1);
    /* Candidates give way to the chosen; what is shaded must be large enough to show its shade. */
    const bool is_shaded =
        theme->role == EMP_ROLE_DEMAND || paint->atlas->story->question == EMP_ASKS_CANDIDATES;
    const double share = is_shaded ? 0.62 : theme->role == EMP_ROLE_CANDIDATE ? 0.32 : 0.42;
    return fmin(full, fmax(share * spacing, SMALLEST_DOT));
}

/* A demand dot is this times the root of its weight across: `size` at the mean weight, unless the
 * heaviest would then be too large. 0 for dots of one size. */
static double size_per_root_weight(const emp_atlas *atlas, const emp_theme *theme, double size)
{
    if (theme->role != EMP_ROLE_DEMAND || atlas->weights.heaviest == 0)
        return 0;
    return fmin(size / sqrt(atlas->weights.mean), LARGEST_DOT / sqrt(atlas->weights.heaviest));
}

/* Dots of one size are only traced, for stroke_dots to draw together. */
static void paint_marker(painter *paint, const emp_symbol *symbol, emp_vertex place, double size,
                         bool is_one_size)
{
    const bool is_dot = size < SMALLEST_MARKER && (symbol->marker == EMP_CIRCLE || size < 2);
    paint->bytes += !is_dot ? MARKER_BYTES : is_one_size ? DOT_BYTES : SHAPE_BYTES;
    if (!paint->cairo)
        return;
    if (is_dot && is_one_size) {
        cairo_move_to(paint->cairo, place.x, place.y);
        cairo_rel_line_to(paint->cairo, 0.125, 0);
    } else if (is_dot) {
        emp_draw_line(paint->cairo, place.x, place.y, place.x + 0.125, place.y, symbol->colour,
                      0.85 * size);
    } else {
        emp_draw_marker(paint->cairo, place.x, place.y, symbol, size);
    }
}

static void stroke_dots(cairo_t *cairo, const emp_symbol *symbol, double size)
{
    if (cairo && cairo_has_current_point(cairo)) {
        emp_set_colour(cairo, symbol->colour, 1);
        cairo_set_line_width(cairo, 0.85 * size);
        cairo_stroke(cairo);
    }
}

static void paint_markers(painter *paint, const emp_theme *theme, int panel, const emp_paths *dots)
{
    enum { DOTS_PER_STROKE = 500 };
    const emp_area area = paint->window->area;
    const double size = marker_size(paint, theme, panel);
    /* A crowd of chosen sites keeps gaps, in which the others show. */
    const double cell = size > SMALLEST_DOT              ? size / 3
                        : theme->role == EMP_ROLE_CHOSEN ? 1.75
                                                         : 0.75;
    const double growth = size_per_root_weight(paint->atlas, theme, size);
    const size_t columns = (size_t)(area.width / cell) + 1, rows = (size_t)(area.height / cell) + 1;
    float *drawn = EMP_NEW(dots->arena, float, columns *rows); /* the largest size in each cell */
    for (size_t at = 0, count = 0; at < dots->count; at++) {
        emp_vertex place = emp_window_place(paint->window, dots->vertices[at]);
        const double x = (place.x - area.x) / cell, y = (place.y - area.y) / cell;
        const double own =
            growth > 0 ? fmax(growth * sqrt((double)place.weight), fmin(0.6 * size, 2.5)) : size;
        if (x < 0 || y < 0 || x >= (double)columns || y >= (double)rows ||
            drawn[(size_t)y * columns + (size_t)x] >= (float)own)
            continue;
        drawn[(size_t)y * columns + (size_t)x] = (float)own;
        paint_marker(paint, &theme->symbol, place, own, growth == 0);
        if (++count % DOTS_PER_STROKE == 0)
            stroke_dots(paint->cairo, &theme->symbol, size);
    }
    stroke_dots(paint->cairo, &theme->symbol, size);
    emp_arena_drop(dots->arena, drawn);
}

static void paint_theme(painter *paint, const emp_theme *theme, int panel, bool markers)
{
    const emp_paths *paths = &theme->paths[panel];
    emp_paths dots = {.arena = paths->arena};
    for (size_t start = 0, end; start < paths->count; start = end) {
        end = emp_shape_end(paths, start);
        emp_vertex middle;
        const double size = measure(paint->window, paths->vertices + start, end - start, &middle);
        if (is_marked(theme, paths->vertices + start, size) != markers)
            continue;
        if (markers)
            emp_paths_add(&dots, middle);
        else
            paint_shape(paint, theme, paths->vertices + start, end - start, size);
    }
    if (dots.count) {
        paint_markers(paint, theme, panel, &dots);
        emp_arena_drop(dots.arena, dots.vertices);
    }
}

/* Markers lie on top of all lines and areas. */
static void paint_roles(painter *paint, int panel, emp_role first, emp_role last)
{
    if (paint->cairo)
        cairo_set_fill_rule(paint->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    for (int markers = 0; markers < 2; markers++)
        for (emp_role role = first; role <= last; role++)
            for (size_t at = 0; at < paint->atlas->theme_count; at++)
                if (paint->atlas->themes[at].role == role)
                    paint_theme(paint, &paint->atlas->themes[at], panel, markers);
}

void emp_paint_themes(emp_canvas *canvas, const emp_atlas *atlas, int panel,
                      const emp_window *window, emp_role first, emp_role last)
{
    painter paint = {.window = window, .atlas = atlas};
    if (canvas->format != EMP_PNG)
        paint_roles(&paint, panel, first, last);
    if (paint.bytes * atlas->panel_count <= VECTOR_BUDGET) {
        paint.cairo = canvas->cairo;
        paint_roles(&paint, panel, first, last);
        return;
    }
    const emp_area area = window->area;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)area.width * EMP_PIXELS_PER_POINT,
                                   (int)area.height * EMP_PIXELS_PER_POINT);
    paint.cairo = cairo_create(image);
    cairo_scale(paint.cairo, EMP_PIXELS_PER_POINT, EMP_PIXELS_PER_POINT);
    cairo_translate(paint.cairo, -area.x, -area.y);
    cairo_set_line_cap(paint.cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(paint.cairo, CAIRO_LINE_JOIN_ROUND);
    paint_roles(&paint, panel, first, last);
    cairo_destroy(paint.cairo);
    cairo_save(canvas->cairo);
    cairo_translate(canvas->cairo, area.x, area.y);
    cairo_scale(canvas->cairo, 1.0 / EMP_PIXELS_PER_POINT, 1.0 / EMP_PIXELS_PER_POINT);
    cairo_set_source_surface(canvas->cairo, image, 0, 0);
    cairo_paint(canvas->cairo);
    cairo_restore(canvas->cairo);
    cairo_surface_destroy(image);
}

bool emp_theme_look(const emp_theme *theme, int panel, const emp_window *window, emp_key_kind *kind)
{
    const emp_paths *paths = &theme->paths[panel];
    if (paths->count == 0)
        return false;
    emp_vertex middle;
    const double size = measure(window, paths->vertices, emp_shape_end(paths, 0), &middle);
    *kind = is_marked(theme, paths->vertices, size)  ? EMP_KEY_MARKER
            : paths->vertices->step == EMP_STEP_LINE ? EMP_KEY_LINE
                                                     : EMP_KEY_AREA;
    return true;
}

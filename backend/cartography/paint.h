/* Draws the features of one panel. */
#pragma once

#include "cartography/atlas.h"

/* How a view of the map's plane lies on the sheet. */
typedef struct {
    emp_box view;
    emp_area area;
    double scale; /* points per unit of the plane */
} emp_window;

emp_vertex emp_window_place(const emp_window *window, emp_vertex vertex);

/* Strokes lines and the edges of areas. */
void emp_paint_lines(cairo_t *cairo, const emp_window *window, const emp_paths *paths,
                     emp_colour colour, double width);

/* Paints the themes whose role lies in a range. Where they are too many for a small vector file,
 * they go into it as one image. */
void emp_paint_themes(emp_canvas *canvas, const emp_atlas *atlas, int panel,
                      const emp_window *window, emp_role first, emp_role last);

/* How a theme appears in this window, for its key in the legend. False if it does not. */
bool emp_theme_look(const emp_theme *theme, int panel, const emp_window *window,
                    emp_key_kind *kind);

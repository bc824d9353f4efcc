/* The two pictures, on an open canvas: for their own files, and for the page. */
#pragma once

#include "cartography/canvas.h"
#include "cartography/cartography.h"
#include "cartography/story.h"

/* The scene must have geometry. */
void emp_map_draw(emp_canvas *canvas, const emp_scene *scene, const emp_story *story);

bool emp_story_has_chart(const emp_story *story);
void emp_chart_draw(emp_canvas *canvas, const emp_story *story);

typedef enum { EMP_MAP, EMP_CHART } emp_picture_kind;

/* A whole picture as the bytes of its file. An inset leaves its heading to the page. */
emp_status emp_picture_render(const emp_scene *scene, emp_picture_kind kind,
                              emp_picture_format format, bool is_inset, emp_markup *file,
                              emp_error *error);

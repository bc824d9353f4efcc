#include "cartography/pictures.h"

#include "cartography/atlas.h"

emp_status emp_picture_render(const emp_scene *scene, emp_picture_kind kind,
                              emp_picture_format format, bool is_inset, emp_markup *file,
                              emp_error *error)
{
    emp_arena *arena = file->arena;
    emp_story story = emp_story_read(arena, scene->report, kind == EMP_MAP ? scene->run : 0);
    emp_status status = EMP_OK;
    if (kind == EMP_MAP && !emp_scene_has_geometry(scene))
        status = EMP_FAIL(error, EMP_BAD_ARGUMENT,
                          "There is nothing to map, because the sites have no coordinates. Give "
                          "them as a layer or a table with coordinates, or leave out --map.");
    else if (kind == EMP_MAP && scene->run && story.setting_count == 0)
        status = EMP_FAIL(error, EMP_BAD_ARGUMENT, "This job has no run %d to map.", scene->run);
    else if (kind == EMP_CHART && !emp_story_has_chart(&story))
        status =
            EMP_FAIL(error, EMP_BAD_ARGUMENT, "This job has no run to chart. Leave out --chart.");
    if (status == EMP_OK) {
        emp_canvas canvas;
        emp_canvas_open(&canvas, arena, format);
        canvas.is_inset = is_inset;
        if (kind == EMP_MAP)
            emp_map_draw(&canvas, scene, &story);
        else
            emp_chart_draw(&canvas, &story);
        status = emp_canvas_close(&canvas, error);
        *file = canvas.file;
    }
    emp_story_free(&story);
    return status;
}

static emp_status write_picture(const emp_scene *scene, emp_picture_kind kind, const char *path,
                                emp_error *error)
{
    emp_picture_format format = EMP_SVG;
    EMP_TRY(emp_picture_format_of(path, &format, error));
    emp_arena arena = emp_program_arena();
    emp_markup file = {.arena = &arena};
    emp_status status = emp_picture_render(scene, kind, format, false, &file, error);
    if (status == EMP_OK)
        status = emp_markup_save(&file, path, error);
    emp_arena_release(&arena);
    return status;
}

emp_status emp_map_write(const emp_scene *scene, const char *path, emp_error *error)
{
    return write_picture(scene, EMP_MAP, path, error);
}

emp_status emp_chart_write(const emp_scene *scene, const char *path, emp_error *error)
{
    return write_picture(scene, EMP_CHART, path, error);
}

#include "cartography/story.h"

#include "base/basics.h"

#include <math.h>
#include <string.h>

double emp_number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *emp_text_at(emp_arena *arena, const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    if (json_is_string(value))
        return json_string_value(value);
    if (json_is_number(value))
        return emp_format(arena, "%.16g", json_number_value(value));
    emp_markup joined = {.arena = arena};
    for (size_t at = 0; at < json_array_size(value); at++)
        if (json_is_string(json_array_get(value, at)))
            emp_markup_add(&joined, "%s%s", at ? " " : "",
                           json_string_value(json_array_get(value, at)));
    return emp_markup_text(&joined);
}

bool emp_run_is(const json_t *run, const char *status)
{
    const char *actual = json_string_value(json_object_get(run, "status"));
    return actual && strcmp(actual, status) == 0;
}

double emp_setting_total(const emp_setting *setting, const char *key)
{
    double total = NAN;
    for (size_t at = 0; at < setting->run_count; at++) {
        const double number = emp_number_at(setting->runs[at], key);
        if (!isnan(number))
            total = isnan(total) ? number : total + number;
    }
    return total;
}

/* ---- Numbers in words ---- */

emp_unit emp_unit_for(const emp_story *story, double metres)
{
    if (story->typed_unit.name)
        return story->typed_unit;
    return metres < 999.995 ? (emp_unit){"m", 1} : (emp_unit){"km", 1000};
}

const char *emp_label_length(const emp_story *story, double length)
{
    if (!story->in_metres)
        return emp_say_number(story->arena, length);
    const emp_unit unit = emp_unit_for(story, length);
    return emp_format(story->arena, "%s %s", emp_say_number(story->arena, length / unit.metres),
                      unit.name);
}

const char *emp_label_objective(const emp_story *story, double objective)
{
    if (isnan(objective))
        return "no solution";
    if (story->question == EMP_ASKS_DISPERSE)
        return emp_label_length(story, objective);
    if (story->question != EMP_ASKS_COVER)
        return emp_say_number(story->arena, objective);
    /* Nearly all must not read as all. */
    const double percent = objective < 1 - 1e-9 ? fmin(100 * objective, 99.9) : 100;
    return emp_format(story->arena, "%.1f%%", percent);
}

/* ---- Runs in words ---- */

const char *emp_label_group(const emp_story *story, const json_t *run)
{
    const char *group = emp_text_at(story->arena, run, "group");
    return *group ? group : "(no value)";
}

static const char *const PARAMETERS[] = {"count", "radius", "distance"};

/* `wanted` has a bit for each of PARAMETERS. */
static const char *label_parameters(const emp_story *story, const json_t *run, unsigned wanted)
{
    emp_arena *arena = story->arena;
    emp_markup name = {.arena = arena};
    const bool covers = story->question == EMP_ASKS_COVER;
    for (int at = story->count_is_given ? 0 : 1; at < EMP_LENGTH(PARAMETERS); at++) {
        const double value = emp_number_at(run, PARAMETERS[at]);
        if (isnan(value) || !(wanted >> at & 1))
            continue;
        emp_markup_add(&name, "%s", name.length ? ", " : "");
        const char *length = emp_label_length(story, value);
        if (at == 0)
            emp_markup_add(&name, "%s",
                           covers ? emp_say_count(arena, value, "facility", "facilities")
                                  : emp_say_count(arena, value, "site", "sites"));
        else if (at == 1)
            emp_markup_add(&name, "radius %s", length);
        else
            emp_markup_add(&name, story->in_metres ? "%s apart" : "%s units apart", length);
    }
    return emp_markup_text(&name);
}

const char *emp_label_setting(const emp_story *story, const json_t *run, const char *except)
{
    unsigned wanted = story->swept ? story->swept : ~0U;
    for (int at = 0; except && at < EMP_LENGTH(PARAMETERS); at++)
        if (strcmp(except, PARAMETERS[at]) == 0)
            wanted &= ~(1U << at);
    return label_parameters(story, run, wanted);
}

static bool is_weighted(const emp_story *story)
{
    for (size_t at = 0; at < json_array_size(story->runs); at++) {
        const json_t *run = json_array_get(story->runs, at);
        if (fabs(emp_number_at(run, "objective") - emp_number_at(run, "count")) > 0)
            return true;
    }
    return false;
}

const char *emp_label_result(const emp_story *story, const emp_setting *setting)
{
    emp_arena *arena = story->arena;
    if (story->question == EMP_ASKS_LEVELS)
        return emp_format(arena, "%s–%s sites",
                          emp_say_number(arena, emp_setting_total(setting, "fewest")),
                          emp_say_number(arena, emp_setting_total(setting, "most")));
    const double total = emp_setting_total(setting, "objective");
    const double count = emp_setting_total(setting, "count");
    if (isnan(total))
        return "no solution";
    if (story->question == EMP_ASKS_PACK || story->question == EMP_ASKS_DISRUPT) {
        const char *sites = emp_say_count(arena, count, "site", "sites");
        return total == count
                   ? sites
                   : emp_format(arena, "%s worth %s", sites, emp_say_number(arena, total));
    }
    if (story->question == EMP_ASKS_COVER && !story->count_is_given)
        return emp_say_count(arena, count, "facility", "facilities");
    double least = NAN, most = NAN;
    for (size_t at = 0; at < setting->run_count; at++) {
        least = fmin(least, emp_number_at(setting->runs[at], "objective"));
        most = fmax(most, emp_number_at(setting->runs[at], "objective"));
    }
    return emp_format(arena, "%s%s%s%s", emp_label_objective(story, least), least < most ? "–" : "",
                      least < most ? emp_label_objective(story, most) : "",
                      story->question == EMP_ASKS_COVER ? " covered" : "");
}

const char *emp_objective_label(const emp_story *story)
{
    if (story->question == EMP_ASKS_COVER)
        return "Demand covered";
    if (story->question != EMP_ASKS_DISPERSE)
        return story->question != EMP_ASKS_LEVELS && is_weighted(story) ? "Total weight" : "Sites";
    const char *name = emp_text_at(story->arena, json_array_get(story->runs, 0), "objective_name");
    if (*name && strcmp(name, "max-min-min") != 0)
        return emp_format(story->arena, "Dispersion, %s", name);
    return json_object_size(story->types) ? "Smallest weighted distance" : "Smallest distance";
}

const char *emp_question_text(const emp_story *story)
{
    static const char *const QUESTIONS[] = {
        "How many sites fit if no two may be too close, and which?",
        "How few sites, badly placed, leave room for no more?",
        "With how many sites can the area end up full?",
        "Which sites are farthest apart?",
        "Where do facilities reach the most demand?",
        "Where could a site stand?"};
    return QUESTIONS[story->question];
}

/* ---- Headlines ---- */

static const char *say_proofs(const emp_story *story)
{
    static const char *const STATUSES[][2] = {{"optimal", "proven optimal"},
                                              {"feasible", "unproven"},
                                              {"infeasible", "without a solution"},
                                              {"evaluated", "evaluated"},
                                              {"failed", "failed"}};
    const size_t run_count = json_array_size(story->runs);
    emp_markup text = {.arena = story->arena};
    emp_markup_add(&text, "%s", emp_say_count(story->arena, run_count, "run", "runs"));
    for (int status = 0, said = 0; status < EMP_LENGTH(STATUSES); status++) {
        size_t count = 0;
        for (size_t at = 0; at < run_count; at++)
            count += emp_run_is(json_array_get(story->runs, at), STATUSES[status][0]);
        if (count)
            emp_markup_add(&text, "%s %s %s", said++ ? "," : ":",
                           count == run_count ? "all" : emp_say_number(story->arena, count),
                           STATUSES[status][1]);
    }
    return emp_format(story->arena, "%s.", text.bytes);
}

static void split_summary(emp_arena *arena, const json_t *owner, const char **first,
                          const char **rest)
{
    const char *summary = emp_text_at(arena, owner, "summary");
    const char *listed = json_string_value(json_array_get(json_object_get(owner, "summary"), 0));
    const char *stop = strstr(summary, ". ");
    size_t length = listed ? strlen(listed) : stop ? (size_t)(stop - summary) + 1 : strlen(summary);
    *rest = summary + length + (summary[length] == ' ');
    length -= length && summary[length - 1] == '.';
    *first = emp_format(arena, "%.*s", (int)length, summary);
}

static const char *say_outcome(const emp_story *story, const emp_setting *setting)
{
    const char *name = emp_label_setting(story, setting->runs[0], NULL);
    const char *joint = story->question < EMP_ASKS_DISPERSE ? "at" : "with";
    return *name
               ? emp_format(story->arena, "%s %s %s", emp_label_result(story, setting), joint, name)
               : emp_label_result(story, setting);
}

void emp_story_headline(const emp_story *story, const char **title, const char **subtitle)
{
    emp_arena *arena = story->arena;
    const emp_setting *first = story->settings;
    if (story->setting_count == 0 || (story->setting_count == 1 && first->run_count == 1)) {
        split_summary(arena, first ? first->runs[0] : story->report, title, subtitle);
        if (!**title)
            *title = emp_question_text(story);
        return;
    }
    const char *const topics[] = {"Most that fit",
                                  "Fewest that leave no room",
                                  "End states",
                                  emp_objective_label(story),
                                  story->count_is_given ? "Best cover" : "Needed for the target",
                                  "Candidates"};
    const emp_setting *low = first, *high = &first[story->setting_count - 1];
    while (low < high && isnan(emp_setting_total(high, "objective")))
        high--;
    while (low < high && isnan(emp_setting_total(low, "objective")))
        low++;
    const char *from = say_outcome(story, low), *to = say_outcome(story, high);
    *title = strcmp(from, to) == 0
                 ? emp_format(arena, "%s: %s", topics[story->question], from)
                 : emp_format(arena, "%s: from %s to %s", topics[story->question], from, to);
    const char *fixed = story->swept ? label_parameters(story, first->runs[0], ~story->swept) : "";
    emp_markup text = {.arena = arena};
    if (*fixed)
        emp_markup_add(&text, "In every run: %s. ", fixed);
    if (first->run_count > 1)
        emp_markup_add(&text, "Each of %s groups is solved on its own%s. ",
                       emp_say_number(arena, first->run_count),
                       story->question < EMP_ASKS_DISPERSE ? "; the title gives totals" : "");
    emp_markup_add(&text, "%s", say_proofs(story));
    *subtitle = text.bytes;
}

/* ---- Reading ---- */

size_t emp_key_number(json_t *numbers, const char *key)
{
    if (!json_object_get(numbers, key))
        json_object_set_new(numbers, key, json_integer((json_int_t)json_object_size(numbers)));
    return (size_t)json_integer_value(json_object_get(numbers, key));
}

static void gather_settings(emp_story *story, int32_t only_run)
{
    emp_arena *arena = story->arena;
    json_t *numbers = json_object(), *repeats = json_object();
    size_t capacity = 0;
    for (size_t at = 0; at < json_array_size(story->runs); at++) {
        const json_t *run = json_array_get(story->runs, at);
        if (only_run && emp_number_at(run, "run") != only_run)
            continue;
        /* --solutions gives several runs with the same parameters and group. */
        const char *name = emp_label_setting(story, run, NULL);
        const char *key = emp_format(arena, "%s\n%s", name, emp_text_at(arena, run, "group"));
        const json_int_t repeat = json_integer_value(json_object_get(repeats, key)) + 1;
        json_object_set_new(repeats, key, json_integer(repeat));
        if (repeat > 1)
            name = emp_format(arena, "%s, solution %d", name, (int)repeat);
        const size_t number = emp_key_number(numbers, name);
        if (number == story->setting_count) {
            (void)EMP_RESERVE(arena, story->settings, capacity, number + 1);
            story->settings[story->setting_count++] = (emp_setting){.name = name};
        }
        emp_setting *setting = &story->settings[number];
        (void)EMP_RESERVE(arena, setting->runs, setting->capacity, setting->run_count + 1);
        setting->runs[setting->run_count++] = run;
    }
    json_decref(numbers);
    json_decref(repeats);
}

const char *emp_story_option(const emp_story *story, const char *option)
{
    const json_t *words = json_object_get(story->report, "arguments");
    for (size_t at = 1; at < json_array_size(words); at++)
        if (strcmp(json_string_value(json_array_get(words, at - 1)), option) == 0)
            return json_string_value(json_array_get(words, at));
    return "";
}

static unsigned swept_parameters(const emp_story *story)
{
    unsigned swept = 0;
    for (int key = story->count_is_given ? 0 : 1; key < EMP_LENGTH(PARAMETERS); key++) {
        const double first = emp_number_at(json_array_get(story->runs, 0), PARAMETERS[key]);
        for (size_t at = 1; at < json_array_size(story->runs); at++)
            if (fabs(emp_number_at(json_array_get(story->runs, at), PARAMETERS[key]) - first) > 0)
                swept |= 1U << key;
    }
    return swept;
}

static emp_unit typed_unit(const emp_story *story)
{
    static const char *const OPTIONS[] = {"--radius", "--distance", "--spacing"};
    static const struct {
        const char *spelling;
        emp_unit unit;
    } UNITS[] = {{"nmi", {"nmi", 1852}},
                 {"mi", {"mi", 1609.344}},
                 {"ft", {"ft", 0.3048}},
                 {"feet", {"ft", 0.3048}}};
    for (int option = 0; option < EMP_LENGTH(OPTIONS); option++)
        for (int unit = 0; unit < EMP_LENGTH(UNITS); unit++)
            if (strstr(emp_story_option(story, OPTIONS[option]), UNITS[unit].spelling))
                return UNITS[unit].unit;
    return (emp_unit){0};
}

emp_story emp_story_read(emp_arena *arena, const json_t *report, int32_t only_run)
{
    static const char *const COMMANDS[] = {"pack", "disrupt", "levels", "disperse", "cover"};
    emp_story story = {.arena = arena,
                       .report = report,
                       .runs = json_object_get(report, "runs"),
                       .question = EMP_ASKS_CANDIDATES,
                       .in_metres = strcmp(emp_text_at(arena, report, "unit"), "m") == 0,

                       .types = json_object()};
    for (int at = 0; at < EMP_LENGTH(COMMANDS); at++)
        if (strcmp(emp_text_at(arena, report, "command"), COMMANDS[at]) == 0)
            story.question = (emp_question)at;
    story.typed_unit = typed_unit(&story);
    /* Scoring a plan is the same in both. */
    if (story.question == EMP_ASKS_LEVELS && emp_run_is(json_array_get(story.runs, 0), "evaluated"))
        story.question = EMP_ASKS_PACK;
    story.count_is_given = story.question == EMP_ASKS_DISPERSE ||
                           (story.question == EMP_ASKS_COVER &&
                            isnan(emp_number_at(json_array_get(story.runs, 0), "target")));
    for (size_t at = 0; at < json_array_size(story.runs); at++) {
        const json_t *types = json_object_get(json_array_get(story.runs, at), "types");
        for (size_t site = 0; site < json_array_size(types); site++)
            emp_key_number(story.types, json_string_value(json_array_get(types, site)));
    }
    story.swept = swept_parameters(&story);
    gather_settings(&story, only_run);
    return story;
}

void emp_story_free(emp_story *story)
{
    json_decref(story->types);
}

// The keys that give functions: define, velocity, initial, exact, bed and manning.
#include <math.h>
#include <string.h>

#include "case/values.h"
#include "common/memory.h"
#include "data/words.h"

static void write_equation(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  write_text(out, key->name, c->equation->name);
}

static Status read_definition(Reading *reading, const Setting *setting) {
  Case *c = reading->c;
  if (c->definition_count == MAX_DEFINITIONS)
    return REFUSE(reading->settings, setting, "there may be %d definitions", MAX_DEFINITIONS);
  if (formula_check_name(member_name(setting)) != OK)
    return REFUSE(reading->settings, setting, "%s", failure_message());
  Formula *trial;
  TRY(read_formula(reading, setting, "xyt", &trial));
  formula_destroy(trial);
  c->definitions[c->definition_count++] = (Definition){member_name(setting), setting->text};
  return OK;
}

static Status read_define(Reading *reading, const Key *key, void *field) {
  (void)field;
  const Settings *settings = reading->settings;
  TRY(ALLOCATE(reading->c->definitions, MAX_DEFINITIONS));
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && key_is_in(setting->key, key->name))
      TRY(read_definition(reading, setting));
  return OK;
}

static void write_define(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  if (c->definition_count == 0) return;
  open_group(out, key->name);
  for (int i = 0; i < c->definition_count; i++)
    write_formula(out, c->definitions[i].name, c->definitions[i].text);
  close_group(out);
}

static Status read_velocity(Reading *reading, const Key *key, void *field) {
  (void)key, (void)field;
  Case *c = reading->c;
  if (!equation_has_key(c->equation, "velocity")) return OK;
  for (int d = 0; d < 2; d++) {
    const char *name = d == 0 ? "velocity.x" : "velocity.y";
    const Setting *setting = settings_find(reading->settings, name);
    if (!setting && d < c->mesh.dim) return REFUSE_KEY(reading->settings, name, "missing");
    if (setting && d >= c->mesh.dim)
      return REFUSE(reading->settings, setting, "the domain has no y");
    if (setting) TRY(read_formula(reading, setting, "xy", &c->velocity[d]));
  }
  return OK;
}

static void write_velocity(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  open_group(out, key->name);
  for (int d = 0; d < 2; d++)
    if (c->velocity[d]) write_formula(out, d == 0 ? "x" : "y", formula_text(c->velocity[d]));
  close_group(out);
}

// A formula for each primitive. Where there is a bed, `surface` may stand for the first.
static Status read_state(Reading *reading, const char *group, const char *variables,
                         Formula **formulas, bool *is_surface) {
  Settings *settings = reading->settings;
  const Equation *equation = reading->c->equation;
  const Setting *depth = settings_member(settings, group, equation->primitives[0]);
  const Setting *surface =
      equation_has_key(equation, "bed") ? settings_member(settings, group, "surface") : NULL;
  if (depth && surface) TRY(settings_exclude(settings, depth->key, surface->key));
  *is_surface = surface && has_value(surface);
  for (int k = 0; k < equation->count; k++) {
    const Setting *setting =
        k == 0 && *is_surface ? surface : settings_member(settings, group, equation->primitives[k]);
    if (!setting) continue;
    if (!field_is_shown(equation, reading->c->mesh.dim, k))
      return REFUSE(settings, setting, "the domain has no y");
    TRY(read_formula(reading, setting, variables, &formulas[k]));
  }
  return OK;
}

// `absent` is written for a primitive without a formula, unless it is NULL too.
static void write_state(YamlWriter *out, const Case *c, const char *group, Formula *const *formulas,
                        bool is_surface, const char *absent) {
  open_group(out, group);
  for (int k = 0; k < c->equation->count; k++) {
    const char *text = formulas[k] ? formula_text(formulas[k]) : absent;
    if (text && field_is_shown(c->equation, c->mesh.dim, k))
      write_formula(out, k == 0 && is_surface ? "surface" : c->equation->primitives[k], text);
  }
  close_group(out);
}

static Status read_initial(Reading *reading, const Key *key, void *field) {
  (void)field;
  Case *c = reading->c;
  TRY(settings_exclude(reading->settings, "initial.file", key->name));
  const Setting *file = settings_find(reading->settings, "initial.file");
  if (file) {
    TRY(read_path(reading, file, &c->initial_file));
    return c->resume ? OK : check_file(reading, file, c->initial_file); // a checkpoint replaces it
  }
  TRY(read_state(reading, key->name, "xy", c->initial, &c->initial_is_surface));
  for (int k = 0; k < c->equation->count; k++) {
    if (c->initial[k] || !(c->equation->positive[k] || c->equation->count == 1)) continue;
    char name[MAX_KEY_LENGTH + 1];
    snprintf(name, sizeof name, "initial.%s", c->equation->primitives[k]);
    return REFUSE_KEY(reading->settings, name, "missing");
  }
  return OK;
}

static void write_initial(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  if (c->initial_file)
    write_file_group(out, key->name, c->initial_file);
  else
    write_state(out, c, key->name, c->initial, c->initial_is_surface, "0");
}

static Status read_exact(Reading *reading, const Key *key, void *field) {
  (void)field;
  Case *c = reading->c;
  TRY(settings_exclude(reading->settings, key->name, key->name));
  const Setting *solver = settings_find(reading->settings, key->name);
  if (!solver) return read_state(reading, key->name, "xyt", c->exact, &c->exact_is_surface);
  const char *solvers = c->equation->exact_solvers;
  if (!solvers || !*solvers)
    return REFUSE(reading->settings, solver, "%s has no built-in solver: give {%s: FORMULA}",
                  c->equation->name, c->equation->primitives[0]);
  int index;
  char name[NAME_SIZE];
  TRY(read_choice(reading, solver, solvers, &index));
  return settings_keep(reading->settings, &c->exact_solver, "%s", word_at(solvers, index, name));
}

static void write_exact(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  bool has_formula = false;
  for (int k = 0; k < c->equation->count; k++) has_formula |= c->exact[k] != NULL;
  if (has_formula) write_state(out, c, key->name, c->exact, c->exact_is_surface, NULL);
  if (c->exact_solver) write_text(out, key->name, c->exact_solver);
}

static Status read_map(Reading *reading, const Key *key, void *field) {
  Map *map = field;
  TRY(read_raster(reading, key->name, &map->raster));
  const Setting *formula = settings_find(reading->settings, key->name);
  if (!formula || read_formula(reading, formula, "xy", &map->formula) == OK) return OK;
  const char *extension = strrchr(formula->text, '.');
  if (!extension || word_index(".asc .h5 .hdf5 .nc .tif .txt", extension) < 0) return BAD_INPUT;
  return REFUSE(reading->settings, formula, "a raster goes under %s.file", key->name);
}

static void write_map(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)c;
  const Map *map = field;
  if (map->formula) write_formula(out, key->name, formula_text(map->formula));
  if (!map->raster.path) return;
  open_group(out, key->name);
  write_text(out, "file", map->raster.path);
  if (map->raster.dataset) write_text(out, "dataset", map->raster.dataset);
  if (!isnan(map->raster.fill)) write_number(out, "fill", map->raster.fill);
  close_group(out);
}

// The equation decides which keys there are, so it is read before the table is.
const KeyType EQUATION_KEY = {"NAME", SCALAR, false, NULL, write_equation};
const KeyType DEFINE_KEY = {"{NAME: FORMULA, ...}", MAPPING, false, read_define, write_define};
const KeyType VELOCITY_KEY = {"{x: FORMULA, y: FORMULA}", MAPPING, false, read_velocity,
                              write_velocity};
const KeyType INITIAL_KEY = {"{FIELD: FORMULA, ...} or {file: FRAME}", MAPPING, false, read_initial,
                             write_initial};
const KeyType EXACT_KEY = {"NAME", SCALAR | MAPPING, false, read_exact, write_exact};
const KeyType MAP_KEY = {"FORMULA", SCALAR | MAPPING, false, read_map, write_map};

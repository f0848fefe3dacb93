// The keys that give functions: define, initial and exact.
#include <math.h>
#include <string.h>

#include "case/reading.h"
#include "common/memory.h"
#include "data/words.h"

static void write_equation(YamlWriter *out, const Case *c, const Key *key,
                           UNUSED const void *field) {
  write_text(out, key->name, c->equation->name);
}

static Status read_definition(Reading *reading, const Setting *setting) {
  Case *c = reading->c;
  if (c->definition_count == c->equation->count + MAX_DEFINITIONS)
    return REFUSE(reading->settings, setting, "there may be %d definitions", MAX_DEFINITIONS);
  if (formula_check_name(entry_name(setting->key)) != OK)
    return REFUSE(reading->settings, setting, "%s", failure_message());
  Formula *trial;
  TRY(read_formula(reading, setting, "xytUD", &trial));
  formula_destroy(trial);
  c->definitions[c->definition_count++] = (Definition){entry_name(setting->key), setting->text};
  return OK;
}

static Status read_define(Reading *reading, const Key *key, UNUSED void *field) {
  const Settings *settings = reading->settings;
  Case *c = reading->c;
  TRY(SETTINGS_ALLOCATE(reading->settings, c->definitions, MAX_NAMES));
  for (int k = 0; k < c->equation->count; k++) {
    const char *name = c->equation->primitives[k];
    c->definitions[c->definition_count++].name = formula_check_name(name) == OK ? name : "";
  }
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && key_is_in(setting->key, key->name))
      TRY(read_definition(reading, setting));
  return OK;
}

static void write_define(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
  if (c->definition_count == c->equation->count) return;
  open_group(out, key->name);
  for (int i = c->equation->count; i < c->definition_count; i++)
    write_formula(out, c->definitions[i].name, c->definitions[i].text);
  close_group(out);
}

static const char *name_of(const Equation *equation, const Primitives *state, int k) {
  return k == 0 && state->is_level ? equation->level : equation->primitives[k];
}

Status read_state(const Reading *reading, const char *group, const char *variables,
                  Primitives *state) {
  Settings *settings = reading->settings;
  const Equation *equation = reading->c->equation;
  if (equation->level) {
    KeyText level = member_key(group, equation->level);
    const Setting *first =
        settings_under(settings, member_key(group, equation->primitives[0]).text);
    if (first) TRY(settings_exclude(settings, first->key, level.text));
    state->is_level = settings_under(settings, level.text);
  }
  for (int k = 0; k < equation->count; k++) {
    const Setting *setting =
        settings_under(settings, member_key(group, name_of(equation, state, k)).text);
    if (setting && !field_is_shown(equation, reading->c->mesh.dim, k))
      return REFUSE(settings, setting, "the domain has no y");
    TRY(read_value(reading, group, name_of(equation, state, k), variables, &state->of[k]));
  }
  return OK;
}

Status require_state(const Reading *reading, const char *group, const Primitives *state) {
  const Equation *equation = reading->c->equation;
  for (int k = 0; k < equation->count; k++)
    if (!state->of[k] && (equation->positive[k] || equation->count == 1))
      return REFUSE_KEY(reading->settings, member_key(group, equation->primitives[k]).text,
                        "missing");
  return OK;
}

void write_state(YamlWriter *out, const Case *c, const char *group, const Primitives *state,
                 bool writes_zeros) {
  open_group(out, group);
  for (int k = 0; k < c->equation->count; k++) {
    write_value(out, name_of(c->equation, state, k), state->of[k]);
    if (!state->of[k] && writes_zeros && field_is_shown(c->equation, c->mesh.dim, k))
      write_number(out, c->equation->primitives[k], 0);
  }
  close_group(out);
}

static Status read_initial(Reading *reading, const Key *key, UNUSED void *field) {
  Case *c = reading->c;
  TRY(settings_exclude(reading->settings, "initial.file", key->name));
  const Setting *file = settings_find(reading->settings, "initial.file");
  if (file) {
    TRY(read_path(reading, file, &c->initial_file));
    return c->resume ? OK : check_file(reading, file, c->initial_file); // a checkpoint replaces it
  }
  TRY(read_state(reading, key->name, "xy", &c->initial));
  return require_state(reading, key->name, &c->initial);
}

static void write_initial(YamlWriter *out, const Case *c, const Key *key,
                          UNUSED const void *field) {
  if (c->initial_file)
    write_value(out, key->name, &(Value){.file = {c->initial_file, .fill = NAN}});
  else
    write_state(out, c, key->name, &c->initial, true);
}

static Status read_exact(Reading *reading, const Key *key, UNUSED void *field) {
  Case *c = reading->c;
  TRY(settings_exclude(reading->settings, key->name, key->name));
  const Setting *solver = settings_find(reading->settings, key->name);
  if (!solver) return read_state(reading, key->name, "xyt", &c->exact);
  const char *solvers = c->equation->exact_solvers;
  if (!solvers)
    return REFUSE(reading->settings, solver, "%s has no built-in solver: give {%s: FORMULA}",
                  c->equation->name, c->equation->primitives[0]);
  int index;
  char name[NAME_SIZE];
  TRY(read_choice(reading, solver, solvers, &index));
  return settings_keep(reading->settings, &c->exact_solver, "%s", word_at(solvers, index, name));
}

static void write_exact(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
  bool has_formula = false;
  for (int k = 0; k < c->equation->count; k++) has_formula |= c->exact.of[k] != NULL;
  if (has_formula) write_state(out, c, key->name, &c->exact, false);
  if (c->exact_solver) write_text(out, key->name, c->exact_solver);
}

static const Key DEFINITIONS[] = {{"NAME", &FORMULA_MEMBER, .help = "in x, y, t"}, {0}};
static const Key INITIAL_MEMBERS[] = {
    {"FIELD", &VALUE_IN_SPACE_MEMBER, .help = "in x, y: u; h (or surface), u, v; rho, u, v, p"},
    {"file", &FILE_MEMBER, .help = "or a frame of an earlier run"},
    {0}};
static const Key EXACT_MEMBERS[] = {
    {"FIELD", &FORMULA_MEMBER, .help = "or the exact solution, in x, y, t"}, {0}};

// The equation decides which keys there are, so it is read before the table is.
const KeyType EQUATION_KEY = {"NAME", SCALAR, .write = write_equation};
const KeyType DEFINE_KEY = {"{NAME: FORMULA, ...}", MAPPING, .read = read_define,
                            .write = write_define, .members = DEFINITIONS};
const KeyType INITIAL_KEY = {"{FIELD: FORMULA, ...} or {file: FRAME}", MAPPING,
                             .read = read_initial, .write = write_initial,
                             .members = INITIAL_MEMBERS};
const KeyType EXACT_KEY = {"NAME", SCALAR | MAPPING, false, read_exact, write_exact, EXACT_MEMBERS};

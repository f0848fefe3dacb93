#include "catalogue/catalogue.h"

#include <assert.h>

#include "data/words.h"
#include "output/recorder.h"
#include "solver/stepper.h"

// The build defines BUILT_IN_MODELS from its table of equations.
#define X(name) extern const Model name##_model;
BUILT_IN_MODELS
#undef X
extern const Model user_model;

#define X(name) &name##_model,
static const Model *const BUILT_IN[] = {BUILT_IN_MODELS};
#undef X
_Static_assert(LENGTH(BUILT_IN) + 1 < MAX_ROWS, "a user's equation must still fit");

static int place_of_key(const Module *module, const char *name) {
  int n = 0;
  while (module->keys[n].name && (!name || strcmp(module->keys[n].name, name) != 0)) n++;
  return n;
}

static void add_key(Module *module, Key key) {
  if (module->keys[place_of_key(module, key.name)].name) {
    assert(!module->equation &&
           "two equations may have a key of one name, but not one of them twice");
    return;
  }
  int count = place_of_key(module, NULL), place = place_of_key(module, key.before);
  assert(count + 1 < MAX_KEYS);
  if (!key.offset) key.offset = offsetof(Case, others) + count * sizeof((Case){0}.others[0]);
  memmove(module->keys + place + 1, module->keys + place, (count - place) * sizeof key);
  module->keys[place] = key;
}

static void add_keys(Module *module, const Key *keys) {
  for (; keys && keys->name; keys++) add_key(module, *keys);
}

#define APPEND(rows, row)                                                                          \
  do {                                                                                             \
    int end = 0;                                                                                   \
    while ((rows)[end]) end++;                                                                     \
    assert(end + 1 < LENGTH(rows));                                                                \
    (rows)[end] = (row);                                                                           \
  } while (0)

static void add_tables(Module *module, const Tables *more) {
  for (int n = 0; more->sides[n]; n++) APPEND(module->tables.sides, more->sides[n]);
  for (int n = 0; more->sources[n]; n++) {
    APPEND(module->tables.sources, more->sources[n]);
    add_keys(module, more->sources[n]->feature.keys);
  }
  for (int n = 0; more->recorders[n]; n++) {
    APPEND(module->tables.recorders, more->recorders[n]);
    add_keys(module, more->recorders[n]->feature.keys);
  }
}

static void add_general(const Catalogue *catalogue, Module *module) {
  add_keys(module, GENERAL_KEYS);
  module->keys[place_of_key(module, "time_scheme")].choices = catalogue->stepper_names;
  for (int n = 0; STEPPERS[n]; n++) add_keys(module, STEPPERS[n]->feature.keys);
  add_tables(module, &GENERAL_TABLES);
}

static void add_own(Module *module, const Equation *equation, const Extension *extension) {
  for (int n = 0; n < MAX_PARAMETERS && equation->parameters[n].key; n++) {
    const Parameter *p = &equation->parameters[n];
    add_key(module,
            (Key){p->key, &NUMBER_KEY, p->help, offsetof(Case, parameters) + n * sizeof(double),
                  PROBLEM, p->fallback, ABOVE(p->above), .before = "data"});
  }
  for (int n = 0, k = 0; n < MAX_AUX && equation->aux[n].key;
       k += 1 + equation->aux[n++].is_vector) {
    const AuxField *aux = &equation->aux[n];
    add_key(module, (Key){aux->key, aux->is_vector ? &VECTOR_KEY : &VALUE_IN_SPACE_KEY, aux->help,
                          offsetof(Case, aux) + k * sizeof(void *), PROBLEM, .before = "initial"});
  }
  add_keys(module, extension->keys);
  add_tables(module, &extension->tables);
}

static void add_module(Catalogue *catalogue, int n, const Equation *equation, const Model *model) {
  static const Extension nothing;
  const Extension *extension = extension_of(equation->name);
  Module *module = &catalogue->modules[n];
  *module = (Module){equation, model, .extension = extension ? extension : &nothing};
  add_general(catalogue, module);
  add_own(module, equation, module->extension);
  add_own(&catalogue->any, equation, module->extension);
}

static void add_choice(char *choices, size_t size, const char *name) {
  size_t used = strlen(choices);
  if (word_index(choices, name) < 0) snprintf(choices + used, size - used, "%s ", name);
}

Status catalogue_fill(const UserEquation *own, Catalogue *catalogue) {
  *catalogue = (Catalogue){.steppers = STEPPERS};
  for (int n = 0; STEPPERS[n]; n++)
    if (!STEPPERS[n]->feature.is_wanted)
      add_choice(catalogue->stepper_names, sizeof catalogue->stepper_names,
                 STEPPERS[n]->feature.name);
  add_general(catalogue, &catalogue->any);
  for (int n = 0; n < LENGTH(BUILT_IN); n++)
    add_module(catalogue, n, BUILT_IN[n]->equation, BUILT_IN[n]);
  for (const SideKind *const *kind = catalogue->any.tables.sides; *kind; kind++)
    add_choice(catalogue->side_names, sizeof catalogue->side_names, (*kind)->name);
  catalogue->any.keys[place_of_key(&catalogue->any, "boundary")].choices = catalogue->side_names;
  if (!own) return OK;
  TRY(user_equation_check(own));
  for (int n = 0; n < LENGTH(BUILT_IN); n++)
    if (same_name(own->equation.name, BUILT_IN[n]->equation->name))
      return FAIL(BAD_INPUT, "%s is built in: give your equation another name", own->equation.name);
  catalogue->user = *own;
  add_module(catalogue, LENGTH(BUILT_IN), &catalogue->user.equation, &user_model);
  return OK;
}

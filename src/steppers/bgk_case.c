// The keys `model` and `epsilon`, and the cases that the BGK model refuses.
#include "case/reading.h"
#include "common/notice.h"
#include "data/words.h"
#include "steppers/bgk.h"

enum { KINETIC, BGK };

// What chooses a method for the vector-kinetic model.
static const char METHOD_KEYS[] = "scheme dissipation time_scheme cfl safeguard wet_dry kernel";

static const char SIDES[] = "periodic fixed outflow absorbing wall state exact";

bool bgk_is_wanted(const Case *c) { return CASE_GET(int, c, "model") == BGK; }

// A file may serve both models, but an option is meant for this run.
static Status set_method_aside(const Reading *reading) {
  char key[NAME_SIZE], given[sizeof METHOD_KEYS * 2] = "";
  for (const char *rest = METHOD_KEYS; next_word(&rest, key);) {
    const Setting *setting = settings_find(reading->settings, key);
    if (setting && is_option(setting))
      return REFUSE(reading->settings, setting,
                    "model bgk has no use for it: it has no numerical flux, and each step moves "
                    "the populations by exactly one cell, in the time dx/lambda");
    if (setting) append_word(given, sizeof given, key);
  }
  if (*given && reading->opens_files) notice("model bgk has no use for the case's %s.", given);
  Case *c = reading->c;
  c->unused_keys = METHOD_KEYS;
  c->scheme = ES1; // the sides then treat it as the upwind scheme that it is
  c->time_scheme = 0;
  c->cfl = 1;
  c->safeguard = OFF;
  c->kernel = FUSED;
  return OK;
}

static Status read_model(Reading *reading, const Key *key, void *field) {
  TRY(CHOICE_KEY.read(reading, key, field));
  return bgk_is_wanted(reading->c) ? set_method_aside(reading) : OK;
}

static void write_model(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  if (bgk_is_wanted(c)) CHOICE_KEY.write(out, c, key, field);
}

static Status read_epsilon(Reading *reading, const Key *key, void *field) {
  const Setting *given = settings_find(reading->settings, key->name),
                *model = settings_find(reading->settings, "model");
  bool is_overruled = given && !is_option(given) && model && is_option(model);
  if (given && !bgk_is_wanted(reading->c) && !is_overruled)
    return REFUSE(reading->settings, given, "acts only with model: bgk");
  *(double *)field = NAN;
  return NUMBER_KEY.read(reading, key, field);
}

static void write_epsilon(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  double epsilon = *(const double *)field;
  if (bgk_is_wanted(c) && !isnan(epsilon)) write_number(out, key->name, epsilon);
}

static const KeyType MODEL_KEY = {"NAME", SCALAR, false, read_model, write_model, NULL};
static const KeyType EPSILON_KEY = {"NUMBER", SCALAR, false, read_epsilon, write_epsilon, NULL};

const Key BGK_KEYS[] = {{"model", &MODEL_KEY, "the kinetic model", .role = RUN,
                         .fallback = "kinetic", .choices = "kinetic bgk", .before = "output"},
                        {"epsilon", &EPSILON_KEY,
                         "for model bgk: the relaxation time; 0 is at once", .role = RUN,
                         FROM(0, INFINITY), .before = "output"},
                        {0}};

static Status check_sides(const Case *c) {
  for (Side side = 0; side < 2 * (Side)c->mesh.dim; side++)
    FOR_STRETCHES (stretch, c->sides[side])
      if (word_index(SIDES, stretch->kind->name) < 0)
        return case_refuse(c, member_key("boundary", side_name(side)).text,
                           "model bgk has no side of the kind %s, but only these: %s",
                           stretch->kind->name, SIDES);
  return OK;
}

static Status check_homogeneous(const Case *c) {
  const AuxField *aux = c->equation->aux;
  if (c->aux[0] && !aux->is_vector)
    return case_refuse(c, aux->key,
                       "model bgk takes no terrain, as its populations stream without a force. "
                       "Leave the key out, or use model: kinetic");
  for (int k = 0; k < MAX_AUX; k++)
    if (c->aux[k] && c->aux[k]->varies_in_time)
      return case_refuse(c, aux->key,
                         "model bgk needs it steady, as its equilibria are. Use model: kinetic");
  for (const Source *const *source = c->module->tables.sources; *source; source++) {
    const Feature *feature = &(*source)->feature;
    if (is_wanted(feature, c))
      return case_refuse(
          c, feature->keys->name,
          "model bgk takes no source, as its relaxation keeps U. Use model: kinetic");
  }
  if (settings_under(c->settings, "solid"))
    return case_refuse(c, "solid",
                       "model bgk takes no solid cells, as it turns populations back only at the "
                       "sides. Use model: kinetic");
  return OK;
}

Status bgk_check(const Case *c) {
  TRY(check_homogeneous(c));
  TRY(check_sides(c));
  const double dx = mesh_spacing(&c->mesh, 0), dy = mesh_spacing(&c->mesh, c->mesh.dim - 1);
  if (fabs(dx - dy) > 1e-9 * dx && !c->is_stand_in)
    return case_refuse(c, "cells",
                       "model bgk needs square cells, so that a step moves each population by one "
                       "cell, but these are %.10g by %.10g",
                       dx, dy);
  if (isnan(CASE_GET(double, c, "epsilon")))
    return case_refuse(c, "epsilon",
                       "missing: model bgk needs the relaxation time, or 0 to relax at once");
  return OK;
}

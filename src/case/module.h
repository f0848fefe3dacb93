// All that a case may name. The tables are filled from above, in src/catalogue and src/water, so
// that the layers between know no row of them.
#pragma once

#include "case/keys.h"
#include "equations/user_equation.h"

typedef struct Solver Solver;
typedef struct Source Source;
typedef struct Stepper Stepper;
typedef struct Recorder Recorder;

// What every source, stepper and recorder starts with.
typedef struct {
  const char *name;
  const Key *keys;                        // ended by a row without a name; or NULL
  bool (*is_wanted)(const Case *c);       // NULL: always
  int (*doubles_per_cell)(const Case *c); // of memory; NULL: none
} Feature;

static inline bool is_wanted(const Feature *feature, const Case *c) {
  return !feature->is_wanted || feature->is_wanted(c);
}

static inline int doubles_per_cell(const Feature *feature, const Case *c) {
  return is_wanted(feature, c) && feature->doubles_per_cell ? feature->doubles_per_cell(c) : 0;
}

enum { MAX_ROWS = 16 };

// Each is ended by NULL.
typedef struct {
  const SideKind *sides[MAX_ROWS];
  const Source *sources[MAX_SOURCES + 1];
  const Recorder *recorders[MAX_ROWS];
} Tables;

typedef struct {
  const char *datasets, *unit; // a list of names in frames
} DatasetUnit;

// What an equation adds to the program beyond its physics. Any member may be left out.
typedef struct {
  const Key *keys;
  Tables tables;
  const Model *(*model)(const Case *c);     // if it has several
  bool (*needs_safeguard)(const Solver *s); // collective: for the case and its initial state
  Status (*review)(const Solver *s); // collective: gives notices, at the start and the end of a run
  const char *safeguard_key;         // that turns the safeguard on
  const char *stamped_first[2];      // the keys whose files lead the attribute `data_files`
  const DatasetUnit *units;          // ended by an empty row
} Extension;

// An equation, with its own keys and rows beside the general ones.
struct Module {
  const Equation *equation;
  const Model *model;
  const Extension *extension;
  Key keys[MAX_KEYS]; // in the order of reading
  Tables tables;
};

// An equation may have a name of its own for the key `safeguard`.
static inline const char *safeguard_key(const Case *c) {
  return c->module->extension->safeguard_key ? c->module->extension->safeguard_key : "safeguard";
}

struct Catalogue {
  Module modules[MAX_ROWS]; // ended by one without an equation
  Module any;               // the keys and rows of them all
  const Stepper *const *steppers;
  char stepper_names[256], side_names[256]; // as choices
  UserEquation user;
};

// A case: everything that a file and the options say about a run, checked and with defaults set.
#pragma once

#include "grid/side.h"
#include "kinetic/model.h"

typedef enum { FUSED, REFERENCE } KernelKind;
typedef enum { AUTOMATIC, OFF, ON } Switch;

// A value for each primitive, of which the first may be given as the equation's level.
typedef struct {
  const Value *of[MAX_FIELDS];
  bool is_level;
} Primitives;

typedef struct {
  const char *name;
  double at[2];
} Gauge;

typedef struct {
  const char *given, *wkt; // NULL if the case has no such key; if the system is not known
  bool is_local;           // the coordinates of all files are taken as they stand
} CaseCrs;

enum { MAX_KEYS = 64 };

typedef struct Catalogue Catalogue;
typedef struct Module Module;
typedef struct Settings Settings; // each key's text and where it was given

struct Case {
  const char *name; // the built-in name, or the file's without folder and extension
  const Catalogue *catalogue;
  const Module *module;

  const Equation *equation;
  Definition *definitions;
  int definition_count;
  double parameters[MAX_PARAMETERS];
  const Value *aux[MAX_AUX]; // by component
  const Value *solid;
  const Date *start; // or NULL
  CaseCrs crs;
  Mesh mesh;
  Stretches sides[SIDE_COUNT];
  Primitives initial, exact;
  const char *initial_file, *exact_solver; // in place of those
  double t_end;

  Scheme scheme;
  Dissipation dissipation;
  int time_scheme; // the row of the table of steppers
  double cfl;      // 0: auto
  double lambda;   // 0: from the state, at each step
  Switch safeguard;
  KernelKind kernel;
  InstructionSet instruction_set;
  const char *unused_keys; // a list of those that the model has no use for; or NULL
  bool is_stand_in;        // for a case that has been checked, with fewer cells

  const char *output;
  int frames;
  bool budget, production;
  Gauge *gauges;
  int gauge_count;

  bool overwrite, resume;
  int max_steps;                     // 0: no limit
  double checkpoint_every, walltime; // seconds; 0: none

  union {
    double number;
    const void *pointer;
  } others[MAX_KEYS]; // the keys that have no member above
  Value *values;      // all of them, as a list
  Settings *settings; // which also own the memory that the members point to
};

static inline bool aux_varies_in_time(const Case *c) {
  bool varies = false;
  for (int k = 0; k < MAX_AUX; k++) varies |= c->aux[k] && c->aux[k]->varies_in_time;
  return varies;
}

static inline bool case_has_solid(const Case *c) {
  return c->solid || (c->aux[0] && c->aux[0]->file.keeps_missing);
}

// ---- case.c ----

void case_free(Case *c);

// What the case has for a key, by the key's type. It is zero if the equation has no such key.
const void *case_member(const Case *c, const char *key);
#define CASE_GET(Type, c, key) (*(Type const *)case_member(c, key))

// Refuses a value found wanting after the case was read. The message starts with the key and where
// it was given: "dam.yaml:7: initial.h: ..." or "option -cells: ...". Returns BAD_INPUT.
Status case_refuse(const Case *c, const char *key, const char *format, ...) PRINTF_LIKE(3);

// ---- case_read.c ----

// Collective: rank 0 reads the files. `source` is a built-in name or a path, and `options` holds
// the words "-key value ...", ended by NULL. Free the case whether or not this succeeds.
Status case_read(MPI_Comm comm, const char *source, const char *const *options,
                 const Catalogue *catalogue, Case *c);

// The same from the text of a case file; `name` stands for it in messages.
Status case_from_text(MPI_Comm comm, const char *name, const char *text, const char *const *options,
                      const Catalogue *catalogue, Case *c);

// The text for `kinflux show`: a built-in case as its file is written, with its comments; a file,
// or a case changed by options, resolved. The caller frees the text.
Status case_show(const char *source, const char *const *options, const Catalogue *catalogue,
                 char **text);

// For `kinflux cases`: on standard output.
void case_print_built_in(void);

// ---- case_record.c ----

// The resolved case as YAML that reruns it from any folder: every key that applies, but for
// `overwrite` and `resume`. It shows changes made to the struct since. The caller frees the text.
Status case_to_yaml(const Case *c, char **yaml);

// How much two cases must share. Each level includes the one before.
typedef enum {
  SAME_PROBLEM, // the differential equation and its data, on any grid, to any time
  SAME_RUN,     // also the grid, the method, and what is recorded
} Comparison;

// Compares with a resolved case stored in a frame or checkpoint, opening no file that either names.
// Fails with BAD_INPUT, naming the first key that differs and both values.
Status case_compare(const Case *c, const char *stored_yaml, Comparison comparison);

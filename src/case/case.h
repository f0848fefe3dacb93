// A case: everything that a file and the options say about a run, checked and with defaults set.
#pragma once

#include "common/mesh.h"
#include "common/ranks.h"
#include "data/formula.h"
#include "data/raster.h"
#include "data/table.h"
#include "equations/equation.h"
#include "kinetic/choices.h"

typedef enum { FUSED, REFERENCE } KernelKind;
typedef enum { SSPRK3, RELAXATION, PETSC_TS } TimeScheme;
typedef enum { AUTOMATIC, OFF, ON } Switch;

// A function of place. It is absent if it has neither a formula nor a path.
typedef struct {
  Formula *formula;
  RasterFile raster;
} Map;

// A function of time: the formula, or else the table.
typedef struct {
  Formula *formula;
  Table table;
  const char *path; // of the table
} Signal;

typedef struct {
  const char *name;
  double at[2];
} Gauge;

typedef struct Settings Settings; // each key's text and where it was given

typedef struct {
  const char *name; // the built-in name, or the file's without folder and extension

  const Equation *equation;
  Definition *definitions;
  int definition_count;
  double gravity, gamma;
  Formula *velocity[2];
  Mesh mesh;
  Signal forcing[SIDE_COUNT];   // on surface, discharge and wave sides
  Formula *initial[MAX_FIELDS]; // by primitive; NULL stands for zero
  bool initial_is_surface;      // initial[0] gives h + bed
  const char *initial_file;     // in place of the formulas
  Formula *exact[MAX_FIELDS];   // by primitive; NULL where not known
  bool exact_is_surface;
  const char *exact_solver; // in place of the formulas
  Map bed, manning;
  Switch wet_dry;
  double dry_depth;
  double t_end;

  Scheme scheme;
  Dissipation dissipation;
  TimeScheme time_scheme;
  const char *ts_options; // for PETSc, as on its command line; or NULL
  double cfl;
  double lambda; // 0: from the state, at each step
  KernelKind kernel;
  InstructionSet instruction_set;

  const char *output;
  int frames;
  bool populations, budget, maps;
  double arrival_depth;
  Gauge *gauges;
  int gauge_count;

  bool overwrite, resume;
  int max_steps;                     // 0: no limit
  double checkpoint_every, walltime; // seconds; 0: none

  Settings *settings;
} Case;

// The equations that a case may name, ended by NULL.
typedef const Equation *const *EquationList;

// Collective: rank 0 reads the files. `source` is a built-in name or a path, and `options` holds
// the words "-key value ...", ended by NULL. Free the case whether or not this succeeds.
Status case_read(MPI_Comm comm, const char *source, const char *const *options,
                 EquationList equations, Case *c);

// The same from the text of a case file; `name` stands for it in messages.
Status case_from_text(MPI_Comm comm, const char *name, const char *text, const char *const *options,
                      EquationList equations, Case *c);

void case_free(Case *c);

// Refuses a value found wanting after the case was read. The message starts with the key and where
// it was given: "dam.yaml:7: initial.h: ..." or "option -cells: ...". Returns BAD_INPUT.
Status case_refuse(const Case *c, const char *key, const char *format, ...) PRINTF_LIKE(3);

// The resolved case as YAML that reruns it from any folder: every key that applies, but for
// `overwrite` and `resume`. Mesh, wet_dry, t_end, frames and output are taken from the struct, so
// that changes made to them since reading show. The caller frees the text.
Status case_to_yaml(const Case *c, char **yaml);

// How much two cases must share. Each level includes the one before.
typedef enum {
  SAME_PROBLEM, // the differential equation and its data, on any grid, to any time
  SAME_RUN,     // also the grid, the method, and the columns and maps being recorded
} Comparison;

// Compares with a resolved case stored in a frame or checkpoint, opening no file that either names.
// Fails with BAD_INPUT, naming the first key that differs and both values.
Status case_compare(const Case *c, const char *stored_yaml, Comparison comparison);

// The text for `kinflux show`: a built-in case as its file is written, with its comments; a file,
// or a case changed by options, resolved. The caller frees the text.
Status case_show(const char *source, const char *const *options, EquationList equations,
                 char **text);

// For `kinflux cases` and `kinflux -help`: on standard output.
void case_print_built_in(void);
void case_print_keys(void);

// The paths of the rasters and tables; NULL where the case has none.
enum { BED_FILE, MANNING_FILE, SIDE_FILES, DATA_FILE_COUNT = SIDE_FILES + SIDE_COUNT };
const char *case_data_file(const Case *c, int which);

double signal_value(const Signal *signal, double time);

static inline bool map_is_given(const Map *map) { return map->formula || map->raster.path; }

// The kinetic layer as compiled for one equation: all that the solver calls.
#pragma once

#include "common/field.h"
#include "equations/user_equation.h"
#include "kinetic/choices.h"
#include "kinetic/velocities.h"

typedef struct {
  Physics physics;
  Velocities velocities;
  Scheme scheme;
  Dissipation dissipation;
  double spacing[2];
} Method;

// A stage takes U to base + θ (W - base), where W is a forward Euler step from U. Weights written
// out as 1/3 and 2/3 would not sum to one in floating point, and mass would drift.
typedef struct {
  double dt, theta;
} Stage;

// Sums over cells. The entropies are η, ω^x and ω^y, from which each H_m follows.
typedef struct {
  double conserved[MAX_FIELDS];
  double entropy[3], change[3];
  double absolute_change[1 + MAX_VELOCITIES]; // of η, and of each H_m
} Sums;

typedef struct {
  Sums sums;
  double speed, least_positive; // the largest and the least
} Tally;

// What makes one row of a stage. All rows start at the same column.
typedef struct {
  Row cells, below, above; // the row's own cells, and the fluxes at its y faces
  Row in, base, aux, out;
  struct {
    int face; // the x face before this column
    double mass_flux;
  } imposed[2]; // by a discharge side
  int imposed_count;
} RowUpdate;

// The fused kernel for one instruction set. Each function acts on the columns from <= i < to, in
// whole registers.
typedef struct {
  const char *instruction_set;
  int lanes;
  int cell_size, flux_size; // components of a row of cells and of fluxes
  void (*cells)(const Method *method, Row U, Row aux, Row cells, int from, int to);
  // Between the middle two of four rows. Meanwhile the row of a state that is needed `soon` is
  // fetched into the cache.
  void (*y_faces)(const Method *method, const Row cells[4], Row fluxes, Row soon, int from, int to);
  // Works out the x faces as it goes.
  void (*update)(const Method *method, Stage stage, const RowUpdate *rows, int from, int to);
  // Adds the first `count` cells, and their change since `before`.
  void (*tally)(const Method *method, Row before, Row after, Row aux, int count, Tally *tally);
} RowKernel;

// Everything about one state.
typedef struct {
  double primitives[MAX_FIELDS], G[2][MAX_FIELDS], V[MAX_FIELDS];
  double eta, omega[2], speed, least_positive;
} Point;

// The rates of change of the entropy of each velocity, summed over cells.
typedef struct {
  double boundary[MAX_VELOCITIES], production[MAX_VELOCITIES], exchange[MAX_VELOCITIES];
  double bed[MAX_VELOCITIES], friction[MAX_VELOCITIES];
} Budget;

// A block with its ghost cells filled, and room for the reference kernel to work in.
typedef struct {
  const Field *U, *aux;
  bool imposed[2][2]; // [d][low or high]: the ghost cells' discharge is the mass flux there
  const Field *cells; // of cell_size components
  const Field *rates; // R_m, of as many components as velocities times fields
} Block;

typedef struct {
  const Equation *equation;
  int aux_count, cell_size;
  int reflected[2], aux_reflected[2]; // the components that walls across x and y reverse
  bool has_safeguard;
  void (*conserved)(const Physics *physics, const double *primitives, double *U);
  void (*evaluate)(const Method *method, const double *U, const double *aux, Point *point);
  void (*reference_stage)(const Method *method, Stage stage, const Block *block, const Field *base,
                          const Field *out);
  // Adds `weight` times the rates.
  void (*budget)(const Method *method, double dt, const Block *block, double weight,
                 Budget *budget);
  const RowKernel *kernels[AVX512 + 1]; // by instruction set; NULL where not compiled
} Model;

typedef struct {
  const Equation *list[16]; // ended by NULL
  UserEquation user;
} Equations;

// The built-in equations, and the user's `own` unless it is NULL.
Status equations_list(const KinfluxEquation *own, Equations *equations);

bool is_shallow_water(const Equation *equation);

// `on_terrain` asks for shallow water with a bed, dry land or friction.
Model model_of(const Equation *equation, bool on_terrain);

// The user's equation behind a description, or NULL if it is built in.
const UserEquation *user_equation_of(const Equation *equation);

bool processor_has(InstructionSet set);

// The widest kernel of the model that is no wider than `set` and runs here.
const RowKernel *model_kernel(const Model *model, InstructionSet set);

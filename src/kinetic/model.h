// The kinetic layer as compiled for one equation: all that the solver calls.
#pragma once

#include "common/field.h"
#include "common/instruction_set.h"
#include "common/mesh.h"
#include "equations/equation.h"
#include "kinetic/choices.h"
#include "kinetic/velocities.h"

// Bounds on a cell's Courant numbers s_x Δt/Δx and s_y Δt/Δy: on their sum, and on each. A cell's
// pace is the inverse of the longest Δt that keeps them.
typedef struct {
  double sum, each;
} Courant;

typedef struct {
  Physics physics;
  Velocities velocities;
  Scheme scheme;
  Dissipation dissipation;
  double spacing[2];
  Courant courant;
} Method;

// A stage takes U to base + θ (W - base), where W is a forward Euler step from U. Weights written
// out as 1/3 and 2/3 would not sum to one in floating point, and mass would drift.
typedef struct {
  double dt, theta;
  double time;   // of U
  double weight; // in the Runge-Kutta sum
} Stage;

// Sums over cells. The entropies are η, ω^x and ω^y, from which each H_m follows.
typedef struct {
  double conserved[MAX_FIELDS];
  double entropy[3], change[3];
  double absolute_change[1 + MAX_VELOCITIES];                   // of η, and of each H_m
  double excess[MAX_VELOCITIES], excess_change[MAX_VELOCITIES]; // of H_m(f_m) over H_m(F_m)
} Sums;

typedef struct {
  Sums sums;
  double speed, pace, least_positive; // the largest, the largest and the least
} Tally;

// Of the faces before some cells.
typedef struct {
  double safeguarded; // how many
  double shock_rate;  // the greatest wave speed through a strong shock, in cells per unit of time
} FaceReport;

static inline void add_report(FaceReport *sum, FaceReport more) {
  sum->safeguarded += more.safeguarded;
  if (more.shock_rate > sum->shock_rate) sum->shock_rate = more.shock_rate;
}

// The change in the entropy of each velocity, integrated over cells and time, term by term.
enum { MAX_SOURCES = 6 };
enum {
  BOUNDARY,
  PRODUCTION,
  EXCHANGE,
  FORCE,
  FIRST_SOURCE,
  MAX_TERMS = FIRST_SOURCE + MAX_SOURCES
};
typedef struct {
  double of[MAX_TERMS][MAX_VELOCITIES];
} Budget;

// Rows of cells and of faces are at most a strip wide. Their stride is a constant, so that one
// pointer serves all components.
enum { STRIP = 512, STRIP_STRIDE = FIELD_STRIDE(STRIP) };

// What makes one row of a stage. All rows start at the same column.
typedef struct {
  Row cells[4]; // of the row below, the row itself and the two above
  Row faces;    // what the y faces below hand on. Those above take their place, flux first
  Row in, out;
  Row base;    // without values, `out` gets the forward Euler step, for `finish` to end
  Row soon[2]; // a state and its aux fields, to be fetched into the cache meanwhile; or no values
  double *crossing; // or NULL: gets the flux of the first field at the x face before each column
  Range own[2];     // the columns whose cells are reported, in this row and in the one above

  // Any of the rest takes a slower loop.
  bool is_below_first; // so only `faces` is made
  Row solid; // not 0 in solid cells; its components are the rows above. No values if none is near
  // The flux of the first field that a side imposes after each cell, along x and along y, and NaN
  // where none does; or NULL.
  const double *imposed[2];
  Budget *budget; // or NULL: gains the terms of the fluxes, in the cells that are reported
} RowTask;

// Sums that stay apart for each lane, from one call of a tally to the next.
typedef struct {
  _Alignas(PADDING * sizeof(double)) double lanes[MAX_FIELDS + 16][PADDING];
  bool is_begun;
} OpenTally;

// The fused kernel for one instruction set. Each function acts on the columns from <= i < to. It
// may write the rest of their registers.
typedef struct {
  InstructionSet set;
  int lanes;
  int cell_size, face_size; // components of a row of cells and of faces
  // Unless they are to be `whole`, the cells hold only what the scheme's fluxes need.
  void (*cells)(const Method *method, bool whole, Row U, Row aux, Row cells, int from, int to);
  void (*primitives)(const Method *method, Row U, Row aux, Row primitives, int from, int to);
  FaceReport (*advance)(const Method *method, Stage stage, const RowTask *task, int from, int to);
  void (*finish)(const Method *method, Stage stage, Row base, Row out, int from, int to);
  // Adds what a change in these cells adds to η, ω^x and ω^y, to first order.
  void (*add_entropy_changes)(const Method *method, Row cells, Row before, Row after, Row solid,
                              Range columns, double changes[3]);
  // The first adds the cells that are not solid, and their change since `before`, so many times to
  // an open tally. The second adds that to a tally.
  void (*tally)(const Method *method, Row before, Row after, Row aux, Row solid, Range columns,
                double times, OpenTally *open);
  void (*close_tally)(const Method *method, const OpenTally *open, Tally *tally);
} RowKernel;

// Everything about one state.
typedef struct {
  double primitives[MAX_FIELDS], G[2][MAX_FIELDS], V[MAX_FIELDS];
  double eta, omega[2], speed, pace, least_positive;
  bool is_empty;
} Point;

// A measure of field k that is not zero merely because the state is at rest.
static inline double field_size(const Point *at, double value, int k) {
  return fabs(value) + (at->speed > 0 ? hypot(at->G[0][k], at->G[1][k]) / at->speed : 0);
}

// A block with its ghost cells filled, and room for the reference kernel to work in.
typedef struct {
  const Field *U, *aux;
  const Field *solid; // or NULL
  // Along each side, where the ghost cell's momentum is the flux of the first field; or NULL.
  const bool *imposed[SIDE_COUNT];
  bool has_ghosts[SIDE_COUNT]; // and no halo. Where two such sides meet, the corner is not filled
  const Field *cells;          // of cell_size components
  const Field *rates;          // R_m, of as many components as velocities times fields
  const Field
      *crossing; // or NULL: gets the flux of the first field at the x and y faces before each cell
  const Field *production; // or NULL: each cell's share of the budget's is added, for each H_m
} Block;

typedef struct BgkKernel BgkKernel;

typedef struct {
  const Equation *equation;
  int aux_count, cell_size;
  int reflected[2], aux_reflected[2]; // the components that walls across x and y reverse
  bool has_safeguard, may_vanish;     // see physics.h
  double face_wave_scale;
  const char *force;
  void (*conserved)(const Physics *physics, const double *primitives, double *U);
  void (*evaluate)(const Method *method, const double *U, const double *aux, Point *point);

  // The reference kernel. The first fills the block's cells and rates, for the second, and adds
  // the terms of the fluxes to a budget, if it is given one.
  FaceReport (*make_rates)(const Method *method, Stage stage, const Block *block, Budget *budget);
  void (*advance_row)(const Method *method, double dt, const Block *block, int j, Row out);

  const RowKernel *kernels[SET_COUNT];     // NULL where not compiled
  const BgkKernel *bgk_kernels[SET_COUNT]; // likewise, and under a force
} Model;

// The widest kernel of the model that is no wider than `set` and runs here.
static inline const RowKernel *model_kernel(const Model *model, InstructionSet set) {
  if (set == BEST_AVAILABLE) set = AVX512;
  while (set > BASELINE && !(model->kernels[set] && processor_has(set))) set--;
  return model->kernels[set];
}

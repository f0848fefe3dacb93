// The kernel of the vector-BGK model, ∂f_m/∂t + v_m·∇f_m = (F_m(U) - f_m)/ε with U = Σ f_m.
#pragma once

#include "kinetic/model.h"

// A field of populations holds f_m and then H_m, velocity by velocity. This is where component k of
// f_m lies; k = fields gives H_m.
INLINE int population_index(int fields, int m, int k) { return m * (fields + 1) + k; }

INLINE int population_components(int fields, int dim) {
  return population_index(fields, 2 * dim, 0);
}

// Half a step of relaxation, streaming, and the other half.
typedef struct {
  double decay;   // of f - F(U) in half a step: exp(-Δt/2ε)
  double courant; // λ Δt/Δx, which is 1 but in a step that is cut short
} BgkStep;

typedef struct {
  Row f[3], U[3], aux[3]; // the rows below, here and above, with their ghost cells
  Row new_f, new_U;
} BgkRows;

// Over cells: each H_m, its change, and the absolute value of that.
typedef struct {
  double total[MAX_VELOCITIES], change[MAX_VELOCITIES], absolute_change[MAX_VELOCITIES];
} BgkSums;

// Each function acts on the first `count` columns, in whole registers.
struct BgkKernel {
  // Sets f_m = F_m(U).
  void (*equilibrate)(const Method *method, Row U, Row aux, Row f, int count);
  // Sets the H_m of new_f, and adds them. One is NaN where no state has that f_m as its F_m.
  void (*weigh)(const Method *method, const BgkRows *rows, int count, BgkSums *sums);
  // Makes new_f and new_U, and weighs them if there are sums to add to.
  void (*advance)(const Method *method, BgkStep step, const BgkRows *rows, int count,
                  BgkSums *sums);
  // Adds the terms of the change in each H_m, and sets each cell's production in `made`.
  void (*account)(const Method *method, BgkStep step, const BgkRows *rows, int count,
                  Budget *budget, Row made);
};

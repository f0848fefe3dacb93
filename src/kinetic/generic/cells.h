// The cells of one equation, for any number of lanes: alone, in rows, and as neighbours.
#pragma once

#include <float.h>

#include EQUATION_HEADER

#include "kinetic/model.h"

enum { CELL_SIZE = sizeof(Cell) / sizeof(Real) };

typedef union {
  Cell cell;
  Real members[CELL_SIZE];
} CellMembers;

INLINE Real dot(UNUSED const Physics *p, const Real *a, const Real *b) {
  Real sum = splat(0);
  FOR_FIELDS (k, p) sum = add_product(sum, a[k], b[k]);
  return sum;
}

// [[V]]
INLINE void entropy_jump(const Physics *p, const Cell *l, const Cell *r, Real *jump) {
  Real V[2][FIELDS];
  entropy_variables(p, l, V[0]);
  entropy_variables(p, r, V[1]);
  FOR_FIELDS (k, p) jump[k] = V[1][k] - V[0][k];
}

// The greatest speed in a cell, and the pace that it sets.
INLINE void measure_speeds(const Method *method, const Cell *c, Real *speed, Real *pace) {
  Real x = max_abs_speed(&method->physics, 0, c);
  Real y = method->velocities.dim == 2 ? max_abs_speed(&method->physics, 1, c) : splat(0);
  *speed = larger(y, x);
  x *= 1 / method->spacing[0];
  y *= method->velocities.dim == 2 ? 1 / method->spacing[1] : 0;
  *pace = larger((x + y) * (1 / method->courant.sum), larger(x, y) * (1 / method->courant.each));
}

INLINE void load_values(Row row, int i, int count, Real *values) {
  FOR_EACH (k, count) values[k] = load(row_at(row, k, i));
}

INLINE void store_values(Row row, int i, int count, const Real *values) {
  FOR_EACH (k, count) store(row_at(row, k, i), values[k]);
}

INLINE Cell load_cell(Row cells, int i) {
  CellMembers c;
  load_values(cells, i, CELL_SIZE, c.members);
  return c.cell;
}

INLINE Cell cell_at(const Physics *p, Row state, Row aux, int i) {
  Real U[FIELDS], fixed[MAX_AUX];
  load_values(state, i, FIELD_COUNT(p), U);
  load_values(aux, i, AUX, fixed);
  return cell_of(p, U, fixed);
}

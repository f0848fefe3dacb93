#include "analysis/errors.h"

#include "common/exact_sum.h"

const char *const norm_names[NORM_COUNT] = {"l1", "l2", "linf", "paper"};

// Where nothing is, nothing moves.
static void fill_primitives(const Solver *s, Exact *exact, const Field *expected) {
  FOR_CELLS (i, j, expected) {
    double primitives[MAX_FIELDS];
    exact_primitives(exact, grid_point(&s->grid, 0, i), grid_point(&s->grid, 1, j), s->time,
                     solver_datum(s, i, j), primitives);
    bool is_empty = s->c.equation->positive[0] && primitives[0] == 0;
    for (int k = 0; k < expected->count; k++)
      if (!field_is_shown(s->c.equation, s->c.mesh.dim, k) || (is_empty && isfinite(primitives[k])))
        primitives[k] = 0;
    field_set(expected, i, j, primitives);
  }
  solid_blank(&s->solid, expected);
}

void exact_fill(const Solver *s, Exact *exact, const Field *expected) {
  fill_primitives(s, exact, expected);
  solver_make_conserved(s, expected);
}

static double error_at(const Solver *s, const Field *expected, bool holds_primitives, int row,
                       int i, int j) {
  const int k = row % MAX_FIELDS;
  if (row < MAX_FIELDS) return *field_at(&s->state, k, i, j) - *field_at(expected, k, i, j);
  return solver_point(s, &s->state, i, j).primitives[k] -
         (holds_primitives ? *field_at(expected, k, i, j)
                           : solver_point(s, expected, i, j).primitives[k]);
}

// A finer run has no value for a cell that it would take from solid cells of its own.
static Status measure_row(const Solver *s, bool is_exact, const Field *expected, int row,
                          Errors *errors) {
  const bool holds_primitives = is_exact && row >= MAX_FIELDS;
  ExactSum powers[2] = {0};
  double largest = 0, cells = 0, sums[2];
  FOR_FLUID_CELLS (i, j, s) {
    if (!is_exact && case_has_solid(&s->c) && isnan(*field_at(expected, 0, i, j))) continue;
    cells++;
    double error = fabs(error_at(s, expected, holds_primitives, row, i, j));
    exact_sum_add(&powers[0], error);
    exact_sum_add(&powers[1], error * error);
    largest = fmax(largest, error);
  }
  TRY(exact_sum_totals(s->grid.comm, powers, 2, sums));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &cells, 1, MPI_DOUBLE, MPI_SUM, s->grid.comm));
  errors->known[row] = cells > 0 && isfinite(sums[1]) &&
                       field_is_shown(s->c.equation, s->c.mesh.dim, row % MAX_FIELDS);
  errors->of[row][L1] = sums[0] / cells;
  errors->of[row][L2] = sqrt(sums[1] / cells);
  errors->of[row][LINF] = largest;
  errors->of[row][PAPER] = sqrt(sums[1]) / cells;
  return OK;
}

Status errors_against(const Solver *s, Exact *exact, const Field *expected, Errors *errors) {
  const Equation *equation = s->c.equation;
  *errors = (Errors){0};
  if (exact) fill_primitives(s, exact, expected);
  for (int k = 0; k < expected->count; k++)
    if (strcmp(equation->primitives[k], equation->fields[k]) != 0)
      TRY(measure_row(s, exact, expected, MAX_FIELDS + k, errors));
  if (exact) solver_make_conserved(s, expected);
  for (int k = 0; k < expected->count; k++) TRY(measure_row(s, exact, expected, k, errors));
  return OK;
}

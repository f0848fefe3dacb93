#include "analysis/errors.h"

#include "common/exact_sum.h"

const char *const norm_names[NORM_COUNT] = {"l1", "l2", "linf", "paper"};

void exact_fill(const Solver *s, Exact *exact, const Field *expected) {
  FOR_CELLS (i, j, expected) {
    double primitives[MAX_FIELDS], U[MAX_FIELDS];
    exact_primitives(exact, grid_point(&s->grid, 0, i), grid_point(&s->grid, 1, j), s->time,
                     solver_datum(s, i, j), primitives);
    for (int k = 0; k < expected->count; k++)
      if (!field_is_shown(s->c.equation, s->c.mesh.dim, k)) primitives[k] = 0;
    s->model.conserved(&s->method.physics, primitives, U);
    field_set(expected, i, j, U);
  }
}

Status errors_against(const Solver *s, const Field *expected, Errors *errors) {
  *errors = (Errors){0};
  const double cells = mesh_cell_count(&s->c.mesh);
  for (int k = 0; k < expected->count; k++) {
    ExactSum powers[2] = {0};
    double largest = 0, sums[2];
    FOR_CELLS (i, j, expected) {
      double error = fabs(*field_at(&s->state, k, i, j) - *field_at(expected, k, i, j));
      exact_sum_add(&powers[0], error);
      exact_sum_add(&powers[1], error * error);
      largest = fmax(largest, error);
    }
    TRY(exact_sum_totals(s->grid.comm, powers, 2, sums));
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
    errors->known[k] = isfinite(sums[1]) && field_is_shown(s->c.equation, s->c.mesh.dim, k);
    errors->of[k][L1] = sums[0] / cells;
    errors->of[k][L2] = sqrt(sums[1] / cells);
    errors->of[k][LINF] = largest;
    errors->of[k][PAPER] = sqrt(sums[1]) / cells;
  }
  return OK;
}

// Looking at a solver's state.
#include "solver/internal.h"

Status solver_field(const Solver *s, int count, Field *field) {
  field_free(field);
  return field_create(s->c.mesh.dim, s->grid.size, count, field);
}

Point solver_point(const Solver *s, const Field *state, int i, int j) {
  double U[MAX_FIELDS] = {0}, aux[MAX_AUX] = {0};
  field_get(state, i, j, U);
  field_get(&s->aux, i, j, aux);
  Point point;
  s->model.evaluate(&s->method, U, aux, &point);
  return point;
}

void solver_equilibrium(const Solver *s, int i, int j, int m, double *F) {
  const Velocities *v = &s->method.velocities;
  const Point at = solver_point(s, &s->state, i, j);
  for (int k = 0; k < s->state.count; k++)
    F[k] = share(v, m, *field_at(&s->state, k, i, j), at.G[0][k], at.G[1][k]);
  F[s->state.count] = share(v, m, at.eta, at.omega[0], at.omega[1]);
}

void solver_make_conserved(const Solver *s, const Field *field) {
  FOR_CELLS (i, j, field) {
    double primitives[MAX_FIELDS] = {0}, U[MAX_FIELDS];
    field_get(field, i, j, primitives);
    s->model.conserved(&s->method.physics, primitives, U);
    field_set(field, i, j, U);
  }
}

bool solver_own_cell(const Solver *s, const double at[2], int cell[2]) {
  bool is_own = true;
  for (int d = 0; d < 2; d++) {
    cell[d] = d < s->c.mesh.dim ? mesh_nearest_cell(&s->c.mesh, d, at[d]) - s->grid.start[d] : 0;
    is_own &= cell[d] >= 0 && cell[d] < s->grid.size[d];
  }
  return is_own;
}

const char *place_at(const Solver *s, double x, double y) {
  static _Thread_local char text[80];
  snprintf(text, sizeof text, s->c.mesh.dim == 1 ? "x = %.9g" : "x = %.9g, y = %.9g", x, y);
  return text;
}

const char *place_of(const Solver *s, int i, int j) {
  return place_at(s, grid_point(&s->grid, 0, i), grid_point(&s->grid, 1, j));
}

// At equilibrium H_m is linear in η and ω, so its total and signed error follow from theirs.
Entropy entropy_of_sums(const Solver *s, double lambda, const Sums *sums, int n) {
  const Mesh *mesh = &s->c.mesh;
  Velocities v = velocities_of(mesh->dim, lambda);
  const double *total = sums->entropy, *change = sums->change;
  double H = total[0], rise = change[0];
  if (n > 0) {
    H = share(&v, n - 1, total[0], total[1], total[2]) + sums->excess[n - 1];
    rise = share(&v, n - 1, change[0], change[1], change[2]) + sums->excess_change[n - 1];
  }
  return (Entropy){H * mesh_cell_volume(mesh), rise / solver_fluid_cells(s),
                   sums->absolute_change[n] / solver_fluid_cells(s)};
}

// Manning friction, dq/dt = -g n² |q| q / h^(7/3), is taken implicitly: it only shrinks the
// discharge q, on any film, and steady flows do not depend on dt.
#include "equations/terrain.h"
#include "solver/solver.h"

void IN_THIS_SET(apply_friction)(const SourceRow *given) {
  const SourceRow row = *given;
  const Physics p = row.solver->method.physics;
  for (int i = row.from; i < row.to; i += LANES) {
    Real U[FIELDS], n = load(row.values[0] + i);
    FOR_EACH (k, FIELDS) U[k] = load(row_at(row.W, k, i));
    if (all(same(U[1], splat(0)) & same(U[2], splat(0)))) continue;
    Real y = inverse_cube_root(larger(U[0], splat(1e-30)));
    Real drag =
        row.stage.dt * gravity(&p) * square(n * y * y * y) * y * square_root(dot2(U + 1, U + 1));
    Real kept = 2 / (1 + square_root(1 + 4 * drag));
    constrain(&p, U);
    FOR_EACH (d, 2) store(row_at(row.W, 1 + d, i), U[1 + d] * kept);
  }
}

// Manning friction, dq/dt = -g n² |q| q / h^(7/3), is taken implicitly: it only shrinks the
// discharge q, on any film, and steady flows do not depend on dt.
#include "equations/terrain.h"
#include "solver/solver.h"

// Registers of a piece. Two short loops over it keep more of them in flight than one long one.
enum { PIECE = 8 };

void IN_THIS_SET(apply_friction)(const SourceRow *row) {
  const Physics p = row->solver->method.physics;
  const double factor = 4 * row->stage.dt * gravity(&p), *n = row->values[0];
  const Row W = row->W;
  for (int first = row->from, to = row->to; first < to; first += PIECE * LANES) {
    const int count = min_int(PIECE, (to - first + LANES - 1) / LANES);
    Real drag[PIECE];
    for (int m = 0, i = first; m < count; m++, i += LANES) {
      Real y = inverse_cube_root(larger(load(row_at(W, 0, i)), splat(1e-30)));
      drag[m] = square(load(n + i) * y * (y * y)) * (y * factor);
    }
    for (int m = 0, i = first; m < count; m++, i += LANES) {
      Real U[FIELDS];
      FOR_EACH (k, FIELDS) U[k] = load(row_at(W, k, i));
      Real size = quick_square_root(dot2(U + 1, U + 1));
      Real kept = 2 / (1 + quick_square_root(add_product(splat(1), drag[m], size)));
      constrain(&p, U);
      FOR_EACH (d, 2) store(row_at(W, 1 + d, i), U[1 + d] * kept);
    }
  }
}

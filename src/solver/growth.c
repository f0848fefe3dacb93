// Telling an unstable run from a sound one. No scheme here makes entropy, so η can grow only by
// what the sides and the sources supply. It is watched once a step has been too long to be stable.
#include "solver/internal.h"

// The entropy that can enter this rank's block through the sides in unit time, over the volume of a
// cell. It takes the larger of the fluxes in the edge cell and in the ghost cell.
static double most_supply(const Solver *s) {
  const Grid *grid = &s->grid;
  double supply = 0;
  for (Side side = 0; side < SIDE_COUNT; side++)
    for (int along = 0, d = (int)side / 2; along < side_length(grid, side); along++) {
      double most = 0;
      for (int inwards = -1; inwards <= 0; inwards++) {
        const CellIndex cell = side_cell(grid, side, along, inwards);
        most = fmax(most, fabs(solver_point(s, &s->next, cell.i, cell.j).omega[d]));
      }
      supply += most / s->method.spacing[d];
    }
  return supply;
}

// A jump in the initial state can make a little entropy for a few steps, and settle.
Status check_growth(Solver *s, const Sums *sums, double dt) {
  enum { STEPS = 8 };
  if (!s->was_unstable || s->boundary.is_driven) return OK;
  double of[] = {sums->change[0] - dt * most_supply(s), sums->absolute_change[0],
                 fabs(sums->entropy[0])};
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, of, LENGTH(of), MPI_DOUBLE, MPI_SUM, s->grid.comm));
  s->growing_steps = of[0] > 1e-6 * of[1] + 1e-13 * of[2] ? s->growing_steps + 1 : 0;
  if (s->growing_steps < STEPS) return OK;
  return FAIL(SOLUTION_FAILED,
              "the run is unstable: its entropy has grown for %d steps with nothing to supply it. "
              "Try -cfl auto, or a smaller cfl",
              STEPS);
}

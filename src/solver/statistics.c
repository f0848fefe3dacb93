// What all ranks must know of a new state: its greatest speed, and whether it is admissible.
#include "common/memory.h"
#include "solver/internal.h"

// The one blocking reduction of a step. The halo travels while the ranks wait for it.
Status step_statistics(Solver *s, const Field *state, double time, const Tally *tally,
                       Statistics *statistics) {
  const SideValues *sides = boundary_values(&s->boundary, time);
  double sum = boundary_faulty_values(&s->boundary) ? NAN : tally->speed;
  TRY(boundary_share_out(&s->boundary, state));
  for (int k = 0; k < state->count; k++) sum += tally->sums.conserved[k];
  for (int n = 0; n < LENGTH(tally->sums.entropy); n++) sum += tally->sums.entropy[n];
  for (int m = 0; m < MAX_VELOCITIES; m++) sum += tally->sums.excess[m];
  Speeds ghosts = boundary_speeds(&s->boundary, sides, state);
  double most[6 + VOTE_COUNT] = {fmax(tally->speed, ghosts.speed), fmax(tally->pace, ghosts.pace),
                                 -tally->least_positive,           !isfinite(sum),
                                 s->faces.report.shock_rate,       awake_halo_need(s, state)};
  memcpy(most + 6, s->votes, sizeof s->votes);

  TIMED(s, HALO_EXCHANGE, TRY(awake_halo_begin(s, state)));
  TIMED(
      s, REDUCTIONS,
      TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, most, LENGTH(most), MPI_DOUBLE, MPI_MAX, s->grid.comm)));
  TIMED(s, HALO_EXCHANGE, TRY(awake_halo_end(s, state, (HaloNeed)most[5])));
  TIMED(s, HALO_EXCHANGE, boundary_fill(&s->boundary, sides, state));

  *statistics = (Statistics){.speed = most[0],
                             .pace = most[1],
                             .least_positive = -most[2],
                             .finite = most[3] == 0,
                             .shock_rate = most[4]};
  memcpy(s->votes, most + 6, sizeof s->votes);
  return OK;
}

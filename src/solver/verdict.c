// What all ranks must know of a new state: its greatest speed, and whether it is admissible.
#include "common/memory.h"
#include "solver/internal.h"

// Ghost cells that copy or mirror the interior bring no speed of their own.
static double ghost_speed(const Solver *s, const Field *state, const Forcing *forcing) {
  double speed = 0;
  for (Side side = 0; side < SIDE_COUNT; side++) {
    BoundaryKind kind = s->boundary.kinds[side];
    if (!(needs_initial(kind) || is_open(kind)) || !grid_touches(&s->grid, side)) continue;
    int d = side / 2, edge = grid_edge(&s->grid, side);
    for (int along = 0; along < s->grid.size[1 - d]; along++) {
      double U[MAX_FIELDS] = {0}, aux[MAX_AUX] = {0};
      field_get(state, d ? along : edge, d ? edge : along, U);
      field_get(&s->aux, d ? along : edge, d ? edge : along, aux);
      boundary_make_ghost(&s->boundary, forcing, side, along, U);
      Point ghost;
      s->model.evaluate(&s->method, U, aux, &ghost);
      speed = fmax(speed, ghost.speed);
    }
  }
  return speed;
}

// The one blocking reduction of a step. The halo travels while the ranks wait for it.
Status judge(Solver *s, const Field *state, double time, const Tally *tally, Verdict *verdict) {
  Forcing forcing = forcing_at(s, time);
  double sum = tally->speed;
  for (int k = 0; k < state->count; k++) sum += tally->sums.conserved[k];
  for (int n = 0; n < LENGTH(tally->sums.entropy); n++) sum += tally->sums.entropy[n];
  double most[3 + VOTE_COUNT] = {fmax(tally->speed, ghost_speed(s, state, &forcing)),
                                 -tally->least_positive, !isfinite(sum)};
  memcpy(most + 3, s->votes, sizeof s->votes);

  profile_begin(&s->profile, HALO_EXCHANGE);
  TRY(halo_begin(s->halo, state));
  profile_end(&s->profile, HALO_EXCHANGE);
  profile_begin(&s->profile, REDUCTIONS);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, most, LENGTH(most), MPI_DOUBLE, MPI_MAX, s->grid.comm));
  profile_end(&s->profile, REDUCTIONS);
  profile_begin(&s->profile, HALO_EXCHANGE);
  TRY(halo_end(s->halo, state));
  boundary_fill(&s->boundary, &forcing, state);
  profile_end(&s->profile, HALO_EXCHANGE);

  *verdict = (Verdict){.speed = most[0], .least_positive = -most[1], .finite = most[2] == 0};
  memcpy(s->votes, most + 3, sizeof s->votes);
  return OK;
}

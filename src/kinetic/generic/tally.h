// The diagnostics of a row, which the fused kernel sums while the row is still in cache.
#pragma once

#include "kinetic/generic/walls.h"

typedef struct {
  Real conserved[FIELDS], entropy[3], change[3], absolute_change[3][2];
} LaneSums;

// What an OpenTally holds.
typedef struct {
  union {
    LaneSums sums;
    Real members[sizeof(LaneSums) / sizeof(Real)];
  };
  Real speed, pace, least_positive;
} LaneTally;
_Static_assert(sizeof(LaneTally) <= sizeof((OpenTally){0}.lanes), "it must fit");

INLINE LaneTally lane_tally(const OpenTally *open) {
  LaneTally t = {.least_positive = splat(INFINITY)};
  if (open->is_begun) memcpy(&t, open->lanes, sizeof t);
  return t;
}

INLINE void entropies_of(const Physics *p, const Cell *c, Real *entropies) {
  entropies[0] = entropy(p, c);
  FOR_EACH (d, 2) entropies[1 + d] = entropy_flux(p, d, c);
}

INLINE void tally_lanes(const Method *method, Row before, Row after, Row aux, int i, Mask inside,
                        LaneTally *t) {
  const Physics *p = &method->physics;
  Cell was = cell_at(p, before, aux, i), now = cell_at(p, after, aux, i);
  Real U[FIELDS], old[3], change[3];
  load_values(after, i, FIELD_COUNT(p), U);
  FOR_FIELDS (k, p) accumulate(inside, &t->sums.conserved[k], U[k]);
  entropies_of(p, &was, old);
  entropies_of(p, &now, change);
  FOR_EACH (n, 3) {
    accumulate(inside, &t->sums.entropy[n], change[n]);
    change[n] -= old[n];
    accumulate(inside, &t->sums.change[n], change[n]);
  }
  accumulate(inside, &t->sums.absolute_change[0][0], absolute(change[0]));
  FOR_EACH (d, 2)
    FOR_EACH (back, 2) {
      Real H = share_along(&method->velocities, back ? -1 : 1, change[0], change[1 + d]);
      accumulate(inside, &t->sums.absolute_change[1 + d][back], absolute(H));
    }
  Real speed, pace;
  measure_speeds(method, &now, &speed, &pace);
  t->speed = choose(inside, larger(t->speed, speed), t->speed);
  t->pace = choose(inside, larger(t->pace, pace), t->pace);
  t->least_positive =
      choose(inside, smaller(t->least_positive, least_positive(p, &now)), t->least_positive);
}

// A row is summed on its own first, which keeps round-off small.
static void tally_row(const Method *given, Row before, Row after, Row aux, Row solid, Range columns,
                      double times, OpenTally *open) {
  const Method method = *given;
  LaneTally t = lane_tally(open);
  t.sums = (LaneSums){0};
  for (int i = columns.from; i < columns.to; i += LANES) {
    if (!solid.values && i + LANES <= columns.to) {
      tally_lanes(&method, before, after, aux, i, ALL_LANES, &t);
      continue;
    }
    const Mask inside = is_fluid_within(solid, i, 0, columns);
    if (any(inside)) tally_lanes(&method, before, after, aux, i, inside, &t);
  }
  const LaneTally earlier = lane_tally(open);
  FOR_EACH (n, (int)(sizeof t.members / sizeof(Real)))
    t.members[n] = add_scaled(earlier.members[n], times, t.members[n]);
  memcpy(open->lanes, &t, sizeof t);
  open->is_begun = true;
}

static void close_tally(const Method *method, const OpenTally *open, Tally *tally) {
  const LaneTally t = lane_tally(open);
  Sums *sums = &tally->sums;
  const int dim = method->velocities.dim;
  FOR_FIELDS (k, &method->physics) sums->conserved[k] += sum_of_lanes(t.sums.conserved[k]);
  for (int n = 0; n < 3; n++) {
    sums->entropy[n] += sum_of_lanes(t.sums.entropy[n]);
    sums->change[n] += sum_of_lanes(t.sums.change[n]);
  }
  sums->absolute_change[0] += sum_of_lanes(t.sums.absolute_change[0][0]);
  for (int m = 0; m < 2 * dim; m++)
    sums->absolute_change[1 + m] += sum_of_lanes(t.sums.absolute_change[1 + m % dim][m / dim]);
  tally->speed = fmax(tally->speed, largest_lane(t.speed));
  tally->pace = fmax(tally->pace, largest_lane(t.pace));
  tally->least_positive = fmin(tally->least_positive, -largest_lane(-t.least_positive));
}

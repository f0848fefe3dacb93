// The diagnostics of a row, which the fused kernel sums while the row is still in cache.
#pragma once

#include "kinetic/generic/walls.h"

typedef struct {
  Real conserved[FIELDS], entropy[3], change[3], absolute_change[3][2], speed, pace, least_positive;
} LaneTally;

INLINE void entropies_of(const Physics *p, const Cell *c, Real *entropies) {
  entropies[0] = entropy(p, c);
  FOR_EACH (d, 2) entropies[1 + d] = entropy_flux(p, d, c);
}

INLINE void accumulate(Mask inside, Real *sum, Real term) {
  *sum = choose(inside, *sum + term, *sum);
}

INLINE void tally_lanes(const Method *method, Row before, Row after, Row aux, int i, Mask inside,
                        LaneTally *t) {
  const Physics *p = &method->physics;
  Cell was = cell_at(p, before, aux, i), now = cell_at(p, after, aux, i);
  Real U[FIELDS], old[3], change[3];
  load_values(after, i, FIELD_COUNT(p), U);
  FOR_FIELDS (k, p) accumulate(inside, &t->conserved[k], U[k]);
  entropies_of(p, &was, old);
  entropies_of(p, &now, change);
  FOR_EACH (n, 3) {
    accumulate(inside, &t->entropy[n], change[n]);
    change[n] -= old[n];
    accumulate(inside, &t->change[n], change[n]);
  }
  accumulate(inside, &t->absolute_change[0][0], absolute(change[0]));
  FOR_EACH (d, 2)
    FOR_EACH (back, 2) {
      Real H = share_along(&method->velocities, back ? -1 : 1, change[0], change[1 + d]);
      accumulate(inside, &t->absolute_change[1 + d][back], absolute(H));
    }
  Real speed, pace;
  measure_speeds(method, &now, &speed, &pace);
  t->speed = choose(inside, larger(t->speed, speed), t->speed);
  t->pace = choose(inside, larger(t->pace, pace), t->pace);
  t->least_positive =
      choose(inside, smaller(t->least_positive, least_positive(p, &now)), t->least_positive);
}

INLINE double sum_of_lanes(Real a) {
  double sum = 0;
  FOR_EACH (l, LANES) sum += lane(a, l);
  return sum;
}

static void tally_row(const Method *given, Row before, Row after, Row aux, Row solid, int count,
                      Tally *tally) {
  const Method method = *given;
  LaneTally t = {.speed = splat(tally->speed), .least_positive = splat(tally->least_positive)};
  Real index = lane_numbers();
  for (int i = 0; i < count; i += LANES, index += LANES) {
    Mask inside = less(index, splat(count));
    if (solid.values) {
      inside &= ~is_solid(solid, i, 0);
      if (!any(inside)) continue;
    }
    tally_lanes(&method, before, after, aux, i, inside, &t);
  }

  Sums *sums = &tally->sums;
  const int dim = method.velocities.dim;
  FOR_FIELDS (k, &method.physics) sums->conserved[k] += sum_of_lanes(t.conserved[k]);
  FOR_EACH (n, 3) {
    sums->entropy[n] += sum_of_lanes(t.entropy[n]);
    sums->change[n] += sum_of_lanes(t.change[n]);
  }
  sums->absolute_change[0] += sum_of_lanes(t.absolute_change[0][0]);
  FOR_EACH (d, 2)
    FOR_EACH (back, 2) {
      if (d < dim)
        sums->absolute_change[1 + d + back * dim] += sum_of_lanes(t.absolute_change[1 + d][back]);
    }
  FOR_EACH (l, LANES) {
    if (lane(t.speed, l) > tally->speed) tally->speed = lane(t.speed, l);
    if (lane(t.pace, l) > tally->pace) tally->pace = lane(t.pace, l);
    if (lane(t.least_positive, l) < tally->least_positive)
      tally->least_positive = lane(t.least_positive, l);
  }
}

// Steps short enough to see what the sides prescribe in time.
#include "solver/internal.h"

// The speeds of an empty domain say nothing of the inflow to come, and its step could leap over a
// whole pulse. This is the time at which a signal lies furthest beyond its values at both ends, if
// by over 1% of its size; or else `to`.
static double peak_of_pulse(const Value *signal, double from, double to, int samples) {
  double first = value_at(signal, 0, 0, from), last = value_at(signal, 0, 0, to);
  double furthest = 0.01 * fmax(fabs(first), fabs(last)), peak = to;
  for (int n = 1; n < samples; n++) {
    double time = from + (to - from) * n / samples, value = value_at(signal, 0, 0, time);
    double beyond = fmax(value - fmax(first, last), fmin(first, last) - value);
    if (!(beyond > furthest)) continue;
    furthest = beyond;
    peak = time;
  }
  return peak;
}

// A step also lands on each row of a table of imposed fluxes, so that their integral is exact.
static double end_for_value(const Solver *s, const SideKind *kind, const Value *value, double dt,
                            double sliver, double until) {
  const double samples_in_run = 1e4;
  if (kind->imposes_flux && !value->formula) {
    double row = table_next_time(&value->table, s->time + sliver);
    return row < until - sliver ? row : until;
  }
  for (double end = fmin(s->time + dt, until);; end = until) {
    int samples = (int)(samples_in_run * fmin((end - s->time) / s->c.t_end, 1));
    double peak = peak_of_pulse(value, s->time, end, samples);
    if (peak == end) return until;
    until = peak;
  }
}

double end_for_sides(const Solver *s, double dt, double until) {
  const double sliver = 1e-9 * fmin(dt, until - s->time) + 1e-14 * s->time;
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->c.sides[side])
      for (int k = 0; k < MAX_FIELDS; k++)
        if (stretch->values[k] && stretch->values[k]->varies_in_time)
          until = end_for_value(s, stretch->kind, stretch->values[k], dt, sliver, until);
  return until;
}

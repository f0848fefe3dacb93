// What the open sides prescribe in time, and steps short enough to see it.
#include "solver/internal.h"

Forcing forcing_at(const Solver *s, double time) {
  Forcing forcing = {0};
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (is_open(s->c.mesh.sides[side])) forcing.on[side] = signal_value(&s->c.forcing[side], time);
  return forcing;
}

Status check_forcing(const Solver *s, double time, Status status) {
  Forcing forcing = forcing_at(s, time);
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (!isfinite(forcing.on[side]))
      return FAIL(status, "the value of boundary.%s is not finite at t = %.9g", side_name(side),
                  time);
  return OK;
}

// The speeds of a dry basin say nothing of the inflow to come, and its step could leap over a whole
// pulse. This is the time at which a signal lies furthest beyond its values at both ends, if by
// over 1% of its size; or else `to`.
static double peak_of_pulse(const Signal *signal, double from, double to, int samples) {
  double first = signal_value(signal, from), last = signal_value(signal, to);
  double furthest = 0.01 * fmax(fabs(first), fabs(last)), peak = to;
  for (int n = 1; n < samples; n++) {
    double time = from + (to - from) * n / samples, value = signal_value(signal, time);
    double beyond = fmax(value - fmax(first, last), fmin(first, last) - value);
    if (!(beyond > furthest)) continue;
    furthest = beyond;
    peak = time;
  }
  return peak;
}

// A step also lands on each row of a table of discharges, so that the volume is exact.
double end_for_open_sides(const Solver *s, double dt, double until) {
  const double samples_in_run = 1e4, sliver = 1e-9 * fmin(dt, until - s->time) + 1e-14 * s->time;
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const Signal *signal = &s->c.forcing[side];
    if (s->c.mesh.sides[side] == DISCHARGE && !signal->formula) {
      double row = table_next_time(&signal->table, s->time + sliver);
      if (row < until - sliver) until = row;
    } else if (is_open(s->c.mesh.sides[side])) {
      for (double end = fmin(s->time + dt, until);; end = until) {
        int samples = (int)(samples_in_run * fmin((end - s->time) / s->c.t_end, 1));
        double peak = peak_of_pulse(signal, s->time, end, samples);
        if (peak == end) break;
        until = peak;
      }
    }
  }
  return until;
}

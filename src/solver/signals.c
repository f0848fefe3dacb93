// Steps short enough to see what the sides and the sources prescribe in time.
#include "solver/internal.h"

// A value that also varies in space is watched at these points of its stretch or of the domain.
enum { PROBES = 3, SAMPLES_IN_RUN = 10000 };

typedef struct {
  const Value *value;
  double at[2];
} Signal;

static double signal_at(Signal signal, double time) {
  return value_at(signal.value, signal.at[0], signal.at[1], time);
}

static double range_until(Signal signal, double time) {
  enum { SAMPLES = 61 };
  double low = INFINITY, high = -INFINITY;
  for (int n = 0; n <= SAMPLES; n++) {
    double value = signal_at(signal, time * n / SAMPLES);
    low = fmin(low, value);
    high = fmax(high, value);
  }
  return high - low;
}

// The speeds of an empty or still domain say nothing of what is to come, and its step could leap
// over a whole pulse. This is the time at which a signal lies furthest beyond its values at both
// ends, if by over 1% of its range so far; or else `to`. The range, unlike the size, does not
// depend on a datum.
static double peak_of_pulse(Signal signal, double from, double to, int samples) {
  double first = signal_at(signal, from), last = signal_at(signal, to);
  double furthest = 1e-12 * fabs(first), peak = to;
  for (int n = 1; n < samples; n++) {
    double time = from + (to - from) * n / samples, value = signal_at(signal, time);
    double beyond = fmax(value - fmax(first, last), fmin(first, last) - value);
    if (!(beyond > furthest)) continue;
    furthest = beyond;
    peak = time;
  }
  return peak < to && furthest > 0.01 * range_until(signal, to) ? peak : to;
}

static double end_at_peak(const Solver *s, Signal signal, double dt, double until) {
  for (double end = fmin(s->time + dt, until);; end = until) {
    int samples = (int)(SAMPLES_IN_RUN * fmin((end - s->time) / s->c.t_end, 1));
    double peak = samples < 2 ? end : peak_of_pulse(signal, s->time, end, samples);
    if (peak == end) return until;
    until = peak;
  }
}

// A step lands on each row of a table whose integral must be exact. That sees its pulses too.
static double end_for_value(const Solver *s, const Value *value, bool is_integrated,
                            const double low[2], const double high[2], double dt, double until) {
  if (!value || !value->varies_in_time) return until;
  if (is_integrated && !value->formula) {
    double sliver = 1e-9 * fmin(dt, until - s->time) + 1e-14 * s->time;
    double row = table_next_time(&value->table, s->time + sliver);
    return row < until - sliver ? row : until;
  }
  int counts[2];
  for (int d = 0; d < 2; d++)
    counts[d] = value->varies_in_space && d < s->c.mesh.dim && low[d] < high[d] ? PROBES : 1;
  for (int n = 0; n < counts[0] * counts[1]; n++) {
    Signal signal = {.value = value};
    for (int d = 0; d < 2; d++)
      signal.at[d] =
          low[d] + (high[d] - low[d]) * ((d ? n / counts[0] : n % counts[0]) + 0.4) / counts[d];
    until = end_at_peak(s, signal, dt, until);
  }
  return until;
}

double end_for_signals(const Solver *s, double dt, double until) {
  const Mesh *mesh = &s->c.mesh;
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->c.sides[side]) {
      const int d = (int)side / 2;
      double low[2], high[2];
      low[d] = high[d] = side % 2 ? mesh->high[d] : mesh->low[d];
      low[1 - d] = fmax(stretch->from, mesh->low[1 - d]);
      high[1 - d] = fmin(stretch->to, mesh->high[1 - d]);
      for (int k = 0; k < MAX_FIELDS; k++)
        until =
            end_for_value(s, stretch->values[k], stretch->kind->imposes_flux, low, high, dt, until);
    }
  for (const Value *value = s->c.values; value; value = value->next)
    if (value->is_rate) until = end_for_value(s, value, true, mesh->low, mesh->high, dt, until);
  for (int k = 0; k < MAX_AUX; k++)
    until = end_for_value(s, s->c.aux[k], false, mesh->low, mesh->high, dt, until);
  return until;
}

bool has_integrated_signal(const Solver *s) {
  bool found = false;
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->c.sides[side])
      found |=
          stretch->kind->imposes_flux && stretch->values[0] && stretch->values[0]->varies_in_time;
  for (const Value *value = s->c.values; value; value = value->next)
    found |= value->is_rate && value->varies_in_time;
  return found;
}

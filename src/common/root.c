#include "common/root.h"

#include <math.h>

// The Illinois method: secants between the ends, with the value halved at an end that has stayed
// twice, so that both ends close in. Every fourth step bisects, which bounds the work for any f.
Interval narrow_to_root(Function *f, const void *context, Interval bracket, double tolerance) {
  double end[2] = {bracket.low, bracket.high};
  double value[2] = {f(context, end[0]), f(context, end[1])};
  for (int step = 1, moved = -1; end[1] - end[0] > tolerance; step++) {
    double first = nextafter(end[0], end[1]), last = nextafter(end[1], end[0]);
    if (first > last) break;
    double fraction = step % 4 ? value[0] / (value[0] - value[1]) : 0.5;
    double x = fmin(fmax(end[0] + fraction * (end[1] - end[0]), first), last);
    double fx = f(context, x);
    if (fx == 0) return (Interval){x, x};
    int side = fx > 0;
    if (side == moved) value[!side] /= 2;
    end[side] = x;
    value[side] = fx;
    moved = side;
  }
  return (Interval){end[0], end[1]};
}

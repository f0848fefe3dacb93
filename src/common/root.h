// The root of a function of one variable, to round-off.
#pragma once

typedef double Function(const void *context, double x);

typedef struct {
  double low, high;
} Interval;

// Narrows an interval with f(low) < 0 <= f(high) until it is no wider than `tolerance`, or its ends
// are neighbouring doubles. The function may jump across zero.
Interval narrow_to_root(Function *f, const void *context, Interval bracket, double tolerance);

// The entropy solution of Burgers' equation, u_t + (u²/2)_x = 0, for any bounded initial state.
#pragma once

#include <stdbool.h>

#include "common/root.h"

typedef struct {
  Function *initial;
  const void *context;
  Interval domain;
  bool periodic;                 // if not, the initial state is constant beyond each end
  double slowest, fastest, mean; // of the initial state
} Characteristics;

// The mean is not finite if the initial state is not.
Characteristics characteristics_of(Function *initial, const void *context, Interval domain,
                                   bool periodic);

// For t > 0. A point on a shock gets the mean of its two sides.
double characteristics_sample(const Characteristics *c, double x, double t);

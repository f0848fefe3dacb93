// The state W with W + G(W)/κ = T, for shallow water.
#pragma once

#include "equations/shallow_water.h"

// cos(arccos(t)/3) for t in [0, 1]: the simple root of 4c³ - 3c = t. The cubic that has its values
// and slopes at both ends is good to 3e-4, and each pass gains three digits.
INLINE Real trisected_cosine(Real t) {
  static const double guess[] = {0.8660254, 1. / 6, -0.0425207, 0.0098286};
  Real c = polynomial(guess, 4, t), per_slope = 1 / add_scaled(splat(-3), 12, square(c));
  FOR_EACH (pass, 4)
    c = add_product(c, per_slope, add_product(t, c, add_scaled(splat(3), -4, square(c))));
  return c;
}

// With w = 1 + u/κ, the mass is T₀ = h w, and the momentum gives w + B/w² = A. Of the roots of that
// cubic, the largest has waves that are slower than |κ|.
INLINE Cell invert_share(const Physics *p, int d, double kappa, const Real *T,
                         UNUSED const Real *aux) {
  Real per_mass = choose(less(splat(0), T[0]), 1 / T[0], splat(NAN)), q = T[1 + d] * per_mass;
  Real A = add_scaled(splat(1), 1 / kappa, q), B = 0.5 * gravity(p) / (kappa * kappa) * T[0];
  Real c = trisected_cosine(square_root(1 - 27. / 4 * B / (A * square(A))));
  Real per_w = 3 / (A * add_scaled(splat(-1), 4, square(c)));
  Cell W = {.h = T[0] * per_w};
  W.u[d] = add_scaled(q, -kappa, B * square(per_w));
  W.u[1 - d] = T[2 - d] * per_mass;
  return W;
}

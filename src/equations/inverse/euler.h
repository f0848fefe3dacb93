// The state W with W + G(W)/κ = T, for the Euler equations.
#pragma once

#include "equations/euler.h"

// The mass is T₀ = ρ w, with w = 1 + u/κ. With θ = p/T₀, the momentum gives u = q - θ/κ, and the
// energy (γ + 1) θ²/(2κ²) - (1 + q/κ) θ + heat = 0. The lesser root has waves slower than |κ|.
INLINE Cell invert_share(const Physics *p, int d, double kappa, const Real *T,
                         UNUSED const Real *aux) {
  Real per_mass = choose(less(splat(0), T[0]), 1 / T[0], splat(NAN));
  Real q[] = {T[1] * per_mass, T[2] * per_mass}, A = add_scaled(splat(1), 1 / kappa, q[d]);
  Real heat = (gamma_of(p) - 1) * (T[3] * per_mass - 0.5 * dot2(q, q));
  Real discriminant = add_scaled(square(A), -2 * (gamma_of(p) + 1) / (kappa * kappa), heat);
  Real theta = 2 * heat / (A + square_root(discriminant));
  Real w = add_scaled(A, -1 / (kappa * kappa), theta);
  Cell W = {.rho = T[0] / w, .p = theta * T[0], .ln_beta = -logarithm(2 * theta * w)};
  W.ln_rho = logarithm(W.rho);
  W.u[d] = add_scaled(q[d], -1 / kappa, theta);
  W.u[1 - d] = q[1 - d];
  return W;
}

// The entropy of a population off equilibrium: H_m at the state W with F_m(W) = f_m. Along the
// velocity's direction that is W + G(W)/κ = M f_m, with κ = ±λ/D. An equation may solve this in
// equations/inverse/, as invert_share, whose Cell need have only what η, ω and least_positive read.
// For any other, Newton's method does.
#pragma once

#include "kinetic/generic/cells.h"

// One discrete velocity: its direction, and its sense along that.
typedef struct {
  int d, sense;
} Heading;

INLINE void equilibrium(const Method *method, Heading to, const Real *U, const Cell *c, Real *F) {
  flux(&method->physics, to.d, c, F);
  FOR_FIELDS (k, &method->physics) F[k] = share_along(&method->velocities, to.sense, U[k], F[k]);
}

INLINE Real equilibrium_entropy(const Method *method, Heading to, const Cell *c) {
  const Physics *p = &method->physics;
  return share_along(&method->velocities, to.sense, entropy(p, c), entropy_flux(p, to.d, c));
}

INLINE double kappa_of(const Method *method, Heading to) {
  return to.sense * method->velocities.lambda / method->velocities.dim;
}

#ifdef INVERSE_HEADER
#include INVERSE_HEADER

INLINE Real population_entropy(const Method *method, Heading to, const Real *f,
                               UNUSED const Real *U, const Real *aux) {
  const Physics *p = &method->physics;
  Real T[FIELDS];
  FOR_FIELDS (k, p) T[k] = (double)method->velocities.count * f[k];
  const Cell c = invert_share(p, to.d, kappa_of(method, to), T, aux);
  return choose(less(splat(0), least_positive(p, &c)), equilibrium_entropy(method, to, &c),
                splat(NAN));
}
#else

// Replaces a change of U by that of V, by elimination in ∂U/∂V = Σ scale r rᵀ, which is positive.
INLINE void to_entropy_variables(UNUSED const Physics *p, int d, const Waves *waves, Real *change) {
  Real rows[FIELDS][FIELDS] = {0};
  FOR_FIELDS (k, p) {
    Real unit[FIELDS] = {0}, w[FIELDS] = {0};
    unit[k] = splat(1);
    project(waves, d, unit, w);
    FOR_FIELDS (l, p) w[l] *= waves->scale[l];
    combine(waves, d, w, rows[k]);
  }
  FOR_FIELDS (k, p)
    FOR_FIELDS (other, p) {
      if (other == k) continue;
      Real factor = rows[other][k] / rows[k][k];
      FOR_FIELDS (l, p) rows[other][l] -= factor * rows[k][l];
      change[other] -= factor * change[k];
    }
  FOR_FIELDS (k, p) change[k] /= rows[k][k];
}

// Newton's step from W. It returns H_m(W) + V·(f - F_m(W)), which errs by half the `decrement`; or
// NaN if F_m does not rise with W there. ∂F_m/∂U multiplies each wave by (1 + s/κ)/M.
INLINE Real newton_step(const Method *method, Heading to, const Real *f, const Real *W,
                        const Real *aux, Real *step, Real *decrement, Real *size) {
  const Physics *p = &method->physics;
  const Cell c = cell_of(p, W, aux);
  Real V[FIELDS] = {0}, lack[FIELDS] = {0}, w[FIELDS] = {0},
       H = equilibrium_entropy(method, to, &c);
  Mask sound = less(splat(0), least_positive(p, &c));
  if (!any(sound)) return splat(NAN);
  const Waves waves = waves_in(p, to.d, &c);
  entropy_variables(p, &c, V);
  equilibrium(method, to, W, &c, lack);
  *size = absolute(H) + DBL_MIN;
  FOR_FIELDS (k, p) {
    *size += absolute(V[k] * f[k]);
    lack[k] = f[k] - lack[k];
  }
  H += dot(p, V, lack);
  to_entropy_variables(p, to.d, &waves, lack);
  project(&waves, to.d, lack, w);
  *decrement = splat(0);
  FOR_FIELDS (k, p) {
    Real gain = method->velocities.a * (1 + waves.speed[k] / kappa_of(method, to));
    sound &= less(splat(0), gain);
    *decrement += waves.scale[k] * square(w[k]) / gain;
    w[k] *= waves.scale[k] / gain;
  }
  combine(&waves, to.d, w, step);
  return choose(sound, H, splat(NAN));
}

// It starts from the cell's U, and takes back half of a step that leaves the sound states. A lane
// keeps its first answer, so that its bits do not depend on its neighbours.
INLINE Real population_entropy(const Method *method, Heading to, const Real *f, const Real *U,
                               const Real *aux) {
  UNUSED const Physics *p = &method->physics;
  Real W[FIELDS] = {0}, last[FIELDS] = {0}, answer = splat(NAN);
  FOR_FIELDS (k, p) W[k] = U[k];
  for (int pass = 0; pass < 60 && !all(same(answer, answer)); pass++) {
    Real step[FIELDS] = {0}, decrement = splat(0), size = splat(0);
    Real H = newton_step(method, to, f, W, aux, step, &decrement, &size);
    answer = choose(same(answer, answer), answer,
                    choose(less(decrement, DBL_EPSILON * size), H, splat(NAN)));
    FOR_FIELDS (k, p) {
      last[k] = choose(same(H, H), step[k], 0.5 * last[k]);
      W[k] += choose(same(H, H), last[k], -last[k]);
    }
  }
  return answer;
}
#endif

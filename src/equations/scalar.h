// What scalar equations share. Include it after defining a Cell with the member u.
#pragma once

#include "equations/physics.h"

INLINE Real flux_derivative(int d, const Cell *c); // G′(U)
INLINE void entropy_variables(const Physics *p, const Cell *c, Real *V);

INLINE void conserved_of(UNUSED const Physics *p, const Real *primitives, Real *U) {
  U[0] = primitives[0];
}

INLINE void primitives_of(UNUSED const Physics *p, const Cell *c, Real *primitives) {
  primitives[0] = c->u;
}

// ω′ = η′ G′
INLINE void entropy_flux_gradient(const Physics *p, int d, const Cell *c, Real *gradient) {
  entropy_variables(p, c, gradient);
  gradient[0] *= flux_derivative(d, c);
}

INLINE void wave_speeds(UNUSED const Physics *p, int d, const Cell *c, Real *speeds) {
  speeds[0] = flux_derivative(d, c);
}

typedef struct {
  Real speed[1], scale[1];
} Waves;

INLINE Waves waves_in(UNUSED const Physics *p, int d, const Cell *c) {
  return (Waves){{flux_derivative(d, c)}, {splat(1. / FACE_WAVE_SCALE)}};
}

// At a face the paper takes r = 1, whatever ∂U/∂V is.
INLINE Waves waves_at(UNUSED const Physics *p, int d, const Cell *l, const Cell *r) {
  return (Waves){{mean(flux_derivative(d, l), flux_derivative(d, r))}, {splat(1)}};
}

INLINE void project(UNUSED const Waves *waves, UNUSED int d, const Real *V, Real *w) {
  w[0] = V[0];
}
INLINE void combine(UNUSED const Waves *waves, UNUSED int d, const Real *a, Real *U) {
  U[0] = a[0];
}

INLINE Real max_abs_speed(UNUSED const Physics *p, int d, const Cell *c) {
  return absolute(flux_derivative(d, c));
}

INLINE Real least_positive(UNUSED const Physics *p, UNUSED const Cell *c) {
  return splat(INFINITY);
}

// The discrete velocities: +x, -x in one dimension, and +x, +y, -x, -y in two. With e_m the unit
// vector of velocity m and M their number: v_m = λ e_m, a_m = 1/M, b_m = e_m/(2λ).
#pragma once

#include "common/lanes.h"

enum { MAX_VELOCITIES = 4 };

typedef struct {
  int dim, count;
  double lambda, a, b; // b = |b_m|
} Velocities;

INLINE Velocities velocities_of(int dim, double lambda) {
  return (Velocities){dim, 2 * dim, lambda, 0.5 / dim, 0.5 / lambda};
}

// Component d of e_m.
INLINE int velocity_sense(const Velocities *v, int m, int d) {
  return m == d ? 1 : m == d + v->dim ? -1 : 0;
}

// a_m X + b_m·Y for a velocity of this sense along Y. It gives F_m of U and G, and H_m of η and ω.
INLINE Real share_along(const Velocities *v, int sense, Real X, Real Y) {
  return add_scaled(v->a * X, sense * v->b, Y);
}

INLINE Real share(const Velocities *v, int m, Real X, Real Y_x, Real Y_y) {
  int d = m % v->dim;
  return share_along(v, velocity_sense(v, m, d), X, d ? Y_y : Y_x);
}

// v_m^d b_m^d: how much of a macroscopic flux a velocity of this sense carries across a face.
INLINE double carried(int sense) { return sense ? 0.5 : 0; }

// The entropy conserving flux of one velocity, v_m^d (a_m U* + b_m·G*). `sense` is that of the
// velocity across the face.
INLINE Real conserving_flux(const Velocities *v, int sense, Real U, Real G) {
  return add_scaled(carried(sense) * G, sense * v->lambda * v->a, U);
}

// Every velocity, even one along the face, takes an equal share of the dissipation.
INLINE Real velocity_flux(const Velocities *v, int sense, Real U, Real G, Real dissipation) {
  return conserving_flux(v, sense, U, G) - v->a * dissipation;
}

// The sum over all velocities. One crosses the face forwards and one backwards, and the shares of
// the dissipation make the whole.
INLINE Real total_flux(const Velocities *v, Real U, Real G, Real dissipation) {
  return conserving_flux(v, 1, U, G) + conserving_flux(v, -1, U, G) - dissipation;
}

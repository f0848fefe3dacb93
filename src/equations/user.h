// The physics of a user's equation, through its functions: one lane at a time.
#pragma once

#include "equations/user_equation.h"

#define FIELD_COUNT(physics) ((physics)->count)
#include "equations/physics.h"

static const Equation EQUATION = {0}; // each UserEquation has its own

enum { FIELDS = MAX_FIELDS, AUX = 0 };
#define REFLECTED NONE, NONE // the model is completed from the user's `momentum`
#define WAVE_KINDS ANY_WAVE

typedef struct {
  Real U[FIELDS], V[FIELDS], eta;
} Cell;

INLINE void copy_fields(const Physics *p, const Real *from, Real *to) {
  FOR_FIELDS (k, p) to[k] = from[k];
}

INLINE Cell cell_of(const Physics *p, const Real *U, UNUSED const Real *aux) {
  Cell c = {0};
  copy_fields(p, U, c.U);
  c.eta = p->user->given.entropy(p->user->given.context, c.U, c.V);
  return c;
}

INLINE void reflect(const Physics *p, int d, Cell *c) {
  const int momentum = p->user->equation.momentum;
  if (momentum == NONE) return;
  c->U[momentum + d] = -c->U[momentum + d];
  *c = cell_of(p, c->U, NULL);
}

INLINE void conserved_of(const Physics *p, const Real *primitives, Real *U) {
  copy_fields(p, primitives, U);
}

INLINE void primitives_of(const Physics *p, const Cell *c, Real *primitives) {
  copy_fields(p, c->U, primitives);
}

INLINE void flux(const Physics *p, int d, const Cell *c, Real *G) {
  p->user->given.flux(p->user->given.context, d, c->U, G);
}

INLINE Real entropy(UNUSED const Physics *p, const Cell *c) { return c->eta; }

INLINE Real entropy_flux(const Physics *p, int d, const Cell *c) {
  return p->user->given.entropy_flux(p->user->given.context, d, c->U);
}

INLINE void entropy_variables(const Physics *p, const Cell *c, Real *V) { copy_fields(p, c->V, V); }

INLINE void entropy_flux_gradient(const Physics *p, int d, const Cell *c, Real *gradient) {
  user_entropy_flux_gradient(&p->user->given, d, c->U, gradient);
}

INLINE void two_point(const Physics *p, int d, const Cell *l, const Cell *r, Real *U, Real *G) {
  user_two_point(&p->user->given, d, l->V, r->V, U, G);
}

INLINE Real max_abs_speed(const Physics *p, int d, const Cell *c) {
  return p->user->given.speed(p->user->given.context, d, c->U);
}

// Every wave is damped at the speed bound: the dissipation is that of Rusanov, written in the
// entropy variables. So the waves at a face need be no more than a basis.
INLINE void wave_speeds(const Physics *p, int d, const Cell *c, Real *speeds) {
  Real bound = max_abs_speed(p, d, c);
  FOR_FIELDS (k, p) speeds[k] = bound;
}

typedef struct {
  const Physics *p;
  Real speed[FIELDS], scale[FIELDS], r[FIELDS][FIELDS];
} Waves;

// Those in a cell are the true ones, as es3 must know which way each goes.
INLINE Waves waves_in(const Physics *p, int d, const Cell *c) {
  Waves waves = {.p = p};
  user_waves(&p->user->given, d, c->V, waves.speed, waves.r);
  Real bound = max_abs_speed(p, d, c);
  FOR_FIELDS (k, p) {
    waves.speed[k] = larger(smaller(waves.speed[k], bound), -bound);
    waves.scale[k] = 1;
  }
  return waves;
}

INLINE Waves waves_at(const Physics *p, int d, const Cell *l, const Cell *r) {
  Waves waves = {.p = p};
  Real V[FIELDS], speed = mean(max_abs_speed(p, d, l), max_abs_speed(p, d, r));
  FOR_FIELDS (k, p) {
    V[k] = mean(l->V[k], r->V[k]);
    waves.speed[k] = speed;
    waves.scale[k] = 1;
  }
  user_scaled_basis(&p->user->given, V, waves.r);
  return waves;
}

INLINE void project(const Waves *waves, UNUSED int d, const Real *V, Real *w) {
  FOR_FIELDS (wave, waves->p) {
    w[wave] = 0;
    FOR_FIELDS (k, waves->p) w[wave] += waves->r[wave][k] * V[k];
  }
}

INLINE void combine(const Waves *waves, UNUSED int d, const Real *a, Real *U) {
  FOR_FIELDS (k, waves->p) {
    U[k] = 0;
    FOR_FIELDS (wave, waves->p) U[k] += a[wave] * waves->r[wave][k];
  }
}

INLINE Real least_positive(const Physics *p, const Cell *c) {
  return isfinite(max_abs_speed(p, 0, c)) ? INFINITY : 0;
}

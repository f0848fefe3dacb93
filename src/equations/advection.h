// Advection by a velocity a(x, y) that is free of divergence: G = a U, η = U²/2.
#pragma once

#include "equations/physics.h"

static const Equation EQUATION = {.name = "advection",
                                  .count = 1,
                                  .fields = {"u"},
                                  .primitives = {"u"},
                                  .momentum = NONE,
                                  .aux = {{"velocity", "advection: the velocity field", true}}};

enum { FIELDS = 1, AUX = 2 };
#define REFLECTED NONE, NONE
#define AUX_REFLECTED 0, 1
#define WAVE_KINDS LINEAR_WAVE

typedef struct {
  Real u, a[2];
} Cell;

#include "equations/scalar.h"

INLINE Cell cell_of(UNUSED const Physics *p, const Real *U, const Real *aux) {
  return (Cell){U[0], {aux[0], aux[1]}};
}

INLINE void reflect(UNUSED const Physics *p, int d, Cell *c) { c->a[d] = -c->a[d]; }

INLINE Real flux_derivative(int d, const Cell *c) { return c->a[d]; }

INLINE void flux(UNUSED const Physics *p, int d, const Cell *c, Real *G) { G[0] = c->a[d] * c->u; }

INLINE Real entropy(UNUSED const Physics *p, const Cell *c) { return 0.5 * square(c->u); }

INLINE Real entropy_flux(const Physics *p, int d, const Cell *c) { return c->a[d] * entropy(p, c); }

INLINE void entropy_variables(UNUSED const Physics *p, const Cell *c, Real *V) { V[0] = c->u; }

// The velocity at the face is the mean of the two cells', which keeps the flux a symmetric function
// of two points, as the fourth-order combination needs.
INLINE void two_point(UNUSED const Physics *p, int d, const Cell *l, const Cell *r, Real *U,
                      Real *G) {
  U[0] = mean(l->u, r->u);
  G[0] = mean(l->a[d], r->a[d]) * U[0];
}

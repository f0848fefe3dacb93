// Burgers' equation: G = U²/2 in each direction, η = U².
#pragma once

#define FACE_WAVE_SCALE 2 // ∂V/∂U
#include "equations/physics.h"

static const Equation EQUATION = {.name = "burgers",
                                  .count = 1,
                                  .fields = {"u"},
                                  .primitives = {"u"},
                                  .momentum = NONE,

                                  .exact_solvers = "characteristics"};

enum { FIELDS = 1, AUX = 0 };
#define REFLECTED 0, 0 // U is itself the velocity
#define WAVE_KINDS SHOCKS_FALL

typedef struct {
  Real u;
} Cell;

#include "equations/scalar.h"

INLINE Cell cell_of(UNUSED const Physics *p, const Real *U, UNUSED const Real *aux) {
  return (Cell){U[0]};
}

INLINE void reflect(UNUSED const Physics *p, UNUSED int d, Cell *c) { c->u = -c->u; }

INLINE Real flux_derivative(UNUSED int d, const Cell *c) { return c->u; }

INLINE void flux(UNUSED const Physics *p, UNUSED int d, const Cell *c, Real *G) {
  G[0] = 0.5 * square(c->u);
}

INLINE Real entropy(UNUSED const Physics *p, const Cell *c) { return square(c->u); }

INLINE Real entropy_flux(const Physics *p, UNUSED int d, const Cell *c) {
  return 2. / 3 * c->u * entropy(p, c);
}

INLINE void entropy_variables(UNUSED const Physics *p, const Cell *c, Real *V) { V[0] = 2 * c->u; }

// [[ψ]]/[[V]] with ψ = U³/3, divided out so that equal states are no special case.
INLINE void two_point(UNUSED const Physics *p, UNUSED int d, const Cell *l, const Cell *r, Real *U,
                      Real *G) {
  U[0] = mean(l->u, r->u);
  G[0] = (square(l->u + r->u) - l->u * r->u) * (1. / 6);
}

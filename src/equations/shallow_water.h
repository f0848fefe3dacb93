// Shallow water: U = (h, hu, hv), G = u U + (0, g h²/2, 0) along x, η = h |u|²/2 + g h²/2 + g h b.
// On its own this is the flat bed, b = 0, with no dry cells. terrain.h adds the rest.
#pragma once

#include "common/elementary.h"
#include "equations/far_field.h"
#include "equations/physics.h"

static const Equation EQUATION = {
    .name = "shallow-water",
    .count = 3,
    .fields = {"h", "hu", "hv"},
    .primitives = {"h", "u", "v"},
    .positive = {"depth"},
    .momentum = 1,
    .parameters = {{"gravity", "shallow water: the acceleration of gravity", "9.81", 0}},
    .aux = {{"bed", "shallow water: the elevation of the bed, in x, y", false}},
    .level = "surface",
    .exact_solvers = "riemann",
    .far_field = water_far_field};

enum { FIELDS = 3 };
enum { GRAVITY, DRY_DEPTH }; // the parameters
#define REFLECTED 1, 2
#define WAVE_KINDS SHOCKS_RISE, SHOCKS_FALL, LINEAR_WAVE
#define HAS_SAFEGUARD
#define HAS_SHEAR

typedef struct {
  Real h, u[2];
#ifdef HAS_BED
  Real bed;
#endif
  Real potential; // the first entropy variable
  Real c;         // √(g h)
} Cell;

INLINE double gravity(const Physics *p) { return p->parameters[GRAVITY]; }

#ifdef HAS_BED
enum { BED, AUX };

// Water this thin is at rest.
INLINE double dry_depth(const Physics *p) { return p->safeguard ? p->parameters[DRY_DEPTH] : 0; }

INLINE Real surface(const Cell *c) { return c->h + c->bed; }

INLINE Real bed_step(const Cell *l, const Cell *r) { return absolute(r->bed - l->bed); }

// The part of the jump in the bed that the surface follows: none in a lake, all in a uniform sheet.
INLINE Real descent(const Cell *l, const Cell *r) {
  return minmod(r->bed - l->bed, surface(r) - surface(l));
}

// A negative depth gives NaN, so that a stage which loses the depth spoils its step.
INLINE Real inverse_depth(const Physics *p, Real h) {
  return choose(less(splat(dry_depth(p)), h), 1 / h,
                choose(less(h, splat(0)), splat(NAN), splat(0)));
}
#else
enum { AUX = 0 };
#define FIRST_FOR_DISSIPATION potential
INLINE double dry_depth(UNUSED const Physics *p) { return 0; }
INLINE Real surface(const Cell *c) { return c->h; }
INLINE Real bed_step(UNUSED const Cell *l, UNUSED const Cell *r) { return splat(0); }
INLINE Real descent(UNUSED const Cell *l, UNUSED const Cell *r) { return splat(0); }
INLINE Real inverse_depth(UNUSED const Physics *p, Real h) { return 1 / h; }
#endif

INLINE Real pressure(const Physics *p, Real h) { return 0.5 * gravity(p) * square(h); }
INLINE Real kinetic_energy(const Cell *c) { return 0.5 * dot2(c->u, c->u); }

INLINE Cell cell_of(const Physics *p, const Real *U, UNUSED const Real *aux) {
  Real inverse = inverse_depth(p, U[0]);
  Cell c = {
      .h = U[0], .u = {U[1] * inverse, U[2] * inverse}, .c = quick_square_root(gravity(p) * U[0])};
#ifdef HAS_BED
  c.bed = aux[BED];
#endif
  c.potential = gravity(p) * surface(&c) - kinetic_energy(&c);
  return c;
}

INLINE void reflect(UNUSED const Physics *p, int d, Cell *c) { c->u[d] = -c->u[d]; }

INLINE void conserved_of(UNUSED const Physics *p, const Real *primitives, Real *U) {
  U[0] = primitives[0];
  U[1] = primitives[0] * primitives[1];
  U[2] = primitives[0] * primitives[2];
}

INLINE void primitives_of(UNUSED const Physics *p, const Cell *c, Real *primitives) {
  primitives[0] = c->h;
  primitives[1] = c->u[0];
  primitives[2] = c->u[1];
}

// U and G for a depth, a velocity and a pressure, be they a cell's or a face's.
INLINE void state_and_flux(const Physics *p, int d, const Real *primitives, Real pressing, Real *U,
                           Real *G) {
  conserved_of(p, primitives, U);
  G[0] = U[1 + d];
  G[1 + d] = add_product(pressing, primitives[1 + d], U[1 + d]);
  G[2 - d] = primitives[1 + d] * U[2 - d];
}

INLINE void flux(const Physics *p, int d, const Cell *c, Real *G) {
  Real U[FIELDS];
  state_and_flux(p, d, (Real[]){c->h, c->u[0], c->u[1]}, pressure(p, c->h), U, G);
}

// The energy that a unit of volume carries: Bernoulli's head, times g.
INLINE Real head(const Physics *p, const Cell *c) {
  return kinetic_energy(c) + gravity(p) * surface(c);
}

INLINE Real entropy(const Physics *p, const Cell *c) {
  return c->h * head(p, c) - pressure(p, c->h);
}

INLINE Real entropy_flux(const Physics *p, int d, const Cell *c) {
  return c->u[d] * (c->h * head(p, c));
}

INLINE void entropy_variables(UNUSED const Physics *p, const Cell *c, Real *V) {
  V[0] = c->potential;
  V[1] = c->u[0];
  V[2] = c->u[1];
}

INLINE void entropy_flux_gradient(const Physics *p, int d, const Cell *c, Real *gradient) {
  gradient[0] = c->u[d] * (gravity(p) * c->h - 2 * kinetic_energy(c));
  gradient[1 + d] = square(c->u[d]) + head(p, c);
  gradient[2 - d] = c->u[0] * c->u[1];
}

// Arithmetic means of h, u, v and the pressure: the paper's section 8.2.
INLINE void two_point(const Physics *p, int d, const Cell *l, const Cell *r, Real *U, Real *G) {
  Real means[] = {mean(l->h, r->h), mean(l->u[0], r->u[0]), mean(l->u[1], r->u[1])};
  state_and_flux(p, d, means, 0.25 * gravity(p) * (square(l->h) + square(r->h)), U, G);
}

INLINE void wave_speeds(UNUSED const Physics *p, int d, const Cell *c, Real *speeds) {
  speeds[0] = c->u[d] - c->c;
  speeds[1] = c->u[d] + c->c;
  speeds[2] = c->u[d];
}

// Two gravity waves, r = (1, u ∓ c, v) along x, and the shear wave, r = (0, 0, 1). The scales make
// Σ scale r rᵀ = ∂U/∂V.
typedef struct {
  Real speed[FIELDS], scale[FIELDS], along;
} Waves;

INLINE Waves waves_in(const Physics *p, int d, const Cell *c) {
  Real scale = splat(0.5 / gravity(p));
  Waves waves = {.scale = {scale, scale, c->h}, .along = c->u[1 - d]};
  wave_speeds(p, d, c, waves.speed);
  return waves;
}

INLINE Waves waves_at(const Physics *p, int d, const Cell *l, const Cell *r) {
  Cell face = {.h = mean(l->h, r->h), .u = {mean(l->u[0], r->u[0]), mean(l->u[1], r->u[1])}};
  face.c = square_root(gravity(p) * face.h);
  return waves_in(p, d, &face);
}

INLINE Waves waves_midway(const Physics *p, int d, UNUSED const Cell *l, UNUSED const Cell *r,
                          const Cell *midway) {
  return waves_in(p, d, midway);
}

INLINE void project(const Waves *waves, int d, const Real *V, Real *w) {
  Real shared = add_product(V[0], waves->along, V[2 - d]);
  w[0] = add_product(shared, waves->speed[0], V[1 + d]);
  w[1] = add_product(shared, waves->speed[1], V[1 + d]);
  w[2] = V[2 - d];
}

INLINE void combine(const Waves *waves, int d, const Real *a, Real *U) {
  U[0] = a[0] + a[1];
  U[1 + d] = waves->speed[0] * a[0] + waves->speed[1] * a[1];
  U[2 - d] = add_product(a[2], waves->along, U[0]);
}

INLINE Real max_abs_speed(UNUSED const Physics *p, int d, const Cell *c) {
  return absolute(c->u[d]) + c->c;
}

INLINE Real least_positive(UNUSED const Physics *p, const Cell *c) { return c->h; }

// Water is thin below so many times the descent from one cell to the next.
static const double THIN = 4.5;

// The scheme may act at a face if both cells are wet, neither depth nor the jump of the surface is
// over four times the other depth, and the jump in velocity is below half the celerity. Then the
// mass that leaves a cell is bounded by a multiple of its depth, and a short enough step keeps the
// depth positive.
//
// In thin water the scheme gives way by degrees, down to a depth of half the descent: at a sharp
// switch a uniform flow would lock into a sawtooth. So it does where fast sheets meet side by side.
// If `gradual`, it does so before the limit on the velocity, and for a jump of the surface beyond
// the bed's, so that a bore does not ring as its faces switch; and a shear of the celerity is a
// limit too.
INLINE Real regularity(const Physics *p, int d, const Cell *l, const Cell *r, bool gradual) {
  Real jump = absolute(surface(r) - surface(l)), h = smaller(l->h, r->h);
  Real for_slip = 4 / gravity(p) * square(r->u[d] - l->u[d]);
  if (gradual) for_slip = larger(for_slip, 1 / gravity(p) * square(r->u[1 - d] - l->u[1 - d]));
  Real needed = larger(0.25 * larger(larger(l->h, r->h), jump), for_slip);
  Mask regular = less(larger(needed, splat(dry_depth(p))), h);
  if (!any(regular)) return splat(0);
  Real weight = choose(regular, 1 - COLDNESS_ALONG(d, l, r), splat(0));
  Real fall = absolute(descent(l, r));
  if (gradual) fall = larger(fall, jump - bed_step(l, r));
  Mask thin = less(h, THIN * fall);
  if (gradual) thin |= less(h, 2 * for_slip);
  thin &= regular;
  if (!gradual && !any(thin)) return weight;
  Real part = larger((h / fall - 0.5) * (1 / (THIN - 0.5)), splat(0));
  if (gradual) part = smaller(part, 2 - 2 * for_slip / h);
  return choose(thin, smaller(part, weight), weight);
}

INLINE Mask is_smooth(const Physics *p, int d, const Cell *l, const Cell *r) {
  Real jumps = larger(THIN * absolute(surface(r) - surface(l)), 2 * absolute(r->h - l->h));
  Real slip = larger(9 * absolute(r->u[d] - l->u[d]), 2 * absolute(r->u[1 - d] - l->u[1 - d]));
  return less(larger(jumps, splat(dry_depth(p))), smaller(l->h, r->h)) &
         less(slip, smaller(l->c, r->c));
}

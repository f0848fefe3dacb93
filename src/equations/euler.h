// The Euler equations of an ideal gas: U = (ρ, ρu, ρv, E), η = -ρ s/(γ - 1), s = ln(p/ρ^γ).
#pragma once

#include "common/elementary.h"
#include "equations/far_field.h"
#include "equations/physics.h"

static const Equation EQUATION = {
    .name = "euler",
    .count = 4,
    .fields = {"rho", "rho_u", "rho_v", "energy"},
    .primitives = {"rho", "u", "v", "p"},
    .positive = {"value", NULL, NULL, "value"},
    .momentum = 1,
    .parameters = {{"gamma", "Euler: the ratio of specific heats", "1.4", 1}},
    .exact_solvers = "riemann",
    .far_field = gas_far_field};

enum { FIELDS = 4, AUX = 0 };
#define REFLECTED 1, 2
#define WAVE_KINDS SHOCKS_RISE, SHOCKS_FALL, LINEAR_WAVE, LINEAR_WAVE
#define HAS_SAFEGUARD
#define HAS_SHEAR

INLINE double gamma_of(const Physics *p) { return p->parameters[0]; }

typedef struct {
  Real rho, u[2], p;
  Real beta; // ρ/(2p)
  Real ln_rho, ln_beta;
  Real c;
} Cell;

// A state that is not admissible gives NaN, so that a stage which reaches one spoils its step.
INLINE Cell cell_of(const Physics *p, const Real *U, UNUSED const Real *aux) {
  Real volume = 1 / U[0];
  Cell c = {.rho = U[0], .u = {U[1] * volume, U[2] * volume}};
  c.p = (gamma_of(p) - 1) * (U[3] - 0.5 * dot2(c.u, U + 1));
  Mask admissible = less(splat(0), smaller(c.rho, c.p));
  c.u[0] = choose(admissible, c.u[0], splat(NAN));
  c.beta = 0.5 * c.rho / c.p;
  c.ln_rho = logarithm(c.rho);
  c.ln_beta = logarithm(c.beta);
  c.c = quick_square_root(gamma_of(p) * c.p * volume);
  return c;
}

INLINE void reflect(UNUSED const Physics *p, int d, Cell *c) { c->u[d] = -c->u[d]; }

INLINE void conserved_of(const Physics *p, const Real *primitives, Real *U) {
  U[0] = primitives[0];
  U[1] = primitives[0] * primitives[1];
  U[2] = primitives[0] * primitives[2];
  U[3] = primitives[3] * (1 / (gamma_of(p) - 1)) + 0.5 * dot2(primitives + 1, U + 1);
}

INLINE void primitives_of(UNUSED const Physics *p, const Cell *c, Real *primitives) {
  primitives[0] = c->rho;
  primitives[1] = c->u[0];
  primitives[2] = c->u[1];
  primitives[3] = c->p;
}

// G = u U + p (0, 1, 0, u) along x.
INLINE void flux_of_state(int d, const Real *U, Real u, Real pressure, Real *G) {
  G[0] = U[1 + d];
  G[1 + d] = add_product(pressure, u, U[1 + d]);
  G[2 - d] = u * U[2 - d];
  G[3] = u * (U[3] + pressure);
}

INLINE void flux(const Physics *p, int d, const Cell *c, Real *G) {
  Real U[FIELDS];
  conserved_of(p, (Real[]){c->rho, c->u[0], c->u[1], c->p}, U);
  flux_of_state(d, U, c->u[d], c->p, G);
}

// η/ρ = -s/(γ - 1)
INLINE Real specific_entropy(const Physics *p, const Cell *c) {
  return c->ln_rho + (c->ln_beta + M_LN2) * (1 / (gamma_of(p) - 1));
}

INLINE Real entropy(const Physics *p, const Cell *c) { return c->rho * specific_entropy(p, c); }

INLINE Real entropy_flux(const Physics *p, int d, const Cell *c) { return c->u[d] * entropy(p, c); }

INLINE void entropy_variables(const Physics *p, const Cell *c, Real *V) {
  V[0] = gamma_of(p) / (gamma_of(p) - 1) + specific_entropy(p, c) - c->beta * dot2(c->u, c->u);
  V[3] = -2 * c->beta;
  V[1] = -V[3] * c->u[0];
  V[2] = -V[3] * c->u[1];
}

// ω = u η, so ∂ω/∂U = u V + η ∂u/∂U.
INLINE void entropy_flux_gradient(const Physics *p, int d, const Cell *c, Real *gradient) {
  entropy_variables(p, c, gradient);
  FOR_FIELDS (k, p) gradient[k] *= c->u[d];
  gradient[0] -= specific_entropy(p, c) * c->u[d];
  gradient[1 + d] += specific_entropy(p, c);
}

// (b - a)/(ln b - ln a) = mean(a, b) tanh(z)/z with z = (ln b - ln a)/2. For close values the
// quotient loses its digits, and the series is exact to round-off.
INLINE Real logarithmic_mean(Real a, Real b, Real ln_a, Real ln_b) {
  static const double tanh_over_z[] = {1,          -1. / 3,    2. / 15,
                                       -17. / 315, 62. / 2835, -1382. / 155925};
  Real z2 = square(0.5 * (ln_b - ln_a));
  return choose(less(z2, splat(0.0025)), mean(a, b) * polynomial(tanh_over_z, 6, z2),
                (b - a) / (ln_b - ln_a));
}

// The state at a face: logarithmic means of ρ and β, and the arithmetic mean of the velocity.
INLINE Cell face_state(const Cell *l, const Cell *r) {
  return (Cell){.rho = logarithmic_mean(l->rho, r->rho, l->ln_rho, r->ln_rho),
                .beta = logarithmic_mean(l->beta, r->beta, l->ln_beta, r->ln_beta),
                .u = {mean(l->u[0], r->u[0]), mean(l->u[1], r->u[1])}};
}

// G* is the flux of Chandrashekar (2013). Its kinetic energy, ū² - mean(u²)/2, is u_L u_R/2.
INLINE void two_point(const Physics *p, int d, const Cell *l, const Cell *r, Real *U, Real *G) {
  Cell face = face_state(l, r);
  Real temperature = 0.5 / face.beta;
  U[0] = face.rho;
  U[1] = face.rho * face.u[0];
  U[2] = face.rho * face.u[1];
  U[3] = face.rho * (temperature * (1 / (gamma_of(p) - 1)) + 0.5 * dot2(l->u, r->u));
  flux_of_state(d, U, face.u[d], mean(l->rho, r->rho) / (l->beta + r->beta), G);
}

INLINE void wave_speeds(UNUSED const Physics *p, int d, const Cell *c, Real *speeds) {
  speeds[0] = c->u[d] - c->c;
  speeds[1] = c->u[d] + c->c;
  speeds[2] = speeds[3] = c->u[d];
}

// Along x: two sound waves, r = (1, u ∓ c, v, H ∓ u c); the contact, r = (1, u, v, |u|²/2); and the
// shear wave, r = (0, 0, 1, v). Barth's (1999) scales make Σ scale r rᵀ = ∂U/∂V.
typedef struct {
  Real speed[FIELDS], scale[FIELDS], along;
  Real energy[3]; // the last components of the first three
} Waves;

INLINE Waves waves_of(const Physics *p, int d, const Cell *c, Real temperature) {
  Real kinetic = 0.5 * dot2(c->u, c->u);
  Real enthalpy = gamma_of(p) / (gamma_of(p) - 1) * temperature + kinetic;
  Real sound = 0.5 / gamma_of(p) * c->rho;
  Waves waves = {
      .scale = {sound, sound, (gamma_of(p) - 1) / gamma_of(p) * c->rho, c->rho * temperature},
      .along = c->u[1 - d],
      .energy = {enthalpy - c->u[d] * c->c, enthalpy + c->u[d] * c->c, kinetic}};
  wave_speeds(p, d, c, waves.speed);
  return waves;
}

INLINE Waves waves_in(const Physics *p, int d, const Cell *c) {
  return waves_of(p, d, c, square(c->c) * (1 / gamma_of(p)));
}

INLINE Waves waves_at(const Physics *p, int d, const Cell *l, const Cell *r) {
  Cell face = face_state(l, r);
  Real temperature = 0.5 / face.beta;
  face.c = quick_square_root(gamma_of(p) * temperature);
  return waves_of(p, d, &face, temperature);
}

// A contact holds no sound only at the temperature of face_state, 1/(2 β_ln). That is also
// c_L c_R/γ z/sinh(z) with z = [[ln β]]/2, whose series needs no division.
INLINE Waves waves_midway(const Physics *p, int d, const Cell *l, const Cell *r,
                          const Cell *midway) {
  static const double z_over_sinh[] = {1, -1. / 6, 7. / 360, -31. / 15120, 127. / 604800};
  const Real z = 0.5 * (r->ln_beta - l->ln_beta);
  Real temperature = l->c * r->c * (1 / gamma_of(p)) * polynomial(z_over_sinh, 5, square(z));
  const Mask far = less(splat(0.0025), square(z));
  if (SELDOM(any(far))) temperature = choose(far, z / (r->beta - l->beta), temperature);
  return waves_of(p, d, midway, temperature);
}

INLINE void project(const Waves *waves, int d, const Real *V, Real *w) {
  Real shared = add_product(V[0], waves->along, V[2 - d]);
  FOR_EACH (k, 3)
    w[k] = add_product(add_product(shared, waves->speed[k], V[1 + d]), waves->energy[k], V[3]);
  w[3] = add_product(V[2 - d], waves->along, V[3]);
}

INLINE void combine(const Waves *waves, int d, const Real *a, Real *U) {
  U[0] = a[0] + a[1] + a[2];
  U[1 + d] = add_product(waves->speed[0] * a[0] + waves->speed[1] * a[1], waves->speed[2], a[2]);
  U[2 - d] = add_product(a[3], waves->along, U[0]);
  U[3] = add_product(waves->energy[0] * a[0] + waves->energy[1] * a[1], waves->energy[2], a[2]);
  U[3] = add_product(U[3], waves->along, a[3]);
}

INLINE Real max_abs_speed(UNUSED const Physics *p, int d, const Cell *c) {
  return absolute(c->u[d]) + c->c;
}

INLINE Real least_positive(UNUSED const Physics *p, const Cell *c) { return smaller(c->rho, c->p); }

// The scheme's dissipation is linear in [[V]], and overshoots across a jump of more than a factor
// of three in ρ or p, or of more than the speed of sound in velocity. If `gradual`, it gives way
// over the last third of each range, so that a shock does not ring as its faces switch.
INLINE Real mildness(const Cell *l, const Cell *r, bool gradual) {
  const Real jump[] = {r->u[0] - l->u[0], r->u[1] - l->u[1]};
  const Real taken[] = {larger(l->rho, r->rho), larger(l->p, r->p), dot2(jump, jump)};
  const Real allowed[] = {3 * smaller(l->rho, r->rho), 3 * smaller(l->p, r->p),
                          square(smaller(l->c, r->c))};
  Mask whole = ALL_LANES;
  FOR_EACH (n, 3) whole &= less(taken[n], (gradual ? 2. / 3 : 1) * allowed[n]);
  if (!gradual || all(whole)) return choose(whole, splat(1), splat(0));
  Real used = larger(larger(taken[0] / allowed[0], taken[1] / allowed[1]), taken[2] / allowed[2]);
  return choose(whole, splat(1), smaller(larger(3 - 3 * used, splat(0)), splat(1)));
}

// In cold gas [[V]] is far from linear in the jumps, and the scheme's error would not shrink with
// the cells. So there it gives way sooner, and always by degrees: a sharp switch leaves stripes.
INLINE Real regularity(UNUSED const Physics *p, int d, const Cell *l, const Cell *r, bool gradual) {
  Real speed2 = smaller(dot2(l->u, l->u), dot2(r->u, r->u));
  return smaller(mildness(l, r, gradual), 1 - coldness(r->u[d] - l->u[d], speed2, l->c, r->c));
}

// ln p moves by no more than ln ρ and ln β together, and 0.69 is below ln 2.
INLINE Mask is_smooth(UNUSED const Physics *p, UNUSED int d, const Cell *l, const Cell *r) {
  const Real jump[] = {r->u[0] - l->u[0], r->u[1] - l->u[1]};
  return less(absolute(r->ln_rho - l->ln_rho) + absolute(r->ln_beta - l->ln_beta), splat(0.69)) &
         less(65 * dot2(jump, jump), square(smaller(l->c, r->c)));
}

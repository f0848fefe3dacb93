// The formulas are those of the left wave. The right wave is its mirror image.
#include "equations/riemann.h"

#include <math.h>

#include "common/root.h"

static Fluid mirror(Fluid f) { return (Fluid){f.rho, 0 - f.u, f.v, f.p}; }

// The state at pressure p behind a rarefaction, which keeps p/ρ^γ and u + 2c/(γ − 1).
static Fluid behind_rarefaction(const Riemann *r, Fluid ahead, double p) {
  if (r->water) {
    double ratio = sqrt(p / ahead.p),
           change_in_c = riemann_sound_speed(r, ahead) * (sqrt(ratio) - 1);
    return (Fluid){ahead.rho * ratio, ahead.u - 2 * change_in_c, ahead.v, p};
  }
  double gamma = r->gamma, log_ratio = log(p / ahead.p);
  double change_in_c = riemann_sound_speed(r, ahead) * expm1(log_ratio * (gamma - 1) / (2 * gamma));
  return (Fluid){ahead.rho * exp(log_ratio / gamma), ahead.u - 2 * change_in_c / (gamma - 1),
                 ahead.v, p};
}

// The speed w at which fluid enters a shock that raises its pressure to p. Mass and momentum give
// ρ w² (1 − ρ/ρ*) = p* − p; these forms of it stay accurate as the shock vanishes.
static double inflow_speed(const Riemann *r, Fluid ahead, double p) {
  double ratio = p / ahead.p;
  double factor = r->water ? ratio + sqrt(ratio) : ((r->gamma + 1) * ratio + r->gamma - 1) / 2;
  return sqrt(factor * ahead.p / ahead.rho);
}

// The state at pressure p behind a shock, by the Rankine-Hugoniot conditions.
static Fluid behind_shock(const Riemann *r, Fluid ahead, double p) {
  double ratio = p / ahead.p, mu = (r->gamma - 1) / (r->gamma + 1);
  double compression = r->water ? sqrt(ratio) : (ratio + mu) / (mu * ratio + 1);
  double mass_flux = ahead.rho * inflow_speed(r, ahead, p);
  return (Fluid){ahead.rho * compression, ahead.u - (p - ahead.p) / mass_flux, ahead.v, p};
}

static Fluid behind_wave(const Riemann *r, Fluid ahead, double p) {
  return p > ahead.p ? behind_shock(r, ahead, p) : behind_rarefaction(r, ahead, p);
}

Fluid riemann_behind_right_wave(const Riemann *r, Fluid ahead, double p) {
  return mirror(behind_wave(r, mirror(ahead), p));
}

static double velocity_left(const Riemann *r, double p) {
  return riemann_is_vacuum(r->left) ? -INFINITY : behind_wave(r, r->left, p).u;
}

static double velocity_right(const Riemann *r, double p) {
  return riemann_is_vacuum(r->right) ? INFINITY : riemann_behind_right_wave(r, r->right, p).u;
}

// How fast the two sides would part if the pressure between them were p. It grows with p.
static double parting_speed(const void *r, double p) {
  return velocity_right(r, p) - velocity_left(r, p);
}

static Riemann solve(Riemann r) {
  if (parting_speed(&r, 0) < 0) { // otherwise there is a vacuum, and p_star stays zero
    Interval p = {0, fmax(r.left.p, r.right.p)};
    while (parting_speed(&r, p.high) < 0) p = (Interval){p.high, 4 * p.high};
    r.p_star = narrow_to_root(parting_speed, &r, p, 0).high;
  }
  r.u_left = velocity_left(&r, r.p_star);
  r.u_right = velocity_right(&r, r.p_star);
  if (r.p_star > 0) r.u_left = r.u_right = (r.u_left + r.u_right) / 2;
  return r;
}

Riemann riemann_gas(double gamma, Fluid left, Fluid right) {
  return solve((Riemann){.gamma = gamma, .left = left, .right = right});
}

Riemann riemann_water(double gravity, Fluid left, Fluid right) {
  left.p = gravity * left.rho * left.rho / 2;
  right.p = gravity * right.rho * right.rho / 2;
  return solve((Riemann){.gamma = 2, .water = true, .left = left, .right = right});
}

static Fluid sample_wave(const Riemann *r, Fluid ahead, double speed) {
  double p = r->p_star, gamma = r->gamma;
  if (p > ahead.p)
    return speed < ahead.u - inflow_speed(r, ahead, p) ? ahead : behind_shock(r, ahead, p);

  // In the fan u − c is the ray's speed, which with the invariant gives c, and so the pressure.
  double c_ratio =
      (2 + (gamma - 1) * (ahead.u - speed) / riemann_sound_speed(r, ahead)) / (gamma + 1);
  if (c_ratio >= 1) return ahead;
  double p_fan = ahead.p * pow(fmax(c_ratio, 0), 2 * gamma / (gamma - 1));
  return behind_rarefaction(r, ahead, fmax(p_fan, p));
}

Fluid riemann_sample(const Riemann *r, double speed) {
  if (speed < r->u_left) return sample_wave(r, r->left, speed);
  if (speed >= r->u_right) return mirror(sample_wave(r, mirror(r->right), -speed));
  return (Fluid){0};
}

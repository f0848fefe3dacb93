// The exact solution of the Riemann problem, for the Euler equations and for shallow water.
//
// Shallow water is a gas with ρ = h, p = g h²/2 and γ = 2. The two have the same rarefactions, and
// differ only in their shocks: a bore keeps p/ρ^γ, where a shock in a gas keeps the energy.
#pragma once

#include <math.h>
#include <stdbool.h>

// u is normal to the jump, and v along it. A vacuum, or dry ground, is all zero.
typedef struct {
  double rho, u, v, p;
} Fluid;

typedef struct {
  double gamma;
  bool water;
  Fluid left, right;
  double p_star;          // the pressure between the two waves
  double u_left, u_right; // the velocity behind each; they differ only across a vacuum
} Riemann;

Riemann riemann_gas(double gamma, Fluid left, Fluid right);

// The depths are given as rho, and the pressures are ignored.
Riemann riemann_water(double gravity, Fluid left, Fluid right);

// The solution on the ray x/t = speed, for a jump at x = 0.
Fluid riemann_sample(const Riemann *r, double speed);

// These need only gamma and `water`. The first bound keeps ratios of pressures finite.
static inline bool riemann_is_vacuum(Fluid f) { return f.rho <= 0 || f.p < 1e-200; }
static inline double riemann_sound_speed(const Riemann *r, Fluid f) {
  return sqrt(r->gamma * f.p / f.rho);
}

// The state at pressure p behind a shock or a rarefaction that runs to the right into `ahead`.
Fluid riemann_behind_right_wave(const Riemann *r, Fluid ahead, double p);

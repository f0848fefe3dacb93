// Water that runs down a bed which drops, from cell to cell, by as much as its depth or more. To
// hydrostatic reconstruction that is a staircase of dam breaks, with a mass flux of order h √(gh)
// however slow the water is. Here gravity acts as a force, and the mass moves at its own velocity.
#pragma once

#include "equations/shallow_water.h"

// This rises from 0 to 1 as a drop nears 1/THIN of the greater depth.
INLINE Real share_by_drop(const Cell *l, const Cell *r, Real drop) {
  Real depth = larger(larger(l->h, r->h), splat(DBL_MIN));
  return smaller(THIN * drop, depth) / depth;
}

// The share of a safeguarded face that this flux has, and where that is not all.
INLINE Real driven_share(const Cell *l, const Cell *r) {
  return share_by_drop(l, r, absolute(descent(l, r)));
}

INLINE Mask is_partly_undriven(const Cell *l, const Cell *r) {
  return less(THIN * absolute(descent(l, r)), larger(larger(l->h, r->h), splat(DBL_MIN)));
}

// The flux of the momentum along a face, taken upwind.
INLINE Real carried_along(int d, const Cell *l, const Cell *r, Real mass_flux) {
  return mass_flux * choose(less(splat(0), mass_flux), l->u[1 - d], r->u[1 - d]);
}

// With h and u in the upper cell, and h' ≤ h and u' in the lower, where the surface is lower by
// `fall`: a mass flux (h u + h' u')/2 gives up just the energy that the forces g h fall/2 and
// g h' fall/2 add. Each step below raises that flux or lowers a force, and so dissipates.
// Velocities are positive downhill.
INLINE void driven_flux(const Physics *p, int d, const Cell *l, const Cell *r, Real *G,
                        Real push[2]) {
  const Real zero = splat(0), tiny = splat(DBL_MIN);
  const Mask rightwards = less(r->bed, l->bed);
  const Real drop = absolute(descent(l, r)), fall = absolute(surface(r) - surface(l));
  const Real u = choose(rightwards, l->u[d], -r->u[d]),
             u_below = choose(rightwards, r->u[d], -l->u[d]);
  const Real above = choose(rightwards, l->h, r->h), below = choose(rightwards, r->h, l->h);
  const Real h = choose(less(splat(dry_depth(p)), above), above, zero), h_below = smaller(below, h);
  const Real c = choose(rightwards, l->c, r->c), down = larger(u, zero),
             down_below = larger(u_below, zero);
  Real pull = 0.5 * gravity(p) * fall * h, landing = 0.5 * gravity(p) * fall * h_below;

  // The depth is taken upwind. It spreads at the celerity only as far as it, and not the bed, makes
  // the fall.
  Real excess = h - h_below,
       spread = absolute(u) + c * smaller(quick_quotient(excess, larger(fall, tiny)), splat(1));
  Real mass = 0.5 * (h * (u + spread) + h_below * (u_below - spread));

  // So is the velocity, as the water gets thin. Where that lowers the flux, the landing pays.
  Real upwinded = 0.5 * h_below * (down - down_below) * (drop / larger(drop + h, tiny));
  landing += gravity(p) * fall * smaller(upwinded, zero) / larger(down_below, tiny);

  // Behind a receding shore the depth rises downhill, and upwinding would leave a film there. So
  // the face takes the mean depth, up to twice the upper one.
  mass += upwinded + down * smaller(smaller(0.5 * (below - h_below), h), drop);

  // What is left would slide ever faster, as no slower water enters its cell. So it is tied to the
  // deeper water, and at the speed of its drop, u² = g drop, it is no longer pulled on its own.
  Real viscosity = 0.5 * c * h_below + larger(absolute(u), absolute(u_below)) *
                                           smaller(h_below, 4 * absolute(below - h));
  Real kept = larger(1 - quick_quotient(square(down), larger(gravity(p) * drop, tiny)),
                     quick_quotient(6 * h, larger(below, tiny)) - 1);
  pull *= choose(less(3 * h, below), larger(kept, zero), splat(1));

  G[0] = choose(rightwards, mass, -mass);
  G[1 + d] = mass * choose(less(zero, mass), u, u_below) - viscosity * (u_below - u);
  G[2 - d] = carried_along(d, l, r, G[0]);
  push[0] = pressure(p, l->h) + choose(rightwards, -pull, landing);
  push[1] = pressure(p, r->h) + choose(rightwards, landing, -pull);
}

// Shallow water over a bed, with dry land and Manning friction.
#pragma once

#define HAS_BED
#define HAS_SAFEGUARD

#include "equations/shallow_water.h"

// Whether there is no water on either side, in any lane.
INLINE bool is_dry_land(const Cell *l, const Cell *r) {
  return all(same(l->h, splat(0)) & same(r->h, splat(0)));
}

// The bed adds -g h̄ [[b]] / (2Δx) to the normal momentum of each of two cells. This is g h̄ [[b]]/2.
// In a lake at rest it cancels the difference between the pair's pressure and either cell's own.
INLINE Real bed_push(const Physics *p, const Cell *l, const Cell *r) {
  return 0.5 * p->gravity * mean(l->h, r->h) * (r->bed - l->bed);
}

// Whether the scheme may act at a face: both cells are wet, neither depth nor the jump of the
// surface is over four times the other depth, and the jump in velocity is below half the celerity.
// Then the mass that leaves a cell is bounded by a multiple of its depth, and a short enough step
// keeps the depth positive.
INLINE Mask is_regular(const Physics *p, int d, const Cell *l, const Cell *r) {
  Real largest = larger(larger(l->h, r->h), absolute(surface(r) - surface(l)));
  Real needed = larger(0.25 * largest, 4 / p->gravity * square(r->u[d] - l->u[d]));
  return less(larger(needed, splat(p->dry_depth)), smaller(l->h, r->h));
}

// Any other face sees the water above the higher bed: the hydrostatic reconstruction of Audusse et
// al. (2004). push[side] is what the bed adds to the flux of normal momentum, seen from that side.
INLINE void reconstruct(const Physics *p, Cell sides[2], Real push[2]) {
  Real bed = larger(sides[0].bed, sides[1].bed), h[2];
  FOR_EACH (n, 2) h[n] = smaller(larger(surface(&sides[n]) - bed, splat(0)), sides[n].h);
  Mask wet = less(splat(p->dry_depth), larger(h[0], h[1]));
  FOR_EACH (n, 2) {
    h[n] = choose(wet, h[n], splat(0));
    push[n] = pressure(p, sides[n].h) - pressure(p, h[n]);
    sides[n].h = h[n];
  }
}

// That reconstruction ignores the drop Δ from the upper bed to a surface below it, and would leave
// a film on a steep slope with a fraction of gravity. Pulling the upper cell by g h Δ, as Chen and
// Noelle (2017) do, speeds up without limit the last water in it. So that pull fades as u² nears
// g Δ, and the water that goes over the edge lands with the rest, at up to √(u² + 2 g Δ). The work
// of both together is at most the g Δ that this water gives up.
INLINE void add_fall(const Physics *p, int d, const Cell *l, const Cell *r, const Cell sides[2],
                     Real mass_flux, Real push[2]) {
  Mask rightwards = less(r->bed, l->bed);
  Real fall = p->gravity * larger(l->bed - surface(r), r->bed - surface(l));
  Real h = choose(rightwards, sides[0].h, sides[1].h);
  Mask falls = less(splat(0), smaller(fall, h));
  if (!any(falls)) return;
  Real u = larger(choose(rightwards, l->u[d], -r->u[d]), splat(0));
  Real below = choose(rightwards, r->u[d], -l->u[d]);
  Real passed_on = smaller(square(u), fall);
  Real pull = choose(falls, (fall - passed_on) * h, splat(0));
  Real mean_speed = larger(mean(u, square_root(square(u) + 2 * fall)), below);
  Real landing = choose(falls, passed_on * absolute(mass_flux) / mean_speed, splat(0));
  push[0] += choose(rightwards, -pull, landing);
  push[1] += choose(rightwards, landing, -pull);
}

// Ends a forward Euler step of length dt. Manning friction, dq/dt = -g n² |q| q / h^(7/3), is taken
// implicitly: it only shrinks the discharge q, on any film, and steady flows do not depend on dt.
INLINE void settle(const Physics *p, double dt, const Real *aux, Real *U) {
  Real kept = splat(1);
  if (p->friction) {
    Real y = inverse_cube_root(larger(U[0], splat(1e-30)));
    Real drag =
        dt * p->gravity * square(aux[MANNING] * y * y * y) * y * square_root(dot2(U + 1, U + 1));
    kept = 2 / (1 + square_root(1 + 4 * drag));
  }
  kept = choose(less(splat(p->dry_depth), U[0]), kept, splat(0));
  U[1] *= kept;
  U[2] *= kept;
}

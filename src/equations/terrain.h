// Shallow water over a bed, with dry land.
#pragma once

#define HAS_BED
#define HAS_SAFEGUARD
#define HAS_FORCE "bed"
#define MAY_VANISH
#define TAKES_IMPOSED_FLUX

#include "equations/shallow_water.h"

INLINE bool is_empty(const Physics *p, const Cell *c) {
  return !any(less(splat(dry_depth(p)), c->h));
}

// Whether there is no water on either side, in any lane.
INLINE bool is_void(const Cell *l, const Cell *r) {
  return all(same(l->h, splat(0)) & same(r->h, splat(0)));
}

// A dry cell keeps no momentum.
INLINE void constrain(const Physics *p, Real *U) {
  Real kept = choose(less(splat(dry_depth(p)), U[0]), splat(1), splat(0));
  U[1] *= kept;
  U[2] *= kept;
}

// The bed adds -g h̄ [[b]] / (2Δx) to the normal momentum of each of two cells. This is g h̄ [[b]]/2.
// In a lake at rest it cancels the difference between the pair's pressure and either cell's own.
INLINE Real face_force(const Physics *p, const Cell *l, const Cell *r) {
  return 0.5 * gravity(p) * mean(l->h, r->h) * (r->bed - l->bed);
}

// Whether the scheme may act at a face: both cells are wet, neither depth nor the jump of the
// surface is over four times the other depth, and the jump in velocity is below half the celerity.
// Then the mass that leaves a cell is bounded by a multiple of its depth, and a short enough step
// keeps the depth positive.
INLINE Mask is_regular(const Physics *p, int d, const Cell *l, const Cell *r) {
  Real largest = larger(larger(l->h, r->h), absolute(surface(r) - surface(l)));
  Real needed = larger(0.25 * largest, 4 / gravity(p) * square(r->u[d] - l->u[d]));
  return less(larger(needed, splat(dry_depth(p))), smaller(l->h, r->h));
}

// Any other face sees the water above the higher bed: the hydrostatic reconstruction of Audusse et
// al. (2004). push[side] is what the bed adds to the flux of normal momentum, seen from that side.
INLINE void safe_states(const Physics *p, Cell sides[2], Real push[2]) {
  Real bed = larger(sides[0].bed, sides[1].bed), h[2];
  FOR_EACH (n, 2) h[n] = smaller(larger(surface(&sides[n]) - bed, splat(0)), sides[n].h);
  Mask wet = less(splat(dry_depth(p)), larger(h[0], h[1]));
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
INLINE void add_safe_force(const Physics *p, int d, const Cell *l, const Cell *r,
                           const Cell sides[2], Real mass_flux, Real push[2]) {
  Mask rightwards = less(r->bed, l->bed);
  Real fall = gravity(p) * larger(l->bed - surface(r), r->bed - surface(l));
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

// The work of lifting the mass that a flux carries over the step in the bed.
INLINE Real force_work(const Physics *p, const Cell *l, const Cell *r, Real mass_flux) {
  return mass_flux * gravity(p) * (r->bed - l->bed);
}

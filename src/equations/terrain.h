// Shallow water over a bed, with dry land.
#pragma once

#define HAS_BED
#define HAS_FORCE "bed"
#define MAY_VANISH
#define TAKES_IMPOSED_FLUX

#include "equations/slope.h"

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

// The part of the jump in the first entropy variable that drives the flow, and is no wave.
INLINE Real driving_jump(const Physics *p, const Cell *l, const Cell *r) {
  return gravity(p) * descent(l, r);
}

// The upwind flux sees the water above the higher bed: the hydrostatic reconstruction of Audusse et
// al. (2004). push[side] is what the bed adds to the flux of normal momentum, seen from that side.
// The waves are those of that water too: a deep pool's would drive far too much over a weir.
INLINE void balance_states(const Physics *p, Cell sides[2], Real push[2]) {
  Real bed = larger(sides[0].bed, sides[1].bed), h[2];
  FOR_EACH (n, 2) h[n] = smaller(larger(surface(&sides[n]) - bed, splat(0)), sides[n].h);
  Mask wet = less(splat(dry_depth(p)), larger(h[0], h[1]));
  Mask level = same(sides[0].bed, sides[1].bed);
  FOR_EACH (n, 2) {
    h[n] = choose(wet, h[n], splat(0));
    push[n] = pressure(p, sides[n].h) - pressure(p, h[n]);
    sides[n].h = h[n];
    sides[n].c = choose(level, sides[n].c, quick_square_root(gravity(p) * h[n]));
  }
}

// That flux spreads a shear at the celerity, which at a river's bank would be a friction. So as the
// step in the bed nears 1/THIN of the depth, the velocity along the face goes with the mass alone.
INLINE void carry_shear(int d, const Cell *l, const Cell *r, Real *G) {
  G[2 - d] = blend(share_by_drop(l, r, bed_step(l, r)), carried_along(d, l, r, G[0]), G[2 - d]);
}

// The work of lifting the mass that a flux carries over the step in the bed.
INLINE Real force_work(const Physics *p, const Cell *l, const Cell *r, Real mass_flux) {
  return mass_flux * gravity(p) * (r->bed - l->bed);
}

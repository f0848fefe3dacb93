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

// Whether the scheme may act at a face: the water that both cells have above the higher bed is wet,
// is over a quarter of either's depth, and has a jump in velocity below half its celerity. Then
// the mass that leaves a cell is bounded by a multiple of its depth, and a short enough step keeps
// the depth positive.
INLINE Mask is_regular(const Physics *p, int d, const Cell *l, const Cell *r) {
  Real shared = smaller(surface(l), surface(r)) - larger(l->bed, r->bed);
  Real needed = larger(0.25 * larger(l->h, r->h), 4 / p->gravity * square(r->u[d] - l->u[d]));
  return less(larger(needed, splat(p->dry_depth)), shared);
}

// The two states that any other face sees, by the hydrostatic reconstruction of Chen and Noelle
// (2017). The bed at the face is the higher one, or the lower surface if that lies below it. Unlike
// that of Audusse et al. (2004), it gives a film on a steep slope the whole pull of gravity.
// push[side] is what the bed adds to the flux of normal momentum, as that side's cell sees it.
INLINE void reconstruct(const Physics *p, const Cell *l, const Cell *r, Cell sides[2],
                        Real push[2]) {
  Real bed = smaller(larger(l->bed, r->bed), smaller(surface(l), surface(r)));
  Real h[] = {smaller(surface(l) - bed, l->h), smaller(surface(r) - bed, r->h)};
  Mask wet = less(splat(p->dry_depth), larger(h[0], h[1]));
  UNROLLED for (int side = 0; side < 2; side++) {
    const Cell *own = side ? r : l;
    sides[side] = *own;
    sides[side].bed = bed;
    sides[side].h = choose(wet, h[side], splat(0));
    push[side] = choose(wet, 2 * bed_push(p, own, &sides[side]), pressure(p, own->h));
  }
}

// Ends a forward Euler step of length dt. Manning friction, dq/dt = -g n² |q| q / h^(7/3), is taken
// implicitly: it only shrinks the discharge q, on any film, and steady flows do not depend on dt.
INLINE void settle(const Physics *p, double dt, const Real *aux, Real *U) {
  Real kept = splat(1);
  if (p->friction) {
    Real y = inverse_cube_root(larger(U[0], splat(1e-30)));
    Real drag = dt * p->gravity * square(aux[MANNING] * y * y * y) * y * root(dot2(U + 1, U + 1));
    kept = 2 / (1 + root(1 + 4 * drag));
  }
  kept = choose(less(splat(p->dry_depth), U[0]), kept, splat(0));
  U[1] *= kept;
  U[2] *= kept;
}

// The safeguard: how much of a face's flux is left to the scheme, and the flux that makes up the
// rest. That flux makes no entropy, and a short enough step with it keeps the state admissible.
#pragma once

#include "kinetic/generic/cells.h"

// The scheme's share of the flux, from 0 to 1.
INLINE Real scheme_weight(UNUSED const Physics *p, UNUSED Scheme scheme, UNUSED int d,
                          UNUSED const Cell *l, UNUSED const Cell *r) {
#ifdef HAS_SAFEGUARD
  if (p->safeguard) return regularity(p, d, l, r, scheme == ES3);
#endif
  return splat(1);
}

INLINE bool is_whole(Real weight) { return all(same(weight, splat(1))); }
INLINE bool is_nil(Real weight) { return all(same(weight, splat(0))); }

// Whether the safeguard has a share in any lane.
INLINE bool is_shared(UNUSED const Physics *p, UNUSED Real weight) {
#ifdef HAS_SAFEGUARD
  if (p->safeguard) return !is_whole(weight);
#endif
  return false;
}

// Whether a face counts as safeguarded. One with nothing on either side does not.
INLINE Mask is_safeguarded(const Physics *p, Real weight, const Cell *l, const Cell *r) {
  return less(weight, splat(1)) & less(splat(0), least_positive(p, l) + least_positive(p, r));
}

typedef struct {
  Real flux[FIELDS];
  Real push[2]; // as in a Face
} SafeFlux;

#ifdef HAS_SAFEGUARD
// The two velocities that cross the face carry the upwind kinetic flux at the local speeds
// backwards and forwards, which is that of Harten, Lax and van Leer. Each of its two parts leaves
// its own cell, so even round-off cannot draw on an empty one.
INLINE void upwind_flux(const Physics *p, int d, const Cell sides[2], Real *upwind) {
  Real speeds[2][FIELDS], U[2][FIELDS], G[2][FIELDS];
  FOR_EACH (n, 2) {
    Real primitives[FIELDS];
    primitives_of(p, &sides[n], primitives);
    conserved_of(p, primitives, U[n]);
    flux(p, d, &sides[n], G[n]);
    wave_speeds(p, d, &sides[n], speeds[n]); // the first two are the slowest and the fastest
  }
  Real back = larger(-smaller(speeds[0][0], speeds[1][0]), splat(0));
  Real forth = larger(larger(speeds[0][1], speeds[1][1]), splat(0));
#ifdef HAS_SHEAR
  // Where cold streams meet along the face, upwinding would pile up half as much again beside the
  // line between them, on any grid. Speeds that are not small there make the flux a central one.
  Real least = 0.5 * smaller(absolute(sides[0].u[1 - d]), absolute(sides[1].u[1 - d])) *
               COLDNESS_ALONG(d, &sides[0], &sides[1]);
  back = larger(back, least);
  forth = larger(forth, least);
#endif
  Real inverse = 1 / larger(back + forth, splat(DBL_MIN));
  FOR_FIELDS (k, p)
    upwind[k] = (forth * (G[0][k] + back * U[0][k]) + back * (G[1][k] - forth * U[1][k])) * inverse;
}

// In the lanes that are not `needed` it is merely finite.
INLINE SafeFlux safe_flux(const Physics *p, int d, const Cell *l, const Cell *r,
                          UNUSED Mask needed) {
  SafeFlux safe = {0};
  Cell sides[] = {*l, *r};
#ifdef HAS_FORCE
  SafeFlux own = {0};
  if (any(needed & less(splat(0), absolute(descent(l, r)))))
    driven_flux(p, d, l, r, own.flux, own.push);
  if (!any(needed & is_partly_undriven(l, r))) return own;
  balance_states(p, sides, safe.push);
  upwind_flux(p, d, sides, safe.flux);
  carry_shear(d, l, r, safe.flux);
  const Real driven = driven_share(l, r);
  FOR_FIELDS (k, p) safe.flux[k] = blend(driven, own.flux[k], safe.flux[k]);
  FOR_EACH (n, 2) safe.push[n] = blend(driven, own.push[n], safe.push[n]);
#else
  upwind_flux(p, d, sides, safe.flux);
#endif
  return safe;
}
#endif

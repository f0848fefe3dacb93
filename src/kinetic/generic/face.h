// The flux at a face, for any equation and any number of lanes. Both kernels use it.
#pragma once

#include "kinetic/generic/es3.h"
#include "kinetic/schemes.h"

// What velocity_flux needs to give the flux of each velocity.
typedef struct {
  Real state[FIELDS], flux[FIELDS]; // U* and G*
  Real dissipation[FIELDS];         // ½ Σ r |s| j
  Real production[2]; // of entropy by the dissipation: what the left and right cells answer for
  Real push[2]; // the force's addition to the flux of normal momentum, seen from the left and right
  Real weight;  // the scheme's share of the flux
  SafeFlux safe; // which has the rest
} Face;

INLINE Face conservative_face(const Physics *p, int d, const Cell *l, const Cell *r) {
  Face face = {.weight = splat(1)};
  two_point(p, d, l, r, face.state, face.flux);
#ifdef HAS_FORCE
  face.push[0] = face_force(p, l, r);
  face.push[1] = -face.push[0];
#endif
  return face;
}

// 4/3 f*(i, i+1) - 1/6 (f*(i-1, i+1) + f*(i, i+2)), written so that equal fluxes stay exact.
INLINE Real fourth_order(Real narrow, Real before, Real after) {
  return add_scaled(narrow, -1. / 6, add_scaled(before + after, -2, narrow));
}

// A wide pair spans two faces, and what it changes at the two conserves entropy together. So it
// acts at both with the lesser of their weights, and the narrow pair stands in for the rest.
INLINE void raise_to_fourth_order(const Physics *p, Scheme scheme, int d, const Cell c[4],
                                  Face *face) {
  Face wide[2];
  FOR_EACH (side, 2) {
    wide[side] = conservative_face(p, d, &c[side], &c[side + 2]);
    wide[side].push[side] = splat(0); // it pushes on its two ends, not on the cell between them
    Real both = smaller(face->weight, scheme_weight(p, scheme, d, &c[2 * side], &c[2 * side + 1]));
    if (!is_shared(p, both)) continue;
    Real kept = both / larger(face->weight, splat(DBL_MIN));
    FOR_FIELDS (k, p) {
      wide[side].state[k] = blend(both, wide[side].state[k], face->state[k]);
      wide[side].flux[k] = blend(kept, wide[side].flux[k], face->flux[k]);
    }
    FOR_EACH (n, 2) wide[side].push[n] = blend(kept, wide[side].push[n], face->push[n]);
  }
  FOR_FIELDS (k, p) {
    face->state[k] = fourth_order(face->state[k], wide[0].state[k], wide[1].state[k]);
    face->flux[k] = fourth_order(face->flux[k], wide[0].flux[k], wide[1].flux[k]);
  }
  FOR_EACH (n, 2) face->push[n] = fourth_order(face->push[n], wide[0].push[n], wide[1].push[n]);
}

// The jumps of the neighbouring faces are projected on this face's eigenvectors. The limiters are
// homogeneous, so an eigenvector's scale can be applied once, squared, along with the speed.
INLINE void add_dissipation(const Method *method, Scheme scheme, int d, const Cell c[4],
                            Face *face) {
  static const WaveKind kinds[FIELDS] = {WAVE_KINDS};
  const Physics *p = &method->physics;
  const Waves waves = waves_at(p, d, &c[1], &c[2]);
  Real left[FIELDS], right[FIELDS], jump[FIELDS], w[FIELDS], seen[3][FIELDS], strength[FIELDS];
  wave_speeds(p, d, &c[1], left);
  wave_speeds(p, d, &c[2], right);
  entropy_jump(p, &c[1], &c[2], jump);
  project(&waves, d, jump, w);
  FOR_EACH (n, 3) {
    entropy_jump(p, &c[n], &c[n + 1], jump);
#ifdef HAS_FORCE
    if (needs_level_jumps(scheme)) jump[0] -= driving_jump(p, &c[n], &c[n + 1]);
#endif
    project(&waves, d, jump, seen[n]);
  }
  FOR_FIELDS (k, p) {
    Real scale = 0.5 * waves.scale[k];
    Real speed =
        method->dissipation == ROE ? absolute(waves.speed[k]) : larger_size(left[k], right[k]);
    WaveAtFace at = {
        seen[0][k], seen[1][k], seen[2][k], scale * speed, scale * (left[k] - right[k]), kinds[k]};
    strength[k] = damping(scheme, at);
#ifdef HAS_FORCE
    if (needs_level_jumps(scheme)) strength[k] = minmod(strength[k], at.speed * w[k]);
#endif
  }
  combine(&waves, d, strength, face->dissipation);
  face->production[0] = face->production[1] = -0.5 * dot(p, strength, w);
}

#ifdef HAS_SAFEGUARD
INLINE void apply_safeguard(const Physics *p, int d, const Cell *l, const Cell *r, Face *face) {
  const SafeFlux safe = face->safe = safe_flux(p, d, l, r, less(face->weight, splat(1)));
  FOR_FIELDS (k, p) {
    face->flux[k] = blend(face->weight, face->flux[k], safe.flux[k]);
    face->dissipation[k] *= face->weight;
  }
  FOR_EACH (n, 2) {
    face->push[n] = blend(face->weight, face->push[n], safe.push[n]);
    face->production[n] *= face->weight;
  }
}
#endif

// The face between c[1] and c[2], with its scheme_weight. Under es3 its two cells have yet to add
// their dissipation.
INLINE Face face_of(const Method *method, Scheme scheme, int d, const Cell c[4], Real weight) {
  const Physics *p = &method->physics;
  const bool shared = is_shared(p, weight);
  Face face = conservative_face(p, d, &c[1], &c[2]);
  face.weight = weight;
  if (scheme != ES3 && !(shared && is_nil(weight))) {
    if (has_fourth_order_core(scheme)) raise_to_fourth_order(p, scheme, d, c, &face);
    if (is_dissipative(scheme)) add_dissipation(method, scheme, d, c, &face);
  }
#ifdef HAS_SAFEGUARD
  if (shared) apply_safeguard(p, d, &c[1], &c[2], &face);
#endif
  return face;
}

// The same with nothing left to add, for those who carry nothing from one face to the next.
INLINE Face complete_face(const Method *method, Scheme scheme, int d, const Cell c[4]) {
  const Physics *p = &method->physics;
  Real weights[3];
  FOR_EACH (n, 3) weights[n] = scheme_weight(p, scheme, d, &c[n], &c[n + 1]);
  Face face = face_of(method, scheme, d, c, weights[1]);
  if (scheme != ES3) return face;
  const CellDissipation l = cell_dissipation(p, d, c, weights),
                        r = cell_dissipation(p, d, c + 1, weights + 1);
  FOR_FIELDS (k, p) face.dissipation[k] = l.at[1][k] + r.at[0][k];
  face.production[0] = l.production[1];
  face.production[1] = r.production[0];
  return face;
}

// A side that imposes the flux of the first field leaves the scheme no say in it.
INLINE void impose_flux(Mask where, Real imposed, Face *face) {
  face->flux[0] = choose(where, imposed, face->flux[0]);
  face->dissipation[0] = choose(where, splat(0), face->dissipation[0]);
}

// The flux at a face, for any equation and any number of lanes. Both kernels use it.
#pragma once

#include <float.h>

#include EQUATION_HEADER

#include "kinetic/model.h"
#include "kinetic/schemes.h"

enum { CELL_SIZE = sizeof(Cell) / sizeof(Real) };

typedef union {
  Cell cell;
  Real members[CELL_SIZE];
} CellMembers;

// What velocity_flux needs to give the flux of each velocity.
typedef struct {
  Real state[FIELDS], flux[FIELDS]; // U* and G*
  Real dissipation[FIELDS];         // ½ Σ r |s| j
  Real production;                  // of entropy by the dissipation: -½ Σ |s| w j
  Real push[2]; // the force's addition to the flux of normal momentum, seen from the left and right
  Mask regular; // where the scheme acts; elsewhere the safeguard does
} Face;

INLINE Real dot(UNUSED const Physics *p, const Real *a, const Real *b) {
  Real sum = splat(0);
  FOR_FIELDS (k, p) sum = add_product(sum, a[k], b[k]);
  return sum;
}

INLINE Mask scheme_may_act(UNUSED const Physics *p, UNUSED int d, UNUSED const Cell *l,
                           UNUSED const Cell *r) {
#ifdef HAS_SAFEGUARD
  if (p->safeguard) return is_regular(p, d, l, r);
#endif
  return ALL_LANES;
}

INLINE Face conservative_face(const Physics *p, int d, const Cell *l, const Cell *r) {
  Face face = {.regular = scheme_may_act(p, d, l, r)};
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

// A wide pair spans two faces, and what it changes at the two conserves entropy together. So it can
// be left out, at both, wherever one of them is not regular: the narrow pair then stands in for it.
INLINE void raise_to_fourth_order(const Physics *p, int d, const Cell c[4], Face *face) {
  Face wide[2];
  FOR_EACH (side, 2) {
    wide[side] = conservative_face(p, d, &c[side], &c[side + 2]);
    wide[side].push[side] = splat(0); // it pushes on its two ends, not on the cell between them
    Mask both = face->regular & scheme_may_act(p, d, &c[2 * side], &c[2 * side + 1]);
    if (all(both)) continue;
    FOR_FIELDS (k, p) {
      wide[side].state[k] = choose(both, wide[side].state[k], face->state[k]);
      wide[side].flux[k] = choose(both, wide[side].flux[k], face->flux[k]);
    }
    FOR_EACH (n, 2) wide[side].push[n] = choose(both, wide[side].push[n], face->push[n]);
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
  Real left[FIELDS], right[FIELDS], V[4][FIELDS], w[3][FIELDS], strength[FIELDS];
  wave_speeds(p, d, &c[1], left);
  wave_speeds(p, d, &c[2], right);
  FOR_EACH (n, 4) entropy_variables(p, &c[n], V[n]);
  FOR_EACH (n, 3) {
    Real jump[FIELDS];
    FOR_FIELDS (k, p) jump[k] = V[n + 1][k] - V[n][k];
    project(&waves, d, jump, w[n]);
  }
  FOR_FIELDS (k, p) {
    Real scale = 0.5 * waves.scale[k];
    Real speed = method->dissipation == ROE ? absolute(waves.speed[k])
                                            : larger(absolute(left[k]), absolute(right[k]));
    WaveAtFace at = {w[0][k], w[1][k], w[2][k], scale * speed, scale * (left[k] - right[k]),
                     kinds[k]};
    strength[k] = damping(scheme, at);
  }
  combine(&waves, d, strength, face->dissipation);
  face->production = -dot(p, strength, w[1]);
}

#ifdef HAS_SAFEGUARD
// Where the face is not regular, the two velocities that cross it carry the upwind kinetic flux
// at the local speeds backwards and forwards, which is that of Harten, Lax and van Leer. Each of
// its two parts leaves its own cell, so even round-off cannot draw on an empty one.
INLINE void apply_safeguard(const Physics *p, int d, const Cell *l, const Cell *r, Face *face) {
  Cell sides[] = {*l, *r};
#ifdef HAS_FORCE
  Real push[2];
  safe_states(p, sides, push);
#endif
  Real left[FIELDS], right[FIELDS]; // the first two waves are the slowest and the fastest
  wave_speeds(p, d, l, left);
  wave_speeds(p, d, r, right);
  Real back = larger(-smaller(left[0], right[0]), splat(0));
  Real forth = larger(larger(left[1], right[1]), splat(0));
  Real inverse = 1 / larger(back + forth, splat(DBL_MIN));
  Real U[2][FIELDS], G[2][FIELDS];
  FOR_EACH (n, 2) {
    Real primitives[FIELDS];
    primitives_of(p, &sides[n], primitives);
    conserved_of(p, primitives, U[n]);
    flux(p, d, &sides[n], G[n]);
  }
  FOR_FIELDS (k, p) {
    Real upwind =
        (forth * (G[0][k] + back * U[0][k]) + back * (G[1][k] - forth * U[1][k])) * inverse;
    face->flux[k] = choose(face->regular, face->flux[k], upwind);
    face->dissipation[k] = choose(face->regular, face->dissipation[k], splat(0));
  }
#ifdef HAS_FORCE
  add_safe_force(p, d, l, r, sides, face->flux[0], push);
  FOR_EACH (n, 2) face->push[n] = choose(face->regular, face->push[n], push[n]);
#endif
}
#endif

// Whether the four cells are one and the same in every lane, as ahead of a wave. Dissipation and
// the fourth-order correction are then exactly zero, and need not be worked out.
INLINE bool is_undisturbed(const Cell c[4]) {
  CellMembers of[] = {{c[0]}, {c[1]}, {c[2]}, {c[3]}};
  Mask equal = same(of[1].members[0], of[2].members[0]);
  if (!all(equal)) return false;
  FOR_EACH (n, 3)
    FOR_EACH (k, CELL_SIZE) equal &= same(of[n].members[k], of[n + 1].members[k]);
  return all(equal);
}

// The face between c[1] and c[2].
INLINE Face face_of(const Method *method, Scheme scheme, int d, const Cell c[4]) {
  const Physics *p = &method->physics;
  Face face = conservative_face(p, d, &c[1], &c[2]);
  if (any(face.regular) && !(is_dissipative(scheme) && is_undisturbed(c))) {
    if (has_fourth_order_core(scheme)) raise_to_fourth_order(p, d, c, &face);
    if (is_dissipative(scheme)) add_dissipation(method, scheme, d, c, &face);
  }
#ifdef HAS_SAFEGUARD
  if (!all(face.regular)) apply_safeguard(p, d, &c[1], &c[2], &face);
#endif
  return face;
}

INLINE Real speed_of(const Method *method, const Cell *c) {
  Real speed = max_abs_speed(&method->physics, 0, c);
  return method->velocities.dim == 1 ? speed : larger(speed, max_abs_speed(&method->physics, 1, c));
}

// ---- Rows of states and of cells. ----

INLINE void load_values(Row row, int i, int count, Real *values) {
  FOR_EACH (k, count) values[k] = load(row_at(row, k, i));
}

INLINE void store_values(Row row, int i, int count, const Real *values) {
  FOR_EACH (k, count) store(row_at(row, k, i), values[k]);
}

INLINE Cell load_cell(Row cells, int i) {
  CellMembers c;
  load_values(cells, i, CELL_SIZE, c.members);
  return c.cell;
}

INLINE Cell cell_at(const Physics *p, Row state, Row aux, int i) {
  Real U[FIELDS], fixed[MAX_AUX];
  load_values(state, i, FIELD_COUNT(p), U);
  load_values(aux, i, AUX, fixed);
  return cell_of(p, U, fixed);
}

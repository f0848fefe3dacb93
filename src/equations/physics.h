// What the header of an equation provides. The kinetic layer is compiled once for each header.
//
//   EQUATION                  its declaration (equation.h)
//   FIELDS, AUX               the numbers of conserved fields, and of components of aux fields
//   REFLECTED, AUX_REFLECTED  which of them a wall across x and across y reverses
//   WAVE_KINDS                the WaveKind of each wave
//   Cell                      Reals worked out once a cell; conservative schemes read only those
//                             before the member named by FIRST_FOR_DISSIPATION
//   cell_of, conserved_of, primitives_of
//   reflect                   turns a cell into its mirror image in a wall across d
//   flux, entropy, entropy_flux, entropy_variables, entropy_flux_gradient     G, η, ω, V, ∂ω/∂U
//   two_point                 U* and G*, with [[V]]·U* = [[V·U - η]] and [[V]]·G* = [[V·G - ω]]
//   wave_speeds               the eigenvalues of ∂G/∂U in a cell
//   Waves, waves_in, waves_at  those in a cell and at a face, as speed[k], with eigenvectors
//                             √scale[k] r_k whose Σ r rᵀ is ∂U/∂V; at a face, FACE_WAVE_SCALE times
//                             it
//   project, combine          w_k = r_k·[[V]], and Σ a_k r_k
//   max_abs_speed             the largest |eigenvalue|
//   least_positive            the least of what must be positive
//
// A header may also define these, and then provides what follows each:
//
//   HAS_SAFEGUARD   regularity: how much of a face's flux the scheme may give, from 0 to 1; and
//                   is_smooth, a cheap test that is true only where that is 1
//   HAS_SHEAR       a Cell has a velocity u and a speed of sound c, and its linear waves go with u.
//                   waves_midway gives eigenvectors, with no scales, on which a pure one between
//                   two cells holds no other wave. It is given their mean u and c
//   HAS_FORCE       the name of a force on field 1 + d that acts at faces. face_force gives it
//                   under the scheme, force_work is its work, and driving_jump what it adds to
//                   [[V]]. The safeguard takes a driven_share of driven_flux. Where a face
//                   is_partly_undriven, it takes the rest upwind between balance_states, as
//                   amended by carry_shear
//   MAY_VANISH      under the safeguard the first field may be zero. is_empty tells such a cell,
//                   and is_void a face with nothing on either side; constrain ends each Euler step
//   TAKES_IMPOSED_FLUX   a side may impose the flux of the first field, and meters may read it
//
// The direction d is 0 for x and 1 for y, and is a constant wherever speed matters.
#pragma once

#include "common/lanes.h"
#include "equations/equation.h"

// Only users' equations do not know their number of fields when they are compiled.
#ifndef FIELD_COUNT
#define FIELD_COUNT(physics) FIELDS
#endif
#ifndef FACE_WAVE_SCALE
#define FACE_WAVE_SCALE 1
#endif
#define FOR_FIELDS(k, physics) FOR_EACH (k, FIELD_COUNT(physics))

INLINE Real dot2(const Real a[2], const Real b[2]) { return add_product(a[0] * b[0], a[1], b[1]); }

// A flow is cold at a face if its velocity jumps there by much of the speed of sound, and yet by
// little of its own speed, whose square is speed2. This rises from 0 to 1 as the jump goes from c/8
// to about c/2, and as the Mach number goes from 4 to 8.
INLINE Real coldness(Real jump, Real speed2, Real c_left, Real c_right) {
  const Real zero = splat(0), one = splat(1);
  Real c = smaller(c_left, c_right), c2 = square(larger(c_left, c_right));
  Mask cold = less(c, 8 * absolute(jump)) & less(16 * c2, speed2);
  if (!any(cold)) return zero;
  Real by_jump = smaller(4 * square(jump / c) - 1. / 16, one);
  return choose(cold, by_jump * smaller((speed2 / c2 - 16) * (1. / 48), one), zero);
}

// The same by the speed along the face alone, for cells with a velocity u and a speed of sound c.
#define COLDNESS_ALONG(d, l, r)                                                                    \
  coldness((r)->u[d] - (l)->u[d], smaller(square((l)->u[1 - (d)]), square((r)->u[1 - (d)])),       \
           (l)->c, (r)->c)

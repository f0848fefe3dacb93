// What the header of an equation provides. The kinetic layer is compiled once for each header.
//
//   EQUATION                  its description for users (equation.h)
//   FIELDS, AUX               the numbers of conserved fields, and of fields fixed in time
//   REFLECTED, AUX_REFLECTED  which of them a wall across x and across y reverses
//   WAVE_KINDS                the WaveKind of each wave
//   Cell                      Reals worked out once a cell; conservative schemes read only those
//                             before the member named by FIRST_FOR_DISSIPATION
//   cell_of, conserved_of, primitives_of
//   flux, entropy, entropy_flux, entropy_variables, entropy_flux_gradient     G, η, ω, V, ∂ω/∂U
//   two_point                 U* and G*, with [[V]]·U* = [[V·U - η]] and [[V]]·G* = [[V·G - ω]]
//   wave_speeds               the eigenvalues of ∂G/∂U in a cell
//   Waves, waves_at           those at a face, as speed[k], with eigenvectors √scale[k] r_k
//   project, combine          w_k = r_k·[[V]], and Σ a_k r_k
//   max_abs_speed, least_positive         the largest |eigenvalue|, and the least of what must be
//   positive
//
// With HAS_SAFEGUARD: is_regular. With HAS_BED: the rest of terrain.h.
// The direction d is 0 for x and 1 for y, and is a constant wherever speed matters.
#pragma once

#include "common/lanes.h"
#include "equations/equation.h"

// Only users' equations do not know their number of fields when they are compiled.
#ifndef FIELD_COUNT
#define FIELD_COUNT(physics) FIELDS
#endif
#define FOR_FIELDS(k, physics) FOR_EACH (k, FIELD_COUNT(physics))

INLINE Real dot2(const Real a[2], const Real b[2]) { return add_product(a[0] * b[0], a[1], b[1]); }

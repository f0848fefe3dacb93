// The dissipation of es3, which belongs to cells and not to faces. A face that must dissipate on
// its own can never steepen a profile. A cell may steepen at one face with what it dissipates at
// the other. docs/method.md proves that the two together make no entropy.
#pragma once

#include "kinetic/generic/safeguard.h"

// What a cell adds to the dissipation at its left face and at its right, and the entropy that each
// addition produces. Only the sum of the two productions has a sign.
typedef struct {
  Real at[2][FIELDS], production[2];
} CellDissipation;

// One wave of a cell, as seen from one of the cell's faces.
typedef struct {
  Real jumps[2]; // at the cell's left face and at its right
  Real speed;
  Real size;   // |s|, or a bound on it
  Real beyond; // by how much its speed differs in the cell beyond this face
} WaveInCell;

// Four times what a wave damps at one side. The part of it that leaves by that face is extrapolated
// to it, by half of Koren's slope: the third-order one, held between zero and twice the lesser
// jump. A twelfth of the jump is lent to the next cell and returned by it, and `beyond` keeps a
// sonic point from going undamped.
//
// Where the safeguard has a share in a face, the cell's two faces can lend only at the lesser of
// their `weights`. The rest takes the minmod slope, which dissipates at its own face.
INLINE Real es3_damping(WaveInCell wave, int side, const Real *weights) {
  const Real here = wave.jumps[side], a = wave.jumps[0], b = wave.jumps[1];
  const double outwards = side ? 1 : -1;
  Real half_slope = limit_mean(add_scaled((a + b) * (1. / 6), 1. / 6, here), a, b);
  Real leaving = add_scaled(wave.size + wave.size, 2 * outwards, wave.speed);
  Real viscosity = add_scaled(larger_size(wave.size, wave.beyond), outwards * 2 / 3, wave.speed);
  if (weights) {
    Real lesser = smaller(weights[0], weights[1]), rest = 0.5 * (weights[side] - lesser);
    half_slope = add_product(rest * add_scaled(minmod(a, b), -1. / 6, here), lesser, half_slope);
    viscosity *= weights[side];
  }
  return add_product(viscosity * here, -leaving, half_slope);
}

// The eigenvectors on which a cell resolves the jump at one of its faces. On its own, a contact or
// a shear would seem to hold sound waves of second order, and be spread at the speed of sound. On
// those of the state midway it does not.
INLINE Waves basis_at(UNUSED const Physics *p, UNUSED int d, UNUSED const Cell c[2],
                      UNUSED const Waves *own) {
#ifdef HAS_SHEAR
  const Cell midway = {.u = {mean(c[0].u[0], c[1].u[0]), mean(c[0].u[1], c[1].u[1])},
                       .c = mean(c[0].c, c[1].c)};
  return waves_midway(p, d, &c[0], &c[1], &midway);
#else
  return *own;
#endif
}

INLINE CellDissipation dissipate_waves(const Physics *p, int d, const Cell c[3],
                                       const Real *weights) {
  CellDissipation made = {0};
  const Waves waves = waves_in(p, d, &c[1]);
  const Waves bases[] = {basis_at(p, d, c, &waves), basis_at(p, d, c + 1, &waves)};
  Real speeds[3][FIELDS] = {0}, w[2][FIELDS] = {0};
  FOR_EACH (n, 3) wave_speeds(p, d, &c[n], speeds[n]);
  FOR_EACH (side, 2) {
    Real jump[FIELDS] = {0};
    entropy_jump(p, &c[side], &c[side + 1], jump);
    project(&bases[side], d, jump, w[side]);
  }
  Real strength[2][FIELDS] = {0};
  FOR_FIELDS (k, p)
    FOR_EACH (side, 2) {
      WaveInCell wave = {{w[0][k], w[1][k]},
                         waves.speed[k],
                         absolute(speeds[1][k]),
                         speeds[2 * side][k] - speeds[1][k]};
      strength[side][k] = 0.25 * waves.scale[k] * es3_damping(wave, side, weights);
    }
  FOR_EACH (side, 2) {
    combine(&bases[side], d, strength[side], made.at[side]);
    made.production[side] = -dot(p, strength[side], w[side]);
  }
  return made;
}

// Of the middle one of three cells, given the weights of its two faces. Weights of 1 give the same
// bits as none.
INLINE CellDissipation cell_dissipation(const Physics *p, int d, const Cell c[3],
                                        const Real weights[2]) {
  if (!is_shared(p, smaller(weights[0], weights[1]))) return dissipate_waves(p, d, c, NULL);
  return is_nil(weights[0] + weights[1]) ? (CellDissipation){0} : dissipate_waves(p, d, c, weights);
}

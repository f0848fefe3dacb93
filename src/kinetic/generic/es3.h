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
  Real here, opposite;  // its jumps at this face and at the other
  Real lesser, greater; // of those two
  Real outwards;        // its speed towards this face
  Real size;            // |s|, or a bound on it
  Real beyond;          // how much its speed differs in the cell beyond this face
} WaveInCell;

// The part of a wave that leaves by a face is extrapolated to it, by half of Koren's slope: the
// third-order one, held between zero and twice the lesser jump. A twelfth of the jump is lent to
// the next cell and returned by it, and `beyond` keeps a sonic point from going undamped.
//
// Where the safeguard has a share in a face, the cell's two faces can lend only at the lesser of
// their weights. The rest takes the minmod slope, which dissipates at its own face.
INLINE Real es3_damping(WaveInCell wave, bool whole, Real weight, Real lesser_weight) {
  Real low = smaller(wave.greater, splat(0)), high = larger(wave.lesser, splat(0));
  Real half_slope = smaller(larger(add_scaled(wave.opposite, 2, wave.here) * (1. / 6), low), high);
  Real leaving = mean(wave.size, wave.outwards);
  Real viscosity = add_scaled(0.25 * larger(wave.size, wave.beyond), 1. / 6, wave.outwards);
  Real damping = add_product(viscosity * wave.here, -leaving, half_slope);
  if (whole) return damping;
  Real lent = add_scaled(half_slope - mean(low, high), 1. / 12, wave.here);
  return weight * damping + (weight - lesser_weight) * leaving * lent;
}

// Of the middle one of three cells.
INLINE CellDissipation cell_dissipation(const Physics *p, int d, const Cell c[3]) {
  CellDissipation made = {0};
  if (is_undisturbed(c, 3)) return made;
  const Real weights[] = {scheme_weight(p, ES3, d, &c[0], &c[1]),
                          scheme_weight(p, ES3, d, &c[1], &c[2])};
  const Real lesser = smaller(weights[0], weights[1]);
  const bool whole = is_whole(lesser);
  if (!whole && is_nil(weights[0] + weights[1])) return made;

  const Waves waves = waves_in(p, d, &c[1]);
  Real speeds[3][FIELDS] = {0}, w[2][FIELDS] = {0};
  FOR_EACH (n, 3) wave_speeds(p, d, &c[n], speeds[n]);
  FOR_EACH (side, 2) {
    Real jump[FIELDS] = {0};
    entropy_jump(p, &c[side], &c[side + 1], jump);
    project(&waves, d, jump, w[side]);
  }
  FOR_EACH (side, 2) {
    Real strength[FIELDS] = {0};
    FOR_FIELDS (k, p) {
      WaveInCell wave = {w[side][k],
                         w[1 - side][k],
                         smaller(w[0][k], w[1][k]),
                         larger(w[0][k], w[1][k]),
                         side ? waves.speed[k] : -waves.speed[k],
                         absolute(speeds[1][k]),
                         absolute(speeds[2 * side][k] - speeds[1][k])};
      strength[k] = waves.scale[k] * es3_damping(wave, whole, weights[side], lesser);
    }
    combine(&waves, d, strength, made.at[side]);
    made.production[side] = -dot(p, strength, w[side]);
  }
  return made;
}

// A strong shock that lies along the grid breaks up: nothing flows through the faces that cut
// across it, so they do not damp shear and contact waves. Here such faces are told by the
// compression along them, and damp those waves at up to the speed of sound.
#pragma once

#include "kinetic/generic/face.h"

INLINE bool damps_across_shocks(const Method *method, Scheme scheme) {
  return is_dissipative(scheme) && method->velocities.dim == 2 &&
         (scheme == ES3 || method->dissipation == LOCAL);
}

#ifdef HAS_SHEAR
// A face of direction d lies between c[0] and c[1]. Along the face, each has a neighbour `before`
// and one `after`. This is positive where the velocity falls from one to the other by over half the
// speed of sound, as it does in no weak shock or resolved flow.
INLINE Real excess_compression(int d, const Cell c[2], const Cell before[2], const Cell after[2]) {
  Real fall[2];
  FOR_EACH (n, 2) fall[n] = before[n].u[1 - d] - after[n].u[1 - d];
  return add_scaled(fall[0] + fall[1], -0.5, c[0].c + c[1].c);
}

// This is a first-order dissipation of its own, and so keeps any scheme entropy stable. It is
// `added` to the face's. Returns the fastest wave along the face where it acts, and zero elsewhere.
INLINE Real damp_across_shock(const Physics *p, int d, const Cell c[2], const Cell before[2],
                              const Cell after[2], Face *face, Real *added) {
  static const WaveKind kinds[FIELDS] = {WAVE_KINDS};
  Real excess = excess_compression(d, c, before, after);
  Real speed = face->weight * larger(smaller(2 * excess, mean(c[0].c, c[1].c)), splat(0));
  const Waves waves = waves_at(p, d, &c[0], &c[1]);
  Real jump[FIELDS], w[FIELDS], strength[FIELDS];
  entropy_jump(p, &c[0], &c[1], jump);
  project(&waves, d, jump, w);
  FOR_FIELDS (k, p)
    strength[k] = kinds[k] == LINEAR_WAVE ? 0.5 * waves.scale[k] * speed * w[k] : splat(0);
  combine(&waves, d, strength, added);
  FOR_FIELDS (k, p) face->dissipation[k] += added[k];
  FOR_EACH (n, 2) face->production[n] -= 0.5 * dot(p, strength, w);
  Real fastest = splat(0);
  FOR_EACH (n, 2)
    fastest = larger(
        fastest, larger(max_abs_speed(p, 1 - d, &before[n]), max_abs_speed(p, 1 - d, &after[n])));
  return choose(less(splat(0), speed), fastest, splat(0));
}
#endif
